/* The priority queue of Dijkstra's algorithm, for whole distances below a known reach. Entries wait unsorted
 * in buckets of equal width, and only those of the nearest bucket are kept in a binary heap. With a few
 * entries in each bucket, an operation takes constant time; at worst it takes logarithmic time. No entry may
 * be added that is nearer than the last one taken. */
#ifndef BALCUT_BOUND_KWAY_DISTANCE_QUEUE_H
#define BALCUT_BOUND_KWAY_DISTANCE_QUEUE_H

#include "base/types.h"

enum { QUEUE_BUCKETS = 1 << 16 };

/* A distance in the upper half, and a vertex in the lower, so that visits sort by distance. */
typedef uint64_t Visit;

static inline Visit visit_of(int32_t distance, Local vertex)
{
  return (Visit)distance << 32 | (uint32_t)vertex;
}

static inline int32_t visit_distance(Visit visit)
{
  return (int32_t)(visit >> 32);
}

static inline Local visit_vertex(Visit visit)
{
  return (Local)(uint32_t)visit;
}

/* The caller provides the arrays. All but `first` need room for all entries of one search, and one more. */
typedef struct {
  int32_t *first; /* by bucket: its latest entry, or 0. All are 0 between searches. */
  int32_t *next;  /* by entry: the one before it in its bucket, or 0 */
  Visit *entry;
  Visit *heap; /* heap[0] is 0, and heap[1] the top */
  int32_t entries;
  int32_t waiting; /* in buckets */
  int32_t heaped;
  int64_t open; /* the bucket whose entries are in the heap */
  int shift;    /* a visit's bucket is the visit shifted right by this */
} DistanceQueue;

/* Prepares an empty queue for distances up to `reach`, with at most about `buckets` buckets. */
static inline void queue_start(DistanceQueue *queue, int32_t reach, int64_t buckets)
{
  int bits = 0;
  while (reach >> bits >= MAX(MIN(buckets, QUEUE_BUCKETS), 1))
    bits++;
  queue->shift = 32 + bits;
  queue->entries = 0;
  queue->open = -1;
}

static inline void queue_sift_up(Visit *heap, int32_t at, Visit visit)
{
  for (; heap[at / 2] > visit; at /= 2)
    heap[at] = heap[at / 2];
  heap[at] = visit;
}

static inline void queue_add(DistanceQueue *queue, Visit visit)
{
  int64_t bucket = (int64_t)(visit >> queue->shift);
  if (bucket == queue->open) {
    queue_sift_up(queue->heap, ++queue->heaped, visit);
    return;
  }
  int32_t entry = ++queue->entries;
  queue->entry[entry] = visit;
  queue->next[entry] = queue->first[bucket];
  queue->first[bucket] = entry;
  queue->waiting++;
}

/* Takes the nearest entry into `visit`, or returns false if there is none. Entries that `distance`, by
 * vertex, shows to be outdated are dropped. */
static inline bool queue_take(DistanceQueue *queue, const int32_t *distance, Visit *visit)
{
  Visit *heap = queue->heap;
  do {
    while (queue->heaped == 0) {
      if (queue->waiting == 0)
        return false;
      int32_t entry = queue->first[++queue->open];
      for (queue->first[queue->open] = 0; entry > 0; entry = queue->next[entry], queue->waiting--)
        if (distance[visit_vertex(queue->entry[entry])] == visit_distance(queue->entry[entry]))
          queue_sift_up(heap, ++queue->heaped, queue->entry[entry]);
    }
    *visit = heap[1];
    int32_t count = queue->heaped--;
    int32_t at = 1;
    for (int64_t child = 2; child < count; child = 2 * (int64_t)at) {
      child += heap[child + 1] < heap[child];
      heap[at] = heap[child];
      at = (int32_t)child;
    }
    queue_sift_up(heap, at, heap[count]);
  } while (distance[visit_vertex(*visit)] != visit_distance(*visit));
  return true;
}

#endif
