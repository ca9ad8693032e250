/* Prepares a graph for penalties.c, by a model of what the bound on the eigenvalue costs.
 *
 * After k steps on a spectrum of length `top`, Lanczos proves a bound that lies about top * (r / 2k)^2 below
 * the least eigenvalue. Here r is the logarithm of the factor by which it has to amplify an eigenvector. The
 * spectrum's length is twice the largest ratio of a degree to a measure. Tempering (tempering.h) shortens it
 * at a price, and this file weighs the two losses against each other. */
#include "cut/prove/spectral_proof.h"

#include "graph/transform/reorder.h"
#include "linalg/eigen/eigen_bound.h"
#include "linalg/mmw/reordered_operator.h"

/* The r of the model is this plus half the logarithm of the number of vertices. */
static const double AMPLIFICATION = 4.5;
/* The model takes Lanczos to get this share of the budget, and at most the given number of products. */
static const double LANCZOS_SHARE = 0.7;
enum { QUICK_LANCZOS_PRODUCTS = 5000, THOROUGH_LANCZOS_PRODUCTS = 20000 };
/* The bound falls by about this share of what the eigenvalue loses. */
static const double BOUND_PER_EIGENVALUE = 0.75;
/* The best spectral bound of a network is about NETWORK_SHARE of the conductance. In a mesh that share is
 * about MESH_SHARE times the share of the edges that are cut. */
static const double NETWORK_SHARE = 0.5;
static const double MESH_SHARE = 8;
/* A graph counts as a mesh if the mean square of its rows' lengths is below this times their squared mean. */
static const double MESH_SPREAD = 1.3;
/* Weights are capped until the mean vertex would cost this share of the bound, but never below CUT_EDGE_ROOM
 * times the heaviest edge of the best cut, since other cuts would then become lighter than it. */
static const double CAPPED_LOSS = 0.01;
static const double CUT_EDGE_ROOM = 2;
/* The floor under the measure leaves the largest ratio of degree to measure between these multiples of the
 * mean ratio. It adds at most their inverses to the measure. */
static const double LEAST_STIFFNESS = 4;
static const double MOST_STIFFNESS = 1000;
/* A cap is used only if it divides the volume by this, and a floor only if it so divides the largest ratio.
 */
static const double WORTHWHILE = 3;
/* If the bound is POOR_GAP times below the cut, a floor that is LOWER_FLOOR times lower may be tried. */
static const double POOR_GAP = 10;
static const double LOWER_FLOOR = 1000;
/* The edges' weights count as skewed if the heaviest is this many times the lightest. */
static const double SKEWED_WEIGHTS = 1e6;
/* A proof takes about this many products at a conductance of one unit, if its budget allows. */
static const double QUICK_PRODUCTS_AT_ONE = 80;
static const double THOROUGH_PRODUCTS_AT_ONE = 250;
/* Reordering saves a share of each product. It pays if there are this many times as many as it costs. */
static const double REORDERING_PAYS = 4;

typedef struct {
  Tempering tempering;
  double unit;  /* the mean ratio of degree to measure in the tempered graph */
  double bound; /* that the proof is expected to give; it may be negative */
} SpectralPlan;

/* Returns what the bound loses for each unit of the largest ratio of degree to measure. */
static double loss_per_ratio(const Graph *graph, const PenaltySearch *search)
{
  double most = search->thorough ? THOROUGH_LANCZOS_PRODUCTS : QUICK_LANCZOS_PRODUCTS;
  double steps = graph->vertices <= EIGEN_DENSE_VERTICES
                     ? most
                     : MAX(1, MIN(LANCZOS_SHARE * (double)search->products, most));
  double amplification = AMPLIFICATION + log((double)graph->vertices) / 2;
  return BOUND_PER_EIGENVALUE * 2 * pow(amplification / (2 * steps), 2);
}

/* Returns a vertex's degree under a cap, where 0 is no cap. */
static double capped_degree(const Graph *graph, Local v, double cap)
{
  if (cap == 0)
    return graph->degree[v];
  double degree = 0;
  for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
    degree += MIN(graph_weight(graph, a), cap);
  return degree;
}

/* Collective. Sets the plan's cap and unit. `wanted_unit` is the unit that a cap should bring about. */
static void choose_cap(const Graph *graph, const Side *side, double wanted_unit, SpectralPlan *plan)
{
  plan->unit = graph->volume / graph->total;
  if (!graph->weight || plan->unit < WORTHWHILE * wanted_unit)
    return;
  double heaviest = 0;
  for (Local v = 0; v < graph->owned; v++)
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
      heaviest = side[v] != side[graph->neighbor[a]] ? MAX(heaviest, graph->weight[a]) : heaviest;
  double cap = MAX(CUT_EDGE_ROOM * all_max(graph->comm, heaviest),
                   MAX(wanted_unit * graph->total / (double)graph->arcs, GRAPH_LEAST_AMOUNT));
  double volume = 0;
  for (Local v = 0; v < graph->owned; v++)
    volume += capped_degree(graph, v, cap);
  volume = all_sum(graph->comm, volume);
  if (WORTHWHILE * volume <= graph->volume)
    *plan = (SpectralPlan){.tempering.weight_cap = cap, .unit = volume / graph->total};
}

