/* The rows on which routing trees are grown: one rank's part of a graph, renumbered in breadth-first order so
 * that a sweep over the vertices follows paths, with a length on each arc and a whole number as each vertex's
 * mass. Ghosts keep their numbers. An edge to a ghost is held by both of its ranks. */
#ifndef BALCUT_BOUND_ROUTING_TREE_GRAPH_H
#define BALCUT_BOUND_ROUTING_TREE_GRAPH_H

#include "graph/graph.h"

typedef struct {
  Local head;
  int32_t length; /* from 1 to TREE_FAR, and the same in both directions */
} TreeArc;

/* No tree reaches this far. The sum of a distance and a length thus fits in 31 bits. */
enum { TREE_FAR = (1 << 30) - 1 };

typedef struct {
  MPI_Comm comm;
  int rank;
  int ranks;
  const Global *range; /* as in the graph; only set if there are several ranks */
  Global first;
  Local owned;
  Local span;    /* owned vertices and ghosts */
  Local *place;  /* by owned vertex of the graph: its number here */
  Global *ghost; /* by ghost: its owner's `first` plus its number there */
  Halo halo;

  int32_t *offset;
  TreeArc *arc;
  /* The edges of v are first_edge[v] .. first_edge[v + 1] - 1. They are the last arcs of its row, in order,
   * and lead to higher numbers. */
  int32_t *first_edge;
  int32_t edges;
  int32_t *twin;  /* by edge: its arc in the other direction, or the arc itself if it leads to a ghost */
  double *weight; /* by edge; NULL where all are 1 */
  double *mass;   /* by owned vertex: its measure in units, rounded up to a whole number */
  double total_mass;
  Pool pool;
} TreeGraph;

/* Collective. Returns whether each rank has fewer than 2^31 arcs and each vertex fewer than 2^25. Takes time
 * linear in the vertices. */
bool tree_graph_fits(const Graph *graph);

/* Collective. Builds the rows, with all lengths 1. A vertex's mass is its measure times `unit`, rounded up.
 * If `by_degree` is set, each of its edges' weights is rounded up instead, so that no order of summation
 * matters. On several ranks `graph` must outlive the result. The caller frees that with tree_graph_free(),
 * also after a failure. Fails with BALCUT_UNMET unless the graph fits. Takes linear time. */
Status tree_graph_create(const Graph *graph, double unit, bool by_degree, TreeGraph *rows);

/* Collective. Copies rank 0's rows, which are those of a whole graph on one rank, to the other ranks of
 * `comm`, where they must be zeroed. Broadcasts at most 28 bytes for each edge and 20 for each vertex. */
Status tree_graph_broadcast(MPI_Comm comm, TreeGraph *rows);

/* Collective. Frees the rows, which may be zeroed, and zeroes them. */
void tree_graph_free(TreeGraph *rows);

/* The arc of the edge e of the vertex v. */
static inline int32_t tree_graph_arc(const TreeGraph *rows, Local v, int32_t e)
{
  return rows->offset[v + 1] - (rows->first_edge[v + 1] - e);
}

static inline double tree_graph_weight(const TreeGraph *rows, int32_t e)
{
  return rows->weight ? rows->weight[e] : 1;
}

/* The number here of a vertex of the graph, or -1 if another rank owns it. */
static inline Local tree_graph_find(const TreeGraph *rows, Global vertex)
{
  return vertex >= rows->first && vertex < rows->first + rows->owned ? rows->place[vertex - rows->first] : -1;
}

/* The odds with which a vertex sends to a neighbour that is nearer to the root by `drop`, over an edge whose
 * length has the given pace. They grow with the square of drop / length, from 1 at an eighth to 64 on a
 * shortest path. Each step is rounded to single precision. */
static inline int32_t tree_odds(int32_t drop, float pace)
{
  float progress = (float)drop * pace;
  return (int32_t)(progress * progress);
}

static inline float tree_pace(int32_t length)
{
  return 8 / (float)length;
}

#endif
