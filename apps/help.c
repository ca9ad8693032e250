#include "options.h"

#include <stdio.h>
#include <string.h>

static void print_overview(void)
{
  printf("Balanced graph cuts with a checkable bound on how far from optimal they are.\n\n"
         "usage: [mpirun -n N] balcut_mpi [COMMAND] -graph FILE [options]\n\n"
         "commands (COMMAND -help lists the options of each):\n");
  for (int command = 0; command < COMMAND_COUNT; command++)
    printf("  %-10s %s\n", COMMANDS[command].name, COMMANDS[command].purpose);
}

static void print_usage(CommandKind command)
{
  printf("balcut_mpi %s: %s\n\nusage: balcut_mpi %s", COMMANDS[command].name, COMMANDS[command].purpose,
         COMMANDS[command].name);
  for (const Option *option = OPTIONS; option->name; option++)
    if (option->required && option_applies(option, command))
      printf(" %s %s", option->name, option->value);
  printf(" [options]\n");
}

void help_print(CommandKind command, bool with_overview)
{
  if (with_overview)
    print_overview();
  else
    print_usage(command);
  size_t width = 0;
  for (const Option *option = OPTIONS; option->name; option++)
    if (option_applies(option, command) && !(with_overview && option->expert))
      width = MAX(width, strlen(option->name) + strlen(option->value));
  printf(with_overview ? "\nmain options of %s, the default command:\n" : "\noptions of %s:\n",
         COMMANDS[command].name);
  for (const Option *option = OPTIONS; option->name; option++) {
    if (!option_applies(option, command) || (with_overview && option->expert))
      continue;
    printf("  %s %-*s  %s", option->name, (int)(width - strlen(option->name)), option->value, option->help);
    if (option->fallback)
      printf(" (%s)", option->fallback);
    printf("\n");
  }
  printf("\nPETSc's options work too: -options_file FILE, -log_view%s.\n",
         COMMANDS[command].uses_solver ? ", -mfn_type krylov" : "");
}
