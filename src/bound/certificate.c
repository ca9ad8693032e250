/* The verifier. It trusts nothing in a certificate, and recomputes every number from the graph. */
#include "bound/certificate.h"

#include "base/random.h"
#include "base/sort.h"
#include "bound/electrical/electrical.h"
#include "bound/spectral/spectral.h"
#include "linalg/eigen/eigen_bound.h"

/* Two sums of the same terms in different orders differ by less than this share. */
static const double AGREEMENT = 1e-9;

const char *const BOUND_NAMES[] = {
    [BOUND_NONE] = "none", [BOUND_SPECTRAL] = "spectral",     [BOUND_ROUTING] = "routing",
    [BOUND_FLOW] = "flow", [BOUND_ELECTRICAL] = "electrical", NULL};

static uint64_t measure_checksum(const Graph *graph)
{
  uint64_t sum = 0;
  /* A measure that is the degree is left out of the checksum. The graph already determines it, and its last
   * bits depend on the order of the arcs in each row. */
  for (Local v = 0; graph->measure != graph->degree && v < graph->owned; v++)
    sum += random_at((uint64_t)(graph->first + v), sort_key_of(graph->measure[v] + 0.0));
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, graph->comm);
  return sum;
}

void certificate_record_checksums(Certificate *certificate, const Graph *graph)
{
  certificate->graph_checksum = graph_checksum(graph);
  certificate->measure_checksum = measure_checksum(graph);
  certificate->vertices = graph->vertices;
}

Status certificate_check_identity(const Graph *graph, Global vertices, uint64_t of_graph, uint64_t of_measure)
{
  Certificate own = {0};
  certificate_record_checksums(&own, graph);
  if (own.vertices != vertices || own.graph_checksum != of_graph)
    return REJECT("the certificate is of another graph");
  if (own.measure_checksum != of_measure)
    return REJECT("the certificate is of a graph with other vertex weights");
  return BALCUT_OK;
}

static Status check_graph(const Graph *graph, const Certificate *certificate)
{
  Status status = certificate_check_identity(graph, certificate->vertices, certificate->graph_checksum,
                                             certificate->measure_checksum);
  if (status != BALCUT_OK)
    return status;
  if (graph->arcs == 0 || !(graph->total > 0))
    return REJECT("the graph has no conductance");
  return BALCUT_OK;
}

bool certificate_agrees(double claimed, double counted)
{
  return claimed == counted || (isfinite(counted) && fabs(claimed - counted) <= AGREEMENT * counted);
}

static Status check_number(const char *name, double claimed, double counted)
{
  if (certificate_agrees(claimed, counted))
    return BALCUT_OK;
  return REJECT("the claimed %s is %.12g, but the labels give %.12g", name, claimed, counted);
}

static Status check_cut(const Graph *graph, const Certificate *certificate, CutCount *cut)
{
  Status status = BALCUT_OK;
  bool stray = false;
  for (Local v = 0; v < graph->owned; v++)
    stray |= certificate->side[v] != 0 && certificate->side[v] != 1;
  if (all_any(graph->comm, stray))
    return REJECT("the certificate has a label other than 0 and 1");
  TRY(graph_recount(graph, certificate->side, cut));
  TRY(check_number("cut weight", certificate->cut_weight, cut->weight));
  TRY(check_number("conductance", certificate->conductance, cut_conductance(*cut)));
  TRY(check_number("balance", certificate->cut_balance, cut_balance(*cut)));
  double balance = certificate->balance;
  if (!(balance >= 0 && balance <= 0.5 && certificate->gamma >= 0 && isfinite(certificate->gamma)))
    return REJECT("the balance %g or gamma %g is out of range", balance, certificate->gamma);
  double promised = certificate->gamma > 0 ? balance * DECISION_BALANCE_SHARE : balance;
  if (certificate->claim == CLAIM_CUT && (!cut_is_balanced(*cut, promised) || cut_balance(*cut) == 0))
    return REJECT("the cut has balance %.12g, less than the %g claimed", cut_balance(*cut), promised);
done:
  return status;
}

/* The largest penalty accepted. It is far above any ratio of degree to measure, and far below overflow. */
static const double MOST_PENALTY = 1e150;

static Status check_penalties(const Graph *graph, const Certificate *certificate)
{
  bool invalid = false;
  bool mismatched = false;
  for (Local v = 0; v < graph->owned; v++) {
    invalid |= !(certificate->beta[v] >= 0 && certificate->beta[v] <= MOST_PENALTY);
    mismatched |= certificate->beta[v] != certificate->gamma * certificate->side[v];
    mismatched |= graph->measure[v] == 0 && graph->degree[v] > 0;
  }
  if (all_any(graph->comm, invalid) || !(certificate->alpha >= 0 && isfinite(certificate->alpha)))
    return REJECT("alpha or an entry of beta is negative or out of range");
  if (certificate->claim == CLAIM_OVERLAP && (all_any(graph->comm, mismatched) || certificate->gamma == 0))
    return REJECT("an overlap claim needs beta to be gamma on its set and 0 elsewhere, and measure on every "
                  "edge's ends");
  if (certificate->claim == CLAIM_OVERLAP && certificate->alpha < OVERLAP_ALPHA_SHARE * certificate->gamma)
    return REJECT("an overlap claim needs alpha to be at least %g gamma", OVERLAP_ALPHA_SHARE);
  return BALCUT_OK;
}

