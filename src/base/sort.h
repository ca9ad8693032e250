/* Sorting by 64-bit key, and sets of global indices. */
#ifndef BALCUT_BASE_SORT_H
#define BALCUT_BASE_SORT_H

#include "base/pool.h"

#include <string.h>

typedef struct {
  uint64_t key;
  int64_t value;
} Keyed;

/* Sorts by ascending key, stably, in linear time. `scratch` holds as many items. */
void sort_keyed(Keyed *items, int64_t count, Keyed *scratch);

/* A key that sorts as the number does. */
static inline uint64_t sort_key_of(double number)
{
  uint64_t bits;
  memcpy(&bits, &number, sizeof bits);
  return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

/* Numbers the distinct members of a stream of non-negative indices in order of first appearance. */
typedef struct {
  Pool pool;
  Global *member; /* by number */
  Local count;
  Local *table;
  int bits;
} IndexSet;

/* The number of `index`, which is added if new. Gives 0 once memory has run out: check the set's pool. */
Local index_set_add(IndexSet *set, Global index);

/* The number of `index`, or -1. */
Local index_set_find(const IndexSet *set, Global index);

#endif
