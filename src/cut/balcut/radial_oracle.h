/* BalCut's decision mode. It finds either a balanced sparse cut, or a small set that overlaps every sparse
 * set. */
#ifndef BALCUT_CUT_BALCUT_RADIAL_ORACLE_H
#define BALCUT_CUT_BALCUT_RADIAL_ORACLE_H

#include "control/deadline.h"
#include "cut/objective.h"
#include "linalg/mmw/reordered_operator.h"

typedef enum {
  DECIDED_NOTHING,    /* time ran out, or no cut is balanced; the cut is the best one seen */
  DECIDED_PROJECTION, /* the cut is a sweep cut of a projection, and has the requested balance */
  /* The cut is the union of the radial sweep sets, with at least a quarter of that balance. */
  DECIDED_UNION,
  /* Side 1 of the cut is that union. With the penalty gamma on it, alpha is a lower bound on the least
   * eigenvalue. */
  DECIDED_CERTIFICATE
} Decision;

typedef struct {
  double balance;
  double gamma;
  uint64_t seed;
  Deadline deadline;
  /* Unless this is NULL, the game is played on its operator and saved in its checkpoint. */
  ReorderedOperator *reordered;

  /* The remaining fields are the results. */
  Decision decision;
  Cut cut; /* the caller provides the storage */
  double alpha;
  /* The threshold on the conductance of sweep cuts is looseness * sqrt(2 * gamma * unit). The factor is 1
   * unless the game stalled. The union of radial sweep sets can exceed the threshold if they overlap. */
  double looseness;
  int64_t rounds;
  double failure_probability; /* summed over all bounds on the eigenvalue that were tried */
} RadialOracle;

/* Collective. Plays the decision game for an operator with beta = 0 and no added mass, or continues it from
 * the checkpoint, and fills in the results in `radial`. A certificate's penalties are left in the operator.
 * If some vertices are very light, the graph is embedded by a second operator that gives them more mass.
 * Reaching no decision is not an error. Each round takes one exponential, with tau of about ln(n) / gamma at
 * full length, and up to seven sweeps. Each attempt at a certificate adds one eigen_bound_find(). */
Status radial_decide(Operator *op, RadialOracle *radial);

#endif
