/* Counts that describe a graph. */
#ifndef BALCUT_GRAPH_STATISTICS_H
#define BALCUT_GRAPH_STATISTICS_H

#include "graph/graph.h"

/* Extremes over no vertices or no edges are 0. */
typedef struct {
  int64_t least_neighbors;
  int64_t most_neighbors;
  double least_weight;
  double most_weight;
  Global isolated;
  Global components;
  Global largest_component; /* in vertices */
} GraphStatistics;

/* Collective. */
Status graph_statistics(const Graph *graph, GraphStatistics *statistics);

#endif
