/* The values of options: reading and checking them. */
#include "options.h"

#include "base/petsc.h"
#include "io/output.h"
#include "spelling.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

const Option *option_find(const char *name, CommandKind command)
{
  const Option *found = NULL;
  for (const Option *option = OPTIONS; option->name; option++)
    if (strcasecmp(option->name, name) == 0 && (!found || option_applies(option, command)))
      found = option;
  return found;
}

bool option_parse_flag(const char *text, bool *flag)
{
  static const char *const WORDS[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
  for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++)
    if (strcasecmp(text, WORDS[i]) == 0) {
      *flag = i % 2;
      return true;
    }
  return false;
}

static Status parse_choice(const Option *option, const char *text, int *choice)
{
  Speller speller = speller_create(text);
  const char *word = option->value;
  for (*choice = 0; *word; (*choice)++) {
    size_t length = strcspn(word, "|");
    if (length == strlen(text) && strncmp(word, text, length) == 0)
      return BALCUT_OK;
    speller_offer_part(&speller, word, length);
    word += length + (word[length] == '|');
  }
  return FAIL(BALCUT_BAD_INPUT, "%s takes %s, not '%s'%s", option->name, option->value, text, speller.hint);
}

static Status parse_count(const Option *option, const char *text, int64_t *count)
{
  char *end;
  errno = 0;
  *count = strtoll(text, &end, 10);
  bool valid = !*end && errno == 0;
  if (*end == 'e' || *end == 'E' || *end == '.') {
    /* Sizes are often written as 1e6. */
    double number = strtod(text, &end);
    valid = !*end && number == floor(number) && fabs(number) <= 0x1p53;
    *count = valid ? (int64_t)number : 0;
  }
  if (!valid || *count < option->least)
    return FAIL(BALCUT_BAD_INPUT, "%s takes a whole number from %lld to 2^63 - 1, not '%s'", option->name,
                (long long)option->least, text);
  return BALCUT_OK;
}

static Status parse_number(const Option *option, const char *text, double *number)
{
  char *end;
  *number = strtod(text, &end);
  bool in_range =
      !*end && isfinite(*number) && (*number > 0 || (*number == 0 && option->may_be_zero && end != text));
  const char *least = option->may_be_zero ? "of at least" : "above";
  if (option->most > 0 && !(in_range && *number <= option->most))
    return FAIL(BALCUT_BAD_INPUT, "%s takes a number %s 0 and at most %g, not '%s'", option->name, least,
                option->most, text);
  if (!in_range)
    return FAIL(BALCUT_BAD_INPUT, "%s takes a number %s 0, not '%s'", option->name, least, text);
  return BALCUT_OK;
}

/* `text` is NULL where the option stands alone. */
static Status parse_value(const Option *option, const char *text, void *field)
{
  if (option->kind == OPTION_FLAG) {
    if (!option_parse_flag(text ? text : "true", field))
      return FAIL(BALCUT_BAD_INPUT, "%s takes no value, but '%s' follows it", option->name, text);
    return BALCUT_OK;
  }
  if (!text && option->may_be_bare) {
    *(int64_t *)field = COUNT_BARE;
    return BALCUT_OK;
  }
  if (!text || !*text)
    return FAIL(BALCUT_BAD_INPUT, "%s needs a value: %s %s", option->name, option->name, option->value);
  switch (option->kind) {
  case OPTION_CHOICE:
    return parse_choice(option, text, field);
  case OPTION_COUNT:
    return parse_count(option, text, field);
  case OPTION_NUMBER:
    return parse_number(option, text, field);
  default:
    *(const char **)field = text;
    return BALCUT_OK;
  }
}

/* Also marks the option as used, for -options_left. */
static Status look_up(const Option *option, const char **text, bool *given)
{
  PetscBool found = PETSC_FALSE;
  Status status = petsc_status(PetscOptionsFindPair(NULL, NULL, option->name, text, &found));
  *given = found;
  return status;
}

Status options_read(CommandKind command, Options *options)
{
  Status status = BALCUT_OK;
  *options = (Options){0};
  for (const Option *option = OPTIONS; option->name; option++) {
    if (!option_applies(option, command))
      continue;
    void *field = (char *)options + option->field;
    const char *text = NULL;
    bool given;
    TRY(look_up(option, &text, &given));
    if (given || option->fallback)
      TRY(parse_value(option, given ? text : option->fallback, field));
    else if (option->kind == OPTION_CHOICE)
      *(int *)field = CHOICE_ABSENT;
  }
done:
  return status;
}

static void append(char *text, size_t room, const char *name, const char *value, size_t length)
{
  size_t used = strlen(text);
  (void)snprintf(text + used, room - used, " %s%s%.*s", name, length > 0 ? " " : "", (int)length, value);
}

