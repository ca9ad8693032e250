/* The program's one line of error. */
#ifndef BALCUT_APPS_FAILURE_H
#define BALCUT_APPS_FAILURE_H

#include <balcut/balcut.h>

/* Records a message, and returns the status. */
BalcutStatus fail(BalcutStatus status, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The same with the library's message, if that has failed. */
BalcutStatus relay(BalcutStatus status);

/* Collective. The status and message of the lowest rank that failed, or BALCUT_OK. */
BalcutStatus agree(MPI_Comm comm, BalcutStatus status);

/* Prints the recorded message. */
void failure_print(BalcutStatus status);

/* The same for an error that other ranks may not share, so that they may be waiting for this one. Ends the
 * job. */
_Noreturn void failure_abort(BalcutStatus status);

#endif
