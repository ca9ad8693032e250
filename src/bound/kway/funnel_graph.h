/* The graph as the bound for k parts sees it: with a whole length on each edge and a whole mass on each
 * vertex. It is either a copy of the input graph on each of a few worker ranks, or is itself distributed. The
 * same code runs on both, since a copy is a distributed graph with one rank and no ghosts. */
#ifndef BALCUT_BOUND_KWAY_FUNNEL_GRAPH_H
#define BALCUT_BOUND_KWAY_FUNNEL_GRAPH_H

#include "base/sort.h"
#include "graph/graph.h"

typedef struct {
  Local head;
  int32_t length;
} FunnelArc;

/* Says where another rank keeps a vertex: at this position in the list of the vertices that the two share. */
typedef struct {
  int rank;
  Local position;
} GhostAddress;

typedef struct {
  MPI_Comm comm; /* the ranks that hold one graph together: MPI_COMM_SELF for a copy */
  int ranks;
  int workers;          /* the number of copies, or 1 if the graph is distributed */
  int worker;           /* which of them this rank works on, or -1 if it holds nothing */
  MPI_Comm worker_comm; /* the ranks with a copy, if there are several; otherwise MPI_COMM_NULL */

  Local owned;
  Local span;  /* the owned vertices and the ghosts */
  Arc *offset; /* ghosts have rows too, which list their owned neighbours */
  FunnelArc *arc;
  int32_t *edge; /* by arc; the two arcs of an edge have the same number */
  int64_t *mass; /* by owned vertex */
  IndexSet name; /* maps between the owned vertices and their numbers in the input graph */

  /* An edge to another rank is stored on both. Those to rank r are the edges cut_start[r] ..
   * cut_start[r + 1] - 1, in the same order on both ranks. They come last, and are sorted by rank. */
  int32_t edges;
  int64_t *cut_start;
  int rank;
  double *weight; /* by edge; NULL where all are 1 */
  int32_t *length;

  /* Rank r owns the ghosts owned + ghost_start[r] and following. It has as ghosts the owned vertices
   * border[border_start[r]] and following, in the same order. */
  int64_t *ghost_start;
  int64_t *border_start;
  Local *border;
  /* The ghosts of an owned vertex v are address[address_start[v] .. address_start[v + 1] - 1]. Both arrays
   * are NULL on one rank. */
  int64_t *address_start;
  GhostAddress *address;
  Pool pool;
} FunnelGraph;

/* Returns the bytes that a worker rank needs to work on a copy of this graph. Takes constant time. */
double funnel_copy_bytes(const Graph *graph);

/* Returns the number of ranks that get a copy if one may take `cap_bytes`, or 0 if the graph is to stay
 * distributed. Takes constant time. */
int funnel_workers(const Graph *graph, double cap_bytes);

/* Collective. Builds the funnel graph, whose lengths are not yet set. A vertex's mass is its measure times
 * 2^mass_exponent, rounded down. The caller frees the result with funnel_graph_free(), also after a failure.
 * Costs one graph_gather() for each worker, or else one graph_reorder(). */
Status funnel_graph_create(const Graph *graph, int mass_exponent, double cap_bytes,
                           FunnelGraph *funnel_graph);

/* Collective. Frees a funnel graph that funnel_graph_create() has been called on. */
void funnel_graph_free(FunnelGraph *graph);

/* Collective over the ranks of the input graph. `load` is by edge. Replaces each entry by the sum over all
 * ranks that store that edge. Costs a reduction over the workers, or one exchange_items(). */
Status funnel_graph_add_up(const FunnelGraph *graph, int64_t *load);

/* Returns the number of edges that this rank answers for in sums over graph->comm. They are the first ones:
 * those within the rank, and those to lower ranks. Takes constant time. */
static inline int32_t funnel_graph_own_edges(const FunnelGraph *graph)
{
  return graph->worker < 0 ? 0 : (int32_t)graph->cut_start[graph->rank];
}

#endif
