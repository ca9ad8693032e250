/* The schedule of the lower bounds.
 *
 * Each kind suits some graphs. The spectral bound comes within a factor of 2 or 3 on networks, and is fast
 * there because their eigenvalues are high. Routing trees come close on every graph in the end, but need
 * several trees for each edge of the cut. Electrical flows need only a few rounds whatever the cut, but are
 * spoilt by whiskers. So each kind is first judged by a forecast that costs nothing, then by a short probe,
 * and the budget goes to the one that promises the most:
 *
 * 1. Prove a spectral bound, if its forecast is good, and it is cheap or the trees promise no more.
 * 2. Probe the trees with a small share of the budget, unless their forecast is hopeless.
 * 3. If electrical flows may beat what the trees promise, probe them, and go on for as long as that holds.
 * 4. Give the rest to the trees, if they can still win.
 * 5. If step 1 was skipped and the gap is still wide, try the spectral bound after all.
 *
 * A tight bound then takes steps 1 to 4 again, with the time that is left as its budget.
 *
 * Budgets count work rather than time, so that a run can be repeated exactly. */
#include "cut/prove/prove.h"

#include "control/events.h"
#include "control/progress.h"
#include "cut/prove/prover.h"
#include "cut/prove/spectral_proof.h"

#include <stdlib.h>

/* The budget of a quick bound is a multiple of the search's work, chosen to take two to three times the
 * search's time. It is at least QUICK_WORK_PER_RANK for each of the first two ranks, which takes most of a
 * second. */
static const double QUICK_WORK_PER_SEARCH_ARC = 11;
static const double QUICK_WORK_PER_RANK = 7e8;
/* The routing of a huge mesh needs more levels. So from this size to ten times it, the budget grows by this
 * share. */
static const double LARGE_GRAPH_ARCS = 2e7;
static const double HUGE_EXTRA_SHARE = 0.6;
/* The search waits for memory on a graph that is numbered without locality, so its work takes longer. The
 * bounds reorder the graph and do not wait, so their budget grows by this share. An arc is scattered if its
 * ends are further apart than a cache holds, and than one of NEAR_PARTS equal parts of the numbering. */
static const double SCATTERED_EXTRA_SHARE = 1.5;
enum { CACHED_VERTICES = 1 << 18, NEAR_PARTS = 16 };
/* Without a deadline, a tight bound plans with this many quick budgets. Its trees stop when they stall, not
 * by this plan. */
static const double TIGHT_BUDGETS = 100;
enum { PRODUCT_OVERHEAD = 20000 };
/* The spectral bound goes first if its forecast is within GOOD_SPECTRAL_GAP, and may beat that of the trees.
 * It often beats its own forecast by the factor LUCKY_SPECTRUM. Otherwise it comes last, with at least
 * FALLBACK_SHARE of a quick budget, if it may still win or the gap is wide. */
static const double LUCKY_SPECTRUM = 1.3;
static const double GOOD_SPECTRAL_GAP = 3.5;
static const double WIDE_GAP = 4;
static const double FALLBACK_SHARE = 0.4;
/* On a few expanders the spectral bound is far better than its forecast, and the trees are worse than theirs.
 * So the trees do not go before a spectral bound that takes at most this share of the budget, if its
 * forecast is within FAIR_SPECTRAL_GAP. */
static const double FAIR_SPECTRAL_GAP = 6;
static const double CHEAP_SPECTRAL_SHARE = 0.15;
/* A thorough spectral bound divides the gap of a quick one by at most this. If trees can follow it, it gets
 * this share of the remaining time. */
static const double THOROUGH_SPECTRAL_GAIN = 1.3;
static const double SPECTRAL_TIME_SHARE = 0.15;
/* The share of the budget that a probe takes. The trees are not probed if their forecast is this many times
 * the gap that another kind has or promises. */
static const double PROBE_SHARE = 0.08;
static const double HOPELESS_TREES = 1.2;
/* Trees that are rooted at hubs can be this many times better than their forecast. */
static const double LUCKY_TREES = 20;
/* Flows whose gap was this many times the best one are not tried again. */
static const double FAR_OFF = 4;
/* A router is kept beside other kinds of bound only if a copy of the graph would take at most this many
 * bytes. */
static const double SMALL_ROUTER_BYTES = 64e6;

