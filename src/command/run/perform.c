#include "command/run/perform.h"

#include "command/run/estimate.h"
#include "command/run/resume.h"
#include "control/deadline.h"
#include "control/events.h"
#include "control/progress.h"

/* Without -verbose, steps of progress are shown only after the first seconds, and then at a rate that can be
 * read. */
static const double FIRST_STEP_SECONDS = 2;
static const double STEP_INTERVAL_SECONDS = 1;

static void show_progress(ProgressKind kind, const char *line, void *context)
{
  Run *run = context;
  double now = MPI_Wtime() - run->started;
  if (kind == PROGRESS_NOTICE) {
    run->listener(BALCUT_NOTICE, now, line, run->context);
  } else if (run->options.verbose ||
             (now >= FIRST_STEP_SECONDS && now >= run->last_step + STEP_INTERVAL_SECONDS)) {
    run->last_step = now;
    run->listener(BALCUT_STEP, now, line, run->context);
  }
}

/* Collective. Adds the times and the peak memory to the report, and writes it if -report is given. */
static Status finish_report(Run *run, double total_seconds)
{
  static const char *const KEYS[PHASE_COUNT] = {"seconds.read", "seconds.solve", "seconds.bound",
                                                "seconds.write"};
  for (Phase phase = 0; phase < PHASE_COUNT; phase++)
    report_number(&run->report, KEYS[phase], run->seconds[phase]);
  report_number(&run->report, "seconds.total", total_seconds);
  report_peak_memory(run->comm, &run->report);
  return run->options.report ? report_write(run->comm, run->options.report, &run->report) : BALCUT_OK;
}

Status run_perform(Run *run, Performer *perform)
{
  Status status = BALCUT_OK;
  int ranks;
  MPI_Comm_rank(run->comm, &run->rank);
  MPI_Comm_size(run->comm, &ranks);
  run->started = MPI_Wtime();
  run->phase_started = run->started;
  deadline_set_reached(false);
  if (run->rank == 0 && run->listener && !run->options.quiet)
    progress_listen(show_progress, run);
  report_text(&run->report, "command", COMMANDS[run->command].name);
  report_text(&run->report, "version", BALCUT_VERSION);
  report_count(&run->report, "ranks", ranks);
  report_count(&run->report, "seed", run->options.seed);

  TRY(status_agree(run->comm, events_register(run->comm)));
  events_enter_stage(LOG_READ);
  TRY(run->options.estimate ? estimate_perform(run) : perform(run));

  double seconds = MPI_Wtime() - run->started;
  run_say(run, "time", "%.2f s on %d rank%s", seconds, ranks, ranks > 1 ? "s" : "");
  TRY(finish_report(run, seconds));
done:
  status = resume_end(run, status);
  events_enter_stage(LOG_STAGES);
  progress_listen(NULL, NULL);
  graph_reset_measure(&run->loaded.graph);
  return status;
}
