/* The loop that both phases of a forest run: visit marked vertices, which may mark others, until no rank has
 * any left. */
#ifndef BALCUT_BOUND_ROUTING_FOREST_SWEEPS_H
#define BALCUT_BOUND_ROUTING_FOREST_SWEEPS_H

#include "bound/routing/forest.h"

#include <string.h>

/* What a rank tells the owner of one of its ghosts. A phase without amounts sends only the start of it. */
typedef struct {
  int64_t vertex; /* as the owner numbers it */
  LaneCounts counts;
  LaneAmounts amounts;
} GhostNews;

typedef struct {
  /* Visits the marked owned vertices in ascending order if `step` is 1, and descending if it is -1. Returns
   * its work, which is 0 only if none was marked. */
  double (*sweep)(Forest *forest, int step);
  void (*tell)(Forest *forest, Local ghost, GhostNews *news);
  void (*hear)(Forest *forest, const GhostNews *news);
  size_t news_bytes;
  int first_step;
} ForestPhase;

/* Collective. Sweeps up and down in turn, and sends the news of marked ghosts to their owners, until nothing
 * is marked. */
Status forest_run(Forest *forest, const ForestPhase *phase);

/* Unmarks and returns the first marked owned vertex from v on, in the direction `step`; or returns -1. It
 * skips eight unmarked vertices at a time, so the last sweeps, which visit few, cost little. */
static inline Local forest_next(const Forest *forest, Local v, int step)
{
  uint8_t *marked = forest->marked;
  const Local owned = forest->rows->owned;
  while (v >= 0 && v < owned) {
    if (marked[v]) {
      marked[v] = 0;
      return v;
    }
    uint64_t eight;
    memcpy(&eight, marked + (v & ~7), sizeof eight);
    v = eight ? v + step : step > 0 ? (v | 7) + 1 : (v & ~7) - 1;
  }
  return -1;
}

#endif
