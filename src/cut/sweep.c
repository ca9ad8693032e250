/* The sweep cut, without sorting the vertices on any one rank.
 *
 * When a vertex joins the prefix, the cut weight changes by an amount that depends only on which of its
 * neighbours come before it. So each rank works out its own vertices' amounts, and the prefix sums of the
 * amounts are the cut weights.
 * 1. While too many vertices are left for rank 0, they are put into 512 buckets between sampled splitters.
 *    Rank 0 receives the buckets' sums, finds the best splitter, and keeps only the buckets around it.
 * 2. Rank 0 sorts the vertices that are left, and finds the best prefix among them exactly. */
#include "cut/sweep.h"

#include "base/sort.h"
#include "comm/exchange.h"
#include "control/events.h"

enum {
  EXACT_VERTICES = 1 << 14, /* rank 0 sorts and scans at most this many */
  SPLITTERS = 512,
  WINDOW_BUCKETS = 6 /* kept on each side of the best splitter */
};

/* What the cut weight and the prefix's measure gain when a vertex, or a bucket of them, joins the prefix. */
typedef struct {
  double weight;
  double measure;
} PrefixChange;

typedef struct {
  uint64_t key;
  PrefixChange change;
} SweepStep;

/* The range of keys in which the best prefix is still sought. Keys below `low` are in that prefix for
 * certain, and make the cut `before`; keys from `high` on are not in it. */
typedef struct {
  uint64_t low;
  uint64_t high;
  CutCount before;
} KeyWindow;

/* A key that sorts as the coordinate does, with ties broken by the vertex's number. */
static uint64_t key_of(float coordinate, Global vertex)
{
  uint32_t bits;
  memcpy(&bits, &coordinate, sizeof bits);
  bits = bits >> 31 ? ~bits : bits | UINT32_C(1) << 31;
  return MIN((uint64_t)bits << 32 | (uint32_t)vertex, UINT64_MAX - 1);
}

static double leaving_weight(const Graph *graph, Local v)
{
  if (!graph->forward)
    return graph->degree[v];
  double weight = 0;
  for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
    weight += graph->forward[a];
  return weight;
}

/* Works out each owned vertex's change. An edge to an earlier vertex leaves the cut instead of entering it,
 * so it is taken off twice. In a digraph it is taken off once, since its weight is the sum of both
 * directions. */
static void list_steps(const Graph *graph, const uint64_t *key, SweepStep *steps)
{
  double directions = graph->forward ? 1 : 2;
  for (Local v = 0; v < graph->owned; v++) {
    uint64_t own = key[v];
    double behind = 0;
    if (graph->weight) {
      for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
        behind += (key[graph->neighbor[a]] < own) * graph->weight[a];
    } else {
      Arc count = 0;
      for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
        count += key[graph->neighbor[a]] < own;
      behind = (double)count;
    }
    steps[v] = (SweepStep){own, {leaving_weight(graph, v) - directions * behind, graph->measure[v]}};
  }
}

static CutCount advanced(CutCount cut, PrefixChange change)
{
  return (CutCount){cut.weight + change.weight,
                    {cut.measure[0] - change.measure, cut.measure[1] + change.measure}};
}

/* Applies the changes to `cut` in order, and returns how many of them give the best cut. */
static int64_t scan(const Objective *objective, CutCount cut, const PrefixChange *changes, int64_t count)
{
  int64_t best = 0;
  Score best_score = objective_score(objective, cut);
  double total = cut.measure[0] + cut.measure[1];
  for (int64_t i = 0; i < count; i++) {
    cut = advanced(cut, changes[i]);
    Score score = objective_score(objective, cut);
    /* The whole graph is no cut, though rounding may leave a trace of measure outside it. */
    if (score_better(score, best_score) && cut.measure[0] > total * BALANCE_SLACK) {
      best = i + 1;
      best_score = score;
    }
  }
  return best;
}

/* Collective. Gives rank 0 every stride-th step of each rank, sorted. */
static Status gather_sorted(const Graph *graph, const SweepStep *steps, Local count, Local stride, Pool *pool,
                            uint64_t **keys, PrefixChange **changes, int64_t *gathered)
{
  Status status = BALCUT_OK;
  SweepStep *chosen = POOL_NEW(pool, SweepStep, count / stride + 1);
  TRY(pool_agree(pool, graph->comm));
  Local sent = 0;
  for (int64_t i = stride / 2; i < count; i += stride)
    chosen[sent++] = steps[i];
  Received received = {.items = chosen, .count = sent};
  if (graph->ranks > 1)
    TRY(exchange_gather(graph->comm, 0, chosen, sent, sizeof *chosen, pool, &received));
  const SweepStep *all = received.items;
  Keyed *order = POOL_NEW(pool, Keyed, 2 * received.count);
  *keys = POOL_NEW(pool, uint64_t, received.count);
  *changes = POOL_NEW(pool, PrefixChange, received.count);
  TRY(pool_agree(pool, graph->comm));
  for (int64_t i = 0; i < received.count; i++)
    order[i] = (Keyed){all[i].key, i};
  sort_keyed(order, received.count, order + received.count);
  for (int64_t i = 0; i < received.count; i++) {
    (*keys)[i] = order[i].key;
    (*changes)[i] = all[order[i].value].change;
  }
  *gathered = received.count;
done:
  return status;
}

