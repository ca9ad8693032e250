/* Makes parts connected, and gives a witness of that: each part has a root, and every other member has a
 * neighbour in the part with a lower depth. */
#ifndef BALCUT_PARTITION_REFINE_CONNECTED_PARTS_H
#define BALCUT_PARTITION_REFINE_CONNECTED_PARTS_H

#include "partition/refine/kway_state.h"

/* Collective. Each part keeps its heaviest connected fragment, or one that is a whole component of the graph,
 * and the other fragments go to neighbouring parts, whatever that does to the balance. No part may be empty,
 * and the graph may have no more components than there are parts. `depth` gets a value for each owned vertex
 * and ghost, and is 0 at the roots. Costs a search for components, and a sync each time that the search from
 * the roots crosses ranks. */
Status kway_root_parts(KwayState *state, uint64_t seed, int *depth);

#endif
