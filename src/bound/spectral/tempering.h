/* Tempering evens out the weights of a graph, in a way that can only lower the conductance of a cut.
 *
 * The cost of bounding an eigenvalue grows with the root of the largest ratio of a vertex's degree to its
 * measure. A few light vertices or heavy edges can make that ratio as large as they like, though they have
 * little effect on the balanced cuts. So heavy edges are given less weight, and light vertices more measure.
 * A cut then weighs no more than before, and its sides have no less measure. So a lower bound for the
 * tempered graph holds for the original one, if the balance is lowered to allow for the added measure. */
#ifndef BALCUT_BOUND_SPECTRAL_TEMPERING_H
#define BALCUT_BOUND_SPECTRAL_TEMPERING_H

#include "graph/graph.h"

/* A number that is 0 has no effect. */
typedef struct {
  double weight_cap;    /* every edge that is heavier gets this weight */
  double measure_floor; /* every vertex gets a measure of at least this times its degree under the cap */
} Tempering;

typedef struct {
  Graph graph;    /* it shares its rows with the original, so it must not be passed to graph_free() */
  double balance; /* every cut that has the given balance in the original has this balance in `graph` */
  Pool pool;      /* owns the new weights and measures */
} TemperedGraph;

/* Returns whether the tempering has an effect on any graph. Takes constant time. */
static inline bool tempering_is_set(Tempering tempering)
{
  return tempering.weight_cap != 0 || tempering.measure_floor != 0;
}

/* Collective. Tempers an undirected graph, which must outlive the result. The caller frees tempered->pool,
 * also after a failure. Fails with BALCUT_UNMET if a number of the tempering is negative or not finite, or
 * takes a degree or a measure out of the range of graph_check_range(). A cap takes a pass over the arcs and 8
 * bytes for each, and a floor the same for the vertices. */
Status tempering_apply(const Graph *graph, Tempering tempering, double balance, TemperedGraph *tempered);

#endif
