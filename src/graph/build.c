/* Arcs travel to their tails' ranks in batches and become rows there. Rows that are not symmetric then send
 * every arc's reverse the same way. Last, rows move to the ranges that balance them. */
#include "graph/build.h"

#include "base/exchange.h"
#include "graph/spread.h"
#include "graph/tidy.h"

#include <math.h>
#include <string.h>

enum {
  FIRST_ROOM = 1024,
  LEAST_BINS = 1 << 16, /* of the histogram that places rows before their lengths are known */
  BINS_PER_RANK = 64
};

/* Large enough to hide a collective's latency, small enough to stay in the cache. */
static int64_t batch_arcs = 1 << 16;

typedef struct {
  Global tail;
  Global head;
  double weight;
} Record;

/* Delivers batches of arcs to the owners of their tails. */
typedef struct {
  MPI_Comm comm;
  int rank;
  int ranks;
  Global *range;
  int64_t batch_room;
  Record *batch; /* the caller fills it */
  Record *grouped;
  int64_t *start;
  Pool delivery; /* the last batch received */
  Pool pool;
} Router;

/* Arcs that have reached their tail's rank. */
typedef struct {
  int64_t count;
  int64_t room;
  Local *row;
  Global *head;
  double *weight;
  bool weighted;
  Pool pool;
} Inbox;

int64_t graph_build_set_batch(int64_t arcs)
{
  int64_t former = batch_arcs;
  batch_arcs = arcs;
  return former;
}

/* The block with a new size, or unchanged if the pool refuses. */
static void *resized(Pool *pool, void *block, int64_t count, size_t item_bytes)
{
  void *moved = pool->refused_bytes > 0 ? NULL : pool_resize(pool, block, count, item_bytes);
  return moved ? moved : block;
}

static bool arc_list_resize(ArcList *arcs, int64_t room)
{
  arcs->tail = resized(&arcs->pool, arcs->tail, room, sizeof(Global));
  arcs->head = resized(&arcs->pool, arcs->head, room, sizeof(Global));
  if (arcs->weighted)
    arcs->weight = resized(&arcs->pool, arcs->weight, room, sizeof(double));
  if (arcs->pool.refused_bytes > 0)
    return false;
  arcs->room = room;
  return true;
}

void arc_list_add(ArcList *arcs, Global tail, Global head, double weight)
{
  if (arcs->count == arcs->room && !arc_list_resize(arcs, MAX(FIRST_ROOM, arcs->room + arcs->room / 2)))
    return;
  arcs->tail[arcs->count] = tail;
  arcs->head[arcs->count] = head;
  if (arcs->weighted)
    arcs->weight[arcs->count] = weight;
  arcs->count++;
}

static Status inbox_reserve(Inbox *inbox, int64_t more)
{
  if (inbox->row && inbox->count + more <= inbox->room)
    return BALCUT_OK;
  inbox->room = MAX(inbox->count + more, inbox->room + inbox->room / 2);
  inbox->row = resized(&inbox->pool, inbox->row, inbox->room, sizeof(Local));
  inbox->head = resized(&inbox->pool, inbox->head, inbox->room, sizeof(Global));
  if (inbox->weighted)
    inbox->weight = resized(&inbox->pool, inbox->weight, inbox->room, sizeof(double));
  return pool_check(&inbox->pool);
}

static void inbox_add(Inbox *inbox, Record arc, Global first)
{
  inbox->row[inbox->count] = (Local)(arc.tail - first);
  inbox->head[inbox->count] = arc.head;
  if (inbox->weighted)
    inbox->weight[inbox->count] = arc.weight;
  inbox->count++;
}

/* A counting sort of 8-byte items by row, into a new block of the rows' pool. Frees `items`. */
static void *group_by_row(Inbox *inbox, void *items, GraphRows *rows)
{
  enum { ITEM_BYTES = 8 };
  char *grouped = pool_allocate(&rows->pool, inbox->count, ITEM_BYTES, false);
  if (!grouped)
    return NULL;
  for (int64_t i = 0; i < inbox->count; i++)
    memcpy(grouped + ITEM_BYTES * rows->offset[inbox->row[i]]++, (char *)items + ITEM_BYTES * i, ITEM_BYTES);
  memmove(rows->offset + 1, rows->offset, (size_t)rows->count * sizeof(Arc));
  rows->offset[0] = 0;
  pool_release(&inbox->pool, items);
  return grouped;
}