/* Collective. Checks that alpha and beta imply the claimed bound, and that alpha is a lower bound on the
 * least eigenvalue. For a flow bound, `graph` is the demand graph of `demands`; otherwise `demands` is
 * NULL. */
static Status check_spectral(const Graph *graph, const DemandGraph *demands, const Certificate *certificate,
                             uint64_t seed, Verdict *verdict)
{
  Status status = BALCUT_OK;
  TemperedGraph tempered = {0};
  Operator op = {0};
  double alpha = certificate->alpha;
  TRY(check_penalties(graph, certificate));
  Tempering tempering = demands ? (Tempering){0} : certificate->tempering;
  if (certificate->claim == CLAIM_OVERLAP && tempering_is_set(tempering))
    TRY(REJECT("an overlap claim needs the graph's own weights and measure"));
  TRY(tempering_apply(graph, tempering, certificate->balance, &tempered));
  TRY(operator_create(&tempered.graph, INFINITY, &op));
  memcpy(op.beta, certificate->beta, (size_t)graph->owned * sizeof *op.beta);
  operator_update(&op);
  PenaltyProfile profile;
  spectral_profile(&op, tempered.balance, &profile);
  double bound = spectral_bound(&profile, alpha);
  verdict->lower_bound = demands ? demand_bound(demands, bound) : bound > 0 ? bound : 0;
  if (!(certificate->lower_bound <= verdict->lower_bound))
    TRY(REJECT("the claimed lower bound is %.12g, but %s give %.12g", certificate->lower_bound,
               demands ? "the flows, alpha and beta" : "alpha and beta", verdict->lower_bound));
  if (alpha == 0)
    goto done;
  double most_products = EIGEN_CHECKING_PRODUCTS * sqrt(1 + op.top / alpha);
  EigenBoundGoal goal = {.enough = alpha,
                         .useless = alpha,
                         .products = (int64_t)MIN(most_products, 1e9),
                         .checking = true,
                         .seed = seed};
  EigenBound eigen;
  TRY(eigen_bound_find(&op, &goal, &eigen));
  verdict->failure_probability = eigen.failure_probability;
  verdict->matvecs = op.products;
  if (!(eigen.lower >= alpha))
    TRY(REJECT("alpha = %.9g is not shown to be a lower bound: the least eigenvalue is between %.9g and %.9g",
               alpha, eigen.lower, eigen.estimate));
done:
  operator_free(&op);
  pool_free(&tempered.pool);
  return status;
}

static Status check_flow(const Graph *graph, const Certificate *certificate, uint64_t seed, Verdict *verdict)
{
  Status status = BALCUT_OK;
  DemandGraph demands = {0};
  if (certificate->flow.words == 0 && certificate->lower_bound == 0)
    return BALCUT_OK;
  TRY(demand_graph_replay(graph, &certificate->flow, certificate->balance, &demands));
  if (demands.graph.arcs == 0)
    TRY(REJECT("its flows meet no demand"));
  TRY(check_spectral(&demands.graph, &demands, certificate, seed, verdict));
done:
  graph_free(&demands.graph);
  return status;
}

Status certificate_verify(const Graph *graph, const Certificate *certificate, uint64_t seed, Verdict *verdict)
{
  return certificate_verify_within(graph, certificate, seed, ROUTING_GATHER_BYTES, verdict);
}

Status certificate_verify_within(const Graph *graph, const Certificate *certificate, uint64_t seed,
                                 double gather_bytes, Verdict *verdict)
{
  Status status = BALCUT_OK;
  *verdict = (Verdict){0};
  TRY(check_graph(graph, certificate));
  TRY(graph_check_range(graph));
  TRY(check_cut(graph, certificate, &verdict->cut));
  if (!(certificate->lower_bound >= 0))
    TRY(REJECT("the claimed lower bound %g is no conductance", certificate->lower_bound));
  if (graph->forward && certificate->kind != BOUND_NONE && certificate->kind != BOUND_FLOW)
    TRY(REJECT("only flows prove a bound for a digraph"));
  if (certificate->kind == BOUND_SPECTRAL)
    TRY(check_spectral(graph, NULL, certificate, seed, verdict));
  else if (certificate->claim == CLAIM_OVERLAP ||
           (certificate->kind == BOUND_NONE && certificate->lower_bound > 0))
    TRY(REJECT("the certificate makes a claim, but holds no proof of it"));
  else if (certificate->kind == BOUND_FLOW)
    TRY(check_flow(graph, certificate, seed, verdict));
  else if (certificate->kind == BOUND_ELECTRICAL)
    TRY(electrical_verify(graph, (ElectricalGoal){.balance = certificate->balance}, &certificate->electrical,
                          certificate->lower_bound, &verdict->lower_bound));
  else if (certificate->kind == BOUND_ROUTING)
    TRY(routing_verify(graph, certificate->balance, &certificate->routing, certificate->lower_bound,
                       gather_bytes, &verdict->lower_bound));
  /* A last safeguard: a sound proof cannot give a bound above the conductance of a balanced cut. */
  if (cut_is_balanced(verdict->cut, certificate->balance) &&
      certificate->lower_bound > cut_conductance(verdict->cut))
    TRY(REJECT("the claimed lower bound is above the certificate's own cut"));
done:
  return status;
}
