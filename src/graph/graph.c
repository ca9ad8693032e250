#include "graph/graph.h"

#include "base/random.h"
#include "base/sort.h"
#include "comm/exchange.h"

/* Converts the rows' global targets to the form with `neighbor` and `remote`, using the hash set `remote`. */
static Status localize_targets(GraphRows *rows, Global first, IndexSet *remote)
{
  Arc arcs = rows->offset[rows->count];
  rows->neighbor = rows->narrow ? rows->narrow : POOL_NEW(&rows->pool, Local, arcs);
  if (!rows->neighbor)
    return pool_check(&rows->pool);
  for (Arc a = 0; a < arcs; a++) {
    Global v = (rows->narrow ? rows->narrow[a] : rows->target[a]) - first;
    rows->neighbor[a] =
        (Local)(v >= 0 && v < rows->count ? v : (Global)rows->count + index_set_add(remote, v + first));
  }
  pool_release(&rows->pool, rows->target);
  rows->remote = remote->member;
  rows->remotes = remote->count;
  return pool_check(&remote->pool);
}

/* Makes the remote vertices that some arc uses the graph's ghosts, in ascending order, and renumbers the arcs
 * to match. Sorted ghosts are grouped by owner, so each message of the halo is received in place, without
 * unpacking. */
static Status sort_ghosts(const GraphRows *rows, Graph *graph)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  if ((int64_t)rows->count + rows->remotes > LOCAL_MAX)
    return FAIL(BALCUT_UNMET, "one rank would see over %d vertices; use more ranks", LOCAL_MAX);
  Arc arcs = rows->remotes > 0 ? rows->offset[rows->count] : 0;
  Keyed *sorted = POOL_NEW(&pool, Keyed, 2 * (int64_t)rows->remotes);
  Local *renamed = POOL_ZERO(&pool, Local, arcs > 0 ? rows->count + rows->remotes : 0);
  TRY(pool_check(&pool));
  for (Arc a = 0; a < arcs; a++)
    renamed[rows->neighbor[a]] = 1;
  for (Local i = 0; arcs > 0 && i < rows->remotes; i++)
    if (renamed[rows->count + i])
      sorted[graph->ghosts++] = (Keyed){(uint64_t)rows->remote[i], i};
  graph->ghost = POOL_NEW(&graph->pool, Global, graph->ghosts);
  TRY(pool_check(&graph->pool));
  sort_keyed(sorted, graph->ghosts, sorted + graph->ghosts);
  for (Local v = 0; arcs > 0 && v < graph->owned; v++)
    renamed[v] = v;
  for (Local i = 0; i < graph->ghosts; i++) {
    graph->ghost[i] = (Global)sorted[i].key;
    renamed[graph->owned + sorted[i].value] = graph->owned + i;
  }
  for (Arc a = 0; a < arcs; a++)
    rows->neighbor[a] = renamed[rows->neighbor[a]];
done:
  pool_free(&pool);
  return status;
}

/* Converts the 64-bit targets to 32-bit `narrow` ones. It works in place, because touching newly allocated
 * memory would take longer than the conversion. */
static Status narrow_targets(GraphRows *rows)
{
  enum { BATCH = 256 };
  Arc arcs = rows->offset[rows->count];
  char *bytes = (char *)rows->target;
  for (Arc at = 0; at < arcs; at += BATCH) {
    int32_t batch[BATCH];
    int64_t count = MIN(BATCH, arcs - at);
    for (int64_t i = 0; i < count; i++)
      batch[i] = (int32_t)rows->target[at + i];
    memcpy(bytes + (size_t)at * sizeof *batch, batch, (size_t)count * sizeof *batch);
  }
  rows->narrow = POOL_RESIZE(&rows->pool, bytes, int32_t, arcs);
  return pool_check(&rows->pool);
}

/* In a graph with good locality, long runs of arcs lead to no ghost. Arcs are therefore checked this many at
 * a time, and a run without a ghost is renumbered by a subtraction instead of a table look-up. */
enum { ARCS_PER_RUN = 64 };

static bool is_all_owned(const Graph *graph, const int32_t *target, int64_t count)
{
  uint32_t outside = 0;
  for (int64_t i = 0; i < count; i++)
    outside |= (uint32_t)target[i] - (uint32_t)graph->first >= (uint32_t)graph->owned;
  return !outside;
}

/* Does the work of localize_targets() and sort_ghosts() with a table over all vertices of the graph, which is
 * faster than hashing. The local numbers overwrite the narrow targets. */
