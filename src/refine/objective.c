#include "refine/objective.h"

#include "base/exchange.h"

int score_of_best_rank(MPI_Comm comm, Score *score)
{
  double shortfall = -all_max(comm, -score->shortfall);
  bool contender = score->shortfall == shortfall;
  struct {
    double value;
    int rank;
  } best = {contender ? score->value : INFINITY, INT32_MAX};
  if (contender)
    MPI_Comm_rank(comm, &best.rank);
  MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_DOUBLE_INT, MPI_MINLOC, comm);
  *score = (Score){shortfall, best.value};
  return best.rank;
}
