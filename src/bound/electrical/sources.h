/* Shares the flow out among the sources of a routing for many parts. */
#ifndef BALCUT_BOUND_ELECTRICAL_SOURCES_H
#define BALCUT_BOUND_ELECTRICAL_SOURCES_H

#include "bound/electrical/flows.h"

/* Collective. Scales the weights of each source's roots, and its edges' congestion with them, so that all
 * sources come nearer to the same price for a unit of credit. `hot` is the congestion of the edges that limit
 * the bound. Takes two passes over the arcs and one reduction. */
Status sources_balance(ElectricalFlows *flows, ElectricalGoal goal, float hot);

#endif
