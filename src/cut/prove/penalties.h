/* Searches for the penalties beta that give the highest spectral bound, and proves that bound. */
#ifndef BALCUT_CUT_PROVE_PENALTIES_H
#define BALCUT_CUT_PROVE_PENALTIES_H

#include "control/deadline.h"
#include "linalg/operator.h"

typedef struct {
  double balance;
  int64_t products;   /* the budget, in products with the operator */
  bool thorough;      /* go on for longer, to gain the last few per cent of the bound */
  double conductance; /* of the best cut known */
  Deadline deadline;
  uint64_t seed;
  double rival; /* a bound that is already known, or 0; the search ends once it cannot beat it */
} PenaltySearch;

typedef struct {
  double bound; /* 0 if no positive bound was proved */
  double alpha;
  int64_t rounds;             /* the steps of the descent */
  double failure_probability; /* summed over all bounds on the eigenvalue that were tried */
} PenaltyProof;

/* Returns false if the cut has conductance 0, or the budget looks too small to prove any positive bound.
 * Takes constant time. */
bool penalties_can_prove(const Graph *graph, const PenaltySearch *search);

/* Returns whether the budget is large enough to choose the penalties by a descent. Takes constant
 * time. */
bool penalties_can_be_played(const Graph *graph, const PenaltySearch *search);

/* Collective. Writes the best spectral bound that it can prove to `proof`, and leaves the penalties of that
 * proof in the operator. The operator must have been created with infinite stiffness. Proving nothing is not
 * an error. Takes about search->products products at most, for as a rule one descent and up to two calls of
 * eigen_bound_find(). Each of these needs two blocks of one cache line a vertex. */
Status penalties_prove(Operator *op, const PenaltySearch *search, PenaltyProof *proof);

#endif
