/* The spectral bound is within a factor of about 2.3 on networks, and quick there, because their eigenvalues
 * are high. Routing comes closer on every kind of graph, but needs more trees the more edges the cut has. So
 * a sparse cut goes to routing first, and a dense one to the spectrum. Budgets count work, not time, so that
 * a run can be repeated. */
#include "cut/prove.h"

#include "base/random.h"
#include "cut/penalties.h"
#include "refine/improve.h"
#include "refine/sweep.h"

#include <string.h>

/* A quick bound may take about twice the search's time, or most of a second. In arcs of a product: */
static const double QUICK_ARCS_PER_SEARCH_ARC = 9;
static const double QUICK_ARCS_PER_RANK = 5e8;
enum {
  PRODUCT_OVERHEAD = 20000,
  ROUND_OVERHEAD = 20000,
  ROUTER_SET_UP_TREES = 2,
  FEWEST_ROUNDS = 2,
  IDLE_CHECKS = 3,
  REVEALED_CUTS = 3
};
/* Above this share of the mean degree, a cut's conductance counts as dense. */
static const double DENSE = 0.02;
/* While trees are few, the routing gap is about 2/3 of the cut's edges over the trees. The spectral gap of a
 * sparse cut is about 30, so routing goes first if it has a tree for this many edges. */
static const double CUT_EDGES_PER_TREE = 40;
/* A quick bound that has been through the spectrum adds a router only if that is this small. */
static const double SMALL_ROUTER_BYTES = 32e6;
/* A tight bound goes on with the spectrum only where that has come within this factor of the cut. */
static const double PROMISING_GAP = 5;
/* Routing is judged each time its rounds have grown by this factor. The bound rises in fits, so it has
 * stalled only if IDLE_CHECKS in a row have raised it by less than LEAST_GAIN, once the congestion is high
 * enough for the lengths to tell edges apart. */
static const double CHECK_GROWTH = 1.5;
static const double LEAST_GAIN = 1.01;
static const double TELLING_CONGESTION = 30;
static const double CLOSED_GAP = 1.002;
/* Of the time left, for a thorough spectral bound where routing follows. */
static const double SPECTRAL_TIME_SHARE = 0.15;

typedef struct {
  const Graph *graph;
  Stage *stage;
  Proving *proving;
  Cut *cut;
  Certificate *certificate;
  Router router;
  double budget; /* what is left of the quick one */
} Prover;

static void show_gap(const Prover *prover, const char *how)
{
  double conductance = cut_conductance(prover->cut->count);
  double bound = prover->certificate->lower_bound;
  progress_say(PROGRESS_STEP, "cut %.6g, bound %.6g, gap %.4g: %s", conductance, bound, conductance / bound,
               how);
}

static bool is_closed(const Prover *prover)
{
  return cut_conductance(prover->cut->count) <= CLOSED_GAP * prover->certificate->lower_bound;
}

static double product_cost(const Graph *graph)
{
  return (double)(graph->arcs + PRODUCT_ROW_COST * graph->vertices + PRODUCT_OVERHEAD);
}

static PenaltySearch plan_spectral(const Prover *prover, bool thorough)
{
  double products = prover->budget / product_cost(prover->graph) - STAGE_PRODUCTS;
  return (PenaltySearch){.balance = prover->certificate->balance,
                         .products = (int64_t)(thorough ? INT32_MAX : MIN(products, INT32_MAX)),
                         .thorough = thorough,
                         .conductance = cut_conductance(prover->cut->count),
                         .deadline = prover->proving->deadline,
                         .seed = prover->proving->seed};
}

/* Collective. Gives the bound found, which the certificate takes if it is the best. */
static Status try_spectral(Prover *prover, const PenaltySearch *search, double *bound)
{
  Status status = BALCUT_OK;
  const Graph *graph = prover->graph;
  Stage *stage = prover->stage;
  Certificate *certificate = prover->certificate;
  if (!penalties_can_prove(graph, search) || is_closed(prover) ||
      deadline_near(search->deadline, graph->comm, 0))
    return BALCUT_OK;
  PenaltyProof proof;
  TRY(stage_prepare(graph, stage));
  int64_t before = stage->op.products;
  TRY(penalties_prove(&stage->op, search, &proof));
  prover->budget -= (double)(stage->op.products - before + STAGE_PRODUCTS) * product_cost(graph);
  prover->proving->rounds += proof.rounds;
  *bound = proof.bound;
  if (proof.bound > certificate->lower_bound) {
    certificate->kind = BOUND_SPECTRAL;
    certificate->alpha = proof.alpha;
    certificate->lower_bound = proof.bound;
    TRY(quotient_lift(&stage->ordered, graph, MPI_DOUBLE, stage->op.beta, certificate->beta));
  }
  show_gap(prover, "spectral");
done:
  return status;
}

/* Collective. */
static Status route_once(Prover *prover)
{
  Status status = BALCUT_OK;
  const Graph *graph = prover->graph;
  Router *router = &prover->router;
  Certificate *certificate = prover->certificate;
  if (!router->graph)
    TRY(router_create(graph, certificate->balance, prover->proving->seed, graph->ranks, router));
  TRY(router_round(router));
  prover->proving->trees += graph->ranks;
  double bound = router_bound(router) * BOUND_ROUNDING;
  if (bound > certificate->lower_bound) {
    certificate->kind = BOUND_ROUTING;
    certificate->routing = router->claim;
    certificate->lower_bound = bound;
  }
done:
  return status;
}

