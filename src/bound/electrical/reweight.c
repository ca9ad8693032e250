/* Iteratively reweighted least squares for the congestion.
 *
 * An edge's resistance is multiplied by a power of its congestion, so that flows avoid the edges that limit
 * the bound. Each round also forgets a share of the past, which keeps the resistances within a range that the
 * solver can handle. At rest, the resistance is then a high power of the congestion, as it is where the flows
 * minimise a high norm of it. The resistances also price the roots, and a root whose flow is dear loses
 * weight.
 *
 * Reference: P. Christiano, J. Kelner, A. Madry, D. Spielman and S.-H. Teng, "Electrical flows, Laplacian
 * systems, and faster approximation of maximum flow in undirected graphs", STOC 2011. */
#include "bound/electrical/reweight.h"

#include "bound/electrical/sources.h"

#include <math.h>
#include <string.h>

/* The work of pricing, for each block, and of the rest, for each arc. */
static const double PRICING_ARC_WORK = 3;
static const double CODE_ARC_WORK = 3;
/* Resistances lie within this many octaves below and above that of a hot edge. */
enum { OCTAVES_BELOW = 8, OCTAVES_ABOVE = 8, MIDDLE_CODE = OCTAVES_BELOW * CODES_PER_OCTAVE };
/* A resistance is multiplied by a power of the edge's congestion over that of the hot edges. That power falls
 * from FIRST_STEP towards half of it; a power of 2 oscillates. The ratio is held above LEAST_RATIO, because
 * an edge that suddenly conducts far better than its neighbours becomes an outlier. The last step cannot be
 * corrected, so it is more careful. */
static const double FIRST_STEP = 1.4;
static const double STEP_ROUNDS = 20; /* after which the step has fallen halfway */
static const float LEAST_RATIO = 0.4F;
static const double LAST_STEP_SHARE = 0.9;
static const float LAST_LEAST_RATIO = 0.75F;
/* The share of the logarithm of a resistance that the first round forgets, and the rounds after which that
 * share has halved. The less is forgotten, the higher is the norm that the flows minimise. */
static const double FORGOTTEN_SHARE = 0.05;
static const double FORGETTING_ROUNDS = 10;
/* An edge's price is the same ratio, held within these limits, to a power that rises likewise: first 8, then
 * 16 and 32 from these rounds on. */
static const float LEAST_PRICE_RATIO = 0.3F;
static const float MOST_PRICE_RATIO = 1.3F;
enum { FIRST_SHARPENING = 10, SECOND_SHARPENING = 36 };
/* A root's weight is divided by a power of its cost over the mean cost. That power is WEIGHT_STEP, plus
 * EARLY_WEIGHT_STEP over the number of the round. The ratio is held above LEAST_COST_RATIO, and the weight
 * above a share of the mean from which it can recover. */
static const double WEIGHT_STEP = 0.1;
static const double EARLY_WEIGHT_STEP = 1.3;
static const double LEAST_COST_RATIO = 0.5;
static const double LEAST_WEIGHT_SHARE = 1e-3;
/* Several sources are scaled to each other this many times in a round. */
enum { BALANCINGS = 2 };

void reweight_start(ElectricalFlows *flows)
{
  const Graph *graph = &flows->ordered.graph;
  for (Arc a = 0; a < graph->offset[graph->owned]; a++)
    flows->code[a] = MIDDLE_CODE;
}

/* The histogram's bins are the leading bits of a float. */
float congestion_reached_by(const ElectricalFlows *flows, double edges)
{
  enum { DROPPED_BITS = 19, BINS = 1 << (31 - DROPPED_BITS) };
  const Graph *graph = &flows->ordered.graph;
  int64_t count[BINS] = {0};
  for (Arc a = 0; a < graph->offset[graph->owned]; a++) {
    uint32_t bits;
    memcpy(&bits, &flows->congestion[a], sizeof bits);
    count[(bits >> DROPPED_BITS) % BINS]++;
  }
  MPI_Allreduce(MPI_IN_PLACE, count, BINS, MPI_INT64_T, MPI_SUM, graph->comm);
  uint32_t bin = BINS - 1;
  double above = 0;
  for (; bin > 1 && above + (double)count[bin] < 2 * edges; bin--)
    above += (double)count[bin];
  double inside = count[bin] > 0 ? MAX(0, 1 - (2 * edges - above) / (double)count[bin]) : 0;
  uint32_t bits = (bin << DROPPED_BITS) + (uint32_t)(inside * ((1 << DROPPED_BITS) - 1));
  float congestion;
  memcpy(&congestion, &bits, sizeof congestion);
  return congestion;
}

