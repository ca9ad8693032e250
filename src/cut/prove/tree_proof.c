/* Drives the routing trees: how many ranks grow them, what they promise, and when more would be wasted. */
#include "base/random.h"
#include "cut/prove/prover.h"
#include "cut/refine/improve.h"
#include "cut/sweep.h"

#include <string.h>

enum {
  SET_UP_TREES = 2, /* creating the router takes as long as this many trees on each copy */
  FEWEST_ROUNDS = 2,
  TELLING_ROUNDS = 8,          /* fewer rounds than this say little about the bound to come */
  QUICK_ROUNDS_PER_VERTEX = 8, /* after this many rounds, a tiny graph has nearly all of its bound */
  MOST_QUICK_ROUNDS = 1024,
  FIRST_SWEEP_ROUND = 16,
  IDLE_CHECKS = 3,
  HOPELESS_FAILURES = 64, /* after this many useless rounds in a row, the congestion will not rise again */
  ROUTING_SWEEPS = 3
};
/* Many rounds of few trees give a better bound than few rounds of many. So a quick bound makes one copy of
 * the graph for this much work, and at least two. */
static const double WORK_PER_COPY = 5e8;
/* Every rank holds the list of the trees' roots, which counts as gathered. Under a lower cap than this, there
 * are trees only if a copy of the graph fits. */
static const double LEAST_GATHER_BYTES = 1e6;
/* On a mesh, the gap's excess over 1 is about this many times the number of cut edges per tree. */
static const double EXCESS_PER_CUT_EDGE = 0.5;
/* Without copies, a round on a mesh takes longer than on a network, by a factor that grows with the mesh's
 * side. It can reach the cube root of the vertices over this. */
static const double MESH_SIDE_PER_SLOWDOWN = 4;
/* A quick bound that has reached this gap, and has taken this much work, is not worth further seconds. */
static const double GOOD_GAP = 1.2;
static const double GOOD_GAP_WORK = 1.5e9;
/* The progress is checked each time the rounds have grown by the factor CHECK_GROWTH. The bound rises
 * unevenly, so it counts as stalled only if IDLE_CHECKS checks in a row have together raised it by less than
 * the factor LEAST_GAIN. Checks count only once the congestion has reached INFORMATIVE_CONGESTION; before
 * that, the lengths hardly tell the edges apart. */
static const double CHECK_GROWTH = 1.5;
static const double LEAST_GAIN = 1.01;
static const double INFORMATIVE_CONGESTION = 30;

int trees_copies(const Prover *prover)
{
  if (prover->router.packing.graph)
    return prover->router.packing.copies;
  int most = packing_most_copies(prover->graph, prover->proving->gather_bytes);
  return prover->proving->tight ? most : (int)MIN(most, MAX(2, round(prover->budget / WORK_PER_COPY)));
}

/* If the largest component holds less than 1 - b of the measure, every tree leaves out too much. The router
 * is then spent after its first rounds. */
bool trees_can_grow(const Prover *prover)
{
  return prover->trees_fit &&
         (trees_copies(prover) > 0 || prover->proving->gather_bytes >= LEAST_GATHER_BYTES) &&
         !(prover->router.packing.graph && router_is_spent(&prover->router));
}

/* Returns the share of any work that goes into trees. Ranks without a copy wait, and their part is lost
 * unless the whole of it is small. */
static double used_share(const Prover *prover, double work)
{
  int copies = trees_copies(prover);
  double each = MAX(1.0 / prover->graph->ranks, MIN(0.5, WORK_PER_COPY / work));
  return copies > 0 && work > 0 ? MIN(1, each * copies) : 1;
}

static double set_up_work(const Prover *prover)
{
  return prover->router.packing.graph
             ? 0
             : SET_UP_TREES * router_first_work(prover->graph, MAX(trees_copies(prover), 1));
}

/* Returns a high estimate of the next round's work. */
static double cautious_round_work(const Prover *prover)
{
  if (prover->router.rounds > 0)
    return router_next_work(&prover->router);
  int copies = trees_copies(prover);
  double depth = cbrt((double)prover->graph->vertices) / MESH_SIDE_PER_SLOWDOWN;
  return router_first_work(prover->graph, copies) * (copies == 0 && !prover->has_hubs ? MAX(1, depth) : 1);
}

double trees_forecast(const Prover *prover, double work)
{
  const Graph *graph = prover->graph;
  const Router *router = &prover->router;
  if (!trees_can_grow(prover))
    return INFINITY;
  double usable = work * used_share(prover, work) - set_up_work(prover);
  if (router->bound > 0 && router->rounds >= TELLING_ROUNDS)
    return prover_extrapolate(prover->milestone[1],
                              (Milestone){router->work, prover_gap_of(prover, router->bound)},
                              router->work + usable);
  int copies = trees_copies(prover);
  double rounds = (double)router->rounds + usable / cautious_round_work(prover);
  double cut_edges = prover_cut_weight(prover) * (double)graph->arcs / graph->volume;
  return rounds < FEWEST_ROUNDS
             ? INFINITY
             : 1 + EXCESS_PER_CUT_EDGE * cut_edges / (rounds * (copies > 0 ? copies : LANES));
}

