#include "bound/electrical/regions.h"

#include "base/random.h"
#include "bound/electrical/split.h"
#include "linalg/multigrid/aggregate.h"

#include <math.h>
#include <string.h>

/* The coarse graph aims at this many vertices for each of the smallest regions. */
static const double COARSE_VERTICES_PER_REGION = 24;
static const double FEWEST_COARSE_VERTICES = 2000;
/* What splitting takes beside the coarse graph itself, and its work for each level. */
static const double SPLIT_VERTEX_BYTES = 112;
static const double SPLIT_ARC_BYTES = 4;
static const double SPLIT_VERTEX_WORK = 1500;
static const double SPLIT_ARC_WORK = 100;
static const double COARSENING_ARC_WORK = 25;
/* A congested edge counts as weaker by the square of the ratio of the calm congestion to its own, which is
 * held above this. */
static const double LEAST_DAMPING = 1e-3;
static const double STALLED = 0.9; /* a level that keeps more than this share of the vertices is the last */

static double split_bytes(const Circuit *circuit)
{
  return circuit_gathered_bytes(circuit) + SPLIT_VERTEX_BYTES * (double)circuit->vertices +
         SPLIT_ARC_BYTES * (double)circuit->arcs;
}

/* Collective. Coarsens the graph until it is small enough, or no longer shrinks. `image` gets each owned
 * vertex's local number in `coarse`, or NO_PARENT if its whole component has vanished. */
static Status coarsen_graph(const ElectricalFlows *flows, double calm, double cap_bytes, Circuit *coarse,
                            Local *image)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Circuit fine = {0};
  const Graph *graph = &flows->ordered.graph;
  double wanted = MAX(COARSE_VERTICES_PER_REGION * region_count(&flows->tree, flows->tree.levels - 1),
                      FEWEST_COARSE_VERTICES);
  TRY(circuit_create(graph, coarse));
  Local *parent = POOL_NEW(&pool, Local, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  for (Arc a = 0; a < graph->offset[graph->owned]; a++) {
    double damping =
        calm > 0 && flows->congestion[a] > calm ? MAX(calm / flows->congestion[a], LEAST_DAMPING) : 1;
    coarse->conductance[a] = (float)(graph_weight(graph, a) / flows->heaviest * damping * damping);
  }
  circuit_sum_degrees(coarse);
  for (Local v = 0; v < graph->owned; v++)
    image[v] = v;
  for (bool shrinks = true; shrinks;) {
    double excess = MAX((double)coarse->vertices / wanted / 2, split_bytes(coarse) / cap_bytes);
    if (excess <= 1)
      break;
    Local aggregates;
    TRY(circuit_aggregate(coarse, (int)MIN(ceil(2 * excess), aggregate_usual_size(coarse)), parent,
                          &aggregates));
    fine = *coarse;
    TRY(circuit_contract(&fine, parent, aggregates, coarse));
    for (Local v = 0; v < graph->owned; v++)
      image[v] = image[v] == NO_PARENT ? NO_PARENT : parent[image[v]];
    shrinks = (double)coarse->vertices < STALLED * (double)fine.vertices;
    circuit_free(&fine);
  }
done:
  circuit_free(&fine);
  pool_free(&pool);
  return status;
}

/* Collective. Splits the coarse graph on every rank alike, and puts each vertex into a random leaf of its
 * image's region. */
static Status split_coarse_graph(ElectricalFlows *flows, const Circuit *coarse, const Local *image,
                                 uint64_t seed)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Circuit whole = {0};
  const Graph *graph = &flows->ordered.graph;
  const RegionTree *tree = &flows->tree;
  TRY(circuit_gather(coarse, &whole));
  double *mass = POOL_ZERO(&pool, double, whole.owned);
  int32_t *region = POOL_NEW(&pool, int32_t, whole.owned);
  TRY(pool_agree(&pool, graph->comm));
  for (Local v = 0; v < graph->owned; v++)
    if (image[v] != NO_PARENT)
      mass[coarse->first + image[v]] += graph->measure[v] / graph->total;
  MPI_Allreduce(MPI_IN_PLACE, mass, whole.owned, MPI_DOUBLE, MPI_SUM, graph->comm);
  TRY(status_agree(graph->comm,
                   split_into_regions(&whole, mass, tree->levels - 1, tree->fan_out, seed, region)));
  int roots = tree->fan_out[tree->levels - 1];
  for (Local v = 0; v < graph->owned; v++) {
    int32_t own = image[v] == NO_PARENT ? LEFT_OUT : region[coarse->first + image[v]];
    int32_t column = (int32_t)random_below(random_at(seed, (uint64_t)flows->original[v]), roots);
    flows->leaf[v] = own == LEFT_OUT ? LEFT_OUT : own * roots + column;
  }
  /* Every rank does this work, but counting it for all would leave many ranks fewer rounds than two. */
  flows->work += MIN(graph->ranks, 2) * (tree->levels - 1) *
                 (SPLIT_VERTEX_WORK * (double)whole.vertices + SPLIT_ARC_WORK * (double)whole.arcs);
