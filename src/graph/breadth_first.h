/* Numbers a rank's vertices breadth first, so that a search finds its next vertices in the cache. */
#ifndef BALCUT_GRAPH_BREADTH_FIRST_H
#define BALCUT_GRAPH_BREADTH_FIRST_H

#include "graph/graph.h"

/* Numbers the owned vertices outwards from `start`, and each further component from the next vertex that has
 * no number yet. Ghosts keep their numbers. `place`, by owned vertex and ghost, maps the old numbers to the
 * new, and `order`, by owned vertex, the new to the old. Takes one pass over this rank's arcs.
 *
 * Certificates of routing recipe 1 are replayed in this order, so it must not change. */
void graph_number_breadth_first(const Graph *graph, Local start, Local *place, Local *order);

#endif