/* Checkpoints store these numbers, so they must not change. */
typedef enum {
  QUICK_SPECTRAL = 0,
  QUICK_TREES = 1,
  FALLBACK_SPECTRAL = 2,
  TIGHT_SPECTRAL = 3,
  TIGHT_TREES = 4,
  FINISHED = 5,
  QUICK_PROBE = 6,
  QUICK_ELECTRICAL = 7,
  TIGHT_PROBE = 8,
  TIGHT_ELECTRICAL = 9,
  STEPS
} ProverStep;

static const ProverStep NEXT_STEP[STEPS] = {
    [QUICK_SPECTRAL] = QUICK_PROBE,    [QUICK_PROBE] = QUICK_ELECTRICAL,     [QUICK_ELECTRICAL] = QUICK_TREES,
    [QUICK_TREES] = FALLBACK_SPECTRAL, [FALLBACK_SPECTRAL] = TIGHT_SPECTRAL, [TIGHT_SPECTRAL] = TIGHT_PROBE,
    [TIGHT_PROBE] = TIGHT_ELECTRICAL,  [TIGHT_ELECTRICAL] = TIGHT_TREES,     [TIGHT_TREES] = FINISHED};

/* Collective. Returns the share of the arcs whose ends are far apart in the numbering. */
static double scattered_share(const Graph *graph)
{
  const Global near = MAX(CACHED_VERTICES, graph->vertices / NEAR_PARTS);
  if (graph->vertices <= near)
    return 0;
  int64_t far = 0;
  for (Local v = 0; v < graph->owned; v++)
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
      far += llabs(graph_global(graph, graph->neighbor[a]) - graph->first - v) > near;
  return (double)all_sum_count(graph->comm, far) / (double)graph->arcs;
}

static double quick_budget(const Graph *graph, const BoundSearch *proving, double scattered)
{
  double hugeness = MAX(0, MIN(1, log10((double)graph->arcs / LARGE_GRAPH_ARCS)));
  double extra = (1 + HUGE_EXTRA_SHARE * hugeness) * (1 + SCATTERED_EXTRA_SHARE * scattered);
  return MAX(QUICK_WORK_PER_SEARCH_ARC * extra * proving->search_work,
             QUICK_WORK_PER_RANK * MIN(graph->ranks, 2));
}

/* Collective. Returns the work that the rest of the quick or the tight steps plan with. If the clock cuts the
 * quick budget, the deadline counts as reached, because a step may then be left out. */
static double work_left(const Prover *prover, bool tight)
{
  const Graph *graph = prover->graph;
  Deadline deadline = prover->proving->deadline;
  double work = tight ? TIGHT_BUDGETS * prover->whole_budget : prover->budget;
  if (deadline.time == 0 || (!tight && !deadline_near(deadline, graph->comm, prover_seconds(prover, work))))
    return MAX(work, 0);
  double in_time = -all_max(graph->comm, MPI_Wtime() - deadline.time) / prover_seconds(prover, 1);
  return MAX(tight ? in_time : MIN(work, in_time), 0);
}

static double product_cost(const Graph *graph)
{
  return (double)(graph->arcs + PRODUCT_ROW_COST * graph->vertices + PRODUCT_OVERHEAD);
}

static PenaltySearch plan_spectral(const Prover *prover, double work, bool thorough)
{
  double products = work / product_cost(prover->graph);
  return (PenaltySearch){.balance = prover->certificate->balance,
                         .products = (int64_t)(thorough ? INT32_MAX : MIN(products, INT32_MAX)),
                         .thorough = thorough,
                         .conductance = cut_conductance(prover->cut->count),
                         .deadline = prover->proving->deadline,
                         .seed = prover->proving->seed};
}

/* Collective. Frees a large router, before another kind of bound takes memory. */
static Status make_room(Prover *prover)
{
  return packing_copy_bytes(prover->graph) > SMALL_ROUTER_BYTES ? trees_finish(prover) : BALCUT_OK;
}

/* Collective. Proves a spectral bound, unless time is up. Charges its work to the budget, and stores the
 * bound in the certificate if it is the best so far. */
static Status try_spectral(Prover *prover, const PenaltySearch *search)
{
  Status status = BALCUT_OK;
  const Graph *graph = prover->graph;
  if (deadline_near(search->deadline, graph->comm, 0))
    return BALCUT_OK;
  SpectralOutcome outcome;
  TRY(make_room(prover));
  TRY(spectral_prove(graph, prover->cut->side, search, prover->certificate, &outcome));
  prover->budget -= outcome.cost * product_cost(graph);
  prover->proving->rounds += outcome.proof.rounds;
  prover->proving->products += outcome.products;
  prover->spectral = outcome.proof.bound;
  prover_show_gap(prover, "spectral");
done:
  return status;
}