/* Empties the inbox into `count` rows. */
static Status inbox_to_rows(Inbox *inbox, Local count, GraphRows *rows)
{
  rows->count = count;
  rows->offset = POOL_ZERO(&rows->pool, Arc, (int64_t)count + 1);
  if (rows->offset) {
    for (int64_t i = 0; i < inbox->count; i++)
      rows->offset[inbox->row[i] + 1]++;
    for (Local v = 0; v < count; v++)
      rows->offset[v + 1] += rows->offset[v];
    rows->target = group_by_row(inbox, inbox->head, rows);
    if (inbox->weighted)
      rows->weight = group_by_row(inbox, inbox->weight, rows);
  }
  pool_free(&inbox->pool);
  return pool_check(&rows->pool);
}

/* Collective. Leaves the ranges to the caller. `arcs` is how many this rank will send. */
static Status router_create(MPI_Comm comm, int64_t arcs, Router *router)
{
  *router = (Router){.comm = comm, .batch_room = MIN(arcs, batch_arcs)};
  MPI_Comm_rank(comm, &router->rank);
  MPI_Comm_size(comm, &router->ranks);
  router->range = POOL_NEW(&router->pool, Global, router->ranks + 1);
  router->start = POOL_NEW(&router->pool, int64_t, router->ranks + 2);
  router->batch = POOL_NEW(&router->pool, Record, router->batch_room);
  router->grouped = POOL_NEW(&router->pool, Record, router->batch_room);
  return pool_agree(&router->pool, comm);
}

static void router_free(Router *router)
{
  pool_free(&router->delivery);
  pool_free(&router->pool);
}

/* Collective. Sends the first `count` arcs of the batch, and makes room in the inbox for what arrives. */
static Status router_deliver(Router *router, int64_t count, Inbox *inbox, Received *received)
{
  Status status = BALCUT_OK;
  *received = (Received){.items = router->batch, .count = count};
  if (router->ranks > 1) {
    int64_t *start = router->start;
    memset(start, 0, (size_t)(router->ranks + 2) * sizeof *start);
    for (int64_t i = 0; i < count; i++)
      start[range_owner(router->range, router->ranks, router->batch[i].tail) + 2]++;
    for (int r = 0; r < router->ranks; r++)
      start[r + 2] += start[r + 1];
    for (int64_t i = 0; i < count; i++)
      router->grouped[start[range_owner(router->range, router->ranks, router->batch[i].tail) + 1]++] =
          router->batch[i];
    pool_free(&router->delivery);
    TRY(exchange_items(router->comm, router->grouped, start, sizeof(Record), &router->delivery, received));
  }
  TRY(status_agree(router->comm, inbox_reserve(inbox, received->count)));
done:
  return status;
}

/* Collective. Ranges of about equal cost, from a histogram of the arcs' ends whose size is capped. */
static Status estimate_ranges(Router *router, Global vertices, const ArcList *arcs)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  int shift = 0;
  while (vertices >> shift > MAX(LEAST_BINS, (int64_t)BINS_PER_RANK * router->ranks))
    shift++;
  int bins = (int)(vertices >> shift) + 1;
  int64_t *cost = POOL_ZERO(&pool, int64_t, bins);
  TRY(pool_agree(&pool, router->comm));
  for (int64_t i = 0; router->ranks > 1 && i < arcs->count; i++) {
    cost[arcs->tail[i] >> shift]++;
    cost[arcs->head[i] >> shift]++;
  }
  MPI_Allreduce(MPI_IN_PLACE, cost, bins, MPI_INT64_T, MPI_SUM, router->comm);
  double bin_cost = ldexp(SPREAD_VERTEX_COST, shift);
  double total = 0;
  for (int bin = 0; bin < bins; bin++)
    total += (double)cost[bin] + bin_cost;
  double before = 0;
  int bin = 0;
  for (int r = 0; r < router->ranks; r++) {
    for (; bin < bins && before < total * r / router->ranks; bin++)
      before += (double)cost[bin] + bin_cost;
    router->range[r] = MIN(vertices, (Global)bin << shift);
  }
  router->range[router->ranks] = vertices;
  TRY(status_agree(router->comm,
                   spread_check_share(router->range[router->rank + 1] - router->range[router->rank])));
