/* Dijkstra's search, with a queue of two levels. A vertex waits in a bucket, chosen by the leading bits of
 * its distance, and only the nearest bucket is kept in a heap. So the heap is small, and an entry that a
 * shorter path has outdated seldom enters it. */
#include "bound/routing/tree.h"

#include <math.h>
#include <string.h>

/* The work for each vertex, arc and branch of a tree, from its search to its loads. */
static const double VERTEX_WORK = 110;
static const double ARC_WORK = 5;
static const double BRANCH_WORK = 14;

typedef struct {
  int32_t *bucket; /* the first entry of each, or -1 */
  Queued *queued;
  uint64_t *heap; /* from index 1; a key is a distance and then a vertex */
  int32_t entries;
  size_t heaped;
  int shift;       /* a distance's bucket is found by dropping this many bits */
  int32_t current; /* the bucket that is in the heap */
  int32_t last;    /* the bucket that takes all larger distances too */
} Queue;

double tree_work(double vertices, double arcs, double branches)
{
  return VERTEX_WORK * vertices + ARC_WORK * arcs + BRANCH_WORK * branches;
}

Status tree_create(const TreeGraph *rows, Tree *tree)
{
  *tree = (Tree){.rows = rows};
  tree->edge = POOL_NEW(&tree->pool, int32_t, rows->offset[rows->owned]);
  tree->reached = POOL_NEW(&tree->pool, Reached, (int64_t)rows->owned + 1);
  tree->distance = POOL_NEW(&tree->pool, int32_t, rows->owned);
  tree->branch = POOL_NEW(&tree->pool, Branch, (int64_t)rows->edges + 1);
  tree->rate = POOL_NEW(&tree->pool, double, rows->owned);
  tree->bucket = POOL_NEW(&tree->pool, int32_t, rows->owned);
  tree->queued = POOL_NEW(&tree->pool, Queued, (int64_t)rows->edges + 1);
  tree->heap = POOL_NEW(&tree->pool, uint64_t, (int64_t)rows->edges + 3);
  Status status = pool_check(&tree->pool);
  for (Local v = 0; status == BALCUT_OK && v < rows->owned; v++)
    for (int32_t e = rows->first_edge[v]; e < rows->first_edge[v + 1]; e++)
      tree->edge[tree_graph_arc(rows, v, e)] = tree->edge[rows->twin[e]] = e;
  return status;
}

static inline void sift_up(uint64_t *heap, size_t at, uint64_t key)
{
  for (; heap[at / 2] > key; at /= 2)
    heap[at] = heap[at / 2];
  heap[at] = key;
}

static inline void enqueue(Queue *queue, Local v, int32_t distance)
{
  int32_t bucket = MIN(distance >> queue->shift, queue->last);
  if (bucket == queue->current) {
    sift_up(queue->heap, ++queue->heaped, (uint64_t)distance << 32 | (uint32_t)v);
  } else {
    queue->queued[queue->entries] = (Queued){v, queue->bucket[bucket]};
    queue->bucket[bucket] = queue->entries++;
  }
}

/* Moves on to the next bucket that holds a vertex which is still as far as that. Returns false if none does.
 */
static inline bool refill(Queue *queue, const int32_t *distance)
{
  while (queue->heaped == 0 && queue->current < queue->last)
    for (int32_t i = queue->bucket[++queue->current]; i >= 0; i = queue->queued[i].next) {
      Local v = queue->queued[i].vertex;
      if (distance[v] >> queue->shift >= queue->current)
        sift_up(queue->heap, ++queue->heaped, (uint64_t)distance[v] << 32 | (uint32_t)v);
    }
  return queue->heaped > 0;
}

/* Removes and returns the least key. The hole sinks to the bottom of the heap, which needs no branch that
 * could be mispredicted, and the last key is sifted up from there. */
static inline uint64_t dequeue(Queue *queue)
{
  uint64_t *heap = queue->heap;
  uint64_t least = heap[1];
  size_t at = 1;
  for (size_t child = 2; child < queue->heaped; child = 2 * at) {
    child += heap[child + 1] < heap[child];
    heap[at] = heap[child];
    at = child;
  }
  sift_up(heap, at, heap[queue->heaped--]);
  return least;
}

