/* The schedule of the lower bounds.
 *
 * On social and similar networks, the spectral bound comes within a factor of about 2.3 of the cut. It is
 * also fast there, because their eigenvalues are high. The routing bound comes closer on every kind of graph,
 * but the more edges the cut has, the more trees it needs. So a sparse cut goes to routing first, and a dense
 * one to the spectral bound. The steps are:
 *
 * 1. Unless routing goes first, prove a spectral bound within the quick budget.
 * 2. Route with what is left of that budget, if routing goes first or the router is small.
 * 3. If routing went first and proved nothing, prove a spectral bound instead.
 * 4. For a tight bound, prove a thorough spectral bound if the quick one was promising or routing is of no
 *    use.
 * 5. For a tight bound, route until the bound stalls. On the way, look for better cuts across the congested
 *    edges.
 *
 * Budgets count work rather than time, so that a run can be repeated exactly. The unit of work is the time
 * that a product spends on one arc. */
#include "cut/prove/prove.h"

#include "base/random.h"
#include "bound/routing/router.h"
#include "control/events.h"
#include "control/history.h"
#include "control/progress.h"
#include "cut/prove/spectral_proof.h"
#include "cut/refine/improve.h"
#include "cut/sweep.h"

#include <string.h>

/* The budget of a quick bound is a multiple of the search's work, chosen to take about twice the search's
 * time. It is at least QUICK_ARCS_PER_RANK for each of the first two ranks, which takes most of a second. */
static const double QUICK_ARCS_PER_SEARCH_ARC = 9;
static const double QUICK_ARCS_PER_RANK = 5e8;
enum {
  PRODUCT_OVERHEAD = 20000,
  ROUTER_SET_UP_TREES = 2,
  FEWEST_ROUNDS = 2,
  FIRST_CHECK = 16,
  QUICK_ROUNDS_PER_VERTEX = 8, /* after this many rounds, a tiny graph has nearly all of its bound */
  MOST_QUICK_ROUNDS = 1024,
  IDLE_CHECKS = 3,
  ROUTING_SWEEPS = 3
};
/* A cut counts as dense if its conductance is at least this share of the mean degree per unit of measure. */
static const double DENSE = 0.02;
/* The gap is the ratio of the cut's conductance to the bound. While there are few trees, the gap of routing
 * is about 2/3 of the number of cut edges per tree. The gap of the spectral bound is about 30 for a sparse
 * cut. So routing goes first if the budget pays for one tree for every this many cut edges. */
static const double CUT_EDGES_PER_TREE = 40;
/* After a quick spectral bound, routing is tried as well only if the router takes at most this many bytes. */
static const double SMALL_ROUTER_BYTES = 32e6;
/* Every rank holds the list of the trees' roots, which counts as gathered. Under a lower cap than this, there
 * is routing only if a copy of the graph fits. */
static const double LEAST_GATHER_BYTES = 1e6;
/* Where routing is of use, a tight bound repeats the spectral bound thoroughly only if the quick one came
 * within this factor of the cut. */
static const double PROMISING_GAP = 5;
/* The progress of routing is checked each time its rounds have grown by the factor CHECK_GROWTH. The bound
 * rises unevenly, so it counts as stalled only if IDLE_CHECKS checks in a row have together raised it by less
 * than the factor LEAST_GAIN. Checks count only once the congestion has reached INFORMATIVE_CONGESTION;
 * before that, the lengths hardly tell the edges apart. */
static const double CHECK_GROWTH = 1.5;
static const double LEAST_GAIN = 1.01;
static const double INFORMATIVE_CONGESTION = 30;
/* All work stops once the cut's conductance is within this factor of the bound. */
static const double CLOSED_GAP = 1.002;
/* The share of the remaining time that a thorough spectral bound gets if routing follows it. */
static const double SPECTRAL_TIME_SHARE = 0.15;

/* The steps listed above, in order. Checkpoints store these numbers, so they must not change. */
typedef enum {
  QUICK_SPECTRAL,
  QUICK_ROUTING,
  FALLBACK_SPECTRAL,
  TIGHT_SPECTRAL,
  TIGHT_ROUTING,
  STEPS
} ProverStep;