/* Collective. */
static double forecast_spectral(const Prover *prover, const PenaltySearch *search)
{
  return prover_gap_of(prover, spectral_forecast(prover->graph, prover->cut->side, search));
}

/* Collective. */
static Status try_spectral_first(Prover *prover)
{
  PenaltySearch search = plan_spectral(prover, prover->budget, false);
  double gap = forecast_spectral(prover, &search);
  double trees = trees_forecast(prover, prover->budget);
  progress_say(PROGRESS_STEP, "forecasts of the gap: spectral %.3g, routing %.3g, electrical %.3g", gap,
               trees, electrical_forecast(prover, prover->budget, false));
  bool is_cheap =
      spectral_likely_products(prover->graph, &search) <= CHEAP_SPECTRAL_SHARE * (double)search.products;
  bool goes_first =
      is_cheap ? gap <= FAIR_SPECTRAL_GAP : gap <= GOOD_SPECTRAL_GAP && gap / LUCKY_SPECTRUM < trees;
  if (!goes_first)
    return BALCUT_OK;
  Status status = try_spectral(prover, &search);
  /* A wrong forecast must not leave the other kinds without a budget. */
  if (prover_gap(prover) > WIDE_GAP)
    prover->budget = MAX(prover->budget, (1 - FALLBACK_SHARE) * prover->whole_budget);
  return status;
}

/* Collective. */
static Status try_spectral_last(Prover *prover)
{
  PenaltySearch search =
      plan_spectral(prover, MAX(prover->budget, FALLBACK_SHARE * prover->whole_budget), false);
  if (prover->spectral >= 0)
    return BALCUT_OK;
  bool may_win = prover_gap(prover) > MIN(WIDE_GAP, forecast_spectral(prover, &search) / LUCKY_SPECTRUM);
  return may_win ? try_spectral(prover, &search) : BALCUT_OK;
}

/* Collective. Proves a thorough spectral bound, unless it could not win. */
static Status try_spectral_thoroughly(Prover *prover)
{
  PenaltySearch search = plan_spectral(prover, 0, true);
  double trees = trees_forecast(prover, work_left(prover, true));
  double hope = prover_gap_of(prover, prover->spectral) / THOROUGH_SPECTRAL_GAIN;
  if (trees < INFINITY)
    search.deadline = deadline_share(search.deadline, SPECTRAL_TIME_SHARE);
  bool may_win = hope < prover_gap(prover) && (prover->router.bound == 0 || hope < trees);
  return may_win || (prover_gap(prover) > WIDE_GAP && trees > WIDE_GAP) ? try_spectral(prover, &search)
                                                                        : BALCUT_OK;
}

/* Returns the gap that electrical flows promise before their probe. They seldom win on a graph that has hubs
 * or suits the spectral bound, so there they are tried only if the probe is cheap. They are not tried again
 * if they were far off. */
static double electrical_promise(const Prover *prover, double work, bool tight)
{
  ElectricalRequest request = electrical_request(prover, work, tight);
  bool unlikely = prover->has_hubs || prover_gap_of(prover, prover->spectral) <= WIDE_GAP;
  if (unlikely && shape_choose(prover->graph, &request).probe_work > PROBE_SHARE * work)
    return INFINITY;
  return prover->electrical_gap > FAR_OFF * prover_gap(prover) ? INFINITY
                                                               : electrical_forecast(prover, work, tight);
}

static double lucky_trees_gap(const Prover *prover, double work)
{
  return 1 + (trees_forecast(prover, work) - 1) / LUCKY_TREES;
}

/* Collective. */
static Status probe_trees(Prover *prover, bool tight)
{
  double work = work_left(prover, tight);
  double rival = electrical_promise(prover, work, tight);
  double trees = prover->has_hubs ? lucky_trees_gap(prover, work) : trees_forecast(prover, work);
  if (rival >= prover_gap(prover) || trees > HOPELESS_TREES * rival)
    return BALCUT_OK;
  return trees_grow(prover, PROBE_SHARE * work, work, tight);
}

/* Collective. */
static Status try_electrical(Prover *prover, bool tight)
{
  Status status = BALCUT_OK;
  double work = work_left(prover, tight);
  double trees = trees_probed_forecast(prover, work);
  if (!(electrical_promise(prover, work, tight) < MIN(trees, prover_gap(prover))))
    return BALCUT_OK;
  TRY(make_room(prover));
  TRY(electrical_try(prover, work, tight));
done:
  return status;
}

