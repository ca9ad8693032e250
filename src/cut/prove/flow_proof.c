#include "cut/prove/flow_proof.h"

#include "base/compression.h"
#include "control/progress.h"
#include "cut/prove/penalties.h"

/* The degree that G's own edges may add in the demand graph, as a multiple of the mean degree that the
 * demands give it. More would raise its largest eigenvalue, and with it the cost of bounding the least
 * one. */
static const double SPARE = 8;
/* The budget of a quick bound, as the total number of arcs that its products may process. */
static const double QUICK_ARCS = 3e9;
static const double FEWEST_PRODUCTS = 200;
/* The certificate of an undirected graph may be this many times as large as the graph's HDF5 file, and may
 * always have SMALL_FILE_BYTES. That keeps it easy to pass on, and quick to replay in any language. */
static const double MOST_SIZE_RATIO = 3;
static const double SMALL_FILE_BYTES = 1e7;
/* The share of the file that is left for the datasets, beside HDF5's own records. */
static const double DATA_SHARE = 0.98;

/* Runs on rank 0. Drops the last commodities if the steps would make the certificate too large. */
static Status fit_into_file(Multiflow *multiflow)
{
  const Graph *graph = multiflow->graph;
  double graph_bytes = sizeof(int32_t) * (double)graph->arcs + sizeof(int64_t) * (double)graph->vertices;
  double file_bytes = MAX(SMALL_FILE_BYTES, MOST_SIZE_RATIO * graph_bytes);
  double step_bytes = DATA_SHARE * file_bytes - (sizeof(Side) + sizeof(double)) * (double)graph->vertices;
  if (graph->forward || sizeof(int32_t) * (double)multiflow->words <= step_bytes)
    return BALCUT_OK;
  int64_t fitting = 0;
  Status status = compression_fit(multiflow->step, multiflow->words, step_bytes, &fitting);
  if (status != BALCUT_OK || fitting == multiflow->words)
    return status;
  progress_say(PROGRESS_NOTICE,
               "the bound uses the first %.0f%% of the flows, which fit a certificate of %.0f MB",
               floor(100 * (double)fitting / (double)multiflow->words), file_bytes / 1e6);
  return multiflow_shorten(multiflow, fitting);
}

Status flow_prove(const Graph *graph, Multiflow *multiflow, FlowBoundSearch *proving,
                  Certificate *certificate)
{
  Status status = BALCUT_OK;
  DemandGraph demands = {0};
  Operator op = {0};
  PenaltyProof proof = {0};
  TRY(status_agree(graph->comm, graph->rank == 0 ? fit_into_file(multiflow) : BALCUT_OK));
  FlowClaim claim = demand_claim(graph, multiflow, SPARE);
  if (certificate->cut_weight > 0 && isnormal(claim.congestion) && isfinite(claim.spare)) {
    TRY(demand_graph_build(graph, multiflow, &claim, certificate->balance, 0, &demands));
    double products = MAX(FEWEST_PRODUCTS, QUICK_ARCS / (double)(demands.graph.arcs + 1));
    /* A cut's conductance in the demand graph is at most the congestion times its conductance in G. */
    PenaltySearch search = {.balance = certificate->balance,
                            .products = proving->thorough ? INT32_MAX : (int64_t)products,
                            .thorough = proving->thorough,
                            .conductance = certificate->conductance * claim.congestion,
                            .deadline = proving->deadline,
                            .seed = proving->seed};
    if (demands.graph.arcs > 0) {
      TRY(operator_create(&demands.graph, INFINITY, &op));
      TRY(penalties_prove(&op, &search, &proof));
    }
  }
  proving->rounds = proof.rounds;
  proving->products = op.products;
  certificate->failure_probability += proof.failure_probability;
  double bound = demand_bound(&demands, proof.bound) * BOUND_ROUNDING;
  if (bound < certificate->lower_bound)
    goto done;
  certificate->kind = BOUND_FLOW;
  certificate->lower_bound = bound;
  certificate->alpha = bound > 0 ? proof.alpha : 0;
  certificate->flow = (FlowClaim){.recipe = MULTIFLOW_RECIPE};
  for (Local v = 0; v < graph->owned; v++)
    certificate->beta[v] = bound > 0 && op.beta ? op.beta[v] : 0;
  if (bound > 0) {
    certificate->flow = claim;
    certificate->flow.step = pool_transfer(&multiflow->pool, &certificate->pool, multiflow->step);
  }
done:
  operator_free(&op);
  graph_free(&demands.graph);
  return status;
}
