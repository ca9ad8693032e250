/* A time limit, after which searches finish with the best result that they have. */
#ifndef BALCUT_CONTROL_DEADLINE_H
#define BALCUT_CONTROL_DEADLINE_H

#include "comm/exchange.h"

/* The time is on this rank's MPI_Wtime() clock. Zero means no deadline, and then no result depends on any
 * clock. */
typedef struct {
  double time;
} Deadline;

/* Returns a deadline `seconds` from now, or no deadline if `seconds` is zero. Takes constant time. */
static inline Deadline deadline_in(double seconds)
{
  return (Deadline){seconds > 0 ? MPI_Wtime() + seconds : 0};
}

/* Returns the earlier deadline at which the fraction `share` of the remaining time will have passed. A
 * deadline that is absent or has passed is returned unchanged. Takes constant time. */
static inline Deadline deadline_share(Deadline deadline, double share)
{
  double now = MPI_Wtime();
  return (Deadline){deadline.time > now ? now + share * (deadline.time - now) : deadline.time};
}

/* Returns the time that plans assume for `work` if so many ranks share it. Its unit is the time that a
 * product spends on one arc. Takes constant time. */
static inline double deadline_seconds_of(double work, int ranks)
{
  const double work_per_second = 1.5e9;
  return work / (work_per_second * ranks);
}

/* Collective. Returns whether, on any rank, the deadline has passed or is at most `margin` seconds away.
 * Costs one reduction, or none if there is no deadline. */
bool deadline_near(Deadline deadline, MPI_Comm comm, double margin);

/* Returns whether the deadline has passed on this rank. Takes constant time and does not communicate. */
bool deadline_passed_here(Deadline deadline);

/* Collective. Returns whether either of the two functions above has returned true on any rank, for any
 * deadline, since deadline_set_reached(false). The clock may then have changed the result. Costs one
 * reduction. */
bool deadline_was_reached(MPI_Comm comm);

/* Sets this rank's answer to deadline_was_reached(), when a run starts or resumes. Takes constant time. */
void deadline_set_reached(bool value);

#endif
