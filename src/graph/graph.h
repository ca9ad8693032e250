/* The distributed graph, in compressed sparse row form. Each rank owns a consecutive range of vertices, which
 * may be empty, and stores their rows (adjacency lists). A neighbour that another rank owns is a ghost.
 *
 * Every edge is stored as two arcs of equal, positive weight. A row has no loop and no repeated neighbour,
 * and is in no particular order. The inline functions take constant time and do not communicate. */
#ifndef BALCUT_GRAPH_GRAPH_H
#define BALCUT_GRAPH_GRAPH_H

#include "base/pool.h"
#include "comm/halo.h"

typedef struct {
  MPI_Comm comm; /* borrowed: it must outlive the graph */
  int rank;
  int ranks;
  Global vertices; /* over all ranks */
  Global arcs;     /* over all ranks: twice the edges */
  Global *range;   /* rank r owns range[r] .. range[r + 1] - 1 */
  Global first;    /* range[rank] */
  Local owned;
  Local ghosts;  /* neighbours that other ranks own; they are numbered from `owned` */
  Global *ghost; /* their global numbers, ascending */
  Halo halo;     /* from owned vertices to ghosts */

  Arc *offset; /* the row of v is offset[v] .. offset[v + 1] - 1 */
  Local *neighbor;
  double *weight; /* by arc; NULL where all are 1 */
  /* Only for a directed graph, and otherwise NULL on all ranks. By arc: the weight in the direction away from
   * the row's vertex, which may be 0. `weight` is then the sum of both directions. Only the readers and
   * graph_gather() preserve it; contraction and the other transformations give undirected graphs. */
  double *forward;

  double *degree; /* by owned vertex: the sum of its arcs' weights */
  /* By owned vertex: the vertex weight pi, by which balance and conductance measure the size of a set. It is
   * the array `degree` itself unless another measure has been set. */
  double *measure;
  double volume; /* the sum of all degrees */
  double total;  /* the sum of all measures */
  Pool pool;
} Graph;

/* One rank's rows, from which graph_create() makes a graph. The heads of the arcs are given in exactly one of
 * three forms: `target`, `narrow` or `neighbor`. */
typedef struct {
  Local count;
  Arc *offset;
  Global *target;  /* by arc, as global numbers */
  int32_t *narrow; /* by arc, as global numbers in 32 bits; the functions in build.h do not take these */
  Local *neighbor; /* by arc: v below `count` is this rank's vertex v, and count + i is remote[i] */
  Global *remote;  /* distinct global numbers of other ranks' vertices, in any order; some may go unused */
  Local remotes;
  double *weight;  /* may be NULL, on all ranks or none */
  double *forward; /* may be NULL, on all ranks or none */
  double *measure; /* may be NULL, on all ranks or none */
  Pool pool;       /* owns all arrays but `remote` */
} GraphRows;

/* Collective. The rows must have weights. If all of them are 1 on all ranks, frees them and sets `weight` to
 * NULL. Takes one pass over the weights and one reduction. */
void rows_drop_unit_weights(MPI_Comm comm, GraphRows *rows);

/* Collective. Makes a graph from rows that already obey the rules at the top of this file, which are not
 * checked. The ranks' rows are numbered consecutively, in rank order. It takes over the arrays and empties
 * `rows`, also on failure. The caller frees the graph with graph_free(). Fails with BALCUT_UNMET if a rank
 * would have too many owned vertices and ghosts. Takes time linear in the rows, a few collectives and the
 * setup of a halo. */
Status graph_create(MPI_Comm comm, GraphRows *rows, Graph *graph);

/* Collective. Frees the graph and zeroes the struct. A zeroed or already freed graph is allowed. */
void graph_free(Graph *graph);

/* Collective. Sets the measure to a copy of `measure`, which is by owned vertex, finite and not negative.
 * NULL gives every vertex the measure 1. Takes time linear in the owned vertices, and two reductions. */
Status graph_set_measure(Graph *graph, const double *measure);

/* Makes the degree the measure again. A zeroed graph is allowed. Takes constant time and does not
 * communicate. */