typedef struct {
  const Graph *graph;
  ReorderedOperator *reordered;
  BoundSearch *proving;
  Cut *cut;
  Certificate *certificate;
  bool can_route;
  bool routing_first;
  Router router;

  int64_t step;
  double budget;     /* what is left of the quick budget */
  double spectral;   /* the latest spectral bound */
  double next_check; /* the round at which the progress of routing is next checked */
  double checked_bound;
  int64_t idle_checks;
} Prover;

/* Collective. Restores the state from the checkpoint if `recall` is set, and saves it otherwise. */
static Status exchange_state(Prover *prover, bool recall)
{
  Certificate *certificate = prover->certificate;
  int64_t kind = certificate->kind;
  const Field fields[] = {KEPT_COUNT("bound.step", &prover->step),
                          KEPT_NUMBER("bound.budget", &prover->budget),
                          KEPT_NUMBER("bound.spectral", &prover->spectral),
                          KEPT_NUMBER("bound.next_check", &prover->next_check),
                          KEPT_NUMBER("bound.checked", &prover->checked_bound),
                          KEPT_COUNT("bound.idle_checks", &prover->idle_checks),
                          KEPT_COUNT("bound.rounds", &prover->proving->rounds),
                          KEPT_COUNT("bound.kind", &kind),
                          KEPT_NUMBER("bound.value", &certificate->lower_bound),
                          KEPT_NUMBER("bound.alpha", &certificate->alpha),
                          KEPT_BY_VERTEX("bound.beta", FIELD_DOUBLE, certificate->beta),
                          KEPT_BY_VERTEX("bound.side", FIELD_INT8, prover->cut->side),
                          KEPT_END};
  spectral_exchange_state(prover->reordered->checkpoint, recall, certificate);
  if (!recall)
    return checkpoint_keep(prover->reordered->checkpoint, fields);
  if (!checkpoint_recall(prover->reordered->checkpoint, fields))
    return BALCUT_OK;
  certificate->kind = (BoundKind)kind;
  return graph_recount(prover->graph, prover->cut->side, &prover->cut->count);
}

/* Collective. Saves the state in the checkpoint. */
static Status save_state(Prover *prover)
{
  if (prover->router.rounds > 0)
    router_copy_state(&prover->router, prover->reordered->checkpoint);
  return exchange_state(prover, false);
}

static void show_gap(const Prover *prover, const char *how)
{
  double conductance = cut_conductance(prover->cut->count);
  double bound = prover->certificate->lower_bound;
  history_mark(HISTORY_CUT, conductance);
  history_mark(HISTORY_BOUND, bound);
  progress_say(PROGRESS_STEP, "cut %.6g, bound %.6g, gap %.4g: %s", conductance, bound, conductance / bound,
               how);
}

static bool gap_is_closed(const Prover *prover)
{
  return cut_conductance(prover->cut->count) <= CLOSED_GAP * prover->certificate->lower_bound;
}

static double product_cost(const Graph *graph)
{
  return (double)(graph->arcs + PRODUCT_ROW_COST * graph->vertices + PRODUCT_OVERHEAD);
}

static PenaltySearch plan_spectral(const Prover *prover, bool thorough)
{
  double products = prover->budget / product_cost(prover->graph);
  return (PenaltySearch){.balance = prover->certificate->balance,
                         .products = (int64_t)(thorough ? INT32_MAX : MIN(products, INT32_MAX)),
                         .thorough = thorough,
                         .conductance = cut_conductance(prover->cut->count),
                         .deadline = prover->proving->deadline,
                         .seed = prover->proving->seed};
}

/* Collective. Proves a spectral bound, unless that is pointless or time is up. Charges its work to the
 * budget, and stores the bound in the certificate if it is the best so far. */
static Status try_spectral(Prover *prover, const PenaltySearch *search)
{
  Status status = BALCUT_OK;
  const Graph *graph = prover->graph;
  if (gap_is_closed(prover) || deadline_near(search->deadline, graph->comm, 0))
    return BALCUT_OK;
  SpectralOutcome outcome;
  TRY(spectral_prove(graph, prover->cut->side, search, prover->certificate, &outcome));
  prover->budget -= outcome.cost * product_cost(graph);
  prover->proving->rounds += outcome.proof.rounds;
  prover->proving->products += outcome.products;
  prover->spectral = outcome.proof.bound;
  show_gap(prover, "spectral");
done:
  return status;
}

