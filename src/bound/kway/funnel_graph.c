#include "bound/kway/funnel_graph.h"

#include "graph/breadth_first.h"
#include "graph/gather.h"
#include "graph/transform/reorder.h"

#include <math.h>

/* A round has too few funnels to occupy more workers than this, and ends with a reduction over all edges. */
enum { MOST_WORKERS = 16 };

/* A copy's memory, with the gathered graph that it is built from and the work space of its searches. */
static const double COPY_BYTES_PER_EDGE = 64;
static const double COPY_BYTES_PER_VERTEX = 120;

double funnel_copy_bytes(const Graph *graph)
{
  return COPY_BYTES_PER_EDGE * (double)graph->arcs / 2 + COPY_BYTES_PER_VERTEX * (double)graph->vertices;
}

int funnel_workers(const Graph *graph, double cap_bytes)
{
  bool fits = funnel_copy_bytes(graph) <= cap_bytes && graph->arcs < INT32_MAX && graph->vertices < LOCAL_MAX;
  return fits && graph->ranks > 1 ? MIN(graph->ranks, MOST_WORKERS) : 0;
}

/* Appends an edge to the rows of both its ends. While the rows are filled, offset[v + 1] is the end of the
 * part of v's row that has been written. */
static void add_edge(FunnelGraph *graph, Local v, Local u, double weight)
{
  graph->edge[graph->offset[v + 1]] = graph->edge[graph->offset[u + 1]] = graph->edges;
  graph->arc[graph->offset[v + 1]++].head = u;
  graph->arc[graph->offset[u + 1]++].head = v;
  if (graph->weight)
    graph->weight[graph->edges] = weight;
  graph->edges++;
}

/* Adds the edges to other ranks. Both ranks of an edge sort it by its end on the higher rank, and then by its
 * other end. */
static Status add_cut_edges(const Graph *source, const Local *place, int64_t count, FunnelGraph *graph)
{
  Pool pool = {0};
  Keyed *cut = POOL_NEW(&pool, Keyed, count);
  Keyed *scratch = POOL_NEW(&pool, Keyed, count);
  Status status = pool_check(&pool);
  TRY(status);
  int64_t listed = 0;
  for (Local v = 0; count > 0 && v < source->owned; v++)
    for (Arc a = source->offset[v]; a < source->offset[v + 1]; a++) {
      uint64_t u = (uint64_t)source->neighbor[a];
      if (source->neighbor[a] < source->owned)
        continue;
      bool is_higher = graph_global(source, source->neighbor[a]) > source->first;
      cut[listed++] = (Keyed){is_higher ? u << 32 | (uint64_t)v : (uint64_t)v << 32 | u, a};
    }
  sort_keyed(cut, count, scratch);
  for (int64_t i = 0; i < count; i++) {
    Global ghost = graph_global(source, source->neighbor[cut[i].value]);
    cut[i].key = (uint64_t)range_owner(source->range, source->ranks, ghost);
    graph->cut_start[cut[i].key + 1]++;
  }
  sort_keyed(cut, count, scratch);
  graph->cut_start[0] = graph->edges;
  for (int r = 0; r < source->ranks; r++)
    graph->cut_start[r + 1] += graph->cut_start[r];
  for (int64_t i = 0; i < count; i++) {
    Arc a = cut[i].value;
    Local tail = range_owner(source->offset, source->owned, a);
    add_edge(graph, place[tail], source->neighbor[a], graph_weight(source, a));
  }
done:
  pool_free(&pool);
  return status;
}