/* Returns the binary logarithm of a positive normal number, to within 0.008. */
static inline float rough_log2(float x)
{
  int32_t bits;
  memcpy(&bits, &x, sizeof bits);
  float fraction = (float)(bits & 0x7fffff) * 0x1p-23F;
  return (float)bits * 0x1p-23F - 127 + 0.3466F * fraction * (1 - fraction);
}

typedef struct {
  float scale; /* turns a congestion into its ratio to that of the hot edges */
  float least_ratio;
  float step;
  float kept;
} CodeRule;

/* Both arcs of an edge have the same congestion, bit for bit, so they keep the same code. */
FOR_EACH_PROCESSOR static void update_codes(Arc arcs, const float *restrict congestion, CodeRule rule,
                                            uint16_t *restrict code)
{
  for (Arc a = 0; a < arcs; a++) {
    float ratio = MAX(congestion[a] * rule.scale, rule.least_ratio);
    float next =
        rule.kept * (float)(code[a] - MIDDLE_CODE) + rule.step * CODES_PER_OCTAVE * rough_log2(ratio);
    code[a] = (uint16_t)(int32_t)MAX(
        0, MIN(next + MIDDLE_CODE + 0.5F, (OCTAVES_BELOW + OCTAVES_ABOVE) * CODES_PER_OCTAVE));
  }
}

/* Adds to `cost`, by child, the sum over the region's arcs of the price times the drop of the potential. */
FOR_EACH_PROCESSOR static void add_costs(const Graph *graph, const int32_t *region, const float *price,
                                         const Lanes *potential, int fan_out, double *cost)
{
  const Arc *offset = graph->offset;
  const Local *neighbor = graph->neighbor;
  for (Local v = 0; v < graph->owned; v++) {
    if (region[v] == LEFT_OUT)
      continue;
    Lanes sum = {0};
    const Local *later = look_ahead(offset, neighbor, graph->owned, v, ARCS_EARLY);
    for (Arc a = offset[v]; a < offset[v + 1]; a++) {
      __builtin_prefetch(potential + later[a]);
      sum += (float)(region[neighbor[a]] == region[v]) * price[a] *
             LANES_ABS(potential[v] - potential[neighbor[a]]);
    }
    WideLanes total;
    memcpy(&total, cost + (size_t)region[v] * (size_t)fan_out, sizeof total);
    total += LANES_WIDEN(sum);
    memcpy(cost + (size_t)region[v] * (size_t)fan_out, &total, sizeof total);
  }
}

/* Adds to `drop`, by arc, the drops of the potentials times the children's weights. */
FOR_EACH_PROCESSOR static void add_drops(const Graph *graph, const int32_t *region, const double *weight,
                                         const Lanes *potential, int fan_out, float *drop)
{
  const Arc *offset = graph->offset;
  const Local *neighbor = graph->neighbor;
  for (Local v = 0; v < graph->owned; v++) {
    if (region[v] == LEFT_OUT)
      continue;
    WideLanes wide;
    memcpy(&wide, weight + (size_t)region[v] * (size_t)fan_out, sizeof wide);
    const Lanes factor = LANES_NARROW(wide);
    const Local *later = look_ahead(offset, neighbor, graph->owned, v, ARCS_EARLY);
    const Lanes here = potential[v];
    for (Arc a = offset[v]; a < offset[v + 1]; a++) {
      __builtin_prefetch(potential + later[a]);
      Lanes own = factor * LANES_ABS(here - potential[neighbor[a]]);
      drop[a] += (float)(region[neighbor[a]] == region[v]) * lanes_sum(&own);
    }
  }
}

/* Collective. Fills `cost`, by node of the tree, with the price of a unit flow from the top to that node.
 * Replaces the congestion by the prices. */
static void price_roots(ElectricalFlows *flows, float hot, int64_t round, int32_t *region, double *cost)
{
  const Graph *graph = &flows->ordered.graph;
  const RegionTree *tree = &flows->tree;
  int32_t nodes = tree->first[tree->levels + 1];
  float *price = flows->congestion;
  for (Arc a = 0; a < graph->offset[graph->owned]; a++) {
    float share = MIN(MAX(price[a] / hot, LEAST_PRICE_RATIO), MOST_PRICE_RATIO);
    share *= share;
    share *= share;
    share *= round >= FIRST_SHARPENING ? share : 1;
    share *= round >= SECOND_SHARPENING ? share : 1;
    price[a] = share * share * flows_gain(flows, a) * (float)(graph_weight(graph, a) / flows->heaviest);
  }
  memset(cost, 0, (size_t)nodes * sizeof *cost);
  for (int level = tree->first_level; level < tree->levels; level++) {
    flows_find_regions(flows, level, region);
    for (int j = 0; j < tree->fan_out[level]; j += BLOCK_WIDTH)
      add_costs(graph, region, price, flows_remembered(flows, level, j), tree->fan_out[level],
                cost + tree->first[level + 1] + j);
  }
  MPI_Allreduce(MPI_IN_PLACE, cost, nodes, MPI_DOUBLE, MPI_SUM, graph->comm);
  for (int level = 2; level <= tree->levels; level++)
    for (int32_t i = 0; i < region_count(tree, level); i++)
      cost[tree->first[level] + i] += cost[tree->first[level - 1] + i / tree->fan_out[level - 1]];
}