/* Collective. No other kind needs the rest of the budget, so the trees get it if they could win at their very
 * best. A tight bound grows them in any case, since they may lead to a better cut. */
static Status try_trees(Prover *prover, bool tight)
{
  const Router *router = &prover->router;
  double work = tight ? INFINITY : work_left(prover, false);
  double gap = router->bound > 0
                   ? 1 + (prover_gap_of(prover, router->bound) - 1) * router->work / (router->work + work) / 2
                   : lucky_trees_gap(prover, work);
  bool may_win = gap < prover_gap(prover) && trees_forecast(prover, work) < INFINITY;
  return tight || may_win ? trees_grow(prover, work, work, tight) : BALCUT_OK;
}

/* Collective. */
static Status take_step(Prover *prover)
{
  switch ((ProverStep)prover->step) {
  case QUICK_SPECTRAL:
    return try_spectral_first(prover);
  case FALLBACK_SPECTRAL:
    return try_spectral_last(prover);
  case TIGHT_SPECTRAL:
    return try_spectral_thoroughly(prover);
  case QUICK_PROBE:
  case TIGHT_PROBE:
    return probe_trees(prover, prover->step == TIGHT_PROBE);
  case QUICK_ELECTRICAL:
  case TIGHT_ELECTRICAL:
    return try_electrical(prover, prover->step == TIGHT_ELECTRICAL);
  default:
    return try_trees(prover, prover->step == TIGHT_TREES);
  }
}

static bool has_step(const Prover *prover)
{
  return prover->step >= 0 && prover->step < STEPS && prover->step != FINISHED &&
         (prover->step != TIGHT_SPECTRAL || prover->proving->tight) && !prover_is_done(prover);
}

Status prove_bound(const Graph *graph, Checkpoint *checkpoint, BoundSearch *proving, Cut *cut,
                   Certificate *certificate)
{
  Status status = BALCUT_OK;
  certificate->kind = BOUND_SPECTRAL;
  if (cut->count.weight == 0)
    return BALCUT_OK;
  double budget = quick_budget(graph, proving, scattered_share(graph));
  Prover prover = {graph,
                   checkpoint,
                   proving,
                   cut,
                   certificate,
                   .whole_budget = budget,
                   .has_hubs = graph_has_hubs(graph),
                   .trees_fit = tree_graph_fits(graph),
                   .budget = budget,
                   .spectral = -1};
  events_enter_stage(LOG_BOUND);
  if (!trees_can_grow(&prover))
    progress_say(
        PROGRESS_NOTICE,
        "there are no routing trees: they need a -gather_limit of 1 MB, and fewer than 2^31 arcs on a rank");
  TRY(prover_resume(&prover));
  while (has_step(&prover)) {
    TRY(take_step(&prover));
    prover.step = NEXT_STEP[prover.step];
    prover.checked_bound = 0;
    prover.idle_checks = 0;
    checkpoint_forget(checkpoint, "game.");
    TRY(prover_save(&prover));
  }
  TRY(trees_finish(&prover));
done:
  router_free(&prover.router);
  return status;
}

ProofPlan prove_plan(const Graph *graph, BoundSearch *proving, double cut_edges, bool is_mesh)
{
  Cut cut = {.count = {cut_edges, {graph->total / 2, graph->total / 2}}};
  Prover prover = {graph,
                   NULL,
                   proving,
                   &cut,
                   &(Certificate){0},
                   .trees_fit = true,
                   .budget = quick_budget(graph, proving, 0),
                   .spectral = -1};
  double work = (proving->tight ? TIGHT_BUDGETS : 1) * prover.budget;
  double trees = trees_forecast(&prover, work);
  double electrical = electrical_forecast(&prover, work, proving->tight);
  PenaltySearch search = plan_spectral(&prover, prover.budget, proving->tight);
  ElectricalRequest request = electrical_request(&prover, work, proving->tight);
  ProofPlan plan = {0};
  if (electrical < trees && (is_mesh || proving->tight))
    plan.electrical_bytes = shape_choose(graph, &request).bytes;
  plan.routing = proving->tight ? trees_can_grow(&prover)
                                : trees < (is_mesh ? HOPELESS_TREES * electrical : WIDE_GAP / 2);
  plan.copies = plan.routing ? trees_copies(&prover) : 0;
  plan.spectral = !is_mesh && trees > HOPELESS_TREES && penalties_can_prove(graph, &search);
  plan.ordered = plan.spectral && spectral_reorders(graph, &search);
  return plan;
}