static Status build_rows(const Graph *source, const Local *place, const Local *order, FunnelGraph *graph)
{
  Arc arcs = source->offset[source->owned];
  graph->offset = POOL_ZERO(&graph->pool, Arc, (int64_t)graph->span + 2);
  if (!graph->offset)
    return pool_check(&graph->pool);
  int64_t cut_edges = 0;
  for (Arc a = 0; source->ghosts > 0 && a < arcs; a++)
    if (source->neighbor[a] >= source->owned) {
      graph->offset[source->neighbor[a] + 2]++;
      cut_edges++;
    }
  for (Local v = 0; v < graph->span; v++)
    graph->offset[v + 2] +=
        graph->offset[v + 1] + (v < graph->owned ? graph_row_length(source, order[v]) : 0);
  int64_t edges = (arcs + cut_edges) / 2;
  if (edges + graph->span >= INT32_MAX)
    return FAIL(BALCUT_UNMET, "a rank has too many edges for the bound; use more ranks or -bound none");
  graph->arc = POOL_NEW(&graph->pool, FunnelArc, 2 * edges);
  graph->edge = POOL_NEW(&graph->pool, int32_t, 2 * edges);
  graph->weight = source->weight ? POOL_NEW(&graph->pool, double, edges) : NULL;
  graph->length = POOL_NEW(&graph->pool, int32_t, edges);
  graph->cut_start = POOL_ZERO(&graph->pool, int64_t, source->ranks + 1);
  Status status = pool_check(&graph->pool);
  if (status != BALCUT_OK)
    return status;
  for (Local v = 0; v < graph->owned; v++)
    for (Arc a = source->offset[order[v]]; a < source->offset[order[v] + 1]; a++) {
      Local u = place[source->neighbor[a]];
      if (u > v && u < graph->owned)
        add_edge(graph, v, u, graph_weight(source, a));
    }
  return add_cut_edges(source, place, cut_edges, graph);
}

/* Collective. Tells each owner which ranks have its vertices as ghosts. */
static Status find_addresses(const Graph *source, const Local *place, FunnelGraph *graph)
{
  Status status = BALCUT_OK;
  Pool *pool = &graph->pool;
  graph->ghost_start = POOL_ZERO(pool, int64_t, source->ranks + 1);
  TRY(pool_agree(pool, source->comm));
  for (Local g = 0; g < source->ghosts; g++)
    graph->ghost_start[range_owner(source->range, source->ranks, source->ghost[g]) + 1]++;
  for (int r = 0; r < source->ranks; r++)
    graph->ghost_start[r + 1] += graph->ghost_start[r];
  Received wanted;
  TRY(exchange_items(source->comm, source->ghost, graph->ghost_start, sizeof(Global), pool, &wanted));
  graph->border_start = wanted.start;
  graph->border = POOL_NEW(pool, Local, wanted.count);
  graph->address = POOL_NEW(pool, GhostAddress, wanted.count);
  graph->address_start = POOL_ZERO(pool, int64_t, (int64_t)graph->owned + 2);
  TRY(pool_agree(pool, source->comm));
  for (int64_t i = 0; i < wanted.count; i++) {
    graph->border[i] = place[((Global *)wanted.items)[i] - source->first];
    graph->address_start[graph->border[i] + 2]++;
  }
  for (Local v = 0; v < graph->owned; v++)
    graph->address_start[v + 2] += graph->address_start[v + 1];
  for (int r = 0; r < source->ranks; r++)
    for (int64_t i = wanted.start[r]; i < wanted.start[r + 1]; i++)
      graph->address[graph->address_start[graph->border[i] + 1]++] =
          (GhostAddress){r, (Local)(i - wanted.start[r])};
  pool_release(pool, wanted.items);
done:
  return status;
}

/* Collective over the ranks of `source`. `name` has each owned vertex's number in the input graph, or is NULL
 * if the numbers are the same. */
static Status build(const Graph *source, const double *name, int mass_exponent, FunnelGraph *graph)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  graph->ranks = source->ranks;
  graph->rank = source->rank;
  graph->owned = source->owned;
  graph->span = graph_span(source);
  Local *place = POOL_NEW(&pool, Local, graph->span);
  Local *order = POOL_NEW(&pool, Local, graph->owned);
  graph->mass = POOL_NEW(&graph->pool, int64_t, graph->owned);
  TRY(status_agree(source->comm, pool_check(graph->mass ? &pool : &graph->pool)));
  graph_number_breadth_first(source, 0, place, order);
  double scale = ldexp(1, mass_exponent);
  for (Local v = 0; v < graph->owned; v++) {
    graph->mass[v] = (int64_t)(source->measure[order[v]] * scale);
    index_set_add(&graph->name, name ? (Global)name[order[v]] : source->first + order[v]);
  }
  TRY(pool_agree(&graph->name.pool, source->comm));
  TRY(status_agree(source->comm, build_rows(source, place, order, graph)));
  if (source->ranks > 1)
    TRY(find_addresses(source, place, graph));
