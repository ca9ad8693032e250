/* Finds many whiskers of a graph at once. A whisker is a small set that is joined to the rest by few
 * edges. */
#ifndef BALCUT_CUT_SPARSEST_PEEL_H
#define BALCUT_CUT_SPARSEST_PEEL_H

#include "control/deadline.h"
#include "cut/objective.h"

typedef struct {
  double eigenvalue; /* the least eigenvalue that the operator should reach once the set is penalised */
  double sparsest;   /* sets of at most this conductance are always peeled off when they are found */
  double densest;    /* no set of a higher conductance is peeled off; a balanced cut would serve better */
  /* The most memory that rank 0 may use for the region in which it computes flows. */
  double gather_bytes;
  Deadline deadline;
  uint64_t seed;

  Cut set; /* out: side 1 is the peeled set, which may be empty; the caller provides the storage */
  /* Unless this is NULL, it gets a mark for each owned vertex in the part of the set that was peeled at the
   * conductance `sparsest`. */
  Side *sparse;
  int64_t rounds;
  int64_t products;
} Peel;

/* Collective. Peels whiskers off a connected graph, and fills in the set, `sparse`, and the counts of rounds
 * and products. Finding none is not an error. Takes the memory of an operator and a sketch, and up to 40
 * rounds. Each round takes an exponential, and may add an eigenvalue bound and a series of maximum flows on
 * rank 0. */
Status peel_whiskers(const Graph *graph, Peel *peel);

#endif
