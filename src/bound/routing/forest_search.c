/* Shortest paths from LANES roots at once, by the method of Bellman and Ford. A vertex whose distance has
 * fallen in any lane is marked, and on its next visit offers all its distances to its neighbours. Sweeps go
 * up and down in turn, so each one follows a path for as long as its vertices' numbers rise or fall.
 *
 * Reference: J. Y. Yen, "An algorithm for finding shortest routes from all source nodes to a given
 * destination in general networks", Quarterly of Applied Mathematics 27, 1970. */
#include "bound/routing/forest_sweeps.h"

/* The work of a visit, and of each of its arcs. */
static const double VISIT_WORK = 20;
static const double ARC_WORK = 5;

/* Lowers `distance` to `offered` + `length` where that is less, and returns whether it was in any lane. */
static inline bool relax(int32_t *restrict distance, const int32_t *restrict offered, int32_t length)
{
  int32_t fallen = 0;
  EACH_LANE {
    int32_t least = MIN(distance[l], offered[l] + length);
    fallen |= least ^ distance[l];
    distance[l] = least;
  }
  return fallen != 0;
}

FOR_EACH_PROCESSOR static double sweep_distances(Forest *forest, int step)
{
  const int32_t *offset = forest->rows->offset;
  const TreeArc *arc = forest->rows->arc;
  LaneCounts *distance = forest->distance;
  uint8_t *marked = forest->marked;
  int64_t visits = 0;
  int64_t arcs = 0;
  for (Local v = step > 0 ? 0 : forest->rows->owned - 1; (v = forest_next(forest, v, step)) >= 0; v += step) {
    LaneCounts own;
    EACH_LANE
      own[l] = distance[v][l];
    for (int32_t a = offset[v], end = offset[v + 1]; a < end; a++) {
      TreeArc next = arc[a];
      marked[next.head] |= relax(distance[next.head], own, next.length);
    }
    visits++;
    arcs += offset[v + 1] - offset[v];
  }
  return VISIT_WORK * (double)visits + ARC_WORK * (double)arcs;
}

static void tell_distances(Forest *forest, Local ghost, GhostNews *news)
{
  memcpy(news->counts, forest->distance[ghost], sizeof news->counts);
}

static void hear_distances(Forest *forest, const GhostNews *news)
{
  forest->marked[news->vertex] |= relax(forest->distance[news->vertex], news->counts, 0);
}

Status forest_search(Forest *forest)
{
  static const ForestPhase SEARCH = {sweep_distances, tell_distances, hear_distances,
                                     offsetof(GhostNews, amounts), -1};
  LaneCounts beyond;
  EACH_LANE
    beyond[l] = forest->radius[l] + 1;
  for (Local v = 0; v < forest->rows->span; v++)
    memcpy(forest->distance[v], beyond, sizeof beyond);
  EACH_LANE {
    Local root = tree_graph_find(forest->rows, forest->root[l]);
    if (root >= 0) {
      forest->distance[root][l] = 0;
      forest->marked[root] = 1;
    }
  }
  return forest_run(forest, &SEARCH);
}
