/* Turns the congestions and the residuals of a routing into a bound. docs/proof-electrical.md has the
 * theorems, one for cuts and one for partitions. */
#ifndef BALCUT_BOUND_ELECTRICAL_THEOREM_H
#define BALCUT_BOUND_ELECTRICAL_THEOREM_H

#include "bound/electrical/layout.h"

typedef struct {
  bool finished;       /* false if the deadline came first; nothing else is then set */
  bool converged;      /* every accurate solve has reached its goal */
  double bound;        /* for the goal; after a rough routing this is only an estimate */
  double exact_bound;  /* an estimate of what the same routing would prove without any residual */
  double unit_bound;   /* the same if no entry of `congestion` were above 1 */
  double stated_bound; /* what a prover may state if the residuals cost no more than is set aside */
} RoutingOutcome;

/* What the residuals cost. */
typedef struct {
  double shortfall; /* the sum, over the vertices and columns, of what should flow out and does not */
  double relative;  /* the sum over the blocks of the largest ratio of a vertex's residuals to its share */
  bool missed;      /* a solve has missed its goal */
} Residuals;

/* Returns the least share of a source's flow that leaves the parts it comes from. Takes constant time. */
double theorem_credit(const ElectricalFlows *flows, ElectricalGoal goal, int32_t source);

/* Returns about the least share of all flow that crosses a cut. Takes time linear in the sources. */
double theorem_crossing_share(const ElectricalFlows *flows, ElectricalGoal goal);

/* Collective. Returns what the flows prove. Any number that is not finite gives the bound 0. Takes two passes
 * over the arcs and three reductions. */
RoutingOutcome theorem_apply(const ElectricalFlows *flows, ElectricalGoal goal, double set_aside,
                             Residuals residuals);

#endif