static Status localize_by_table(GraphRows *rows, Graph *graph)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Arc arcs = rows->offset[rows->count];
  int32_t *target = rows->neighbor = rows->narrow;
  if (graph->owned == graph->vertices)
    return BALCUT_OK;
  Local first = (Local)graph->first;
  Local *local = POOL_ZERO(&pool, Local, graph->vertices);
  bool *mixed = POOL_NEW(&pool, bool, arcs / ARCS_PER_RUN + 1);
  TRY(pool_check(&pool));
  for (Arc at = 0; at < arcs; at += ARCS_PER_RUN) {
    Arc end = MIN(arcs, at + ARCS_PER_RUN);
    mixed[at / ARCS_PER_RUN] = !is_all_owned(graph, target + at, end - at);
    if (mixed[at / ARCS_PER_RUN])
      for (Arc a = at; a < end; a++)
        local[target[a]] = 1;
    else
      for (Arc a = at; a < end; a++)
        target[a] -= first;
  }
  memset(local + first, 0, (size_t)graph->owned * sizeof *local);
  Local ghosts = 0;
  for (Global v = 0; v < graph->vertices; v++)
    ghosts += local[v];
  graph->ghost = POOL_NEW(&graph->pool, Global, ghosts);
  TRY(pool_check(&graph->pool));
  for (Local v = 0; graph->ghosts < ghosts; v++) {
    Local is_ghost = local[v];
    graph->ghost[graph->ghosts] = v;
    local[v] = graph->owned + graph->ghosts;
    graph->ghosts += is_ghost;
  }
  for (Local v = 0; v < graph->owned; v++)
    local[first + v] = v;
  for (Arc at = 0; at < arcs; at += ARCS_PER_RUN)
    for (Arc a = at, end = mixed[at / ARCS_PER_RUN] ? MIN(arcs, at + ARCS_PER_RUN) : at; a < end; a++)
      target[a] = local[target[a]];
done:
  pool_free(&pool);
  return status;
}

/* Gives the rows' arcs local numbers, in `neighbor`, and lists the graph's ghosts. */
static Status localize(GraphRows *rows, Graph *graph)
{
  /* Use the table only if it takes no more memory than this rank's array of neighbours. */
  if (!rows->neighbor && (rows->target || rows->narrow) &&
      graph->vertices <= MIN(LOCAL_MAX, rows->offset[rows->count])) {
    Status status = rows->narrow ? BALCUT_OK : narrow_targets(rows);
    return status == BALCUT_OK ? localize_by_table(rows, graph) : status;
  }
  IndexSet remote = {0};
  Status status = rows->neighbor ? BALCUT_OK : localize_targets(rows, graph->first, &remote);
  if (status == BALCUT_OK)
    status = sort_ghosts(rows, graph);
  pool_free(&remote.pool);
  return status;
}

static void sum_totals(Graph *graph)
{
  double sums[2] = {0, 0};
  for (Local v = 0; v < graph->owned; v++) {
    sums[0] += graph->degree[v];
    sums[1] += graph->measure[v];
  }
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, graph->comm);
  graph->volume = sums[0];
  graph->total = sums[1];
}

static void sum_degrees(Graph *graph)
{
  for (Local v = 0; v < graph->owned; v++) {
    double degree = graph->weight ? 0 : (double)graph_row_length(graph, v);
    for (Arc a = graph->offset[v]; graph->weight && a < graph->offset[v + 1]; a++)
      degree += graph->weight[a];
    graph->degree[v] = degree;
  }
}

void rows_drop_unit_weights(MPI_Comm comm, GraphRows *rows)
{
  Arc a = 0;
  while (a < rows->offset[rows->count] && rows->weight[a] == 1)
    a++;
  if (all_any(comm, a < rows->offset[rows->count]))
    return;
  pool_release(&rows->pool, rows->weight);
  rows->weight = NULL;
}

Status graph_create(MPI_Comm comm, GraphRows *rows, Graph *graph)
{
  Status status = BALCUT_OK;
  *graph = (Graph){.comm = comm, .owned = rows->count};
  MPI_Comm_rank(comm, &graph->rank);
  MPI_Comm_size(comm, &graph->ranks);
  graph->range = POOL_NEW(&graph->pool, Global, graph->ranks + 1);
  graph->degree = POOL_NEW(&graph->pool, double, graph->owned);
  TRY(pool_agree(&graph->pool, comm));
  exchange_ranges(comm, graph->owned, graph->range);
  graph->first = graph->range[graph->rank];
  graph->vertices = graph->range[graph->ranks];
  graph->arcs = all_sum_count(comm, rows->offset[rows->count]);

  TRY(status_agree(comm, localize(rows, graph)));
  graph->offset = pool_transfer(&rows->pool, &graph->pool, rows->offset);
  graph->neighbor = pool_transfer(&rows->pool, &graph->pool, rows->neighbor);
  graph->weight = pool_transfer(&rows->pool, &graph->pool, rows->weight);
  graph->forward = pool_transfer(&rows->pool, &graph->pool, rows->forward);
  graph->measure = rows->measure ? pool_transfer(&rows->pool, &graph->pool, rows->measure) : graph->degree;
  sum_degrees(graph);
  sum_totals(graph);
  TRY(halo_create(comm, graph->range, graph->ghosts, graph->ghost, &graph->halo));
done:
  if (status != BALCUT_OK)
    graph_free(graph);
  pool_free(&rows->pool);
  *rows = (GraphRows){0};
  return status;
}

