#include "flow/multiflow.h"

#include "base/sort.h"
#include "graph/gather.h"

#include <math.h>

/* Paths and legs are numbered in 32 bits, which limits how many there can be. */
enum { MOST_ITEMS = (1 << 30) - 1, NO_PATH = -1 };

/* Units of the current commodity that started at the same vertex and have travelled together. */
struct PathFlow {
  Local origin;
  int32_t amount;
  int32_t next;
};

/* The paths that currently end at one vertex, as a linked queue. `held` is their total amount. `first` and
 * `last` are undefined while it is 0. */
struct PathQueue {
  int64_t held;
  int32_t first;
  int32_t last;
  bool visited;
};

double multiflow_bytes(const Graph *graph)
{
  double edge = NETWORK_BYTES_PER_EDGE + 2 * (sizeof(double) + sizeof(int64_t));
  double vertex = NETWORK_BYTES_PER_VERTEX + sizeof(struct PathQueue) + sizeof(Local);
  return graph_gathered_bytes(graph) + edge * (double)graph->arcs / 2 + vertex * (double)graph->vertices;
}

/* Builds the network from the edges in ascending order, which puts each of its rows in ascending order
 * too. */
static Status build_network(const Graph *whole, Network *network)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  int64_t edges = 0;
  Keyed *sorted = POOL_NEW(&pool, Keyed, whole->arcs);
  FlowEdge *edge = POOL_NEW(&pool, FlowEdge, whole->arcs / 2);
  TRY(pool_check(&pool));
  for (Local v = 0; v < whole->owned; v++)
    for (Arc a = whole->offset[v]; a < whole->offset[v + 1]; a++)
      if (v < whole->neighbor[a])
        sorted[edges++] = (Keyed){(uint64_t)v << 32 | (uint64_t)whole->neighbor[a], a};
  sort_keyed(sorted, edges, sorted + edges);
  for (int64_t e = 0; e < edges; e++)
    edge[e] = (FlowEdge){.tail = (Local)(sorted[e].key >> 32), .head = whole->neighbor[sorted[e].value]};
  pool_release(&pool, sorted);
  TRY(network_create(whole->owned, edges, edge, network));
done:
  pool_free(&pool);
  return status;
}

Status multiflow_create(const Graph *whole, Multiflow *multiflow)
{
  Status status = BALCUT_OK;
  *multiflow = (Multiflow){.graph = whole};
  const Network *network = &multiflow->network;
  if (whole->arcs / 2 > MOST_ITEMS)
    return FAIL(BALCUT_UNMET, "flows are for graphs of up to %d edges", MOST_ITEMS);
  TRY(build_network(whole, &multiflow->network));
  multiflow->capacity = POOL_NEW(&multiflow->pool, double, whole->arcs);
  multiflow->load = POOL_ZERO(&multiflow->pool, int64_t, whole->arcs);
  multiflow->queue = POOL_ZERO(&multiflow->pool, struct PathQueue, whole->owned);
  multiflow->visited = POOL_NEW(&multiflow->pool, Local, whole->owned);
  TRY(pool_check(&multiflow->pool));
  int32_t *arc_to = multiflow->visited;
  for (Local v = 0; v < whole->owned; v++) {
    for (int32_t a = network->offset[v]; a < network->offset[v + 1]; a++)
      arc_to[network->arc[a].head] = a;
    for (Arc a = whole->offset[v]; a < whole->offset[v + 1]; a++)
      multiflow->capacity[arc_to[whole->neighbor[a]]] = graph_forward(whole, a);
  }
done:
  if (status != BALCUT_OK)
    multiflow_free(multiflow);
  return status;
}

void multiflow_free(Multiflow *multiflow)
{
  network_free(&multiflow->network);
  pool_free(&multiflow->pool);
  *multiflow = (Multiflow){0};
}

/* Returns `block`, enlarged if necessary to hold `needed` items. If that fails, it marks the multiflow as
 * full and returns the block unchanged. */