/* Collective. Returns the largest ratio of degree to measure in the operator of the capped graph. `least`
 * gets the least positive degree of a vertex without measure. */
static double largest_ratio(const Graph *graph, const SpectralPlan *plan, double *least)
{
  double largest = 0;
  *least = INFINITY;
  for (Local v = 0; v < graph->owned; v++) {
    double degree = capped_degree(graph, v, plan->tempering.weight_cap);
    if (degree == 0)
      continue;
    largest =
        MAX(largest, graph->measure[v] > 0 ? degree / graph->measure[v] : MASSLESS_STIFFNESS * plan->unit);
    *least = graph->measure[v] > 0 ? *least : MIN(*least, degree);
  }
  *least = -all_max(graph->comm, -*least);
  return all_max(graph->comm, largest);
}

/* Collective. Returns the share of the cut's conductance that the best spectral bound is likely to have. */
static double likely_share(const Graph *graph, const Side *side)
{
  double squares = 0;
  for (Local v = 0; v < graph->owned; v++)
    squares += (double)graph_row_length(graph, v) * (double)graph_row_length(graph, v);
  double arcs = (double)graph->arcs;
  if (all_sum(graph->comm, squares) * (double)graph->vertices > MESH_SPREAD * arcs * arcs)
    return NETWORK_SHARE;
  int64_t crossing = 0;
  for (Local v = 0; v < graph->owned; v++)
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
      crossing += side[v] != side[graph->neighbor[a]];
  return MIN(NETWORK_SHARE, MESH_SHARE * all_sum(graph->comm, (double)crossing) / arcs);
}

/* Collective. A floor that holds the ratios to `limit` adds a share of up to unit / limit to the measure,
 * and the bound loses about twice that share. The limit is chosen to minimise the sum of both losses. */
static SpectralPlan plan_spectrum(const Graph *graph, const Side *side, const PenaltySearch *search)
{
  SpectralPlan plan = {0};
  double per_ratio = loss_per_ratio(graph, search);
  double bound = likely_share(graph, side) * search->conductance;
  choose_cap(graph, side, CAPPED_LOSS * bound / per_ratio, &plan);
  double limit = sqrt(2 * plan.unit * bound / per_ratio);
  limit = MAX(LEAST_STIFFNESS * plan.unit, MIN(limit, MOST_STIFFNESS * plan.unit));
  double least_degree;
  double ratio = largest_ratio(graph, &plan, &least_degree);
  bool stays_in_range =
      least_degree / limit >= 2 * LOWER_FLOOR * GRAPH_LEAST_AMOUNT && 2 * graph->total <= GRAPH_MOST_AMOUNT;
  if (ratio > WORTHWHILE * limit && stays_in_range) {
    plan.tempering.measure_floor = 1 / limit;
    ratio = limit;
  }
  plan.bound = bound - per_ratio * ratio;
  return plan;
}

double spectral_forecast(const Graph *graph, const Side *side, const PenaltySearch *search)
{
  if (!(search->conductance > 0 && isfinite(search->conductance)))
    return 0;
  return MAX(0, plan_spectrum(graph, side, search).bound);
}

double spectral_likely_products(const Graph *graph, const PenaltySearch *search)
{
  double at_one = search->thorough ? THOROUGH_PRODUCTS_AT_ONE : QUICK_PRODUCTS_AT_ONE;
  double products = at_one / sqrt(search->conductance * graph->total / graph->volume);
  return MIN(products, (double)search->products);
}

bool spectral_reorders(const Graph *graph, const PenaltySearch *search)
{
  return spectral_likely_products(graph, search) >= REORDERING_PAYS * REORDER_PRODUCTS;
}

/* Collective. Runs penalties_prove() on the graph or on a reordered copy. If the bound beats search->rival,
 * its penalties are written to `beta`, in the graph's order. The work is added to `outcome`. */
