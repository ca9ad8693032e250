#include "bound/electrical/theorem.h"

#include "bound/overload/overload.h"
#include "comm/exchange.h"

#include <float.h>
#include <math.h>

/* A relative margin for the congestion, which is summed in single precision over up to MOST_COLUMNS terms,
 * and for the sums of measures. */
static const double MARGIN = 1e-4;

double theorem_credit(const ElectricalFlows *flows, ElectricalGoal goal, int32_t source)
{
  const RegionTree *tree = &flows->tree;
  double limit = goal.part_limit / flows->ordered.graph.total * (1 + MARGIN);
  double mass = tree->mass[tree->first[tree->first_level] + source];
  return mass > limit ? 1 - limit / mass : 0;
}

double theorem_crossing_share(const ElectricalFlows *flows, ElectricalGoal goal)
{
  const RegionTree *tree = &flows->tree;
  if (goal.part_limit == 0)
    return goal.balance;
  double crossing = 0;
  for (int32_t i = 0; i < region_count(tree, tree->first_level); i++)
    crossing += tree->weight[tree->first[tree->first_level] + i] * theorem_credit(flows, goal, i);
  return crossing / tree->weight[0];
}

/* Returns a congestion, raised by all that its sum may have lost. */
static double raised(float congestion)
{
  return (congestion + MOST_COLUMNS * (double)FLT_MIN) * (1 + MARGIN);
}

/* Collective. Counts the edges by congestion, with weights that are shares of the heaviest. */
static void count_edges(const ElectricalFlows *flows, Overload *overload)
{
  const Graph *graph = &flows->ordered.graph;
  float peak = 0;
  bool broken = false;
  for (Arc a = 0; a < graph->offset[graph->owned]; a++) {
    peak = MAX(peak, flows->congestion[a]);
    broken |= !(flows->congestion[a] <= FLT_MAX);
  }
  overload_start(overload, all_max(graph->comm, broken ? INFINITY : raised(peak)));
  const double half = 0.5 / flows->heaviest;
  for (Arc a = 0; a < graph->offset[graph->owned]; a++)
    overload_add(overload, raised(flows->congestion[a]), half * graph_weight(graph, a));
  overload_sum(overload, graph->comm);
}

/* Collective. Returns the least flow across a cut of the balance, over the share of its smaller side. */
static double cut_throughput(const ElectricalFlows *flows, double balance)
{
  const Graph *graph = &flows->ordered.graph;
  double left_out = 0;
  for (Local v = 0; v < graph->owned; v++)
    left_out += flows->leaf[v] == LEFT_OUT ? graph->measure[v] / graph->total : 0;
  left_out = all_sum(graph->comm, left_out) * (1 + MARGIN);
  double served = left_out == 0 ? 1 : left_out < balance ? 1 - left_out / balance : 0;
  return flows->tree.weight[0] * served / flows->tree.mass[0];
}

static double finite_or_0(double bound)
{
  return isfinite(bound) && bound > 0 ? bound : 0;
}

RoutingOutcome theorem_apply(const ElectricalFlows *flows, ElectricalGoal goal, double set_aside,
                             Residuals residuals)
{
  Overload overload;
  count_edges(flows, &overload);
  double throughput;
  double loss = residuals.shortfall;
  double side = 1;
  double scale = flows->heaviest;
  if (goal.part_limit > 0) {
    throughput = theorem_crossing_share(flows, goal) * flows->tree.weight[0];
  } else {
    throughput = flows->tree.first_level == 0 ? cut_throughput(flows, goal.balance) : 0;
    side = goal.balance * (1 - MARGIN);
    loss = side > 0 ? MIN(loss / side, residuals.relative) : residuals.relative;
    scale /= flows->ordered.graph.total;
  }
  bool sound = isfinite(overload.peak) && isfinite(residuals.shortfall);
  throughput *= sound ? 1 - MARGIN : 0;
  double net = throughput - loss * (1 + MARGIN);
  return (RoutingOutcome){
      .finished = true,
      .converged = !residuals.missed,
      .bound = finite_or_0(scale * overload_bound(&overload, net, side, OVERLOAD_VERIFYING)),
      .exact_bound = finite_or_0(scale * overload_bound(&overload, throughput, side, OVERLOAD_VERIFYING)),
      .unit_bound = scale * throughput,
      .stated_bound = finite_or_0(
          scale * overload_bound(&overload, throughput * (1 - set_aside), side, OVERLOAD_PROVING))};
}
