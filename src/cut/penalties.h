/* The search for the penalties that prove the highest spectral bound, and its proof. */
#ifndef BALCUT_CUT_PENALTIES_H
#define BALCUT_CUT_PENALTIES_H

#include "base/deadline.h"
#include "sketch/operator.h"

typedef struct {
  double balance;
  int64_t products; /* the budget */
  double closeness; /* floors may stop within this share of their eigenvalue */
  int settled_rounds;
  double start_tau; /* the step length that goes with the operator's present beta, or 0 if that is zero */
  Deadline deadline;
  uint64_t seed;
} PenaltySearch;

typedef struct {
  double bound; /* 0 if nothing better was proved */
  double alpha;
  int64_t rounds;
} PenaltyProof;

/* Collective. Leaves the penalties of the proof in the operator, which must have been lent no mass for
 * stiffness. */
Status penalties_prove(Operator *op, const PenaltySearch *search, PenaltyProof *proof);

#endif
