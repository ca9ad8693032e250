#include "graph/statistics.h"

#include "base/exchange.h"
#include "base/random.h"
#include "base/sort.h"
#include "graph/components.h"

/* Sums over the vertices that share a key. */
typedef struct {
  Global key;
  double weight;
  double measure;
  double boundary;
} Group;

typedef struct {
  IndexSet keys; /* its pool also owns `group` */
  Group *group;  /* by the key's number */
  Local room;
} Tally;

enum { FIRST_ROOM = 64 };

/* Running out of memory is remembered in the keys' pool. */
static void tally_add(Tally *tally, Group item)
{
  Local known = tally->keys.count;
  Local number = index_set_add(&tally->keys, item.key);
  if (number == tally->room) {
    tally->room = (Local)MIN(LOCAL_MAX, MAX(FIRST_ROOM, 2 * (int64_t)tally->room));
    tally->group = POOL_RESIZE(&tally->keys.pool, tally->group, Group, tally->room);
  }
  if (pool_check(&tally->keys.pool) != BALCUT_OK)
    return;
  if (number == known) {
    tally->group[number] = item;
    return;
  }
  tally->group[number].weight += item.weight;
  tally->group[number].measure += item.measure;
  tally->group[number].boundary += item.boundary;
}

static int home_rank(Global key, int ranks)
{
  return (int)(random_mix((uint64_t)key) % (uint64_t)ranks);
}

/* Collective. Merges all ranks' tallies, so that each key is left on one rank, with its whole sums. */
static Status tally_merge(const Graph *graph, Tally *tally)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Local count = tally->keys.count;
  TRY(pool_agree(&tally->keys.pool, graph->comm));
  /* Shifted by one entry, so that placing the groups leaves each rank's start in place. */
  int64_t *start = POOL_ZERO(&pool, int64_t, graph->ranks + 2);
  Group *outgoing = POOL_NEW(&pool, Group, count);
  TRY(pool_agree(&pool, graph->comm));
  for (Local i = 0; i < count; i++)
    start[home_rank(tally->keys.member[i], graph->ranks) + 2]++;
  for (int r = 0; r < graph->ranks; r++)
    start[r + 2] += start[r + 1];
  for (Local i = 0; i < count; i++)
    outgoing[start[home_rank(tally->keys.member[i], graph->ranks) + 1]++] = tally->group[i];
  pool_free(&tally->keys.pool);
  *tally = (Tally){0};
  Received received;
  TRY(exchange_items(graph->comm, outgoing, start, sizeof *outgoing, &pool, &received));
  for (int64_t i = 0; i < received.count; i++)
    tally_add(tally, ((const Group *)received.items)[i]);
  TRY(pool_agree(&tally->keys.pool, graph->comm));
done:
  pool_free(&pool);
  return status;
}

/* Collective. */
static void count_rows(const Graph *graph, GraphStatistics *statistics)
{
  double fewest = INFINITY;
  double most = 0;
  double lightest = INFINITY;
  double heaviest = 0;
  Global isolated = 0;
  for (Local v = 0; v < graph->owned; v++) {
    double neighbors = (double)(graph->offset[v + 1] - graph->offset[v]);
    fewest = MIN(fewest, neighbors);
    most = MAX(most, neighbors);
    isolated += neighbors == 0;
  }
  for (Arc a = 0; a < graph->offset[graph->owned]; a++) {
    lightest = MIN(lightest, graph_weight(graph, a));
    heaviest = MAX(heaviest, graph_weight(graph, a));
  }
  statistics->least_neighbors = graph->vertices > 0 ? (int64_t)-all_max(graph->comm, -fewest) : 0;
  statistics->most_neighbors = (int64_t)all_max(graph->comm, most);
  statistics->least_weight = graph->arcs > 0 ? -all_max(graph->comm, -lightest) : 0;
  statistics->most_weight = all_max(graph->comm, heaviest);
  statistics->isolated = all_sum_count(graph->comm, isolated);
}

Status graph_statistics(const Graph *graph, GraphStatistics *statistics)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Tally tally = {0};
  count_rows(graph, statistics);
  Global *component = POOL_NEW(&pool, Global, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  TRY(graph_components(graph, component));
  for (Local v = 0; v < graph->owned; v++)
    tally_add(&tally, (Group){.key = component[v], .weight = 1});
  TRY(tally_merge(graph, &tally));
  double largest = 0;
  for (Local i = 0; i < tally.keys.count; i++)
    largest = MAX(largest, tally.group[i].weight);
  statistics->components = all_sum_count(graph->comm, tally.keys.count);
  statistics->largest_component = (Global)all_max(graph->comm, largest);
done:
  pool_free(&tally.keys.pool);
  pool_free(&pool);
  return status;
}

