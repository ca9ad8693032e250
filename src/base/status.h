/* Errors that all ranks agree on.
 *
 * A function labelled "Collective" returns the same status on every rank, and leaves the same message in
 * status_message(). Any other function may fail on one rank alone, so a collective caller passes its result
 * through status_agree() before it next communicates. Nothing below apps/ prints an error or aborts. */
#ifndef BALCUT_BASE_STATUS_H
#define BALCUT_BASE_STATUS_H

#include <balcut/status.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

typedef BalcutStatus Status;

/* Records a one-line message. */
void status_describe(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Records a message and evaluates to the status: `return FAIL(BALCUT_BAD_INPUT, "%s: no header", path);` */
#define FAIL(status, ...) (status_describe(__VA_ARGS__), (Status)(status))

/* The same for a claim that a verifier finds false. */
#define REJECT(...) FAIL(BALCUT_UNMET, __VA_ARGS__)

const char *status_message(void);

/* Collective. The status and message of the lowest rank that failed, or BALCUT_OK. */
Status status_of_first_failure(MPI_Comm comm, Status local);

/* Collective. The same, in a form from which an analyser sees that a local failure stays one. */
static inline Status status_agree(MPI_Comm comm, Status local)
{
  Status agreed = status_of_first_failure(comm, local);
  return agreed != BALCUT_OK ? agreed : local;
}

/* A stop unwinds a run as running out of memory would: once one is requested on a rank, and while stops are
 * allowed there, its agreements fail with BALCUT_STOPPED. The request is safe in a signal handler. */
void status_request_stop(void);

/* Returns whether stops were allowed before. At first they are not. */
bool status_allow_stop(bool allowed);

/* Withdraws any request. For tests, makes a new one after `count` more agreements that allow it, unless that
 * is negative. Returns how many of the previous count were left. */
int64_t status_stop_after(int64_t count);

/* Leaves through the function's one way out. Needs a variable `status` and a label `done`. */
#define TRY(call)                                                                                            \
  do {                                                                                                       \
    status = (call);                                                                                         \
    if (status != BALCUT_OK)                                                                                 \
      goto done;                                                                                             \
  } while (0)

#endif
