/* BalCut's decision mode, for a balance b and a target conductance gamma.
 *
 * The game keeps a set S, which starts empty and whose vertices have the penalty gamma. The threshold for a
 * sparse cut is sqrt(2 gamma), scaled by the root of the operator's unit. Each round goes as follows:
 *
 * 1. Embed the graph by the heat kernel of A(beta), with tau = ln(n) / gamma.
 * 2. An energy of at least 0.8 gamma suggests that the least eigenvalue is that high too. Try to prove it,
 *    and on success return S and the eigenvalue bound as a certificate.
 * 3. Sweep the embedding along a few directions. If a b-balanced cut is within the threshold, return it.
 * 4. Otherwise sweep by radius, from the outside in. Add to S the largest set within the threshold that has
 *    at most b / 8 of the measure. If S now has balance b / 4, return it as the cut.
 *
 * Departures from the paper, whose constants are of no use at practical sizes:
 * - A vertex gets the whole penalty gamma at once, not in many small steps.
 * - The eigenvalue bound is computed, instead of following from the regret bound.
 * - The first rounds use smaller values of tau, and can end the game only with a cut of conductance at most
 *   gamma.
 * - If a round adds nothing to S, tau grows. After several such rounds, S may take larger sets, and then the
 *   threshold is loosened.
 *
 * Reference: L. Orecchia and N. K. Vishnoi, "Towards an SDP-based approach to spectral methods: a
 * nearly-linear-time algorithm for graph partitioning and decomposition", ACM-SIAM Symposium on Discrete
 * Algorithms (SODA), 2011. */
#include "cut/balcut/radial_oracle.h"

#include "base/random.h"
#include "bound/certificate.h"
#include "control/progress.h"
#include "cut/balcut/graded_oracle.h"
#include "cut/sweep.h"
#include "linalg/eigen/eigen_bound.h"

#include <string.h>

enum {
  DIRECTIONS = 6,
  MOST_STALLS = 3 /* After this many rounds in a row have added nothing to S, the limits are loosened. */
};
static const double RADIAL_SHARE = 1.0 / 8; /* One round adds at most this share of the balance to S. */
static const double TAU_GROWTH = 1.5;
/* tau starts small and rises to ln(n) / gamma by this factor in each round, since most graphs give an answer
 * before it gets there. */
static const double RAMP = 4;
/* Once tau * energy exceeds SHARPEST * ln(n), the embedding has converged, and a larger tau would only cause
 * underflow. */
static const double SHARPEST = 3;
static const double LOOSENING = 1.25;
static const double EIGEN_CLOSENESS = 0.03;
static const double EIGEN_PRODUCTS = 400; /* Lanczos gets this many times sqrt(top / gamma) products */
/* In that budget, top counts as at most this many units, however light a vertex is. */
static const double STIFFEST_PROOF = 1e4;

typedef struct {
  RadialOracle *radial;
  Operator *exact; /* the sketch's operator may have added mass; this one has none */
  Cut set;
  Cut prefix;
  Population balanced;
  float *coordinate;
  bool refuted; /* the proof has already failed for the present S, so it is not tried again */
  int64_t stalls;
} RadialState;

static void decide(RadialState *state, Decision decision, const Cut *cut, Game *game)
{
  memcpy(state->radial->cut.side, cut->side, (size_t)graph_span(state->balanced.graph));
  state->radial->cut.count = cut->count;
  state->radial->decision = decision;
  game->done = true;
}