double trees_probed_forecast(const Prover *prover, double work)
{
  return prover->router.bound > 0 ? trees_forecast(prover, work) : INFINITY;
}

Status trees_create(Prover *prover)
{
  return router_create(prover->graph, prover->certificate->balance, prover->proving->seed,
                       trees_copies(prover), prover->proving->gather_bytes, &prover->router);
}

/* Collective. Sweeps the distances under the router's lengths, which gives cuts across the most congested
 * edges. Refines those cuts, and replaces the prover's cut if the best of them is better. */
static Status sweep_for_cuts(Prover *prover)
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

/* Checks the progress, schedules the next check, and returns whether more rounds would be wasted. They would
 * if the bound has stalled, or if it would not overtake the best bound within `most_work` even by growing in
 * proportion to the work. */
static bool should_stop(Prover *prover, double most_work)
{
  const Router *router = &prover->router;
  bool counts = router_steps(router) >= INFORMATIVE_CONGESTION || router->failures >= HOPELESS_FAILURES;
  bool idle = counts && router->bound <= LEAST_GAIN * prover->checked_bound;
  prover->idle_checks = idle ? prover->idle_checks + 1 : 0;
  prover->checked_bound = idle ? prover->checked_bound : router->bound;
  prover->next_check = CHECK_GROWTH * (double)router->rounds;
  prover->milestone[1] = prover->milestone[0];
  prover->milestone[0] = (Milestone){router->work, prover_gap_of(prover, router->bound)};
  return prover->idle_checks >= IDLE_CHECKS ||
         (router->rounds >= FIRST_SWEEP_ROUND &&
          router->bound * most_work / router->work < prover->certificate->lower_bound);
}

/* Collective. Runs one round, and notes the bound in the certificate if it is the best so far. trees_finish()
 * adds the trees. */
static Status grow_round(Prover *prover)
{
  Status status = BALCUT_OK;
  Router *router = &prover->router;
  Certificate *certificate = prover->certificate;
  TRY(router_round(router));
  if (router->bound * BOUND_ROUNDING > certificate->lower_bound) {
    certificate->kind = BOUND_ROUTING;
    certificate->lower_bound = router->bound * BOUND_ROUNDING;
  }
  prover_show_gap(prover, "routing");
done:
  return status;
}

static bool is_good_enough(const Prover *prover)
{
  return prover_gap(prover) <= GOOD_GAP && prover->router.work >= GOOD_GAP_WORK;
}

Status trees_grow(Prover *prover, double work, double horizon, bool tight)
{
  Status status = BALCUT_OK;
  Router *router = &prover->router;
  const Graph *graph = prover->graph;
  if (!trees_can_grow(prover))
    return BALCUT_OK;
  double share = used_share(prover, horizon);
  double set_up = set_up_work(prover);
  /* Neither the set-up nor a round looks at the clock, so they start only if they are likely to end in time.
   */
  if (deadline_near(
          prover->proving->deadline, graph->comm,
          prover_seconds(prover, (set_up + cautious_round_work(prover)) / used_share(prover, INFINITY))))
    return BALCUT_OK;
  prover->budget -= set_up / share;
  if (!router->packing.graph)
    TRY(trees_create(prover));
  double most_work = router->work + work * share - set_up;
  double last_work = router->work + horizon * share - set_up;
  int64_t most_rounds = tight ? INT64_MAX : MIN(MOST_QUICK_ROUNDS, QUICK_ROUNDS_PER_VERTEX * graph->vertices);
  double seconds = 0;
  while ((router->rounds < FEWEST_ROUNDS || router->work + router_next_work(router) <= most_work) &&
         router->rounds < most_rounds && !router_is_spent(router) && !prover_is_done(prover) &&
         (tight || !is_good_enough(prover)) &&
         !deadline_near(prover->proving->deadline, graph->comm, seconds)) {
    double start = MPI_Wtime();
    double before = router->work;
    TRY(grow_round(prover));
    seconds = MPI_Wtime() - start;
    prover->budget -= (router->work - before) / share;
    bool checked = (double)router->rounds >= prover->next_check;
    if (checked && tight && prover->proving->may_improve && router->rounds >= FIRST_SWEEP_ROUND)
      TRY(sweep_for_cuts(prover));
    if (checked && should_stop(prover, last_work))
      break;
    if (router_is_worth_saving(router))
      TRY(prover_save(prover));
  }
done:
  return status;
}

Status trees_finish(Prover *prover)
{
  Status status = BALCUT_OK;
  Certificate *certificate = prover->certificate;
  prover->proving->trees += prover->router.trees;
  if (certificate->kind == BOUND_ROUTING && prover->router.bound * BOUND_ROUNDING >= certificate->lower_bound)
    status = router_state_claim(&prover->router, &certificate->pool, &certificate->routing);
  router_free(&prover->router);
  prover->milestone[0] = prover->milestone[1] = (Milestone){0};
  prover->next_check = 0;
  return status;
}
