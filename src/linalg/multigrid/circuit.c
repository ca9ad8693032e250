#include "linalg/multigrid/circuit.h"

#include "base/sort.h"
#include "comm/exchange.h"

#include <float.h>

Status circuit_create(const Graph *graph, Circuit *circuit)
{
  *circuit = (Circuit){.comm = graph->comm,
                       .vertices = graph->vertices,
                       .arcs = graph->arcs,
                       .range = graph->range,
                       .first = graph->first,
                       .owned = graph->owned,
                       .ghosts = graph->ghosts,
                       .ghost = graph->ghost,
                       .halo = graph->halo,
                       .borrows_halo = true,
                       .offset = graph->offset,
                       .neighbor = graph->neighbor};
  circuit->conductance = POOL_NEW(&circuit->pool, float, graph->offset[graph->owned]);
  circuit->inverse_degree = POOL_NEW(&circuit->pool, float, graph->owned);
  return pool_agree(&circuit->pool, graph->comm);
}

void circuit_free(Circuit *circuit)
{
  if (!circuit->borrows_halo)
    halo_free(&circuit->halo);
  pool_free(&circuit->pool);
  *circuit = (Circuit){0};
}

static float inverse_of(float degree)
{
  return degree >= FLT_MIN ? 1 / degree : 0;
}

void circuit_sum_degrees(Circuit *circuit)
{
  for (Local v = 0; v < circuit->owned; v++) {
    float degree = 0;
    for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++)
      degree += circuit->conductance[a];
    circuit->inverse_degree[v] = inverse_of(degree);
  }
}

/* Collective. Numbers the coarse circuit's vertices over all ranks, collects its ghosts in `remote`, and
 * fills `image`, by owned vertex and ghost of `fine`, with the local number of the parent. */
static Status number_images(const Circuit *fine, const Local *parent, Circuit *coarse, IndexSet *remote,
                            Local *image)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  int rank;
  int ranks;
  MPI_Comm_rank(fine->comm, &rank);
  MPI_Comm_size(fine->comm, &ranks);
  coarse->range = POOL_NEW(&coarse->pool, Global, ranks + 1);
  Global *global = POOL_NEW(&pool, Global, ranks > 1 ? fine->owned + fine->ghosts : 0);
  TRY(pool_agree(global ? &coarse->pool : &pool, fine->comm));
  exchange_ranges(fine->comm, coarse->owned, coarse->range);
  coarse->first = coarse->range[rank];
  coarse->vertices = coarse->range[ranks];
  memcpy(image, parent, (size_t)fine->owned * sizeof *image);
  if (ranks == 1)
    goto done;
  for (Local v = 0; v < fine->owned; v++)
    global[v] = parent[v] == NO_PARENT ? NO_PARENT : coarse->first + parent[v];
  TRY(halo_pull(&fine->halo, MPI_INT64_T, global, global + fine->owned));
  for (Local v = fine->owned; v < fine->owned + fine->ghosts; v++)
    image[v] = global[v] == NO_PARENT ? NO_PARENT : coarse->owned + index_set_add(remote, global[v]);
  coarse->ghosts = remote->count;
  TRY(pool_agree(&remote->pool, fine->comm));
done:
  pool_free(&pool);
  return status;
}

/* Lists the members of aggregate c as head[c], next[head[c]] and so on, until NO_PARENT. */
static void link_members(const Local *parent, Local vertices, Local aggregates, Local *head, Local *next)
{
  for (Local c = 0; c < aggregates; c++)
    head[c] = NO_PARENT;
  for (Local v = vertices - 1; v >= 0; v--)
    if (parent[v] != NO_PARENT) {
      next[v] = head[parent[v]];
      head[parent[v]] = v;
    }
}

/* Sums the members' rows. `sum` is by coarse vertex and ghost, has one more entry before its start for
 * NO_PARENT, and is zero before and after. The inner loop has no branch, since none would be predictable. */
static void merge_rows(const Circuit *fine, const Local *image, const Local *head, const Local *next,
                       float *sum, Circuit *coarse)
{
  Local *restrict neighbor = coarse->neighbor;
  Arc end = 0;
  for (Local c = 0; c < coarse->owned; c++) {
    coarse->offset[c] = end;
    sum[c] = sum[NO_PARENT] = 1;
    for (Local v = head[c]; v != NO_PARENT; v = next[v])
      for (Arc a = fine->offset[v]; a < fine->offset[v + 1]; a++) {
        Local other = image[fine->neighbor[a]];
        float before = sum[other];
        neighbor[end] = other;
        end += (before == 0) & (fine->conductance[a] > 0);
        sum[other] = before + fine->conductance[a];
      }
    float degree = 0;
    for (Arc a = coarse->offset[c]; a < end; a++) {
      degree += coarse->conductance[a] = sum[neighbor[a]];
      sum[neighbor[a]] = 0;
    }
    coarse->inverse_degree[c] = inverse_of(degree);
    sum[c] = 0;
  }
  coarse->offset[coarse->owned] = end;
}

