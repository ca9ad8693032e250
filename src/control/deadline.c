#include "control/deadline.h"

/* Deadlines are copied and divided all the way down to the innermost loops, and on subsets of the ranks. One
 * mark for the process spares each of those loops a way to report back. */
static bool reached;

bool deadline_near(Deadline deadline, MPI_Comm comm, double margin)
{
  bool is_near = deadline.time > 0 && all_any(comm, MPI_Wtime() + margin >= deadline.time);
  reached |= is_near;
  return is_near;
}

bool deadline_passed_here(Deadline deadline)
{
  bool passed = deadline.time > 0 && MPI_Wtime() >= deadline.time;
  reached |= passed;
  return passed;
}

void deadline_set_reached(bool value)
{
  reached = value;
}

bool deadline_was_reached(MPI_Comm comm)
{
  return all_any(comm, reached);
}
