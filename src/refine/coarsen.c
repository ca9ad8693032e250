#include "refine/coarsen.h"

#include "base/progress.h"
#include "base/random.h"
#include "graph/cluster.h"

#include <math.h>

/* A level that keeps this share of the vertices is not worth having. */
static const double STALLED = 0.9;

/* A cluster holds up to as many average vertices as one of them has neighbours, and at least this many: edges
 * merge only once clusters are about that large. Each coarsening varies that by up to GROWTH_SPREAD. */
static const double LEAST_GROWTH = 4;
static const double GROWTH_SPREAD = 1.5;
/* No cluster holds more than this many times the average measure of the coarsest graph's vertices. */
static const double HEAVIEST_CLUSTER = 3;

Status coarsen(const Graph *graph, const Coarsening *coarsening, uint64_t seed, Quotient *quotient,
               int64_t *work)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Local *name = POOL_NEW(&pool, Local, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  double degree = (double)graph->arcs / (double)graph->vertices;
  double growth = coarsening->growth > 0 ? coarsening->growth : MAX(LEAST_GROWTH, degree);
  double members = growth * pow(GROWTH_SPREAD, 2 * random_unit(random_mix(seed)) - 1);
  ClusterOptions options = {
      .share = MIN(members / (double)graph->vertices, HEAVIEST_CLUSTER / (double)coarsening->coarsest),
      .rounds = coarsening->rounds,
      .block = coarsening->block,
      .seed = seed};
  TRY(graph_cluster(graph, &options, name));
  TRY(graph_contract_clusters(graph, name, quotient));
  *work += (2 * options.rounds + 3) * (graph->offset[graph->owned] + ROW_COST * (int64_t)graph->owned);
  progress_say(PROGRESS_STEP, "coarsened to %lld vertices and %lld edges",
               (long long)quotient->graph.vertices, (long long)quotient->graph.arcs / 2);
  if ((double)quotient->graph.vertices > STALLED * (double)graph->vertices)
    quotient_free(quotient);
done:
  pool_free(&pool);
  return status;
}
