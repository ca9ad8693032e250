#include "bound/routing/tree_graph.h"

#include "comm/exchange.h"
#include "graph/breadth_first.h"

#include <math.h>

static Local busiest_vertex(const Graph *graph)
{
  Local busiest = 0;
  for (Local v = 1; v < graph->owned; v++)
    if (graph_row_length(graph, v) > graph_row_length(graph, busiest))
      busiest = v;
  return busiest;
}

static double mass_of(const Graph *graph, Local v, double unit, bool by_degree)
{
  if (!by_degree)
    return ceil(graph->measure[v] * unit);
  if (!graph->weight)
    return (double)graph_row_length(graph, v) * ceil(unit);
  double mass = 0;
  for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
    mass += ceil(graph->weight[a] * unit);
  return mass;
}

/* Each edge is entered from its lower end, so a row gets its arcs to lower numbers first. */
static void fill_rows(const Graph *graph, const Local *vertex, TreeGraph *rows)
{
  int32_t *next = rows->offset + 1;
  for (Local v = 0; v < rows->owned; v++)
    next[v + 1] = next[v] + (int32_t)graph_row_length(graph, vertex[v]);
  for (Local v = 0; v < rows->owned; v++) {
    for (Arc a = graph->offset[vertex[v]]; a < graph->offset[vertex[v] + 1]; a++) {
      Local u = rows->place[graph->neighbor[a]];
      if (u < v)
        continue;
      if (rows->weight)
        rows->weight[rows->edges] = graph_weight(graph, a);
      rows->twin[rows->edges++] = u < rows->owned ? next[u] : next[v];
      rows->arc[next[v]++] = (TreeArc){u, 1};
      if (u < rows->owned)
        rows->arc[next[u]++] = (TreeArc){v, 1};
    }
    rows->first_edge[v + 1] = rows->edges;
  }
}

/* Collective. Learns the ghosts' new numbers from their owners, and sets up the halo between them. */
static Status connect_ghosts(const Graph *graph, TreeGraph *rows)
{
  Status status = BALCUT_OK;
  TRY(graph_share(graph, MPI_INT32_T, rows->place));
  for (Local g = 0; g < graph->ghosts; g++)
    rows->ghost[g] = graph->range[range_owner(graph->range, graph->ranks, graph->ghost[g])] +
                     rows->place[graph->owned + g];
  rows->range = graph->range;
  TRY(halo_create(graph->comm, graph->range, graph->ghosts, rows->ghost, &rows->halo));
done:
  return status;
}

bool tree_graph_fits(const Graph *graph)
{
  /* A vertex's odds, of at most 64 for each arc, are summed in 31 bits. */
  bool crowded = graph->owned > 0 && graph_row_length(graph, busiest_vertex(graph)) > INT32_MAX / 64;
  return !all_any(graph->comm, crowded || graph->offset[graph->owned] > INT32_MAX);
}

static void allocate_rows(TreeGraph *rows, Arc arcs, Arc edges, bool weighted)
{
  Pool *pool = &rows->pool;
  rows->place = POOL_NEW(pool, Local, rows->span);
  rows->ghost = POOL_NEW(pool, Global, rows->span - rows->owned);
  rows->offset = POOL_ZERO(pool, int32_t, (int64_t)rows->owned + 2);
  rows->arc = POOL_NEW(pool, TreeArc, arcs);
  rows->first_edge = POOL_ZERO(pool, int32_t, (int64_t)rows->owned + 1);
  rows->twin = POOL_NEW(pool, int32_t, edges);
  rows->weight = weighted ? POOL_NEW(pool, double, edges) : NULL;
  rows->mass = POOL_NEW(pool, double, rows->owned);
}

Status tree_graph_create(const Graph *graph, double unit, bool by_degree, TreeGraph *rows)
{
  Status status = BALCUT_OK;
  Arc arcs = graph->offset[graph->owned];
  *rows = (TreeGraph){graph->comm,           graph->rank,           graph->ranks,
                      .first = graph->first, .owned = graph->owned, .span = graph_span(graph)};
  if (!tree_graph_fits(graph))
    return REJECT("routing takes fewer than 2^31 arcs on a rank, and fewer than 2^25 at a vertex");
  Arc outward = 0;
  for (Arc a = 0; graph->ghosts > 0 && a < arcs; a++)
    outward += graph->neighbor[a] >= graph->owned;
  Pool *pool = &rows->pool;
  allocate_rows(rows, arcs, (arcs + outward) / 2, graph->weight != NULL);
  Local *vertex = POOL_NEW(pool, Local, rows->owned);
  TRY(pool_agree(pool, graph->comm));
  /* In a network, the vertex with most edges lies in the core. */
  graph_number_breadth_first(graph, busiest_vertex(graph), rows->place, vertex);
  fill_rows(graph, vertex, rows);
  for (Local v = 0; v < rows->owned; v++) {
    rows->mass[v] = mass_of(graph, vertex[v], unit, by_degree);
    rows->total_mass += rows->mass[v];
  }
  rows->total_mass = all_sum(graph->comm, rows->total_mass);
  pool_release(pool, vertex);
  if (graph->ranks > 1)
    TRY(connect_ghosts(graph, rows));
done:
  return status;
}

Status tree_graph_broadcast(MPI_Comm comm, TreeGraph *rows)
{
  TreeGraph sizes = *rows;
  exchange_broadcast(comm, 0, &sizes, sizeof sizes);
  size_t vertices = (size_t)sizes.owned;
  size_t edges = (size_t)sizes.edges;
  if (!rows->offset) {
    *rows = (TreeGraph){MPI_COMM_SELF,      .ranks = 1,           .owned = sizes.owned,
                        .span = sizes.span, .edges = sizes.edges, .total_mass = sizes.total_mass};
    allocate_rows(rows, 2 * (Arc)edges, (Arc)edges, sizes.weight != NULL);
  }
  Status status = pool_agree(&rows->pool, comm);
  if (status != BALCUT_OK)
    return status;
  exchange_broadcast(comm, 0, rows->place, vertices * sizeof *rows->place);
  exchange_broadcast(comm, 0, rows->offset, (vertices + 1) * sizeof *rows->offset);
  exchange_broadcast(comm, 0, rows->arc, 2 * edges * sizeof *rows->arc);
  exchange_broadcast(comm, 0, rows->first_edge, (vertices + 1) * sizeof *rows->first_edge);
  exchange_broadcast(comm, 0, rows->twin, edges * sizeof *rows->twin);
  exchange_broadcast(comm, 0, rows->weight, rows->weight ? edges * sizeof *rows->weight : 0);
  exchange_broadcast(comm, 0, rows->mass, vertices * sizeof *rows->mass);
  return BALCUT_OK;
}

void tree_graph_free(TreeGraph *rows)
{
  halo_free(&rows->halo);
  pool_free(&rows->pool);
  *rows = (TreeGraph){0};
}