Status circuit_contract(const Circuit *fine, const Local *parent, Local aggregates, Circuit *coarse)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  IndexSet remote = {0};
  *coarse = (Circuit){.comm = fine->comm, .owned = aggregates};
  Local *image = POOL_NEW(&pool, Local, fine->owned + fine->ghosts);
  Local *head = POOL_NEW(&pool, Local, aggregates);
  Local *next = POOL_NEW(&pool, Local, fine->owned);
  float *sum = POOL_ZERO(&pool, float, (int64_t)aggregates + fine->ghosts + 1);
  coarse->offset = POOL_NEW(&coarse->pool, Arc, aggregates + 1);
  coarse->neighbor = POOL_NEW(&coarse->pool, Local, fine->offset[fine->owned] + 1);
  coarse->conductance = POOL_NEW(&coarse->pool, float, fine->offset[fine->owned]);
  coarse->inverse_degree = POOL_NEW(&coarse->pool, float, aggregates);
  TRY(pool_agree(pool.refused_bytes > 0 ? &pool : &coarse->pool, fine->comm));
  TRY(number_images(fine, parent, coarse, &remote, image));
  link_members(parent, fine->owned, aggregates, head, next);
  merge_rows(fine, image, head, next, sum + 1, coarse);
  Arc arcs = coarse->offset[aggregates];
  coarse->neighbor = pool_resize_or_keep(&coarse->pool, coarse->neighbor, arcs, sizeof(Local));
  coarse->conductance = pool_resize_or_keep(&coarse->pool, coarse->conductance, arcs, sizeof(float));
  TRY(pool_agree(&coarse->pool, fine->comm));
  coarse->arcs = all_sum_count(fine->comm, arcs);
  coarse->ghost = pool_transfer(&remote.pool, &coarse->pool, remote.member);
  TRY(halo_create_lazy(fine->comm, coarse->range, coarse->ghosts, coarse->ghost, &coarse->halo));
done:
  pool_free(&remote.pool);
  pool_free(&pool);
  return status;
}

double circuit_gathered_bytes(const Circuit *circuit)
{
  return (double)circuit->arcs * (sizeof(Local) + sizeof(float)) +
         (double)circuit->vertices * (2 * sizeof(Arc) + sizeof(float));
}

Status circuit_gather(const Circuit *circuit, Circuit *whole)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  MPI_Comm comm = circuit->comm;
  Arc arcs = circuit->offset[circuit->owned];
  *whole = (Circuit){.comm = MPI_COMM_SELF,
                     .vertices = circuit->vertices,
                     .arcs = circuit->arcs,
                     .owned = (Local)circuit->vertices};
  Local *length = POOL_NEW(&pool, Local, circuit->owned);
  Local *head = POOL_NEW(&pool, Local, arcs);
  whole->offset = POOL_ZERO(&whole->pool, Arc, whole->owned + 1);
  whole->inverse_degree = POOL_NEW(&whole->pool, float, whole->owned);
  TRY(pool_agree(pool.refused_bytes > 0 ? &pool : &whole->pool, comm));
  for (Local v = 0; v < circuit->owned; v++)
    length[v] = (Local)(circuit->offset[v + 1] - circuit->offset[v]);
  for (Arc a = 0; a < arcs; a++) {
    Local u = circuit->neighbor[a];
    head[a] = (Local)(u < circuit->owned ? circuit->first + u : circuit->ghost[u - circuit->owned]);
  }
  Received all;
  TRY(exchange_gather(comm, EXCHANGE_TO_ALL, length, circuit->owned, sizeof *length, &pool, &all));
  for (Local v = 0; v < whole->owned; v++)
    whole->offset[v + 1] = whole->offset[v] + ((const Local *)all.items)[v];
  TRY(exchange_gather(comm, EXCHANGE_TO_ALL, head, arcs, sizeof *head, &whole->pool, &all));
  whole->neighbor = all.items;
  TRY(exchange_gather(comm, EXCHANGE_TO_ALL, circuit->conductance, arcs, sizeof(float), &whole->pool, &all));
  whole->conductance = all.items;
  circuit_sum_degrees(whole);
done:
  pool_free(&pool);
  return status;
}