static void *reserve(Multiflow *multiflow, void *block, int64_t needed, int64_t *room, size_t item_bytes)
{
  if (needed <= *room || multiflow->full)
    return block;
  void *larger = pool_resize(&multiflow->pool, block, needed + needed / 2, item_bytes);
  multiflow->full = !larger;
  *room = larger ? needed + needed / 2 : *room;
  return larger ? larger : block;
}

/* Records a step's words, and makes room for one more path and for `demands` more demands. Returns false if
 * there is no room, in which case the step must not be taken. */
static bool begin_step(Multiflow *multiflow, const int32_t *word, int words, int64_t demands)
{
  multiflow->full |= multiflow->demands + demands > MOST_ITEMS || multiflow->paths > MOST_ITEMS;
  multiflow->step =
      reserve(multiflow, multiflow->step, multiflow->words + words, &multiflow->word_room, sizeof *word);
  multiflow->path = reserve(multiflow, multiflow->path, multiflow->paths + 1, &multiflow->path_room,
                            sizeof *multiflow->path);
  multiflow->demand = reserve(multiflow, multiflow->demand, multiflow->demands + demands,
                              &multiflow->demand_room, sizeof(Demand));
  for (int i = 0; i < words && !multiflow->full; i++)
    multiflow->step[multiflow->words++] = word[i];
  return !multiflow->full;
}

Status multiflow_check(const Multiflow *multiflow)
{
  Status status = pool_check(&multiflow->pool);
  if (status == BALCUT_OK && multiflow->full)
    return FAIL(BALCUT_UNMET, "the flows have more than %d paths", MOST_ITEMS);
  return status;
}

static void append(Multiflow *multiflow, struct PathQueue *queue, struct PathQueue added)
{
  if (queue->held > 0)
    multiflow->path[queue->last].next = added.first;
  else
    queue->first = added.first;
  queue->last = added.last;
  queue->held += added.held;
}

/* Removes `amount` units from the front of a queue that holds more than that, and returns them as a queue.
 * This splits at most one path in two. */
static struct PathQueue take_front(Multiflow *multiflow, struct PathQueue *queue, int64_t amount)
{
  struct PathFlow *path = multiflow->path;
  struct PathQueue front = {.held = amount, .first = queue->first, .last = queue->first};
  queue->held -= amount;
  for (; path[front.last].amount < amount; front.last = path[front.last].next)
    amount -= path[front.last].amount;
  struct PathFlow *last = &path[front.last];
  queue->first = last->next;
  if (last->amount > amount) {
    queue->first = (int32_t)multiflow->paths++;
    queue->last = queue->last == front.last ? queue->first : queue->last;
    path[queue->first] = (struct PathFlow){last->origin, (int32_t)(last->amount - amount), last->next};
    last->amount = (int32_t)amount;
  }
  last->next = NO_PATH;
  return front;
}

void multiflow_move(Multiflow *multiflow, int32_t arc, int32_t amount)
{
  if (!begin_step(multiflow, (int32_t[]){arc, amount}, 2, 0))
    return;
  Local tail = multiflow_tail(multiflow, arc);
  Local head = multiflow->network.arc[arc].head;
  struct PathQueue *from = &multiflow->queue[tail];
  struct PathQueue *to = &multiflow->queue[head];
  multiflow->load[arc] += amount;
  if (!to->visited)
    multiflow->visited[multiflow->visits++] = head;
  to->visited = true;
  if (from->held < amount) {
    int32_t made = (int32_t)multiflow->paths++;
    multiflow->path[made] = (struct PathFlow){tail, (int32_t)(amount - from->held), NO_PATH};
    append(multiflow, from, (struct PathQueue){.held = amount - from->held, .first = made, .last = made});
  }
  /* Only the smaller part of the queue is traversed, whether that part moves or stays. This keeps the moves
   * cheap for a large flow that leaves a little at each vertex on its way. */
  if (2 * (int64_t)amount <= from->held) {
    append(multiflow, to, take_front(multiflow, from, amount));
    return;
  }
  struct PathQueue kept =
      from->held > amount ? take_front(multiflow, from, from->held - amount) : (struct PathQueue){0};
  append(multiflow, to, *from);
  kept.visited = from->visited;
  *from = kept;
}

