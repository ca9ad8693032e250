#include "command/run/resume.h"

#include "control/deadline.h"
#include "control/events.h"
#include "control/progress.h"
#include "io/checkpoint_file.h"

#include <float.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { REQUEST_BYTES = 1 << 16, REQUEST_SHOWN = 600 };

Checkpoint *resume_checkpoint(Run *run)
{
  return run->resumption.checkpoint.write ? &run->resumption.checkpoint : NULL;
}

/* Collective. The checkpoint's `write` function: adds the time spent so far and whether a deadline was
 * reached, and writes the file. */
static Status write_file(Checkpoint *checkpoint, void *context)
{
  EVENT_SCOPE(EVENT_CHECKPOINT);
  Status status = BALCUT_OK;
  Run *run = context;
  const Resumption *resumption = &run->resumption;
  double seconds = all_max(run->comm, resumption->earlier_seconds + MPI_Wtime() - resumption->started);
  Field *spent = checkpoint_make_room(checkpoint, &(Field)KEPT_NUMBER("run.seconds", NULL));
  bool timed_out = deadline_was_reached(run->comm);
  if (timed_out)
    checkpoint_copy(checkpoint, (Field[]){KEPT_FLAG("run.timed_out", &timed_out), KEPT_END});
  TRY(pool_agree(&checkpoint->pool, run->comm));
  *(double *)spent->values = seconds;
  progress_say(PROGRESS_STEP, "writing the checkpoint");
  TRY(checkpoint_file_write(&run->loaded.graph, resumption->graph_checksum, run->options.checkpoint,
                            checkpoint));
done:
  return status;
}

/* Collective. Loads the checkpoint, and fails unless it was written under the command line `request`.
 * `stored_request` is zeroed scratch of REQUEST_BYTES. */
static Status load_file(Run *run, const char *request, char *stored_request)
{
  Status status = BALCUT_OK;
  Resumption *resumption = &run->resumption;
  Checkpoint *checkpoint = &resumption->checkpoint;
  const char *path = run->options.checkpoint;
  TRY(checkpoint_file_read(&run->loaded.graph, resumption->graph_checksum, path, checkpoint));
  int64_t length = checkpoint_count(checkpoint, "run.request");
  const Field fields[] = {
      KEPT_ARRAY("run.request", FIELD_SHARED, FIELD_INT8, MIN(length, REQUEST_BYTES - 1), stored_request),
      KEPT_NUMBER("run.seconds", &resumption->earlier_seconds), KEPT_END};
  if (!checkpoint_recall(checkpoint, fields) || strcmp(stored_request, request) != 0)
    return FAIL(BALCUT_BAD_INPUT,
                "%s is the checkpoint of other options: '%.*s', not '%.*s'; remove it to start afresh", path,
                REQUEST_SHOWN, stored_request, REQUEST_SHOWN, request);
  progress_say(PROGRESS_NOTICE, "resuming from %s, which holds %.1f s of work", path,
               resumption->earlier_seconds);
  bool timed_out = false;
  checkpoint_recall(checkpoint, (Field[]){KEPT_FLAG("run.timed_out", &timed_out), KEPT_END});
  deadline_set_reached(timed_out);
  if (run->options.time_limit > 0)
    run->options.time_limit = MAX(run->options.time_limit - resumption->earlier_seconds, DBL_MIN);
done:
  return status;
}

Status resume_begin(Run *run)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Resumption *resumption = &run->resumption;
  const char *path = run->options.checkpoint;
  if (!path)
    return BALCUT_OK;
  *resumption = (Resumption){.checkpoint = {.comm = run->comm,
                                            .rank = run->rank,
                                            .owned = run->loaded.graph.owned,
                                            .context = run,
                                            .interval = INFINITY},
                             .graph_checksum = checkpoint_file_hash_graph(&run->loaded),
                             .started = MPI_Wtime()};
  Checkpoint *checkpoint = &resumption->checkpoint;
  char *request = POOL_ZERO(&pool, char, REQUEST_BYTES);
  char *stored_request = POOL_ZERO(&pool, char, REQUEST_BYTES);
  TRY(pool_agree(&pool, run->comm));
  options_describe(run->command, &run->options, request, REQUEST_BYTES);
  struct stat file = {0};
  bool exists = run->rank == 0 && stat(path, &file) == 0;
  TRY(status_agree(run->comm, exists && !S_ISREG(file.st_mode)
                                  ? FAIL(BALCUT_BAD_INPUT, "-checkpoint %s is not a regular file", path)
                                  : BALCUT_OK));
  /* An empty file, such as mktemp creates, means that there is no checkpoint yet. */
  bool resumed = all_any(run->comm, exists && file.st_size > 0);
  if (resumed)
    TRY(load_file(run, request, stored_request));
  TRY(checkpoint_keep(checkpoint, (Field[]){KEPT_ARRAY("run.request", FIELD_SHARED, FIELD_INT8,
                                                       (int64_t)strlen(request), request),
                                            KEPT_END}));
  checkpoint->write = write_file;
  checkpoint->interval = run->options.checkpoint_interval;
  checkpoint->written = resumption->started;
  report_flag(&run->report, "resumed", resumed);
  report_number(&run->report, "resumed_seconds", resumption->earlier_seconds);
  status_allow_stop(true);
done:
  pool_free(&pool);
  return status;
}

Status resume_end(Run *run, Status status)
{
  Checkpoint *checkpoint = resume_checkpoint(run);
  const char *path = run->options.checkpoint;
  status_allow_stop(false);
  if (checkpoint && status == BALCUT_STOPPED) {
    status_stop_after(-1);
    status = checkpoint_write(checkpoint);
    if (status == BALCUT_OK)
      status = FAIL(BALCUT_STOPPED, "stopped on a signal, with a checkpoint in %s; the same command resumes",
                    path);
  } else if (checkpoint && status == BALCUT_OK && run->rank == 0) {
    (void)unlink(path);
  }
  pool_free(&run->resumption.checkpoint.pool);
  return status;
}