done:
  pool_free(&pool);
  return status;
}

/* Collective. The list is used up from its end and shrinks as the inbox grows. */
static Status arcs_to_rows(MPI_Comm comm, Global vertices, ArcList *arcs, GraphRows *rows)
{
  Status status = BALCUT_OK;
  Router router = {0};
  Inbox inbox = {.weighted = arcs->weighted};
  TRY(pool_agree(&arcs->pool, comm));
  TRY(router_create(comm, arcs->count, &router));
  TRY(estimate_ranges(&router, vertices, arcs));
  Global first = router.range[router.rank];
  do {
    int64_t count = MIN(arcs->count, router.batch_room);
    arcs->count -= count;
    for (int64_t i = 0, a = arcs->count; i < count; i++, a++)
      router.batch[i] = (Record){arcs->tail[a], arcs->head[a], arcs->weighted ? arcs->weight[a] : 1};
    if (arcs->count < arcs->room - arcs->room / 8)
      (void)arc_list_resize(arcs, arcs->count);
    Received received;
    TRY(router_deliver(&router, count, &inbox, &received));
    for (int64_t i = 0; i < received.count; i++)
      inbox_add(&inbox, ((const Record *)received.items)[i], first);
  } while (all_any(comm, arcs->count > 0));
  TRY(pool_agree(&arcs->pool, comm));
  TRY(status_agree(comm, inbox_to_rows(&inbox, (Local)(router.range[router.rank + 1] - first), rows)));
done:
  router_free(&router);
  pool_free(&inbox.pool);
  return status;
}

/* The arc from v to `head` in sorted rows, or -1. */
static Arc find_arc(const GraphRows *rows, Local v, Global head)
{
  Arc low = rows->offset[v];
  Arc high = rows->offset[v + 1];
  if (low == high || head < rows->target[low] || head > rows->target[high - 1])
    return -1;
  while (high - low > 1) {
    Arc middle = low + (high - low) / 2;
    if (rows->target[middle] <= head)
      low = middle;
    else
      high = middle;
  }
  return rows->target[low] == head ? low : -1;
}

/* Takes in the reverse of another row's arc. Of an unequal pair, only the lighter arc is ever raised. */
static void accept_reverse(GraphRows *rows, Global first, Record reverse, Inbox *missing, BuildCounts *counts)
{
  Arc arc = find_arc(rows, (Local)(reverse.tail - first), reverse.head);
  if (arc < 0) {
    Global *least = counts->first_one_way;
    if (counts->one_way++ == 0 || reverse.head < least[0] ||
        (reverse.head == least[0] && reverse.tail < least[1])) {
      least[0] = reverse.head;
      least[1] = reverse.tail;
    }
    inbox_add(missing, reverse, first);
  } else if (rows->weight && rows->weight[arc] < reverse.weight) {
    rows->weight[arc] = reverse.weight;
    counts->unequal++;
  }
}

/* Collective. Gives every arc of tidy rows a reverse, and both the heavier weight. */
static Status symmetrize(MPI_Comm comm, GraphRows *rows, BuildCounts *counts)
{
  Status status = BALCUT_OK;
  Router router = {0};
  Inbox missing = {.weighted = rows->weight != NULL};
  GraphRows extra = {0};
  Arc arcs = rows->offset[rows->count];
  TRY(router_create(comm, arcs, &router));
  exchange_ranges(comm, rows->count, router.range);
  Global first = router.range[router.rank];
  Local v = 0;
  Arc a = 0;
  do {
    int64_t count = MIN(arcs - a, router.batch_room);
    for (int64_t i = 0; i < count; i++, a++) {
      while (rows->offset[v + 1] == a)
        v++;
      router.batch[i] = (Record){rows->target[a], first + v, rows->weight ? rows->weight[a] : 1};
    }
    Received received;
    TRY(router_deliver(&router, count, &missing, &received));
    for (int64_t i = 0; i < received.count; i++)
      accept_reverse(rows, first, ((const Record *)received.items)[i], &missing, counts);
  } while (all_any(comm, a < arcs));
  TRY(status_agree(comm, inbox_to_rows(&missing, rows->count, &extra)));
  TRY(status_agree(comm, tidy_rows(&extra, first, counts)));
  TRY(status_agree(comm, tidy_merge(rows, &extra)));
done:
  router_free(&router);
  pool_free(&missing.pool);
  pool_free(&extra.pool);
  return status;
}

