/* Finds the penalties that give the highest spectral bound, by solving the relaxation whose dual they are.
 * descent.c describes the method. */
#ifndef BALCUT_CUT_PROVE_DESCENT_H
#define BALCUT_CUT_PROVE_DESCENT_H

#include "control/deadline.h"
#include "linalg/operator.h"

/* When to stop. The descent ends once any of the four conditions holds. */
typedef struct {
  double balance; /* positive */
  /* The steps times the root of the energy, in the operator's units, have reached this. The relative error of
   * the bound falls with its square. */
  double length;
  int64_t steps;  /* this many steps have been taken */
  double useless; /* the embedding shows that no penalties give a bound above this */
  Deadline deadline;
  uint64_t seed;
} DescentGoal;

typedef struct {
  int64_t steps;
  double ceiling; /* an estimate from above of the best bound that any penalties give; it proves nothing */
} DescentOutcome;

/* Collective. Replaces the operator's penalties by those that it finds, and updates the operator. Each step
 * takes one product and one reduction. The memory is two blocks of SKETCH_WIDTH floats a line, and 32 bytes
 * for each owned vertex. */
Status descent_find_penalties(Operator *op, const DescentGoal *goal, DescentOutcome *outcome);

#endif
