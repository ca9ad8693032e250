#include "bound/expansion.h"

#include "bound/certificate.h"
#include "bound/routing/seeded/seeded_router.h"
#include "linalg/eigen/eigen_bound.h"

#include <float.h>

/* A prover gives Lanczos this many times sqrt(top / eigenvalue) products. */
static const double PROVER_PRODUCTS = 30;
/* Stored certificates are replayed with ROUTER_BYTES and ROUTER_BATCH, so like the routing recipe they must
 * not change. */
static const double ROUTER_BYTES = 128e6;
enum { ROUTER_BATCH = 2 };
/* From this round on, at each power of two, a prover judges whether routing can still succeed. */
enum { FIRST_JUDGED_ROUND = 16 };
/* A rule of thumb: a prover needs one round of routing for every this many edges in a cut of the wanted
 * conductance. */
static const double CUT_EDGES_PER_ROUND = 4;

/* Collective. In a connected graph every cut has at least one edge, and its smaller side has at most half of
 * the measure. That bounds its conductance. */
static double by_lightest_edge(const Graph *graph)
{
  double lightest = graph->weight ? INFINITY : 1;
  for (Arc a = 0; graph->weight && a < graph->offset[graph->owned]; a++)
    lightest = MIN(lightest, graph->weight[a]);
  return -all_max(graph->comm, -lightest) / (graph->total / 2);
}

/* The cuts are visited in Gray code order, so that each differs from the one before in a single vertex. The
 * last vertex always stays on side 0. */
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

/* Collective. Uses the easy direction of Cheeger's inequality: no cut has a conductance below half the least
 * eigenvalue of the operator. */
static Status by_eigenvalue(const Graph *graph, const ExpansionGoal *goal, double rounding,
                            Expansion *expansion)
{
  Status status = BALCUT_OK;
  Operator op = {0};
  TRY(operator_create(graph, INFINITY, &op));
  double alpha = 2 * goal->wanted / rounding * (1 + 4 * DBL_EPSILON);
  double most_products =
      (goal->checking ? EIGEN_CHECKING_PRODUCTS : PROVER_PRODUCTS) * sqrt(1 + op.top / alpha);
  EigenBoundGoal eigen_goal = {.enough = alpha,
                               .useless = alpha,
                               .products = (int64_t)MIN(most_products, 1e9),
                               .checking = goal->checking,
                               .seed = goal->seed};
  EigenBound eigen;
  TRY(eigen_bound_find(&op, &eigen_goal, &eigen));
  expansion->products += op.products;
  if (eigen.lower / 2 * rounding > expansion->bound) {
    expansion->bound = eigen.lower / 2 * rounding;
    expansion->failure_probability = eigen.failure_probability;
  }
done:
  operator_free(&op);
  return status;
}

bool expansion_can_route(const Graph *graph, const ExpansionGoal *goal)
{
  double cut_edges = goal->wanted * graph->total / 2 * (double)graph->arcs / graph->volume;
  return goal->rounds > 0 && seeded_router_bytes(graph) <= ROUTER_BYTES &&
         (goal->gather_bytes == 0 || seeded_router_bytes(graph) <= goal->gather_bytes) &&
         (goal->checking || cut_edges <= CUT_EDGES_PER_ROUND * (double)goal->rounds);
}

Status expansion_by_routing(const Graph *graph, const ExpansionGoal *goal, Expansion *expansion)
{
  Status status = BALCUT_OK;
  SeededRouter router = {0};
  if (!expansion_can_route(graph, goal))
    return BALCUT_OK;
  TRY(seeded_router_create(graph, 0, 0, ROUTER_BATCH, &router));
  double earlier = 0;
  for (int64_t round = 1; round <= goal->rounds && expansion->bound < goal->wanted; round++) {
    TRY(seeded_router_round(&router));
    double bound = seeded_router_bound(&router) * (goal->checking ? 1 : BOUND_ROUNDING);
    if (bound > expansion->bound)
      *expansion = (Expansion){.bound = bound, .products = expansion->products};
    if (goal->checking || round < FIRST_JUDGED_ROUND / 2 || (round & (round - 1)) != 0)
      continue;
    /* Each doubling of the rounds usually raises the bound by a smaller factor than the one before. So give
     * up if even the last factor, repeated for all remaining doublings, would fall short. */
    double doublings = log2((double)goal->rounds / (double)round);
    if (round >= FIRST_JUDGED_ROUND && bound * pow(MAX(bound / earlier, 1), doublings) < goal->wanted)
      break;
    earlier = bound;
  }
done:
  seeded_router_free(&router);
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
  Status status =
      expansion->bound >= goal->wanted ? BALCUT_OK : by_eigenvalue(graph, goal, rounding, expansion);
  return status != BALCUT_OK || expansion->bound >= goal->wanted
             ? status
             : expansion_by_routing(graph, goal, expansion);
}