/* Returns the number of ranks that copy the graph for routing, which is 0 if no copy fits. Many rounds of few
 * trees give a better bound than few rounds of many, so a small budget is shared among only a few ranks. */
static int copies(const Prover *prover)
{
  int most = packing_most_copies(prover->graph, prover->proving->gather_bytes);
  return prover->proving->tight ? most : (int)MIN(most, MAX(2, round(prover->budget / QUICK_ARCS_PER_RANK)));
}

/* Returns the work that the rounds of a quick routing bound may take. */
static double routing_budget(const Prover *prover)
{
  const Graph *graph = prover->graph;
  int used = copies(prover);
  /* Ranks without a copy wait, and their part of the budget is lost unless the whole of it is small. */
  double each = MAX(prover->budget / graph->ranks, MIN(prover->budget / 2, QUICK_ARCS_PER_RANK));
  double budget = used > 0 ? MIN(prover->budget, each * used) : prover->budget;
  return budget - ROUTER_SET_UP_TREES * router_first_work(graph, MAX(used, 1));
}

static double affordable_rounds(const Prover *prover)
{
  return routing_budget(prover) / router_first_work(prover->graph, copies(prover));
}

static Status create_router(Prover *prover)
{
  return router_create(prover->graph, prover->certificate->balance, prover->proving->seed, copies(prover),
                       prover->proving->gather_bytes, &prover->router);
}

/* Collective. Restores the state and the router, if the checkpoint holds them. If release 0.1.0 wrote it, its
 * best routing bound is kept, and new trees start afresh. */
static Status resume(Prover *prover)
{
  Status status = BALCUT_OK;
  const Checkpoint *checkpoint = prover->reordered->checkpoint;
  Certificate *certificate = prover->certificate;
  TRY(exchange_state(prover, true));
  if (router_is_saved(checkpoint)) {
    TRY(create_router(prover));
    TRY(router_recall(&prover->router, checkpoint));
  }
  if (certificate->kind != BOUND_ROUTING || prover->router.bound * BOUND_ROUNDING >= certificate->lower_bound)
    goto done;
  if (!router_recall_seeded(checkpoint, prover->proving->seed, &certificate->routing)) {
    certificate->kind = BOUND_SPECTRAL;
    certificate->lower_bound = certificate->alpha = 0;
  }
  prover->checked_bound = 0;
done:
  return status;
}

/* Collective. Runs one round of routing, after creating the router if there is none. Notes the bound in the
 * certificate if it is the best so far; prove_bound() adds the trees at its end. */
static Status route_once(Prover *prover)
{
  Status status = BALCUT_OK;
  Router *router = &prover->router;
  Certificate *certificate = prover->certificate;
  if (!router->packing.graph)
    TRY(create_router(prover));
  TRY(router_round(router));
  if (router->bound * BOUND_ROUNDING > certificate->lower_bound) {
    certificate->kind = BOUND_ROUTING;
    certificate->lower_bound = router->bound * BOUND_ROUNDING;
  }
done:
  return status;
}

/* Collective. Sweeps the distances under the router's lengths, which gives cuts across the most congested
 * edges. Refines those cuts, and replaces the prover's cut if the best of them is better. */
static Status try_routing_sweeps(Prover *prover)
{
  Status status = BALCUT_OK;
  const Graph *graph = prover->graph;
  Population cuts = {0};
  Objective objective = objective_for(graph, prover->certificate->balance);
  uint64_t seed = random_at(prover->proving->seed, (uint64_t)prover->router.rounds);
  TRY(population_create(graph, &objective, ROUTING_SWEEPS, &cuts));
  float *distance = POOL_NEW(&cuts.pool, float, graph->owned);
  TRY(pool_agree(&cuts.pool, graph->comm));
  for (int i = 0; i < ROUTING_SWEEPS; i++) {
    TRY(router_distances(&prover->router, distance));
    TRY(sweep(graph, distance, &objective, population_spare(&cuts)));
    population_offer(&cuts);
  }
  Refinement refinement = {.refiners = {{{improve_by_moves, .rounds = 10, .fm_passes = 6},
                                         {improve_by_flows, .rounds = 2, .fm_passes = 6, .band_share = 0.2}}},
                           .band_bytes = prover->proving->gather_bytes,
                           .deadline = prover->proving->deadline};
  int64_t work = 0;
  TRY(improve_cuts(&cuts, ROUTING_SWEEPS, &refinement, seed, &work));
  Cut *best = &cuts.cut[0];
  TRY(graph_recount(graph, best->side, &best->count));
  if (objective_prefers(&objective, best->count, prover->cut->count)) {
    memcpy(prover->cut->side, best->side, (size_t)graph_span(graph));
    prover->cut->count = best->count;
  }
done:
  population_free(&cuts);
  return status;
}