/* Collective. Tries to prove that the least eigenvalue is high enough, and ends the game if it is. */
static Status try_to_certify(RadialState *state, const Operator *embedded, Game *game)
{
  RadialOracle *radial = state->radial;
  Operator *op = state->exact;
  memmove(op->beta, embedded->beta, (size_t)op->graph->owned * sizeof *op->beta);
  operator_update(op);
  double top = MIN(op->top, STIFFEST_PROOF * op->unit);
  double wanted = OVERLAP_ALPHA_SHARE * radial->gamma;
  EigenBoundGoal goal = {
      .enough = 2 * radial->gamma,
      .useless = wanted,
      .closeness = EIGEN_CLOSENESS,
      .products = (int64_t)MIN(EIGEN_PRODUCTS * sqrt(1 + top / radial->gamma), EIGEN_MOST_PRODUCTS),
      .deadline = radial->deadline,
      .seed = random_at(~radial->seed, (uint64_t)game->round)};
  EigenBound eigen;
  Status status = eigen_bound_find(op, &goal, &eigen);
  state->refuted = true;
  radial->failure_probability += eigen.failure_probability;
  if (status == BALCUT_OK && eigen.lower >= wanted) {
    radial->alpha = eigen.lower;
    decide(state, DECIDED_CERTIFICATE, &state->set, game);
  }
  return status;
}

/* Collective. Adds to S the largest set of outermost vertices whose conductance is within the threshold and
 * whose measure is within the round's share. `grown` tells whether S gained a vertex. */
static Status sweep_by_radius(RadialState *state, Sketch *sketch, double threshold, bool *grown)
{
  Status status = BALCUT_OK;
  const Graph *graph = sketch->op->graph;
  /* In a small graph, a single vertex may exceed the paper's share. So once the game has stalled, S may grow
   * to half of the measure. */
  double share = state->stalls >= MOST_STALLS ? 0.5 - state->set.count.measure[1] / graph->total
                                              : RADIAL_SHARE * state->radial->balance;
  Objective outermost = {LARGEST_SPARSE, {(1 - share) * graph->total, DBL_MIN}, threshold};
  for (Local v = 0; v < graph->owned; v++)
    state->coordinate[v] = (float)-MIN(sketch->radius2[v], FLT_MAX);
  TRY(sweep(graph, state->coordinate, &outermost, &state->prefix));
  *grown = false;
  if (!objective_met(&outermost, state->prefix.count) || cut_conductance(state->prefix.count) > threshold)
    goto done;
  for (Local v = 0; v < graph->owned; v++) {
    *grown |= state->prefix.side[v] && !state->set.side[v];
    state->set.side[v] = (Side)(state->set.side[v] | state->prefix.side[v]);
    sketch->op->beta[v] = state->radial->gamma * state->set.side[v];
  }
  *grown = all_any(graph->comm, *grown);
  TRY(graph_recount(graph, state->set.side, &state->set.count));
done:
  return status;
}

/* Collective. Saves the game in the checkpoint or restores it, depending on `exchange`. S is the set of
 * penalised vertices, so the penalties also serve as the oracle's own array. */
static Status exchange_state(RadialState *state, Operator *op, Game *game, GameExchange *exchange)
{
  const Field fields[] = {KEPT_COUNT("game.stalls", &state->stalls),
                          KEPT_NUMBER("game.looseness", &state->radial->looseness), KEPT_END};
  const Field risk[] = {KEPT_NUMBER("game.failure_probability", &state->radial->failure_probability),
                        KEPT_END};
  Checkpoint *checkpoint = state->radial->reordered ? state->radial->reordered->checkpoint : NULL;
  if (exchange == reordered_recall_game)
    checkpoint_recall(checkpoint, risk);
  else
    checkpoint_copy(checkpoint, risk);
  return exchange(state->radial->reordered, game, op->beta, fields);
}