static Queue empty_queue(Tree *tree, int32_t reach)
{
  Queue queue = {tree->bucket, tree->queued, tree->heap, .last = tree->rows->owned / 2};
  while (reach >> queue.shift > queue.last)
    queue.shift++;
  memset(queue.bucket, -1, ((size_t)queue.last + 1) * sizeof *queue.bucket);
  queue.heap[0] = 0;
  return queue;
}

void tree_search(Tree *tree, Local root, int32_t radius, int32_t reach)
{
  const TreeGraph *rows = tree->rows;
  const TreeArc *restrict arc = rows->arc;
  int32_t *restrict distance = tree->distance;
  Branch *restrict branch = tree->branch;
  for (Local v = 0; v < rows->owned; v++)
    distance[v] = radius + 1;
  Queue queue = empty_queue(tree, reach);
  enqueue(&queue, root, distance[root] = 0);
  Local count = 0;
  int32_t branches = 0;
  /* A vertex that was queued twice in one bucket leaves the heap twice in a row, with the same key. */
  for (uint64_t previous = UINT64_MAX; refill(&queue, distance);) {
    uint64_t key = dequeue(&queue);
    const Local v = (Local)(uint32_t)key;
    const int32_t own = distance[v];
    if (key >> 32 != (uint64_t)own || key == previous)
      continue;
    previous = key;
    tree->reached[count++] = (Reached){v, own, branches};
    for (int32_t a = rows->offset[v], end = rows->offset[v + 1]; a < end; a++) {
      TreeArc next = arc[a];
      int32_t drop = own - distance[next.head];
      branch[branches] = (Branch){a, drop};
      /* This keeps every arc with positive odds, which tree_carry() then computes from the drop. */
      branches += 9 * (int64_t)drop > next.length;
      if (drop + next.length < 0)
        enqueue(&queue, next.head, distance[next.head] = own + next.length);
    }
  }
  tree->reached[count].first_branch = branches;
  tree->count = count;
  tree->work += tree_work(rows->owned, rows->offset[rows->owned], branches);
}

bool tree_carry(Tree *tree)
{
  const TreeGraph *rows = tree->rows;
  const Reached *reached = tree->reached;
  Branch *restrict branch = tree->branch;
  double *restrict rate = tree->rate;
  for (int32_t b = 0; b < reached[tree->count].first_branch; b++)
    branch[b].odds = tree_odds(branch[b].odds, tree_pace(rows->arc[branch[b].arc].length));
  memcpy(rate, rows->mass, (size_t)rows->owned * sizeof *rate);
  double served = rows->mass[reached[0].vertex];
  for (Local i = tree->count - 1; i > 0; i--) {
    Local v = reached[i].vertex;
    int64_t sum = 0;
    for (int32_t b = reached[i].first_branch; b < reached[i + 1].first_branch; b++)
      sum += branch[b].odds;
    double own = rate[v] = ceil(rate[v] / (double)sum);
    for (int32_t b = reached[i].first_branch; b < reached[i + 1].first_branch; b++)
      rate[rows->arc[branch[b].arc].head] += own * branch[b].odds;
    served += rows->mass[v];
  }
  tree->served = served;
  return rate[reached[0].vertex] >= served;
}

void tree_add_loads(Tree *tree, double weight, double *load)
{
  const Reached *reached = tree->reached;
  for (Local i = 1; i < tree->count; i++) {
    double rate = tree->rate[reached[i].vertex];
    for (int32_t b = reached[i].first_branch; b < reached[i + 1].first_branch; b++)
      load[tree->edge[tree->branch[b].arc]] += ceil(rate * tree->branch[b].odds * weight);
  }
}

void tree_weigh(Tree *tree, const double *price, double *widest, double *cost)
{
  const Reached *reached = tree->reached;
  *widest = *cost = 0;
  for (Local i = 1; i < tree->count; i++) {
    double rate = tree->rate[reached[i].vertex];
    for (int32_t b = reached[i].first_branch; b < reached[i + 1].first_branch; b++) {
      double flow = rate * tree->branch[b].odds;
      *widest = MAX(*widest, flow * price[tree->edge[tree->branch[b].arc]]);
      *cost += flow * tree->rows->arc[tree->branch[b].arc].length;
    }
  }
}