static void describe_option(const Option *option, const void *value, const void *usual, char *text,
                            size_t room)
{
  enum { NUMBER_BYTES = 32 };
  char number[NUMBER_BYTES] = "";
  const char *word = number;
  if (option->kind == OPTION_COUNT && *(const int64_t *)value != *(const int64_t *)usual) {
    (void)snprintf(number, sizeof number, "%lld", (long long)*(const int64_t *)value);
  } else if (option->kind == OPTION_NUMBER && *(const double *)value != *(const double *)usual) {
    (void)snprintf(number, sizeof number, "%.15g", *(const double *)value);
  } else if (option->kind == OPTION_CHOICE && *(const int *)value != *(const int *)usual) {
    word = option->value;
    for (int choice = 0; choice < *(const int *)value; choice++)
      word += strcspn(word, "|") + 1;
  } else if (option->kind == OPTION_TEXT && *(const char *const *)value) {
    word = *(const char *const *)value;
  } else if (option->kind != OPTION_FLAG || !*(const bool *)value) {
    return;
  }
  append(text, room, option->name, word, option->kind == OPTION_CHOICE ? strcspn(word, "|") : strlen(word));
}

void options_describe(CommandKind command, const Options *options, char *text, size_t room)
{
  static const Option SOLVER_OPTIONS[] = {
      {.name = "-mfn_type"}, {.name = "-mfn_tol"}, {.name = "-mfn_ncv"}, {0}};
  (void)snprintf(text, room, "%s", COMMANDS[command].name);
  for (const Option *option = OPTIONS; option->name; option++) {
    Options defaults = {0};
    void *usual = (char *)&defaults + option->field;
    if (option->fallback)
      (void)parse_value(option, option->fallback, usual);
    else if (option->kind == OPTION_CHOICE)
      *(int *)usual = CHOICE_ABSENT;
    if (option_applies(option, command) && !option->neutral)
      describe_option(option, (const char *)options + option->field, usual, text, room);
  }
  for (const Option *option = SOLVER_OPTIONS; option->name; option++) {
    const char *value = NULL;
    bool given;
    if (look_up(option, &value, &given) == BALCUT_OK && given && value)
      append(text, room, option->name, value, strlen(value));
  }
}

Status options_check_required(CommandKind command)
{
  Status status = BALCUT_OK;
  for (const Option *option = OPTIONS; option->name; option++) {
    if (!option->required || !option_applies(option, command))
      continue;
    const char *text;
    bool given;
    TRY(look_up(option, &text, &given));
    if (!given)
      return FAIL(BALCUT_BAD_INPUT, "%s needs %s %s; see -help", COMMANDS[command].name, option->name,
                  option->value);
  }
done:
  return status;
}

/* The path given to `option` if it is a file of this kind for this command, otherwise NULL. */
static const char *path_of(const Option *option, OptionKind kind, CommandKind command, const Options *options)
{
  if (option->kind != kind || !option_applies(option, command))
    return NULL;
  return *(const char *const *)((const char *)options + option->field);
}

static Status check_distinct(const Option *output, CommandKind command, const Options *options)
{
  const char *path = path_of(output, OPTION_OUTPUT, command, options);
  for (const Option *option = OPTIONS; option->name; option++) {
    const char *other = path_of(option, OPTION_INPUT, command, options);
    if (other && output_same_file(path, other))
      return FAIL(BALCUT_BAD_INPUT, "%s %s would overwrite the input given as %s", output->name, path,
                  option->name);
    other = path_of(option, OPTION_OUTPUT, command, options);
    if (other && option != output && output_same_file(path, other))
      return FAIL(BALCUT_BAD_INPUT, "%s and %s name the same file, %s", output->name, option->name, path);
  }
  return BALCUT_OK;
}

Status options_check_paths(MPI_Comm comm, CommandKind command, const Options *options)
{
  Status status = BALCUT_OK;
  int rank;
  MPI_Comm_rank(comm, &rank);
  for (const Option *option = OPTIONS; option->name; option++) {
    const char *input = path_of(option, OPTION_INPUT, command, options);
    if (input && rank == 0 && access(input, R_OK) != 0)
      status = FAIL(BALCUT_BAD_INPUT, "%s: cannot open: %s", input, strerror(errno));
    const char *output = path_of(option, OPTION_OUTPUT, command, options);
    if (output && rank == 0)
      status = check_distinct(option, command, options);
    if (input || output)
      TRY(status_agree(comm, status));
    if (output)
      TRY(output_check(comm, output, NULL));
  }
done:
  return status;
}

bool options_write_to_stdout(CommandKind command, const Options *options)
{
  struct stat standard;
  if (fstat(STDOUT_FILENO, &standard) != 0)
    return false;
  for (const Option *option = OPTIONS; option->name; option++) {
    const char *path = path_of(option, OPTION_OUTPUT, command, options);
    struct stat file;
    if (path && stat(path, &file) == 0 && file.st_dev == standard.st_dev && file.st_ino == standard.st_ino)
      return true;
  }
  return false;
}