static Status prove_in_order(const Graph *graph, PenaltySearch search, double *beta, PenaltyProof *proof,
                             SpectralOutcome *outcome)
{
  Status status = BALCUT_OK;
  ReorderedOperator reordered = {0};
  bool reorders = spectral_reorders(graph, &search);
  int64_t set_up = reorders ? REORDER_PRODUCTS : 0;
  search.products -= set_up;
  TRY(reorders ? reordered_prepare(graph, &reordered) : operator_create(graph, INFINITY, &reordered.op));
  TRY(penalties_prove(&reordered.op, &search, proof));
  outcome->products += reordered.op.products;
  outcome->cost += (double)(set_up + reordered.op.products);
  if (proof->bound <= search.rival)
    goto done;
  if (reorders)
    TRY(quotient_project_owned(&reordered.ordered, graph, MPI_DOUBLE, reordered.op.beta, beta));
  else
    memcpy(beta, reordered.op.beta, (size_t)graph->owned * sizeof *beta);
done:
  reordered_free(&reordered);
  return status;
}

/* Collective. Proves a bound under one tempering, with what `outcome` has left of the budget, and adds to
 * `outcome`. */
static Status prove_tempered(const Graph *graph, Tempering tempering, PenaltySearch search,
                             Certificate *certificate, SpectralOutcome *outcome)
{
  Status status = BALCUT_OK;
  TemperedGraph tempered = {0};
  PenaltyProof proof = {0};
  TRY(tempering_apply(graph, tempering, search.balance, &tempered));
  search.balance = tempered.balance;
  search.rival = MAX(search.rival, certificate->lower_bound);
  search.products -= (int64_t)outcome->cost;
  if (!penalties_can_prove(&tempered.graph, &search))
    goto done;
  TRY(prove_in_order(&tempered.graph, search, certificate->beta, &proof, outcome));
  certificate->failure_probability += proof.failure_probability;
  if (proof.bound > search.rival) {
    certificate->kind = BOUND_SPECTRAL;
    certificate->lower_bound = proof.bound;
    certificate->alpha = proof.alpha;
    certificate->tempering = tempering;
  }
  proof.rounds += outcome->proof.rounds;
  proof.failure_probability += outcome->proof.failure_probability;
  proof.alpha = proof.bound > outcome->proof.bound ? proof.alpha : outcome->proof.alpha;
  proof.bound = MAX(proof.bound, outcome->proof.bound);
  outcome->proof = proof;
done:
  pool_free(&tempered.pool);
  return status;
}

/* Collective. Returns whether another tempering should be tried. Only the dense eigensolver makes that
 * cheap. */
static bool deserves_retry(const Graph *graph, const PenaltySearch *search, const Certificate *certificate)
{
  return graph->vertices <= EIGEN_DENSE_VERTICES &&
         POOR_GAP * MAX(certificate->lower_bound, search->rival) < search->conductance &&
         !deadline_near(search->deadline, graph->comm, 0);
}

Status spectral_prove(const Graph *graph, const Side *side, const PenaltySearch *search,
                      Certificate *certificate, SpectralOutcome *outcome)
{
  Status status = BALCUT_OK;
  *outcome = (SpectralOutcome){0};
  if (!(search->conductance > 0))
    return BALCUT_OK;
  Tempering tempering = plan_spectrum(graph, side, search).tempering;
  TRY(prove_tempered(graph, tempering, *search, certificate, outcome));
  /* The floor can make a light cluster with heavy edges inside into a sparse set. */
  tempering.measure_floor /= LOWER_FLOOR;
  if (tempering.measure_floor > 0 && deserves_retry(graph, search, certificate))
    TRY(prove_tempered(graph, tempering, *search, certificate, outcome));
done:
  return status;
}

bool spectral_finds_skew(const Graph *graph)
{
  double extremes[2] = {0, 0}; /* the heaviest weight, and the inverse of the lightest */
  for (Arc a = 0; graph->weight && a < graph->offset[graph->owned]; a++) {
    extremes[0] = MAX(extremes[0], graph->weight[a]);
    extremes[1] = MAX(extremes[1], 1 / graph->weight[a]);
  }
  MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPI_DOUBLE, MPI_MAX, graph->comm);
  SpectralPlan plan = {.unit = graph->volume / graph->total};
  double ratio = largest_ratio(graph, &plan, &(double){0});
  return ratio > MOST_STIFFNESS * plan.unit || extremes[0] * extremes[1] > SKEWED_WEIGHTS;
}

void spectral_exchange_state(Checkpoint *checkpoint, bool recall, Certificate *certificate)
{
  const Field fields[] = {KEPT_NUMBER("bound.weight_cap", &certificate->tempering.weight_cap),
                          KEPT_NUMBER("bound.measure_floor", &certificate->tempering.measure_floor),
                          KEPT_NUMBER("bound.failure_probability", &certificate->failure_probability),
                          KEPT_END};
  if (recall)
    checkpoint_recall(checkpoint, fields);
  else
    checkpoint_copy(checkpoint, fields);
}
