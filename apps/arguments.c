#include "arguments.h"

#include "base/petsc.h"
#include "options.h"
#include "spelling.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

enum { NAME_BYTES = 256 };

/* Options of PETSc and SLEPc that may be unread when names are checked, or that deserve a suggestion. */
static const char *const LIBRARY_OPTIONS[] = {
    "-options_file", "-options_left", "-options_view", "-log_view",          "-log_view_memory",
    "-memory_view",  "-malloc_debug", "-malloc_dump",  "-malloc_view",       "-objects_dump",
    "-info",         "-citations",    "-mpi_linger",   "-get_total_flops",   "-mfn_type",
    "-mfn_ncv",      "-mfn_tol",      "-mfn_max_it",   "-mfn_monitor",       "-mfn_view",
    "-mfn_view_pre", "-mfn_view_mat", "-mfn_view_rhs", "-mfn_view_solution", "-mfn_converged_reason"};

/* The options of objects that are made only once the graph is read. */
static const char *const LIBRARY_PREFIXES[] = {"-mat_", "-vec_", "-sf_", "-bv_", "-fn_", "-viewer_"};

static const char SOLVER_PREFIX[] = "-mfn_";

static bool starts_with(const char *word, const char *prefix)
{
  return strncasecmp(word, prefix, strlen(prefix)) == 0;
}

/* A negative number is a value. */
static bool is_option(const char *word)
{
  return word[0] == '-' && isalpha((unsigned char)word[word[1] == '-' ? 2 : 1]);
}

static Status find_command(const char *word, CommandKind *command)
{
  Speller speller = speller_create(word);
  for (*command = 0; *command < COMMAND_COUNT; (*command)++) {
    if (strcmp(word, COMMANDS[*command].name) == 0)
      return BALCUT_OK;
    speller_offer(&speller, COMMANDS[*command].name);
  }
  *command = 0;
  if (strpbrk(word, "./"))
    return FAIL(BALCUT_BAD_INPUT, "unknown command '%s'; did you mean -graph %s?", word, word);
  speller_offer(&speller, "-help");
  return FAIL(BALCUT_BAD_INPUT, "unknown command '%s'%s", word, speller.hint);
}

static Status refuse_stray(const char *word)
{
  CommandKind command;
  if (find_command(word, &command) == BALCUT_OK)
    return FAIL(BALCUT_BAD_INPUT, "unexpected argument '%s'; the command comes first", word);
  return FAIL(BALCUT_BAD_INPUT, "unexpected argument '%s'; see -help", word);
}

static bool may_follow(const char *name, const char *word, CommandKind command)
{
  const Option *option = option_find(name, command);
  bool flag;
  return !is_option(word) && (!option || option->kind != OPTION_FLAG || option_parse_flag(word, &flag));
}

/* Copies the option at argv[*next] with its value, and moves past them. */
static Status take_option(int argc, char **argv, int *next, Arguments *arguments)
{
  char *word = argv[(*next)++];
  if (!is_option(word))
    return refuse_stray(word);
  word += word[1] == '-';
  size_t length = strcspn(word, "=");
  if (length >= NAME_BYTES)
    return FAIL(BALCUT_BAD_INPUT, "unknown option %s", word);
  char *name = POOL_ZERO(&arguments->pool, char, length + 1);
  if (!name)
    return pool_check(&arguments->pool);
  memcpy(name, word, length);
  if (strcasecmp(name, "-help") == 0 || strcasecmp(name, "-h") == 0) {
    arguments->help = true;
    return BALCUT_OK;
  }
  if (strcasecmp(name, "-version") == 0) {
    arguments->version = true;
    return BALCUT_OK;
  }
  char *value = word[length] == '=' ? word + length + 1 : NULL;
  if (value && is_option(value))
    return FAIL(BALCUT_BAD_INPUT, "the value of %s cannot start with a dash: '%s'", name, value);
  if (!value && *next < argc && may_follow(name, argv[*next], arguments->command))
    value = argv[(*next)++];
  arguments->words[arguments->count++] = name;
  if (value)
    arguments->words[arguments->count++] = value;
  return BALCUT_OK;
}

