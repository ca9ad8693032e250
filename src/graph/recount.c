#include "graph/recount.h"

Status graph_recount(const Graph *graph, Side *side, CutCount *cut)
{
  Status status = graph_share(graph, MPI_SIGNED_CHAR, side);
  if (status != BALCUT_OK)
    return status;
  double sums[3] = {0, 0, 0};
  for (Local v = 0; v < graph->owned; v++) {
    sums[side[v]] += graph->measure[v];
    if (graph->forward) {
      for (Arc a = graph->offset[v]; side[v] && a < graph->offset[v + 1]; a++)
        sums[2] += !side[graph->neighbor[a]] * graph->forward[a];
    } else if (side[v]) {
      continue;
    } else if (graph->weight) {
      for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
        sums[2] += side[graph->neighbor[a]] * graph->weight[a];
    } else {
      Arc crossing = 0;
      for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
        crossing += side[graph->neighbor[a]];
      sums[2] += (double)crossing;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, sums, 3, MPI_DOUBLE, MPI_SUM, graph->comm);
  *cut = (CutCount){.weight = sums[2], .measure = {sums[0], sums[1]}};
  return BALCUT_OK;
}
