#include "bound/expansion.h"

#include "bound/certificate.h"
#include "sketch/floor.h"

#include <float.h>

/* Lanczos gets this many products per square root of top / eigenvalue. */
static const double PROVER_PRODUCTS = 30;

/* In a connected graph every cut has an edge, and its smaller side at most half the measure. */
static double by_lightest_edge(const Graph *graph)
{
  double lightest = graph->weight ? INFINITY : 1;
  for (Arc a = 0; graph->weight && a < graph->offset[graph->owned]; a++)
    lightest = MIN(lightest, graph->weight[a]);
  return -all_max(graph->comm, -lightest) / (graph->total / 2);
}

/* In Gray's order, one vertex moves from each cut to the next. The last vertex stays on side 0. */
double expansion_by_counting(const Graph *graph, uint32_t *sparsest)
{
  uint32_t cuts = UINT32_C(1) << (graph->owned - 1);
  double rounding = 4 * DBL_EPSILON * cuts * graph->total;
  double least = INFINITY;
  double weight = 0;
  double measure = 0;
  uint32_t side = 0;
  for (uint32_t step = 1; step < cuts; step++) {
    Local v = __builtin_ctz(step);
    side ^= UINT32_C(1) << v;
    measure += side >> v & 1 ? graph->measure[v] : -graph->measure[v];
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
      weight +=
          (side >> v ^ side >> graph->neighbor[a]) & 1 ? graph_weight(graph, a) : -graph_weight(graph, a);
    double conductance = (weight - rounding) / (MIN(measure, graph->total - measure) + 2 * rounding);
    if (conductance < least) {
      least = conductance;
      *sparsest = side;
    }
  }
  return least;
}

/* Cheeger's easy direction: no conductance is below half the least eigenvalue. */
static Status by_eigenvalue(const Graph *graph, const ExpansionGoal *goal, double rounding,
                            Expansion *expansion)
{
  Status status = BALCUT_OK;
  Operator op = {0};
  TRY(operator_create(graph, INFINITY, &op));
  double alpha = 2 * goal->wanted / rounding * (1 + 4 * DBL_EPSILON);
  double patience = (goal->checking ? FLOOR_CHECKING_PRODUCTS : PROVER_PRODUCTS) * sqrt(1 + op.top / alpha);
  FloorGoal floor_goal = {.enough = alpha,
                          .useless = alpha,
                          .products = (int64_t)MIN(patience, 1e9),
                          .checking = goal->checking,
                          .seed = goal->seed};
  Floor floor;
  TRY(floor_find(&op, &floor_goal, &floor));
  expansion->products += op.products;
  if (floor.floor / 2 * rounding > expansion->bound) {
    expansion->bound = floor.floor / 2 * rounding;
    expansion->failure_probability = floor.failure_probability;
  }
done:
  operator_free(&op);
  return status;
}

Status expansion_prove(const Graph *graph, const ExpansionGoal *goal, Expansion *expansion)
{
  *expansion = (Expansion){.bound = 1};
  if (graph->vertices == 1)
    return BALCUT_OK;
  double rounding = goal->checking ? 1 - 1e-9 : BOUND_ROUNDING;
  expansion->bound = by_lightest_edge(graph) * rounding;
  if (graph->vertices <= EXHAUSTIVE_VERTICES && graph->ranks == 1) {
    uint32_t sparsest;
    double counted = expansion_by_counting(graph, &sparsest) * rounding;
    expansion->bound = MAX(expansion->bound, counted);
    return BALCUT_OK;
  }
  return expansion->bound >= goal->wanted ? BALCUT_OK : by_eigenvalue(graph, goal, rounding, expansion);
}
