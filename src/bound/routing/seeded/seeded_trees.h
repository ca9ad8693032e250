/* The trees of the routing bound, which carry each vertex's share of the measure to their root. Each is grown
 * on one rank, from that rank's copy of the graph.
 *
 * A vertex may have several parents. Such a "tree" stands for the random tree in which every vertex draws one
 * of its parents, with a probability proportional to the branch's `odds` times the edge's weight. Its loads
 * are upper bounds on the expected loads. They are spread far more evenly than those of a single tree, and
 * take about the same work to compute.
 *
 * Only exactly rounded arithmetic is used, so the same graph, lengths and root give the same bits on any
 * machine. */
#ifndef BALCUT_BOUND_ROUTING_SEEDED_SEEDED_TREES_H
#define BALCUT_BOUND_ROUTING_SEEDED_SEEDED_TREES_H

#include "graph/graph.h"

typedef struct {
  Local head;
  int32_t edge;
} RoutingArc;

/* A compact copy of the whole graph, in which the two arcs of an edge share one edge number. */
typedef struct {
  Local vertices;
  int32_t edges;
  int32_t *offset;
  RoutingArc *arc;
  double *weight; /* by edge */
  double *mu;
  double total; /* the graph's total measure */
  Local *place; /* by vertex of the original graph: its number in this copy */
  Pool pool;
} RoutingGraph;

/* Builds the routing graph of `whole`, a graph on one rank with fewer than 2^31 arcs. The vertices are
 * renumbered in breadth-first order. The caller frees routing_graph->pool, also after a failure. Takes time
 * and memory linear in the size of the graph. */
Status routing_graph_create(const Graph *whole, RoutingGraph *routing_graph);

/* Collective. Copies rank 0's routing graph, except for `place`, to the other ranks, where it must be zeroed
 * beforehand. Every rank frees its own pool, also after a failure. Broadcasts 24 bytes for each edge and 12
 * for each vertex. */
Status routing_graph_broadcast(MPI_Comm comm, RoutingGraph *routing_graph);

/* The link from a vertex to one of its parents. */
typedef struct {
  int32_t arc; /* the arc to the parent, in the child's row */
  float odds;
  double load; /* the share of the measure that the edge carries */
} SeededBranch;

typedef struct {
  Local served;   /* the number of vertices that send their share; the others are left out */
  Local *order;   /* the served vertices, with the root first and each vertex after its parents */
  int32_t *first; /* the branches of order[i] are first[i] .. first[i + 1] - 1 */
  SeededBranch *branch;
  float *distance; /* by vertex: its distance from the root; infinite if there is no path */

  int32_t *nearest; /* this and the next three arrays are work space */
  Local *position;
  double *carried;
  uint64_t *heap;
  Pool pool;
} SeededTree;

/* Allocates a tree that can be grown any number of times on this routing graph. The caller frees tree->pool,
 * also after a failure. Takes 24 bytes for each edge and 28 for each vertex. */
Status seeded_tree_create(const RoutingGraph *routing_graph, SeededTree *tree);

/* Grows the shortest-path tree of the root's component by Dijkstra's algorithm. `length` is by edge, and
 * positive. Other neighbours that are nearer to the root become parents too, with higher odds the shorter the
 * detour through them is. Takes O(m log m) time for m edges. */
void seeded_tree_grow(const RoutingGraph *routing_graph, const float *length, Local root, SeededTree *tree);

/* Leaves out the farthest vertices of a grown tree, as long as that lowers the tree's cost (the sum of mu *
 * distance) relative to the flow that it is sure to carry across a cut of this balance. Takes time linear in
 * the vertices. */
void seeded_tree_leave_out(const RoutingGraph *routing_graph, double balance, SeededTree *tree);

/* Checks a tree and computes its loads, without trusting how it was grown. Returns false unless it joins
 * every served vertex to the root by edges of the graph. Otherwise it fills in the branches' loads, and
 * writes the share of the measure that is not served to `left_out`. Across any cut whose smaller side has
 * share s, the loads then add up to at least s - left_out. Takes time linear in the vertices and branches. */
bool seeded_tree_route(const RoutingGraph *routing_graph, SeededTree *tree, double *left_out);

#endif