done:
  pool_free(&pool);
  return status;
}

/* Collective. A search needs an exchange each time that a shortest path changes rank, so the vertices are
 * first moved to where their neighbours are. */
static Status distribute(const Graph *input, int mass_exponent, FunnelGraph *graph)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Quotient ordered = {0};
  TRY(graph_reorder(input, ROW_COST, &ordered));
  double *number = POOL_NEW(&pool, double, input->owned);
  double *name = POOL_NEW(&pool, double, ordered.graph.owned);
  TRY(pool_agree(&pool, input->comm));
  for (Local v = 0; v < input->owned; v++)
    number[v] = (double)(input->first + v);
  TRY(quotient_sum(&ordered, input, number, name));
  TRY(build(&ordered.graph, name, mass_exponent, graph));
done:
  quotient_free(&ordered);
  pool_free(&pool);
  return status;
}

/* Collective. Gives each worker its copy. */
static Status replicate(const Graph *input, int mass_exponent, FunnelGraph *graph)
{
  Status status = BALCUT_OK;
  Graph whole = {0};
  for (int worker = 0; worker < graph->workers; worker++) {
    Graph empty = {0};
    status = graph_gather(input, worker, INFINITY, worker == input->rank ? &whole : &empty);
    graph_free(&empty);
    TRY(status);
  }
  TRY(status_agree(input->comm,
                   whole.offset && whole.measure ? build(&whole, NULL, mass_exponent, graph) : BALCUT_OK));
done:
  graph_free(&whole);
  return status;
}

Status funnel_graph_create(const Graph *graph, int mass_exponent, double cap_bytes, FunnelGraph *funnel_graph)
{
  int workers = funnel_workers(graph, cap_bytes);
  if (workers == 0) {
    *funnel_graph = (FunnelGraph){.comm = graph->comm, .workers = 1, .worker_comm = MPI_COMM_NULL};
    return graph->ranks > 1 ? distribute(graph, mass_exponent, funnel_graph)
                            : build(graph, NULL, mass_exponent, funnel_graph);
  }
  bool works = graph->rank < workers;
  *funnel_graph = (FunnelGraph){
      .comm = MPI_COMM_SELF, .ranks = 1, .workers = workers, .worker = works ? graph->rank : -1};
  MPI_Comm_split(graph->comm, works ? 0 : MPI_UNDEFINED, graph->rank, &funnel_graph->worker_comm);
  return replicate(graph, mass_exponent, funnel_graph);
}

void funnel_graph_free(FunnelGraph *graph)
{
  if (graph->workers > 1 && graph->worker >= 0)
    MPI_Comm_free(&graph->worker_comm);
  pool_free(&graph->name.pool);
  pool_free(&graph->pool);
  *graph = (FunnelGraph){0};
}

Status funnel_graph_add_up(const FunnelGraph *graph, int64_t *load)
{
  if (graph->workers > 1 && graph->worker >= 0)
    MPI_Allreduce(MPI_IN_PLACE, load, graph->edges, MPI_INT64_T, MPI_SUM, graph->worker_comm);
  if (graph->ranks == 1)
    return BALCUT_OK;
  Pool pool = {0};
  Received theirs;
  Status status = exchange_items(graph->comm, load, graph->cut_start, sizeof *load, &pool, &theirs);
  for (int64_t i = 0; status == BALCUT_OK && i < theirs.count; i++)
    load[graph->cut_start[0] + i] += ((int64_t *)theirs.items)[i];
  pool_free(&pool);
  return status;
}
