#include "bound/spectral/tempering.h"

#include "comm/exchange.h"

#include <math.h>

/* Collective. Gives the graph weights and degrees of its own, under the cap. Its measure stays as it is. */
static Status cap_weights(double cap, TemperedGraph *tempered)
{
  Graph *graph = &tempered->graph;
  double *weight = POOL_NEW(&tempered->pool, double, graph->offset[graph->owned]);
  double *degree = POOL_ZERO(&tempered->pool, double, graph->owned);
  Status status = pool_agree(&tempered->pool, graph->comm);
  if (status != BALCUT_OK)
    return status;
  double volume = 0;
  for (Local v = 0; v < graph->owned; v++) {
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++) {
      weight[a] = MIN(graph_weight(graph, a), cap);
      degree[v] += weight[a];
    }
    volume += degree[v];
  }
  graph->weight = weight;
  graph->degree = degree;
  graph->volume = all_sum(graph->comm, volume);
  return BALCUT_OK;
}

/* Collective. Gives the graph a measure of its own, which is at least `per_degree` times the degree. */
static Status raise_measures(double per_degree, TemperedGraph *tempered)
{
  Graph *graph = &tempered->graph;
  double *measure = POOL_NEW(&tempered->pool, double, graph->owned);
  Status status = pool_agree(&tempered->pool, graph->comm);
  if (status != BALCUT_OK)
    return status;
  double total = 0;
  for (Local v = 0; v < graph->owned; v++) {
    measure[v] = MAX(graph->measure[v], per_degree * graph->degree[v]);
    total += measure[v];
  }
  graph->measure = measure;
  graph->total = all_sum(graph->comm, total);
  return BALCUT_OK;
}

Status tempering_apply(const Graph *graph, Tempering tempering, double balance, TemperedGraph *tempered)
{
  Status status = BALCUT_OK;
  *tempered = (TemperedGraph){.graph = *graph, .balance = balance};
  if (!tempering_is_set(tempering))
    return BALCUT_OK;
  bool valid = tempering.weight_cap >= 0 && isfinite(tempering.weight_cap) && tempering.measure_floor >= 0 &&
               isfinite(tempering.measure_floor);
  if (valid && tempering.weight_cap > 0)
    TRY(cap_weights(tempering.weight_cap, tempered));
  if (valid && tempering.measure_floor > 0)
    TRY(raise_measures(tempering.measure_floor, tempered));
  if (!valid || graph_check_range(&tempered->graph) != BALCUT_OK)
    TRY(FAIL(BALCUT_UNMET, "the cap %g on the weights or the floor %g under the measure is out of range",
             tempering.weight_cap, tempering.measure_floor));
  tempered->balance = balance * (graph->total / tempered->graph.total);
done:
  return status;
}