void graph_reset_measure(Graph *graph);

/* If all degrees and measures are in this range, a vertex's share of the total and the square of that share
 * neither underflow nor overflow. */
#define GRAPH_LEAST_AMOUNT 1e-70
#define GRAPH_MOST_AMOUNT 1e70

/* Collective. Fails with BALCUT_BAD_INPUT unless every degree and measure is 0 or lies between
 * GRAPH_LEAST_AMOUNT and GRAPH_MOST_AMOUNT, as all certified bounds assume. Takes time linear in the owned
 * vertices, and one reduction. */
Status graph_check_range(const Graph *graph);

/* Collective. `values` is an array over owned vertices and ghosts. Sets each ghost's entry to the value that
 * its owner has. Costs one transfer of the halo. */
Status graph_share(const Graph *graph, MPI_Datatype type, void *values);

/* Collective. `values` is an array over owned vertices and ghosts. Adds each ghost's entry to the entry at
 * its owner. Costs one transfer of the halo. */
Status graph_collect(const Graph *graph, MPI_Datatype type, void *values);

/* The length of an array over owned vertices and ghosts. */
static inline Local graph_span(const Graph *graph)
{
  return graph->owned + graph->ghosts;
}

/* The global number of an owned vertex or ghost. */
static inline Global graph_global(const Graph *graph, Local v)
{
  return v < graph->owned ? graph->first + v : graph->ghost[v - graph->owned];
}

/* The number of neighbours of an owned vertex. */
static inline Arc graph_row_length(const Graph *graph, Local v)
{
  return graph->offset[v + 1] - graph->offset[v];
}

/* Prefetches for a loop that visits rows out of order, which would otherwise wait for memory twice: for a
 * row's offset and then for its arcs. Fetches the offset of the vertex `later`, and the first arcs of the
 * vertex `soon`, whose offset an earlier call has fetched. */
PREFETCHER graph_prefetch_row(const Graph *graph, Local later, Local soon)
{
  __builtin_prefetch(graph->offset + later);
  __builtin_prefetch(graph->neighbor + graph->offset[soon]);
  if (graph->weight)
    __builtin_prefetch(graph->weight + graph->offset[soon]);
}

/* The weight of an arc, which is 1 in an unweighted graph. */
static inline double graph_weight(const Graph *graph, Arc arc)
{
  return graph->weight ? graph->weight[arc] : 1.0;
}

/* The weight that leaves the row's vertex along this arc. In an undirected graph it is the arc's whole
 * weight. */
static inline double graph_forward(const Graph *graph, Arc arc)
{
  return graph->forward ? graph->forward[arc] : graph_weight(graph, arc);
}

/* The weight that enters the row's vertex along this arc. In an undirected graph it is the arc's whole
 * weight. */
static inline double graph_inward(const Graph *graph, Arc a)
{
  return graph->forward ? graph_weight(graph, a) - graph->forward[a] : graph_weight(graph, a);
}

/* Collective. Returns the number of arcs with a positive forward weight: the arcs of a directed graph, or
 * twice the edges of an undirected one. A directed graph costs one pass over the arcs and one reduction. */
Global graph_count_forward(const Graph *graph);

/* Collective. Returns the number of edges of an undirected graph, or of arcs of a directed one, at the cost
 * of graph_count_forward(). */
Global graph_count_edges(const Graph *graph);

/* Collective. Returns whether the graph stores weights or, for a directed graph, whether any of its arcs has
 * a weight other than 1. A directed graph costs one pass over the arcs and one reduction. */
bool graph_is_weighted(const Graph *graph);

/* Collective. Returns a hash of the number of vertices, the arcs, their weights and, in a directed graph,
 * their directions. It does not depend on the order within rows or on the number of ranks. Takes one pass
 * over the arcs and one reduction. */
uint64_t graph_checksum(const Graph *graph);

/* Collective. Returns whether the degrees are as uneven as in a network or a crawl: their mean square is over
 * three times the square of their mean. Takes one pass over the vertices and one reduction. */
bool graph_has_hubs(const Graph *graph);

#endif
