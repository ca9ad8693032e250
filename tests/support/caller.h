/* What a caller of the public API holds: a small graph in arrays, options, and figures of results. */
#ifndef BALCUT_TESTS_CALLER_H
#define BALCUT_TESTS_CALLER_H

#include "support/harness.h"

#include <balcut/balcut.h>

/* Two rings of RING vertices, each with a chord at every vertex, joined by the edge between 0 and RING. */
enum { RING = 12, VERTICES = 2 * RING, EDGES = 3 * RING + 1, MOST_RANKS = 8 };

typedef struct {
  MPI_Comm comm;
  int rank;
  int ranks;
  int64_t first; /* from 0 */
  int64_t count;
  int64_t vtxdist[MOST_RANKS + 1];
  int64_t xadj[VERTICES + 1];
  int64_t adjncy[2 * EDGES];
  int64_t vwgt[VERTICES];
  int64_t adjwgt[2 * EDGES];
} Arrays;

/* Names and values in turn, up to a NULL name. */
#define OPTIONS(...) options_of((const char *[]){__VA_ARGS__, NULL})

/* The shares are uneven, so that the library moves rows; of three ranks the second has none. */
Arrays arrays_on(MPI_Comm comm, int base);

/* Valid until the next call. */
BalcutOptions *options_of(const char *const *words);

double number_of(const BalcutResult *result, const char *key);

/* Each ring has one label of its own, in the caller's distribution. */
void assert_rings(const Arrays *a, BalcutResult **result);

#endif