void multiflow_settle(Multiflow *multiflow)
{
  if (!begin_step(multiflow, (int32_t[]){STEP_SETTLE}, 1, multiflow->paths))
    return;
  const struct PathFlow *path = multiflow->path;
  for (Local i = 0; i < multiflow->visits; i++) {
    Local v = multiflow->visited[i];
    struct PathQueue *queue = &multiflow->queue[v];
    for (int32_t p = queue->held > 0 ? queue->first : NO_PATH; p != NO_PATH; p = path[p].next)
      if (path[p].origin != v)
        multiflow->demand[multiflow->demands++] = (Demand){path[p].origin, v, path[p].amount};
    *queue = (struct PathQueue){0};
  }
  multiflow->visits = 0;
  multiflow->paths = 0;
}

void multiflow_join(Multiflow *multiflow, Leg first, Leg second, int32_t amount)
{
  if (!begin_step(multiflow, (int32_t[]){STEP_JOIN, amount, first, second}, 4, 1))
    return;
  multiflow->demand[first / 2].amount -= amount;
  multiflow->demand[second / 2].amount -= amount;
  multiflow->demand[multiflow->demands++] =
      (Demand){leg_start(multiflow, first), leg_end(multiflow, second), amount};
}

/* Returns whether a leg exists, may be travelled in its direction, and has at least `amount` left. */
static bool carries(const Multiflow *multiflow, Leg leg, int32_t amount)
{
  return leg >= 0 && leg / 2 < multiflow->demands && multiflow->demand[leg / 2].amount >= amount &&
         !(leg & 1 && multiflow->graph->forward);
}

static bool may_join(const Multiflow *multiflow, Leg first, Leg second, int32_t amount)
{
  return amount > 0 && carries(multiflow, first, amount) && carries(multiflow, second, amount) &&
         leg_end(multiflow, first) == leg_start(multiflow, second) &&
         leg_start(multiflow, first) != leg_end(multiflow, second);
}

Status multiflow_replay(Multiflow *multiflow, const int32_t *step, int64_t words)
{
  while (multiflow->words < words && !multiflow->full) {
    const int32_t *word = step + multiflow->words;
    int64_t left = words - multiflow->words;
    if (word[0] == STEP_SETTLE)
      multiflow_settle(multiflow);
    else if (word[0] == STEP_JOIN && left >= 4 && may_join(multiflow, word[2], word[3], word[1]))
      multiflow_join(multiflow, word[2], word[3], word[1]);
    else if (word[0] >= 0 && word[0] < multiflow->graph->arcs && left >= 2 && word[1] > 0)
      multiflow_move(multiflow, word[0], word[1]);
    else
      return FAIL(BALCUT_UNMET, "the step at word %lld is no move along an arc, and no join of two paths",
                  (long long)multiflow->words);
  }
  return multiflow_check(multiflow);
}

Status multiflow_shorten(Multiflow *multiflow, int64_t words)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = multiflow->graph;
  const int32_t *step = pool_transfer(&multiflow->pool, &pool, multiflow->step);
  int64_t end = MIN(words, multiflow->words);
  int64_t kept = 0;
  for (int64_t at = 0; at < end;) {
    int32_t word = step[at];
    at += word == STEP_SETTLE ? 1 : word == STEP_JOIN ? 4 : 2;
    if (word < 0 && at <= end)
      kept = at;
  }
  multiflow_free(multiflow);
  TRY(multiflow_create(graph, multiflow));
  TRY(multiflow_replay(multiflow, step, kept));
done:
  pool_free(&pool);
  return status;
}

double multiflow_congestion(const Multiflow *multiflow, int32_t *fullest)
{
  double most = 0;
  for (int32_t a = 0; a < multiflow->graph->arcs; a++) {
    if (multiflow->load[a] == 0)
      continue;
    double congestion =
        multiflow->capacity[a] > 0 ? multiflow_load(multiflow, a) / multiflow->capacity[a] : INFINITY;
    if (congestion > most && fullest)
      *fullest = a;
    most = MAX(most, congestion);
  }
  return most;
}
