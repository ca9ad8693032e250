/* A numbering in which neighbours are near each other in memory and mostly on the same rank. */
#ifndef BALCUT_GRAPH_REORDER_H
#define BALCUT_GRAPH_REORDER_H

#include "graph/contract.h"

/* Collective. The same graph renumbered, with rows spread evenly by nonzeros. Costs about as much as forty
 * products with a block, so it pays where hundreds follow. */
Status graph_reorder(const Graph *graph, Quotient *ordered);

/* Collective. Moves one number for each owned vertex of `graph` to its place in `ordered`, whose array spans
 * owned vertices and ghosts. quotient_lift() is the way back. */
Status reorder_values(const Quotient *ordered, const Graph *graph, const double *values, double *moved);

#endif
