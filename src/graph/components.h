/* Connected components of a distributed graph. */
#ifndef BALCUT_GRAPH_COMPONENTS_H
#define BALCUT_GRAPH_COMPONENTS_H

#include "graph/graph.h"

/* Collective. Labels each owned vertex with the least global vertex of its component. Takes O(log n) passes
 * over the arcs whatever the diameter, and memory linear in a rank's own share. */
Status graph_components(const Graph *graph, Global *component);

/* Collective. The same without the edges between different sides. `side` spans owned vertices and ghosts. */
Status graph_side_components(const Graph *graph, const Side *side, Global *component);

#endif
