/* Moves a routing between the layout of a certificate, which follows the input graph, and that of the flows,
 * which follows the reordered graph. Both directions take a few passes over the arcs, and a few exchanges of
 * 2 bytes for each edge and 30 for each vertex. */
#ifndef BALCUT_BOUND_ELECTRICAL_TRANSFER_H
#define BALCUT_BOUND_ELECTRICAL_TRANSFER_H

#include "bound/electrical/flows.h"

/* Collective. Writes the routing to `claim`, whose arrays are allocated in `pool`. */
Status transfer_to_claim(const ElectricalFlows *flows, Pool *pool, ElectricalClaim *claim);

/* Collective. Sets up newly created flows from an untrusted claim. Fails with BALCUT_UNMET unless it obeys
 * the rules in claim.h, has a root, and gives every root a region of positive measure. */
Status transfer_from_claim(const ElectricalClaim *claim, ElectricalFlows *flows);

#endif
