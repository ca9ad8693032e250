/* Improves an electrical routing after each round, by changing the conductances and the roots' weights. */
#ifndef BALCUT_BOUND_ELECTRICAL_REWEIGHT_H
#define BALCUT_BOUND_ELECTRICAL_REWEIGHT_H

#include "bound/electrical/flows.h"

/* Gives all edges the same code, from which it can move either way. Takes one pass over the arcs. */
void reweight_start(ElectricalFlows *flows);

/* Collective. Returns the congestion that `edges` edges reach, to within a few per cent. Unlike the largest
 * congestion, this is not swayed by a few outliers. Takes one pass over the arcs and one reduction. */
float congestion_reached_by(const ElectricalFlows *flows, double edges);

/* Collective. Changes the codes after the rough routing of the given round, counted from 0. If the flows
 * remember their potentials, it first changes the leaves' weights, and the congestion with them. So it does
 * with the sources' shares of the weight. The `last` step is shorter. Resistances are relative to that of the
 * `hot_edges` most congested edges. Takes two passes over the arcs for each block, and a few more. */
Status reweight(ElectricalFlows *flows, ElectricalGoal goal, int64_t round, bool last, double hot_edges);

#endif