/* Shifts weight between the leaves of one source, and keeps their sum. */
static void update_weights(RegionTree *tree, int32_t source, const double *node_cost, double step)
{
  int32_t leaves = region_leaves(tree, tree->first_level);
  double *weight = tree->weight + tree->first[tree->levels] + (ptrdiff_t)source * leaves;
  const double *cost = node_cost + tree->first[tree->levels] + (ptrdiff_t)source * leaves;
  double total = tree->weight[tree->first[tree->first_level] + source];
  if (total == 0)
    return;
  double mean = 0;
  for (int32_t i = 0; i < leaves; i++)
    mean += cost[i] * weight[i] / total;
  double least = LEAST_WEIGHT_SHARE * total / leaves;
  double sum = 0;
  for (int32_t i = 0; i < leaves; i++) {
    if (weight[i] > 0 && cost[i] > 0)
      weight[i] = MAX(weight[i] * pow(MAX(cost[i] / mean, LEAST_COST_RATIO), -step), MIN(least, weight[i]));
    sum += weight[i];
  }
  for (int32_t i = 0; i < leaves; i++)
    weight[i] *= total / sum;
}

/* Recomputes the congestion for new weights. */
static void reload(ElectricalFlows *flows, int32_t *region)
{
  const Graph *graph = &flows->ordered.graph;
  const RegionTree *tree = &flows->tree;
  Arc arcs = graph->offset[graph->owned];
  memset(flows->congestion, 0, (size_t)arcs * sizeof *flows->congestion);
  for (int level = tree->first_level; level < tree->levels; level++) {
    flows_find_regions(flows, level, region);
    for (int j = 0; j < tree->fan_out[level]; j += BLOCK_WIDTH)
      add_drops(graph, region, tree->weight + tree->first[level + 1] + j, flows_remembered(flows, level, j),
                tree->fan_out[level], flows->congestion);
  }
  for (Arc a = 0; a < arcs; a++)
    flows->congestion[a] *= flows_gain(flows, a);
}

Status reweight(ElectricalFlows *flows, ElectricalGoal goal, int64_t round, bool last, double hot_edges)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = &flows->ordered.graph;
  RegionTree *tree = &flows->tree;
  int32_t *region = POOL_NEW(&pool, int32_t, graph_span(graph));
  double *cost = POOL_NEW(&pool, double, tree->first[tree->levels + 1]);
  TRY(pool_agree(&pool, graph->comm));
  if (flows->has_memory) {
    price_roots(flows, congestion_reached_by(flows, hot_edges), round, region, cost);
    for (int32_t source = 0; source < region_count(tree, tree->first_level); source++)
      update_weights(tree, source, cost, WEIGHT_STEP + EARLY_WEIGHT_STEP / (double)(round + 1));
    flows_sum_weights(flows);
    reload(flows, region);
    flows->work += PRICING_ARC_WORK * flows_blocks(flows) * graph_cost(graph);
  }
  for (int i = 0; i < BALANCINGS && tree->first_level > 0; i++)
    TRY(sources_balance(flows, goal, congestion_reached_by(flows, hot_edges)));
  double step = FIRST_STEP / 2 * (1 + 1 / (1 + (double)round / STEP_ROUNDS));
  CodeRule rule = {.scale = 1 / congestion_reached_by(flows, hot_edges),
                   .least_ratio = last ? LAST_LEAST_RATIO : LEAST_RATIO,
                   .step = (float)(last ? LAST_STEP_SHARE * step : step),
                   .kept = (float)(1 - FORGOTTEN_SHARE / (1 + (double)round / FORGETTING_ROUNDS))};
  update_codes(graph->offset[graph->owned], flows->congestion, rule, flows->code);
  flows->work += CODE_ARC_WORK * (double)graph->arcs;
done:
  pool_free(&pool);
  return status;
}
