/* Chooses the regions and the roots of an electrical routing. */
#ifndef BALCUT_BOUND_ELECTRICAL_REGIONS_H
#define BALCUT_BOUND_ELECTRICAL_REGIONS_H

#include "bound/electrical/flows.h"

/* Collective. Fills in `leaf`, `is_root`, and the masses and weights of the tree, whose shape must be set.
 * Vertices outside the heaviest component are left out. Every rank divides its own copy of a coarse graph,
 * which has a few dozen vertices for each of the smallest regions, and takes at most `cap_bytes`. If no
 * coarse graph is that small, or there is no root, `*found` is false. Unless `calm` is 0, edges with a higher
 * `congestion` than that count as weak, so that they tend to lie between the regions. Takes about as long as
 * one multigrid set-up, and one split_into_regions() of the coarse graph. */
Status regions_choose(ElectricalFlows *flows, double calm, double cap_bytes, uint64_t seed, bool *found);

#endif
