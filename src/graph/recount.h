/* The one place where a reported cut is counted. */
#ifndef BALCUT_GRAPH_RECOUNT_H
#define BALCUT_GRAPH_RECOUNT_H

#include "graph/graph.h"

#include <math.h>

/* A cut is balanced if it misses the balance by no more than the rounding of sums can. Bounds cover such
 * cuts. */
#define BALANCE_SLACK 1e-12

typedef struct {
  double weight;     /* of the edges between the sides; in a digraph, of the arcs from side 1 to side 0 */
  double measure[2]; /* of each side */
} CutCount;

/* Infinite where a side has no measure. */
static inline double cut_conductance(CutCount cut)
{
  double smaller = MIN(cut.measure[0], cut.measure[1]);
  return smaller > 0 ? cut.weight / smaller : INFINITY;
}

static inline double cut_balance(CutCount cut)
{
  double smaller = MIN(cut.measure[0], cut.measure[1]);
  return smaller > 0 ? smaller / (cut.measure[0] + cut.measure[1]) : 0;
}

/* The share of all edge weight. */
static inline double cut_fraction(const Graph *graph, double weight)
{
  return graph->volume > 0 ? 2 * weight / graph->volume : 0;
}

static inline bool cut_is_balanced(CutCount cut, double balance)
{
  return cut_balance(cut) >= balance * (1 - BALANCE_SLACK);
}

/* Collective. `side` spans owned vertices and ghosts; the ghost entries are filled here. */
Status graph_recount(const Graph *graph, Side *side, CutCount *cut);

#endif