/* Collective. */
static void drop_unit_weights(MPI_Comm comm, GraphRows *rows)
{
  Arc a = 0;
  while (a < rows->offset[rows->count] && rows->weight[a] == 1)
    a++;
  if (all_any(comm, a < rows->offset[rows->count]))
    return;
  pool_release(&rows->pool, rows->weight);
  rows->weight = NULL;
}

/* Collective. */
static Status balance_rows(MPI_Comm comm, int rank, Global *range, GraphRows *rows)
{
  Status status = BALCUT_OK;
  void *target = rows->target;
  void *weight = rows->weight;
  TRY(spread_by_cost(comm, rows->count, rows->offset, range));
  TRY(spread_items(comm, range, rows->count, rows->offset, sizeof(Global), &rows->pool, &target));
  rows->target = target;
  if (weight)
    TRY(spread_items(comm, range, rows->count, rows->offset, sizeof(double), &rows->pool, &weight));
  rows->weight = weight;
  TRY(spread_offsets(comm, range, rows->count, &rows->pool, &rows->offset));
  rows->count = (Local)(range[rank + 1] - range[rank]);
done:
  return status;
}

/* Collective. */
static BuildCounts total_counts(MPI_Comm comm, BuildCounts own)
{
  int64_t sums[] = {own.loops, own.repeats, own.zero_weights, own.one_way, own.unequal};
  MPI_Allreduce(MPI_IN_PLACE, sums, sizeof sums / sizeof *sums, MPI_INT64_T, MPI_SUM, comm);
  BuildCounts total = {sums[0], sums[1], sums[2], sums[3], sums[4], {0, 0}};
  bool candidate = own.one_way > 0;
  for (int end = 0; total.one_way > 0 && end < 2; end++) {
    Global vertex = candidate ? own.first_one_way[end] : INT64_MAX;
    MPI_Allreduce(&vertex, &total.first_one_way[end], 1, MPI_INT64_T, MPI_MIN, comm);
    candidate = candidate && vertex == total.first_one_way[end];
  }
  return total;
}

Status graph_build_from_rows(MPI_Comm comm, GraphRows *rows, Graph *graph, BuildCounts *counts)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  BuildCounts own = {0};
  int rank;
  int ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  *graph = (Graph){0};
  Global *range = POOL_NEW(&pool, Global, ranks + 1);
  TRY(pool_agree(&pool, comm));
  exchange_ranges(comm, rows->count, range);
  TRY(status_agree(comm, tidy_rows(rows, range[rank], &own)));
  uint64_t asymmetry = tidy_asymmetry(rows, range[rank]);
  MPI_Allreduce(MPI_IN_PLACE, &asymmetry, 1, MPI_UINT64_T, MPI_SUM, comm);
  if (asymmetry != 0)
    TRY(symmetrize(comm, rows, &own));
  if (rows->weight) {
    own.zero_weights = tidy_drop_zeros(rows, range[rank]);
    drop_unit_weights(comm, rows);
  }
  own = total_counts(comm, own);
  if (counts)
    *counts = own;
  if (ranks > 1)
    TRY(balance_rows(comm, rank, range, rows));
  TRY(graph_create(comm, rows, graph));
  if (!isfinite(graph->volume)) {
    graph_free(graph);
    status = FAIL(BALCUT_BAD_INPUT, "the sum of the edge weights overflows; scale them down");
  }
done:
  pool_free(&pool);
  pool_free(&rows->pool);
  *rows = (GraphRows){0};
  return status;
}

Status graph_build(MPI_Comm comm, Global vertices, ArcList *arcs, Graph *graph, BuildCounts *counts)
{
  GraphRows rows = {0};
  *graph = (Graph){0};
  Status status = arcs_to_rows(comm, vertices, arcs, &rows);
  pool_free(&arcs->pool);
  *arcs = (ArcList){0};
  if (status == BALCUT_OK)
    status = graph_build_from_rows(comm, &rows, graph, counts);
  pool_free(&rows.pool);
  return status;
}
