/* The electrical bound: proving a routing's bound, and checking a stored one. */
#ifndef BALCUT_BOUND_ELECTRICAL_ELECTRICAL_H
#define BALCUT_BOUND_ELECTRICAL_ELECTRICAL_H

#include "bound/electrical/flows.h"

/* Returns whether the edges' weights are near enough to each other for electrical_prove(). Takes constant
 * time. */
bool electrical_can_prove(const ElectricalFlows *flows);

/* Collective. Solves the present routing accurately, and gives a bound that electrical_verify() will confirm.
 * That is about 1 - tolerance times the bound of the exact flows. It is 0 if the solver cannot reach that
 * accuracy, or the deadline comes first. As a rule this takes one flows_route(), and at most three. A tiny
 * balance or skewed weights make it a more accurate one. */
Status electrical_prove(ElectricalFlows *flows, Multigrid *solver, ElectricalGoal goal, double tolerance,
                        Deadline deadline, double *bound);

/* Collective. Computes the flows of an untrusted claim, and gives the bound that they prove. Fails with
 * BALCUT_UNMET if the claim is malformed, or the bound stays below `claimed_bound`. Takes one flows_create(),
 * and as a rule one flows_route(). A false claim takes at most four. */
Status electrical_verify(const Graph *graph, ElectricalGoal goal, const ElectricalClaim *claim,
                         double claimed_bound, double *bound);

#endif