/* The number of splitters that are not above the key. */
static int bucket_of(const uint64_t *splitter, uint64_t key)
{
  int bucket = 0;
  for (int step = SPLITTERS / 2; step > 0; step /= 2)
    bucket += splitter[bucket + step] <= key ? step : 0;
  return bucket;
}

/* Collective. Shrinks the window to the buckets around the best splitter. */
static Status narrow(const Graph *graph, const Objective *objective, const SweepStep *steps, Local count,
                     int64_t all, KeyWindow *window)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  uint64_t *sample;
  PrefixChange *unused;
  int64_t samples;
  uint64_t splitter[SPLITTERS + 1] = {0};
  PrefixChange bucket[SPLITTERS] = {0};
  Local stride = (Local)MAX(1, all / (2 * (int64_t)MAX(SPLITTERS, graph->ranks)));
  TRY(gather_sorted(graph, steps, count, stride, &pool, &sample, &unused, &samples));
  for (int i = 1; graph->rank == 0 && i < SPLITTERS; i++)
    splitter[i] = sample[samples * i / SPLITTERS];
  splitter[0] = window->low;
  splitter[SPLITTERS] = window->high;
  MPI_Bcast(splitter, SPLITTERS, MPI_UINT64_T, 0, graph->comm);
  for (Local i = 0; i < count; i++) {
    PrefixChange *sum = &bucket[bucket_of(splitter, steps[i].key)];
    sum->weight += steps[i].change.weight;
    sum->measure += steps[i].change.measure;
  }
  MPI_Reduce(graph->rank == 0 ? MPI_IN_PLACE : bucket, bucket, 2 * SPLITTERS, MPI_DOUBLE, MPI_SUM, 0,
             graph->comm);
  if (graph->rank == 0) {
    int64_t best = scan(objective, window->before, bucket, SPLITTERS);
    int64_t first = MAX(0, best - WINDOW_BUCKETS);
    for (int64_t i = 0; i < first; i++)
      window->before = advanced(window->before, bucket[i]);
    window->low = splitter[first];
    window->high = splitter[MIN(SPLITTERS, best + WINDOW_BUCKETS)];
  }
  exchange_broadcast(graph->comm, 0, window, sizeof *window);
done:
  pool_free(&pool);
  return status;
}

Status sweep(const Graph *graph, const float *coordinate, const Objective *objective, Cut *cut)
{
  EVENT_SCOPE(EVENT_SWEEP);
  events_count_flops((double)graph->offset[graph->owned]);
  Status status = BALCUT_OK;
  Pool pool = {0};
  uint64_t *key = POOL_NEW(&pool, uint64_t, graph_span(graph));
  SweepStep *steps = POOL_NEW(&pool, SweepStep, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  for (Local v = 0; v < graph->owned; v++)
    key[v] = key_of(coordinate[v], graph->first + v);
  TRY(graph_share(graph, MPI_UINT64_T, key));
  list_steps(graph, key, steps);

  KeyWindow window = {.high = UINT64_MAX, .before = {.measure = {graph->total, 0}}};
  Local count = graph->owned;
  for (int64_t all = graph->vertices; all > EXACT_VERTICES; all = all_sum_count(graph->comm, count)) {
    TRY(narrow(graph, objective, steps, count, all, &window));
    Local kept = 0;
    for (Local i = 0; i < count; i++)
      if (steps[i].key >= window.low && steps[i].key < window.high)
        steps[kept++] = steps[i];
    count = kept;
  }
  uint64_t *sorted;
  PrefixChange *changes;
  int64_t gathered;
  TRY(gather_sorted(graph, steps, count, 1, &pool, &sorted, &changes, &gathered));
  int64_t taken = scan(objective, window.before, changes, gathered);
  uint64_t end = taken > 0 ? sorted[taken - 1] + 1 : window.low;
  MPI_Bcast(&end, 1, MPI_UINT64_T, 0, graph->comm);
  for (Local v = 0; v < graph->owned; v++)
    cut->side[v] = (Side)(key[v] < end);
  TRY(graph_recount(graph, cut->side, &cut->count));
done:
  pool_free(&pool);
  return status;
}
