/* The sources share no edges, so each one's flows can be scaled without a new solve. An edge's price is the
 * eighth power of its congestion. A source's price for a unit of credit then grows with the eighth power of
 * its scale, which tells the scale at which it would have the mean price. */
#include "bound/electrical/sources.h"

#include "bound/electrical/theorem.h"

#include <math.h>

static const double PRICE_POWER = 8;
/* A few outliers must not set a source's price, so an edge's congestion counts up to this many times that of
 * the hot edges. */
static const float MOST_PRICE_RATIO = 1.2F;
static const double MOST_FACTOR = 2; /* by which one call raises or lowers a source's weight */
/* A source that fits into one part is priced as if it had this credit. */
static const double LEAST_CREDIT = 1e-3;
static const double ARC_WORK = 4;

/* Collective. Sums, by source, the edges' prices times their loads. */
static void price_sources(const ElectricalFlows *flows, const int32_t *source, float hot, double *price)
{
  const Graph *graph = &flows->ordered.graph;
  for (Local v = 0; v < graph->owned; v++) {
    double sum = 0;
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++) {
      float ratio = flows->congestion[a] / hot;
      double power = MIN(ratio, MOST_PRICE_RATIO);
      power *= power;
      power *= power;
      sum += power * power * ratio * graph_weight(graph, a);
    }
    if (source[v] != LEFT_OUT)
      price[source[v]] += sum / flows->heaviest;
  }
  MPI_Allreduce(MPI_IN_PLACE, price, region_count(&flows->tree, flows->tree.first_level), MPI_DOUBLE, MPI_SUM,
                graph->comm);
}

/* Turns the sources' prices into their factors, which keep the sum of all weights. */
static void choose_factors(const ElectricalFlows *flows, ElectricalGoal goal, double *price)
{
  const RegionTree *tree = &flows->tree;
  const double *weight = tree->weight + tree->first[tree->first_level];
  int32_t sources = region_count(tree, tree->first_level);
  double mean = 0;
  for (int32_t i = 0; i < sources; i++)
    mean += price[i];
  mean /= tree->weight[0] * MAX(theorem_crossing_share(flows, goal), LEAST_CREDIT);
  double sum = 0;
  for (int32_t i = 0; i < sources; i++) {
    double credit = weight[i] * MAX(theorem_credit(flows, goal, i), LEAST_CREDIT);
    double factor = price[i] > 0 ? pow(mean * credit / price[i], 1 / PRICE_POWER) : 1;
    price[i] = MIN(MAX(factor, 1 / MOST_FACTOR), MOST_FACTOR);
    sum += price[i] * weight[i];
  }
  for (int32_t i = 0; i < sources; i++)
    price[i] *= tree->weight[0] / sum;
}

Status sources_balance(ElectricalFlows *flows, ElectricalGoal goal, float hot)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = &flows->ordered.graph;
  RegionTree *tree = &flows->tree;
  int32_t *source = POOL_NEW(&pool, int32_t, graph_span(graph));
  double *factor = POOL_ZERO(&pool, double, region_count(tree, tree->first_level));
  TRY(pool_agree(&pool, graph->comm));
  flows_find_regions(flows, tree->first_level, source);
  price_sources(flows, source, hot, factor);
  choose_factors(flows, goal, factor);
  for (int32_t i = 0; i < region_count(tree, tree->levels); i++)
    tree->weight[tree->first[tree->levels] + i] *= factor[i / region_leaves(tree, tree->first_level)];
  flows_sum_weights(flows);
  /* An edge between two sources has no flow, so both of its arcs keep the congestion 0. */
  for (Local v = 0; v < graph->owned; v++)
    for (Arc a = graph->offset[v]; source[v] != LEFT_OUT && a < graph->offset[v + 1]; a++)
      flows->congestion[a] *= (float)factor[source[v]];
  flows->work += ARC_WORK * (double)graph->arcs;
done:
  pool_free(&pool);
  return status;
}
