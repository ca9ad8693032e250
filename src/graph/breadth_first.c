#include "graph/breadth_first.h"

void graph_number_breadth_first(const Graph *graph, Local start, Local *place, Local *order)
{
  for (Local v = 0; v < graph_span(graph); v++)
    place[v] = v < graph->owned ? -1 : v;
  for (Local next = 0, end = 0; end < graph->owned; start = (start + 1) % graph->owned) {
    if (place[start] < 0)
      order[place[start] = end++] = start;
    for (; next < end; next++)
      for (Arc a = graph->offset[order[next]]; a < graph->offset[order[next] + 1]; a++)
        if (place[graph->neighbor[a]] < 0)
          order[place[graph->neighbor[a]] = end++] = graph->neighbor[a];
  }
}