void graph_free(Graph *graph)
{
  halo_free(&graph->halo);
  pool_free(&graph->pool);
  *graph = (Graph){0};
}

Status graph_set_measure(Graph *graph, const double *measure)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  double *copy = POOL_NEW(&pool, double, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  for (Local v = 0; v < graph->owned; v++)
    copy[v] = measure ? measure[v] : 1;
  graph_reset_measure(graph);
  graph->measure = pool_transfer(&pool, &graph->pool, copy);
  sum_totals(graph);
done:
  pool_free(&pool);
  return status;
}

void graph_reset_measure(Graph *graph)
{
  if (graph->measure != graph->degree)
    pool_release(&graph->pool, graph->measure);
  graph->measure = graph->degree;
  graph->total = graph->volume;
}

static bool is_in_range(double amount)
{
  return amount == 0 || (amount >= GRAPH_LEAST_AMOUNT && amount <= GRAPH_MOST_AMOUNT);
}

Status graph_check_range(const Graph *graph)
{
  Status status = BALCUT_OK;
  for (Local v = 0; v < graph->owned && status == BALCUT_OK; v++) {
    bool by_degree = !is_in_range(graph->degree[v]);
    if (by_degree || !is_in_range(graph->measure[v]))
      status = FAIL(BALCUT_BAD_INPUT,
                    "a vertex has the %s %g, outside the range of %g to %g in which bounds are safe; scale "
                    "the weights, or drop those that are next to 0",
                    by_degree ? "weighted degree" : "weight",
                    by_degree ? graph->degree[v] : graph->measure[v], GRAPH_LEAST_AMOUNT, GRAPH_MOST_AMOUNT);
  }
  return status_agree(graph->comm, status);
}

static void *ghost_entries(const Graph *graph, MPI_Datatype type, void *values)
{
  int bytes;
  MPI_Type_size(type, &bytes);
  return (char *)values + (size_t)graph->owned * (size_t)bytes;
}

Status graph_share(const Graph *graph, MPI_Datatype type, void *values)
{
  return halo_pull(&graph->halo, type, values, ghost_entries(graph, type, values));
}

Status graph_collect(const Graph *graph, MPI_Datatype type, void *values)
{
  return halo_push(&graph->halo, type, MPI_SUM, ghost_entries(graph, type, values), values);
}

Global graph_count_forward(const Graph *graph)
{
  if (!graph->forward)
    return graph->arcs;
  Global count = 0;
  for (Arc a = 0; a < graph->offset[graph->owned]; a++)
    count += graph->forward[a] > 0;
  return all_sum_count(graph->comm, count);
}

Global graph_count_edges(const Graph *graph)
{
  return graph->forward ? graph_count_forward(graph) : graph->arcs / 2;
}

bool graph_is_weighted(const Graph *graph)
{
  if (!graph->forward)
    return graph->weight != NULL;
  bool weighted = false;
  for (Arc a = 0; a < graph->offset[graph->owned]; a++)
    weighted |= graph->forward[a] != 0 && graph->forward[a] != 1;
  return all_any(graph->comm, weighted);
}

uint64_t graph_checksum(const Graph *graph)
{
  uint64_t sum = 0;
  for (Local v = 0; v < graph->owned; v++)
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++) {
      uint64_t ends =
          random_at((uint64_t)(graph->first + v), (uint64_t)graph_global(graph, graph->neighbor[a]));
      if (graph->forward)
        ends = random_mix(ends ^ sort_key_of(graph->forward[a]));
      sum += random_mix(ends ^ sort_key_of(graph_weight(graph, a)));
    }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, graph->comm);
  return random_at(sum, (uint64_t)graph->vertices);
}

bool graph_has_hubs(const Graph *graph)
{
  const double least_spread = 3;
  double squares = 0;
  for (Local v = 0; v < graph->owned; v++)
    squares += (double)graph_row_length(graph, v) * (double)graph_row_length(graph, v);
  return all_sum(graph->comm, squares) * (double)graph->vertices >
         least_spread * (double)graph->arcs * (double)graph->arcs;
}
