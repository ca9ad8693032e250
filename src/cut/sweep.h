/* The sweep cut: the best cut among the prefixes of an order of the vertices. */
#ifndef BALCUT_CUT_SWEEP_H
#define BALCUT_CUT_SWEEP_H

#include "cut/objective.h"

/* Collective. Orders all vertices by ascending `coordinate`, which is by owned vertex. The prefix with the
 * best score becomes side 1 of `cut`, which is recounted. In a digraph, the arcs that leave the prefix count.
 *
 * Up to 16,384 vertices the best prefix is found exactly. Beyond that, the search closes in on the best of
 * 512 evenly spaced prefixes. Rank 0 never sees an edge, nor more than 16,384 vertices at once. It costs two
 * passes over the arcs. */
Status sweep(const Graph *graph, const float *coordinate, const Objective *objective, Cut *cut);

#endif