/* Checks the progress of routing, schedules the next check, and returns whether more rounds would be wasted.
 * They would if the bound has stalled, or if it would not overtake the best bound within `most_work` even by
 * growing in proportion to the work. */
static bool routing_should_stop(Prover *prover, double most_work)
{
  const Router *router = &prover->router;
  bool idle =
      router_steps(router) >= INFORMATIVE_CONGESTION && router->bound < LEAST_GAIN * prover->checked_bound;
  prover->idle_checks = idle ? prover->idle_checks + 1 : 0;
  prover->checked_bound = idle ? prover->checked_bound : router->bound;
  prover->next_check = CHECK_GROWTH * (double)router->rounds;
  return prover->idle_checks >= IDLE_CHECKS || router->bound == 0 ||
         router->bound * most_work / router->work < prover->certificate->lower_bound;
}

static bool may_route_on(const Prover *prover, double most_work, int64_t most_rounds)
{
  const Router *router = &prover->router;
  return !router->packing.graph || (router->work + router_next_work(router) <= most_work &&
                                    router->rounds < most_rounds && !router_is_spent(router));
}

/* Collective. Routes within the given work and rounds, until the gap is closed, time is up or more rounds
 * would be wasted. If `with_sweeps` is set, it also looks for better cuts at each check. */
static Status try_routing(Prover *prover, double most_work, int64_t most_rounds, bool with_sweeps)
{
  Status status = BALCUT_OK;
  double seconds = 0;
  while (may_route_on(prover, most_work, most_rounds) && !gap_is_closed(prover) &&
         !deadline_near(prover->proving->deadline, prover->graph->comm, seconds)) {
    double start = MPI_Wtime();
    TRY(route_once(prover));
    seconds = MPI_Wtime() - start;
    show_gap(prover, "routing");
    bool checked = (double)prover->router.rounds >= prover->next_check;
    if (checked && with_sweeps)
      TRY(try_routing_sweeps(prover));
    if (checked && routing_should_stop(prover, most_work))
      break;
    if (router_is_worth_saving(&prover->router))
      TRY(save_state(prover));
  }
done:
  return status;
}

static bool affords_routing(const Prover *prover)
{
  return affordable_rounds(prover) >= FEWEST_ROUNDS;
}

static double quick_budget(const Graph *graph, const BoundSearch *proving)
{
  return MAX(QUICK_ARCS_PER_SEARCH_ARC * proving->search_work, QUICK_ARCS_PER_RANK * MIN(graph->ranks, 2));
}

/* Decides whether routing is possible, and whether it goes first. Returns whether it is wanted, even if it is
 * not possible. */
static bool plan(Prover *prover, bool rows_fit)
{
  const Graph *graph = prover->graph;
  CutCount cut = prover->cut->count;
  bool dense = cut_conductance(cut) >= DENSE * graph->volume / graph->total;
  double cut_edges = cut.weight * (double)graph->arcs / graph->volume;
  PenaltySearch search = plan_spectral(prover, false);
  double trees = affordable_rounds(prover) * (copies(prover) > 0 ? copies(prover) : LANES);
  bool suits_routing = trees * CUT_EDGES_PER_TREE >= cut_edges && affords_routing(prover) &&
                       !(dense && penalties_can_be_played(graph, &search));
  prover->can_route = rows_fit && (copies(prover) > 0 || prover->proving->gather_bytes >= LEAST_GATHER_BYTES);
  prover->routing_first = prover->can_route && suits_routing;
  return suits_routing || prover->proving->tight;
}