/* Collective. The oracle: carries out steps 2 to 4 of a round. */
static Status respond(void *context, Sketch *sketch, Game *game)
{
  Status status = BALCUT_OK;
  RadialState *state = context;
  RadialOracle *radial = state->radial;
  Operator *op = sketch->op;
  double log_n = log((double)op->graph->vertices + 2);
  double sharpest = MIN(SHARPEST * log_n / sketch->energy, sketch_longest_tau(sketch));
  double full_tau = MIN(log_n / radial->gamma, sharpest);
  bool ramping = game->tau < 0.9 * full_tau;
  progress_say(PROGRESS_STEP, "round %lld: tau %.3g, energy %.4g, %.3g of the measure set aside",
               (long long)game->round, game->tau, sketch->energy,
               state->set.count.measure[1] / op->graph->total);
  if (sketch->energy >= OVERLAP_ALPHA_SHARE * radial->gamma && !ramping && !state->refuted)
    TRY(try_to_certify(state, op, game));
  if (game->done)
    goto done;

  double threshold = radial->looseness * sqrt(2 * radial->gamma * op->unit);
  TRY(graded_sweep(sketch, DIRECTIONS, random_at(radial->seed, (uint64_t)game->round), &state->balanced));
  const Cut *best = &state->balanced.cut[0];
  bool balanced = objective_met(&state->balanced.objective, best->count);
  /* While tau is still rising, only a cut of conductance at most gamma ends the game, because a larger tau
   * gives better cuts. */
  if (balanced && cut_conductance(best->count) <= (ramping ? MIN(radial->gamma, threshold) : threshold)) {
    decide(state, DECIDED_PROJECTION, best, game);
  } else if (deadline_near(radial->deadline, op->graph->comm, 0) || threshold > 4 * op->top) {
    decide(state, DECIDED_NOTHING, best, game);
  } else if (ramping) {
    game->tau = MIN(RAMP * game->tau, full_tau);
  } else {
    bool grown;
    TRY(sweep_by_radius(state, sketch, threshold, &grown));
    state->refuted &= !grown;
    state->stalls = grown ? 0 : state->stalls + 1;
    if (cut_is_balanced(state->set.count, DECISION_BALANCE_SHARE * radial->balance))
      decide(state, DECIDED_UNION, &state->set, game);
    else if (!grown)
      game->tau = MIN(TAU_GROWTH * game->tau, sharpest);
    if (state->stalls > MOST_STALLS)
      radial->looseness *= LOOSENING;
  }
  if (!game->done)
    TRY(exchange_state(state, op, game, reordered_keep_game));
done:
  return status;
}

/* Collective. Plays the game on a sketch of `exact` or of a less stiff operator. */
static Status play(Sketch *sketch, Operator *exact, RadialOracle *radial)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = sketch->op->graph;
  RadialState state = {.radial = radial, .exact = exact};
  state.set.side = POOL_ZERO(&pool, Side, graph_span(graph));
  state.prefix.side = POOL_NEW(&pool, Side, graph_span(graph));
  state.coordinate = POOL_NEW(&pool, float, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  Objective objective = objective_balanced(radial->balance, graph->total);
  TRY(population_create(graph, &objective, 1, &state.balanced));
  radial->looseness = 1;
  Game game = {
      .tau = GRADED_FIRST_TAU / sketch->op->unit, .deadline = radial->deadline, .seed = radial->seed};
  TRY(exchange_state(&state, sketch->op, &game, reordered_recall_game));
  for (Local v = 0; v < graph->owned; v++)
    state.set.side[v] = (Side)(sketch->op->beta[v] > 0);
  TRY(graph_recount(graph, state.set.side, &state.set.count));
  TRY(loop_play(sketch, respond, &state, &game));
  radial->rounds = game.round;
done:
  population_free(&state.balanced);
  pool_free(&pool);
  return status;
}

Status radial_decide(Operator *op, RadialOracle *radial)
{
  Status status = BALCUT_OK;
  Operator softened = {0};
  Sketch sketch = {0};
  bool stiff = op->top > 2 * GAME_STIFFNESS * op->unit;
  if (stiff)
    TRY(operator_create(op->graph, GAME_STIFFNESS, &softened));
  TRY(sketch_create(stiff ? &softened : op, &sketch));
  TRY(play(&sketch, op, radial));
done:
  op->products += softened.products;
  sketch_free(&sketch);
  operator_free(&softened);
  return status;
}