/* Collective. `tally` is merged. */
static void summarize_parts(const Graph *graph, const Tally *tally, PartCount *count)
{
  double boundary = 0;
  double weight = 0;
  double heaviest = 0;
  double worst = -1;
  for (Local i = 0; i < tally->keys.count; i++) {
    Group part = tally->group[i];
    boundary += part.boundary;
    weight += part.weight;
    heaviest = MAX(heaviest, part.weight);
    double smaller = MIN(part.measure, graph->total - part.measure);
    if (smaller > 0)
      worst = MAX(worst, part.boundary / smaller);
  }
  count->parts = all_sum_count(graph->comm, tally->keys.count);
  count->cut_weight = all_sum(graph->comm, boundary) / 2;
  weight = all_sum(graph->comm, weight);
  heaviest = all_max(graph->comm, heaviest);
  worst = all_max(graph->comm, worst);
  count->imbalance = weight > 0 ? heaviest * (double)count->parts / weight - 1 : NAN;
  count->worst_conductance = count->parts > 1 && worst >= 0 ? worst : NAN;
}

/* Collective. */
static Status recount_two_parts(const Graph *graph, const int32_t *label, PartCount *count)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Side *side = POOL_NEW(&pool, Side, graph_span(graph));
  TRY(pool_agree(&pool, graph->comm));
  int32_t greater = INT32_MIN;
  for (Local v = 0; v < graph->owned; v++)
    greater = MAX(greater, label[v]);
  MPI_Allreduce(MPI_IN_PLACE, &greater, 1, MPI_INT32_T, MPI_MAX, graph->comm);
  for (Local v = 0; v < graph->owned; v++)
    side[v] = (Side)(label[v] == greater);
  TRY(graph_recount(graph, side, &count->cut));
  count->cut_weight = count->cut.weight;
done:
  pool_free(&pool);
  return status;
}

/* Collective. Fills an empty tally, and merges it. */
static Status tally_parts(const Graph *graph, const int32_t *label, const double *vertex_weight,
                          const double *measure, Tally *tally)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  int32_t *shared = POOL_NEW(&pool, int32_t, graph_span(graph));
  TRY(pool_agree(&pool, graph->comm));
  for (Local v = 0; v < graph->owned; v++)
    shared[v] = label[v];
  TRY(graph_share(graph, MPI_INT, shared));
  for (Local v = 0; v < graph->owned; v++) {
    Group item = {.key = (Global)label[v] - INT32_MIN,
                  .weight = vertex_weight ? vertex_weight[v] : 1,
                  .measure = measure[v]};
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
      if (shared[graph->neighbor[a]] != label[v])
        item.boundary += graph_weight(graph, a);
    tally_add(tally, item);
  }
  TRY(tally_merge(graph, tally));
done:
  pool_free(&pool);
  return status;
}

Status graph_count_parts(const Graph *graph, const int32_t *label, const double *vertex_weight,
                         PartCount *count)
{
  Status status = BALCUT_OK;
  Tally tally = {0};
  *count = (PartCount){0};
  TRY(tally_parts(graph, label, vertex_weight, graph->measure, &tally));
  summarize_parts(graph, &tally, count);
  if (count->parts == 2)
    TRY(recount_two_parts(graph, label, count));
done:
  pool_free(&tally.keys.pool);
  return status;
}

Status graph_list_parts(const Graph *graph, const int32_t *label, PartList *list)
{
  Status status = BALCUT_OK;
  Tally tally = {0};
  *list = (PartList){0};
  TRY(tally_parts(graph, label, NULL, graph->degree, &tally));
  list->count = tally.keys.count;
  list->size = POOL_NEW(&list->pool, double, list->count);
  list->conductance = POOL_NEW(&list->pool, double, list->count);
  TRY(pool_agree(&list->pool, graph->comm));
  for (Local i = 0; tally.group && i < list->count; i++) {
    Group part = tally.group[i];
    list->size[i] = part.weight;
    list->conductance[i] = part.measure > 0 ? part.boundary / part.measure : 0;
  }
done:
  pool_free(&tally.keys.pool);
  return status;
}
