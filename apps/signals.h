/* The signals that ask for a checkpoint. */
#ifndef BALCUT_APPS_SIGNALS_H
#define BALCUT_APPS_SIGNALS_H

#include <stdbool.h>

/* Holds back SIGUSR1 and SIGTERM, until it is known what they should do. Call it before any thread starts. */
void signals_hold(void);

/* From now on they request a stop, or else end the process as usual. */
void signals_release(bool as_requests);

#endif
