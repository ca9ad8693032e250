/* What a caller asks of the lower bounds for a cut, and the counts of their work. */
#ifndef BALCUT_CUT_PROVE_BOUND_SEARCH_H
#define BALCUT_CUT_PROVE_BOUND_SEARCH_H

#include "control/deadline.h"

typedef struct {
  bool tight; /* go on until the gap between the cut and the bound stops closing */
  /* The work that finding the cut took, as SearchRecord counts it. It sets the budget of the quick steps. */
  double search_work;
  double gather_bytes; /* the most memory that one rank may use for a copy of the whole graph */
  bool may_improve;    /* if the routing of a tight bound leads to a better cut, replace the given one */
  Deadline deadline;
  uint64_t seed;

  int64_t rounds;   /* out: the rounds of matrix multiplicative weights */
  int64_t products; /* out: the products with the operator */
  int64_t trees;    /* out: the number of routing trees grown */
} BoundSearch;

#endif