/* Returns whether a quick bound includes routing. */
static bool routes_quickly(const Prover *prover)
{
  return prover->routing_first || (prover->can_route && affords_routing(prover) &&
                                   packing_copy_bytes(prover->graph) <= SMALL_ROUTER_BYTES);
}

ProofPlan prove_plan(const Graph *graph, BoundSearch *proving, double cut_edges)
{
  Cut cut = {.count = {cut_edges, {graph->total / 2, graph->total / 2}}};
  Prover prover = {graph, NULL, proving, &cut, &(Certificate){0}, .budget = quick_budget(graph, proving)};
  plan(&prover, true);
  PenaltySearch search = plan_spectral(&prover, proving->tight && !prover.routing_first);
  bool spectral = !prover.routing_first && penalties_can_prove(graph, &search);
  /* A router that runs after a quick spectral bound is too small to matter for the estimate. */
  bool routes = proving->tight ? prover.can_route : routes_quickly(&prover) && !spectral;
  return (ProofPlan){spectral, spectral && spectral_reorders(graph, &search), routes,
                     routes ? copies(&prover) : 0};
}

/* Collective. Carries out the current step, if it applies. */
static Status take_step(Prover *prover)
{
  /* If the largest component holds less than 1 - b of the measure, every tree leaves out too much. The bound
   * is then still 0 after the first rounds, and routing is given up. */
  bool routes = prover->can_route && (prover->router.rounds == 0 || prover->router.bound > 0);
  PenaltySearch search = plan_spectral(prover, prover->step == TIGHT_SPECTRAL);
  switch ((ProverStep)prover->step) {
  case QUICK_SPECTRAL:
    return prover->routing_first ? BALCUT_OK : try_spectral(prover, &search);
  case QUICK_ROUTING:
    return routes_quickly(prover)
               ? try_routing(prover, routing_budget(prover),
                             MIN(MOST_QUICK_ROUNDS, QUICK_ROUNDS_PER_VERTEX * prover->graph->vertices), false)
               : BALCUT_OK;
  case FALLBACK_SPECTRAL:
    return prover->routing_first && !routes ? try_spectral(prover, &search) : BALCUT_OK;
  case TIGHT_SPECTRAL:
    if (!routes)
      return try_spectral(prover, &search);
    search.deadline = deadline_share(search.deadline, SPECTRAL_TIME_SHARE);
    return PROMISING_GAP * prover->spectral >= search.conductance ? try_spectral(prover, &search) : BALCUT_OK;
  default:
    return routes ? try_routing(prover, INFINITY, INT64_MAX, prover->proving->may_improve) : BALCUT_OK;
  }
}

Status prove_bound(const Graph *graph, ReorderedOperator *reordered, BoundSearch *proving, Cut *cut,
                   Certificate *certificate)
{
  Status status = BALCUT_OK;
  Prover prover = {graph, reordered, proving, cut, certificate, .budget = quick_budget(graph, proving)};
  certificate->kind = BOUND_SPECTRAL;
  if (cut->count.weight == 0)
    return BALCUT_OK;
  events_enter_stage(LOG_BOUND);
  if (plan(&prover, tree_graph_fits(graph)) && !prover.can_route)
    progress_say(
        PROGRESS_NOTICE,
        "the bound is spectral: routing needs a -gather_limit of %g MB, and fewer than 2^31 arcs on a "
        "rank",
        LEAST_GATHER_BYTES / 1e6);
  TRY(resume(&prover));
  while (prover.step < (proving->tight ? STEPS : TIGHT_SPECTRAL)) {
    TRY(take_step(&prover));
    prover.step++;
    prover.next_check = CHECK_GROWTH * (double)prover.router.rounds + FIRST_CHECK;
    prover.checked_bound = 0;
    prover.idle_checks = 0;
    checkpoint_forget(reordered->checkpoint, "game.");
    TRY(save_state(&prover));
  }
  proving->trees = prover.router.trees;
  if (certificate->kind == BOUND_ROUTING && prover.router.bound * BOUND_ROUNDING >= certificate->lower_bound)
    TRY(router_state_claim(&prover.router, &certificate->pool, &certificate->routing));
done:
  router_free(&prover.router);
  return status;
}
