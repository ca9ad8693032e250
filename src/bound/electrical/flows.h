/* The flows of an electrical routing, and the bound that they prove. The prover and the verifier share it. */
#ifndef BALCUT_BOUND_ELECTRICAL_FLOWS_H
#define BALCUT_BOUND_ELECTRICAL_FLOWS_H

#include "bound/electrical/theorem.h"
#include "control/deadline.h"
#include "linalg/multigrid/multigrid.h"

/* Below this balance, the residuals are held down vertex by vertex rather than in their sum, which the
 * solver reaches by aiming at the sum that this balance would need. */
static const double ELECTRICAL_LEAST_BALANCE = 0.002;

/* How accurately flows_route() solves. */
typedef struct {
  /* If positive, the routing is rough: the flows have about this relative error, and prove nothing. */
  double flow_error;
  bool top_only; /* a rough routing may leave out all levels but the first */
  /* Otherwise, the share of the throughput that the residuals may cost. */
  double loss;
  double set_aside; /* the share of the throughput that `stated_bound` gives up */
  ElectricalGoal goal;
  /* If positive, an accurate routing recomputes its residuals in double precision and solves again, until so
   * many solves have not helped. */
  int patience;
  Deadline deadline;
} RoutingAccuracy;

/* Collective. Computes all flows for the present codes and weights of the leaves, and fills in `congestion`.
 * `solver` is on the ordered graph. Takes one multigrid set-up for each level, and one solve and two passes
 * over the arcs for each block. */
Status flows_route(ElectricalFlows *flows, Multigrid *solver, const RoutingAccuracy *accuracy,
                   RoutingOutcome *outcome);

#endif