done:
  circuit_free(&whole);
  pool_free(&pool);
  return status;
}

/* Returns how good a root v is: the weight of its edges inside its region, which must carry all its flow. A
 * tiny random share breaks ties. */
static double rate_root(const ElectricalFlows *flows, Local v, uint64_t seed)
{
  const Graph *graph = &flows->ordered.graph;
  int roots = flows->tree.fan_out[flows->tree.levels - 1];
  int32_t first = flows->leaf[v] - flows->leaf[v] % roots;
  double inside = 0;
  for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++) {
    int32_t leaf = flows->leaf[graph->neighbor[a]];
    inside += (leaf >= first && leaf < first + roots) * graph_weight(graph, a);
  }
  const double tie_breaker = 1e-3;
  return (inside + tie_breaker * graph->degree[v]) *
         (1 + tie_breaker * random_unit(random_at(~seed, (uint64_t)flows->original[v])));
}

/* Collective. Makes the best vertex of each leaf its root, with a weight in proportion to its rating and
 * to the square root of its region's mass. */
static Status choose_roots(ElectricalFlows *flows, uint64_t seed, bool *found)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = &flows->ordered.graph;
  const RegionTree *tree = &flows->tree;
  int32_t leaves = region_count(tree, tree->levels);
  int roots = tree->fan_out[tree->levels - 1];
  double *best = tree->weight + tree->first[tree->levels];
  const double *mass = tree->mass + tree->first[tree->levels - 1];
  double *rating = POOL_ZERO(&pool, double, graph->owned);
  Global *root = POOL_ZERO(&pool, Global, leaves);
  TRY(pool_agree(&pool, graph->comm));
  for (Local v = 0; v < graph->owned; v++)
    if (flows->leaf[v] != LEFT_OUT && mass[flows->leaf[v] / roots] > 0) {
      rating[v] = rate_root(flows, v, seed) / flows->heaviest;
      best[flows->leaf[v]] = MAX(best[flows->leaf[v]], rating[v]);
    }
  MPI_Allreduce(MPI_IN_PLACE, best, leaves, MPI_DOUBLE, MPI_MAX, graph->comm);
  for (Local v = 0; v < graph->owned; v++)
    if (rating[v] > 0 && rating[v] == best[flows->leaf[v]])
      root[flows->leaf[v]] = graph->first + v + 1;
  MPI_Allreduce(MPI_IN_PLACE, root, leaves, MPI_INT64_T, MPI_MAX, graph->comm);
  for (Local v = 0; v < graph->owned; v++)
    flows->is_root[v] = flows->leaf[v] != LEFT_OUT && root[flows->leaf[v]] == graph->first + v + 1;
  for (int32_t i = 0; i < leaves; i++) {
    *found |= best[i] > 0;
    best[i] *= sqrt(mass[i / roots]);
  }
done:
  pool_free(&pool);
  return status;
}

Status regions_choose(ElectricalFlows *flows, double calm, double cap_bytes, uint64_t seed, bool *found)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Circuit coarse = {0};
  const Graph *graph = &flows->ordered.graph;
  *found = false;
  Local *image = POOL_NEW(&pool, Local, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  TRY(coarsen_graph(flows, calm, cap_bytes, &coarse, image));
  flows->work += COARSENING_ARC_WORK * graph_cost(graph);
  if (split_bytes(&coarse) > cap_bytes)
    goto done;
  TRY(split_coarse_graph(flows, &coarse, image, seed));
  TRY(flows_measure_regions(flows));
  TRY(choose_roots(flows, seed, found));
done:
  circuit_free(&coarse);
  pool_free(&pool);
  return status;
}