/* Collective. Refines the sweep cuts across the fullest edges, and takes one if it is the best. */
static Status try_revealed_cuts(Prover *prover)
{
  Status status = BALCUT_OK;
  const Graph *graph = prover->graph;
  Shortlist cuts = {0};
  Objective objective = objective_for(graph, prover->certificate->balance);
  uint64_t seed = random_at(prover->proving->seed, (uint64_t)prover->proving->trees);
  TRY(shortlist_create(graph, &objective, REVEALED_CUTS, &cuts));
  float *distance = POOL_NEW(&cuts.pool, float, graph->owned);
  TRY(pool_agree(&cuts.pool, graph->comm));
  for (int i = 0; i < REVEALED_CUTS; i++) {
    router_distances(&prover->router, random_next(&seed), distance);
    TRY(sweep(graph, distance, &objective, shortlist_spare(&cuts)));
    shortlist_offer(&cuts);
  }
  Refinement refinement = {.sweeps = 10,
                           .passes = 6,
                           .flows = 2,
                           .band_share = 0.2,
                           .band_bytes = prover->proving->gather_bytes,
                           .deadline = prover->proving->deadline};
  int64_t work = 0;
  TRY(improve_cuts(&cuts, REVEALED_CUTS, &refinement, seed, &work));
  Cut *best = &cuts.cut[0];
  TRY(graph_recount(graph, best->side, &best->count));
  if (objective_prefers(&objective, best->count, prover->cut->count)) {
    memcpy(prover->cut->side, best->side, (size_t)graph_span(graph));
    prover->cut->count = best->count;
  }
done:
  shortlist_free(&cuts);
  return status;
}

/* Collective. Routes until `last_round`, or until more rounds are seen not to pay. The bound grows at most in
 * proportion to the rounds, which is what tells a hopeless attempt. */
static Status try_routing(Prover *prover, double last_round, bool reveal)
{
  Status status = BALCUT_OK;
  const RoutingClaim *claim = &prover->router.claim;
  MPI_Comm comm = prover->graph->comm;
  double checked_bound = 0;
  int idle = 0;
  double next_check = CHECK_GROWTH * (double)claim->rounds + 16;
  double seconds = 0;
  while ((double)claim->rounds + 1 <= last_round && !is_closed(prover) &&
         !deadline_near(prover->proving->deadline, comm, seconds)) {
    double start = MPI_Wtime();
    TRY(route_once(prover));
    seconds = MPI_Wtime() - start;
    show_gap(prover, "routing");
    double rounds = (double)claim->rounds;
    if (rounds < next_check)
      continue;
    double bound = router_bound(&prover->router);
    idle = claim->congestion >= TELLING_CONGESTION && bound < LEAST_GAIN * checked_bound ? idle + 1 : 0;
    if (reveal)
      TRY(try_revealed_cuts(prover));
    if (idle == IDLE_CHECKS || bound == 0 || bound * last_round / rounds < prover->certificate->lower_bound)
      break;
    checked_bound = idle > 0 ? checked_bound : bound;
    next_check = CHECK_GROWTH * rounds;
  }
done:
  return status;
}

static double affordable_rounds(const Prover *prover)
{
  double budget = prover->budget / prover->graph->ranks;
  return budget / (router_tree_cost(prover->graph) + ROUND_OVERHEAD) - ROUTER_SET_UP_TREES;
}

Status prove_bound(const Graph *graph, Stage *stage, Proving *proving, Cut *cut, Certificate *certificate)
{
  Status status = BALCUT_OK;
  Prover prover = {graph,
                   stage,
                   proving,
                   cut,
                   certificate,
                   .budget = MAX(QUICK_ARCS_PER_SEARCH_ARC * proving->search_work,
                                 QUICK_ARCS_PER_RANK * MIN(graph->ranks, 2))};
  certificate->kind = BOUND_SPECTRAL;
  if (cut->count.weight == 0)
    return BALCUT_OK;
  double cap = MIN(proving->gather_bytes, ROUTING_MOST_BYTES);
  bool fits = router_bytes(graph) <= cap;
  bool dense = cut_conductance(cut->count) >= DENSE * graph->volume / graph->total;
  PenaltySearch search = plan_spectral(&prover, false);
  bool routing_first = affordable_rounds(&prover) * graph->ranks * CUT_EDGES_PER_TREE >=
                           cut->count.weight * (double)graph->arcs / graph->volume &&
                       affordable_rounds(&prover) >= FEWEST_ROUNDS &&
                       !(dense && penalties_can_be_played(graph, &search));
  if (!fits && (routing_first || proving->tight))
    progress_say(
        PROGRESS_NOTICE,
        "the bound is spectral: routing needs %.0f MB on each rank, and may use %.0f (-gather_limit)",
        ceil(router_bytes(graph) / 1e6), cap / 1e6);

  double spectral = 0;
  if (!fits || !routing_first)
    TRY(try_spectral(&prover, &search, &spectral));
  if (fits && affordable_rounds(&prover) >= FEWEST_ROUNDS &&
      (routing_first || router_bytes(graph) <= SMALL_ROUTER_BYTES))
    TRY(try_routing(&prover, affordable_rounds(&prover), false));
  /* No tree is of use where the largest component holds less than 1 - b of the measure. */
  bool routes = fits && (!prover.router.graph || router_bound(&prover.router) > 0);
  if (fits && routing_first && !routes)
    TRY(try_spectral(&prover, &search, &spectral));
  if (!proving->tight)
    goto done;

  search = plan_spectral(&prover, true);
  if (routes)
    search.deadline = deadline_share(search.deadline, SPECTRAL_TIME_SHARE);
  if (!routes || PROMISING_GAP * spectral >= cut_conductance(cut->count))
    TRY(try_spectral(&prover, &search, &spectral));
  if (routes)
    TRY(try_routing(&prover, (double)INT32_MAX / graph->ranks, proving->may_improve));
done:
  router_free(&prover.router);
  return status;
}