Status arguments_split(int argc, char **argv, Arguments *arguments)
{
  Status status = BALCUT_OK;
  *arguments = (Arguments){0};
  arguments->words = POOL_ZERO(&arguments->pool, char *, 2 * argc + 1);
  TRY(pool_check(&arguments->pool));
  arguments->words[arguments->count++] = argv[0];
  int next = 1;
  arguments->command_named = argc > 1 && !is_option(argv[1]);
  if (arguments->command_named)
    TRY(find_command(argv[next++], &arguments->command));
  while (next < argc && !arguments->help)
    TRY(take_option(argc, argv, &next, arguments));
done:
  return status;
}

Status arguments_check_options_files(const Arguments *arguments)
{
  for (int i = 1; i < arguments->count; i++) {
    if (!starts_with(arguments->words[i], "-options_file"))
      continue;
    const char *path = arguments->words[i + 1];
    if (!path || is_option(path))
      return FAIL(BALCUT_BAD_INPUT, "%s needs a value: -options_file FILE", arguments->words[i]);
    struct stat file;
    if (stat(path, &file) != 0 || access(path, R_OK) != 0)
      return FAIL(BALCUT_BAD_INPUT, "%s: cannot open: %s", path, strerror(errno));
    if (S_ISDIR(file.st_mode))
      return FAIL(BALCUT_BAD_INPUT, "%s: cannot open: %s", path, strerror(EISDIR));
  }
  return BALCUT_OK;
}

static bool is_library_option(const char *name)
{
  PetscBool used = PETSC_FALSE;
  if (PetscOptionsUsed(NULL, name + 1, &used) == PETSC_SUCCESS && used)
    return true;
  for (size_t i = 0; i < COUNT_OF(LIBRARY_OPTIONS); i++)
    if (strcasecmp(name, LIBRARY_OPTIONS[i]) == 0)
      return true;
  for (size_t i = 0; i < COUNT_OF(LIBRARY_PREFIXES); i++)
    if (starts_with(name, LIBRARY_PREFIXES[i]))
      return true;
  return false;
}

static bool command_takes(CommandKind command, const char *name)
{
  const Option *option = option_find(name, command);
  return option ? option_applies(option, command)
                : starts_with(name, SOLVER_PREFIX) && COMMANDS[command].uses_solver;
}

static Status check_name(const char *name, CommandKind command)
{
  bool taken = command_takes(command, name);
  for (CommandKind other = 0; other < COMMAND_COUNT && !taken; other++)
    if (command_takes(other, name))
      return FAIL(BALCUT_BAD_INPUT, "%s is an option of %s, not of %s; see balcut_mpi %s -help", name,
                  COMMANDS[other].name, COMMANDS[command].name, COMMANDS[command].name);
  if (option_find(name, command) || is_library_option(name))
    return BALCUT_OK;
  Speller speller = speller_create(name);
  for (const Option *option = OPTIONS; option->name; option++)
    if (option_applies(option, command))
      speller_offer(&speller, option->name);
  for (size_t i = 0; i < COUNT_OF(LIBRARY_OPTIONS); i++)
    speller_offer(&speller, LIBRARY_OPTIONS[i]);
  return FAIL(BALCUT_BAD_INPUT, "unknown option %s%s", name, speller.hint);
}

Status arguments_check_names(MPI_Comm comm, const Arguments *arguments)
{
  Status status = BALCUT_OK;
  PetscOptions typed = NULL;
  PetscInt count = 0;
  char **names = NULL;
  char **values = NULL;
  /* In a database of their own, which nobody reads, all the typed options are "left". */
  TRY_PETSC(comm, PetscOptionsCreate(&typed));
  TRY_PETSC(comm, PetscOptionsInsertArgs(typed, arguments->count - 1, arguments->words + 1));
  TRY_PETSC(comm, PetscOptionsLeftGet(typed, &count, &names, &values));
  for (PetscInt i = 0; i < count && status == BALCUT_OK; i++) {
    char name[NAME_BYTES];
    (void)snprintf(name, sizeof name, "-%s", names[i]);
    status = check_name(name, arguments->command);
  }
  status = status_agree(comm, status);
done:
  if (names)
    (void)PetscOptionsLeftRestore(typed, &count, &names, &values);
  (void)PetscOptionsDestroy(&typed);
  return status;
}
