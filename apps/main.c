/* balcut_mpi. Everything that can be refused is refused here, before a command starts its long work. */
#include "cut/cut.h"
#include "run.h"
#include "runtime.h"

#include <stdio.h>

static void answer_question(const Arguments *arguments, bool help)
{
  if (help)
    help_print(arguments->command, !arguments->command_named);
  else
    printf("balcut_mpi %s\n", BALCUT_VERSION);
}

/* Collective. */
static Status obey(MPI_Comm comm, int rank, Arguments *arguments)
{
  Status status = BALCUT_OK;
  CommandKind command = arguments->command;
  Run run = {.comm = comm, .command = command};
  run.options.help = arguments->help;
  run.options.version = arguments->version;
  if (!run.options.help && !run.options.version) {
    TRY(status_agree(comm, rank == 0 ? arguments_check_options_files(arguments) : BALCUT_OK));
    runtime_start_libraries(arguments);
    TRY(status_agree(comm, options_read(command, &run.options)));
  }
  resume_release_signals(run.options.checkpoint != NULL);
  /* An options file can ask too. */
  if (run.options.help || run.options.version) {
    if (rank == 0)
      answer_question(arguments, run.options.help);
    goto done;
  }
  /* The solver marks the options that it knows, so it goes before the check of names. */
  if (COMMANDS[command].uses_solver)
    TRY(cut_check_solver_options(comm));
  TRY(arguments_check_names(comm, arguments));
  TRY(status_agree(comm, options_check_required(command)));
  TRY(options_check_paths(comm, command, &run.options));
  TRY(run_perform(&run));
done:
  return status;
}

int main(int argc, char **argv)
{
  resume_hold_signals();
  MPI_Comm comm = runtime_start_mpi();
  int rank;
  MPI_Comm_rank(comm, &rank);
  Arguments arguments;
  Status status = status_agree(comm, arguments_split(argc, argv, &arguments));
  if (status == BALCUT_OK)
    status = obey(comm, rank, &arguments);
  if (status == BALCUT_STOPPED && rank == 0)
    fprintf(stderr, "balcut_mpi: %s\n", status_message());
  else if (status != BALCUT_OK && rank == 0)
    runtime_print_error(status_message());
  (void)fflush(stdout);
  runtime_stop(&comm);
  pool_free(&arguments.pool);
  return (int)status;
}
