/* The primal-dual algorithms of Arora and Kale for sparse and balanced cuts.
 *
 * The method looks for a demand graph H that can be routed in the input graph G and has no sparse cut of the
 * wanted balance. Such an H proves a lower bound for G, and the flows that fail on the way give the cuts. H
 * is built by matrix multiplicative weights. One round has these steps:
 *
 * 1. All ranks embed H by the exponential of its Laplacian, which puts the sides of H's sparse cuts far
 *    apart.
 * 2. Vertices whose vectors are longer than a balanced cut allows are penalised. If they hold much of the
 *    variance, the round ends here.
 * 3. Rank 0 gathers the embedding and guesses the optimal conductance, alpha. An oracle (flow_oracles.h)
 *    tries to route alpha times the measure between vertices that lie far apart.
 * 4. The pairs that were routed become edges of H. If the flow fell short, its minimum cuts become
 *    candidates.
 *
 * After the last round the best candidates are refined: by multilevel cycles, or in a digraph by annealing.
 *
 * Departures from the paper:
 * - Finding a cut does not end the game. alpha follows the best cut so far, and earlier flows are rescaled,
 *   not discarded.
 * - Cuts have the full balance that was asked for, not a constant fraction of it.
 * - H also gets edges of G, in the capacity that the flows leave. H is not sparsified.
 * - Each penalty moves in proportion to the logarithm of its vector's squared length over the limit. With a
 *   centred embedding, the penalties replace the spreading constraint.
 * - The step length follows the energy of the embedding, and the number of rounds is set by the preset.
 * - In a digraph the demands are routed in both directions, in place of the extra vectors of the directed
 *   relaxation.
 *
 * S. Arora and S. Kale, "A combinatorial, primal-dual approach to semidefinite programs", Proceedings of the
 * 39th ACM Symposium on Theory of Computing (STOC), 2007. */

#include "cut/arora_kale/flow_game.h"

#include "base/random.h"
#include "control/history.h"
#include "control/progress.h"
#include "cut/arora_kale/directed.h"
#include "cut/arora_kale/flow_oracles.h"
#include "cut/arora_kale/oracle_checkpoint.h"
#include "cut/polish.h"
#include "flow/multicommodity.h"
#include "graph/gather.h"
#include "linalg/mmw/embedding.h"
#include "linalg/mmw/loop.h"

#include <string.h>

static FlowOracle *const ORACLES[] = {
    [METHOD_FLOW] = oracle_flow, [METHOD_CHAIN] = oracle_chain, [METHOD_MULTIFLOW] = oracle_multiflow};

typedef struct {
  int rounds; /* the most rounds that compute flows */
  /* After FEWEST_ROUNDS, the game ends once flows and exponentials have scanned this many arcs. */
  double work;
  int retries;
  int sweeps; /* annealing sweeps for each cut of a digraph */
} FlowPreset;

static const FlowPreset PRESETS[] = {
    [PRESET_FAST] = {.rounds = 16, .work = 4e8, .retries = 1, .sweeps = 10},
    [PRESET_DEFAULT] = {.rounds = 32, .work = 2e9, .retries = 2, .sweeps = 50},
    [PRESET_STRONG] = {.rounds = 120, .work = 2e10, .retries = 4, .sweeps = 200}};

enum {
  FEWEST_ROUNDS = 12,
  THOROUGH_FACTOR = 3,
  MOST_RADIUS_ROUNDS = 2, /* the most consecutive rounds that only change penalties */
  PRODUCT_ARCS_PER_FLOW_ARC = 4
};
/* The step length tau is TAU_TIMES_ENERGY over the energy of the embedding. To bound the cost of an
 * exponential, it is at most the time of LONGEST_TAU steps of a random walk on the demand graph. */
static const double TAU_TIMES_ENERGY = 8;
static const double LONGEST_TAU = 60;
/* Edges of the input graph may add this multiple of the demands' mean degree to the demand graph, which
 * doubles its degrees. More would make each exponential longer. */
static const double GAME_SPARE = 1;
/* The demand graph starts empty, but the first exponential needs edges. So the graph that is embedded always
 * includes a copy of the input graph that weighs as much as the demands of this many rounds. */
static const double PRIOR = 0.5;
/* A round only changes penalties, and computes no flow, if more than this share of the variance comes from
 * vectors that exceed the length limit. */
static const double RADIUS_EXCESS = 0.3;
/* For the memory estimate, a flow is taken to decompose into one path for each vertex and this many for each
 * edge. */
static const double PATHS_PER_EDGE = 0.1;
/* The share of the time limit that the game may use. Refinement gets the rest. */
static const double GAME_TIME_SHARE = 0.8;

/* What rank 0 broadcasts after a round: its record, the best conductance, the arcs scanned, the memory that
 * it needs and the number of candidate cuts. */
typedef struct {
  FlowRecord record;
  double best;
  double work;
  double bytes;
  int cuts;
} RoundSummary;

/* The state of the game between rounds. Every rank has one. */
typedef struct {
  FlowGame *game;
  FlowPreset preset;
  Deadline deadline;
  DemandGraph feedback;
  Operator op;
  RoundSummary summary;
  int64_t flow_rounds;
  int radius_rounds; /* consecutive rounds that have only changed penalties */
  int64_t products;
  double product_work;
  double started; /* the time at which this round began */
  bool timed_out;
} FlowRun;

double flow_gather_cap(double gather_bytes)
{
  return MIN(gather_bytes > 0 ? gather_bytes : FLOW_GATHER_BYTES, FLOW_MOST_BYTES);
}

/* The memory that rank 0 needs when the multiflow holds this many demands and this many words of steps. */
static double bytes_with(const FlowGame *game, double demands, double words)
{
  const Graph *graph = game->graph;
  double searches = game->method == METHOD_MULTIFLOW
                        ? MULTICOMMODITY_BYTES_PER_ARC * (double)graph->arcs +
                              MULTICOMMODITY_BYTES_PER_VERTEX * (double)graph->vertices
                        : 0;
  return oracle_bytes(graph) + searches + DEMAND_BYTES * (demands + (double)graph->arcs / 2) +
         sizeof(int32_t) * words;
}

/* Fails with BALCUT_UNMET unless rank 0 is likely to have room for the flows of FEWEST_ROUNDS rounds. */
static Status check_memory(const FlowGame *game)
{
  const Graph *graph = game->graph;
  double paths = FEWEST_ROUNDS * ((double)graph->vertices + PATHS_PER_EDGE * (double)graph->arcs / 2);
  double bytes = bytes_with(game, paths, 2 * paths);
  if (bytes <= flow_gather_cap(game->options.gather_bytes))
    return BALCUT_OK;
  return FAIL(BALCUT_UNMET, "flows need about %.0f MB on rank 0, and may use %g; %s", ceil(bytes / 1e6),
              flow_gather_cap(game->options.gather_bytes) / 1e6,
              bytes > FLOW_MOST_BYTES ? "that is too large for them"
              : graph->forward        ? "raise -gather_limit"
                                      : "raise -gather_limit, or use -method heat");
}

/* Collective. Rebuilds the demand graph from the flows so far, and creates the operator and the sketch for
 * it. The penalties, the energy and tau are carried over. */
static Status renew_operator(FlowRun *run, Sketch *sketch)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const FlowGame *game = run->game;
  const Graph *graph = game->graph;
  Sketch last = *sketch;
  double *beta = pool_transfer(&run->op.pool, &pool, run->op.beta);
  sketch_free(sketch);
  operator_free(&run->op);
  graph_free(&run->feedback.graph);
  FlowClaim claim = demand_claim(graph, &game->oracle.multiflow, GAME_SPARE);
  TRY(demand_graph_build(graph, &game->oracle.multiflow, &claim, game->balance,
                         PRIOR * oracle_units(graph, 1), &run->feedback));
  TRY(operator_create(&run->feedback.graph, GAME_STIFFNESS, &run->op));
  TRY(sketch_create(&run->op, sketch));
  if (beta) {
    memcpy(run->op.beta, beta, (size_t)graph->owned * sizeof *beta);
    sketch->energy = last.energy;
    sketch->tau = last.tau;
  }
done:
  pool_free(&pool);
  return status;
}

/* Collective. Gives the feedback for the length constraint: in the embedding of a cut of balance b, no vector
 * has a squared length above (1 - b) / b. Penalties rise for longer vectors and fall for shorter ones.
 * Returns the share of the variance that lies beyond the limit. */
static double penalise_long_vectors(Sketch *sketch, double balance)
{
  Operator *op = sketch->op;
  double longest2 = (1 - balance) / balance;
  double excess = 0;
  for (Local v = 0; v < op->graph->owned; v++) {
    double ratio = sketch->radius2[v] / longest2;
    excess += op->mu[v] * longest2 * MAX(ratio - 1, 0);
    op->beta[v] = MAX(0, op->beta[v] + log(ratio + DBL_MIN) / (2 * sketch->tau));
  }
  return all_sum(op->graph->comm, excess);
}

/* Collective. Broadcasts rank 0's summary of the game so far. */
static void share_summary(FlowRun *run)
{
  FlowGame *game = run->game;
  const OracleState *oracle = &game->oracle;
  const Multiflow *multiflow = &oracle->multiflow;
  game->record.flows = oracle->flows;
  run->summary =
      (RoundSummary){.record = game->record,
                     .best = oracle_best(oracle),
                     .work = (double)(oracle->work + multiflow->network.work),
                     .bytes = bytes_with(game, (double)multiflow->demands, (double)multiflow->words),
                     .cuts = oracle->cuts.count};
  exchange_broadcast(game->graph->comm, 0, &run->summary, sizeof run->summary);
  game->record = run->summary.record;
}

/* Runs on rank 0. Answers one embedding with flows, and counts the branch that was taken. */
static Status consult_oracle(FlowGame *game, const Point *point)
{
  Status status = BALCUT_OK;
  OracleState *oracle = &game->oracle;
  OracleBranch branch = BRANCH_BALL;
  bool blocked;
  oracle->point = point;
  oracle_guess_alpha(oracle);
  /* Vertices that no flow can reach stay outside the ball for ever, and would trigger this branch in every
   * round. So it is never taken twice in a row. */
  bool ball = game->last_branch != BRANCH_BALL && oracle_terminals_by_ball(oracle);
  TRY(ball ? oracle_match(oracle, &blocked) : ORACLES[game->method](oracle, &branch));
  game->last_branch = branch;
  game->record.branch[branch]++;
done:
  return status;
}

/* Collective. Gathers the embedding on rank 0, runs the oracle there, and broadcasts the summary. */
static Status play_flows(FlowRun *run, const Sketch *sketch)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = run->game->graph;
  Point *point = POOL_NEW(&pool, Point, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  points_from_sketch(sketch, point);
  Received all;
  TRY(exchange_gather(graph->comm, 0, point, graph->owned, sizeof *point, &pool, &all));
  TRY(status_agree(graph->comm, graph->rank == 0 ? consult_oracle(run->game, all.items) : BALCUT_OK));
  share_summary(run);
done:
  pool_free(&pool);
  return status;
}

/* Collective. The game ends at a cut of weight zero, or when its rounds, its work, the memory of rank 0 or
 * its time are used up. */
static bool is_over(FlowRun *run)
{
  const FlowGame *game = run->game;
  const RoundSummary *summary = &run->summary;
  if (summary->best == 0 || run->flow_rounds >= run->preset.rounds)
    return true;
  if (run->flow_rounds >= FEWEST_ROUNDS && summary->work + run->product_work > run->preset.work)
    return true;
  double round_bytes = (summary->bytes - bytes_with(game, 0, 0)) / (double)run->flow_rounds;
  if (summary->bytes + round_bytes > flow_gather_cap(game->options.gather_bytes)) {
    progress_say(PROGRESS_NOTICE, "the flows fill rank 0's %g MB (-gather_limit) after %d rounds",
                 flow_gather_cap(game->options.gather_bytes) / 1e6, (int)run->flow_rounds);
    return true;
  }
  double now = MPI_Wtime();
  run->timed_out = deadline_near(run->deadline, game->graph->comm, now - run->started);
  run->started = now;
  return run->timed_out;
}

/* Collective. Saves the game in the checkpoint or, with `recall`, restores it and reports whether the
 * checkpoint held one. */
static Status keep_or_recall(FlowRun *run, Game *loop, bool recall, bool *recalled)
{
  FlowGame *game = run->game;
  const Field fields[] = {
      KEPT_BY_VERTEX("flows.beta", FIELD_DOUBLE, run->op.beta),
      KEPT_NUMBER("flows.tau", &loop->tau),
      KEPT_COUNT("flows.round", &loop->round),
      KEPT_FLAG("flows.done", &loop->done),
      KEPT_FLAG("flows.timed_out", &run->timed_out),
      KEPT_COUNT("flows.flow_rounds", &run->flow_rounds),
      KEPT_COUNT("flows.products", &run->products),
      KEPT_NUMBER("flows.product_work", &run->product_work),
      KEPT_ARRAY("flows.branches", FIELD_SHARED, FIELD_INT64, BRANCHES, game->record.branch),
      KEPT_ARRAY("flows.last_branch", FIELD_ON_ROOT, FIELD_INT32, 1, &game->last_branch),
      KEPT_END};
  if (!recall)
    return oracle_keep(&game->oracle, game->graph, game->options.checkpoint, fields);
  *recalled = checkpoint_recall(game->options.checkpoint, fields);
  return *recalled ? oracle_recall(&game->oracle, game->graph, game->options.checkpoint) : BALCUT_OK;
}

/* Collective. The Oracle of the multiplicative-weights loop: steps 2 to 4 of a round. */
static Status respond(void *state, Sketch *sketch, Game *loop)
{
  Status status = BALCUT_OK;
  FlowRun *run = state;
  FlowGame *game = run->game;
  Operator *op = &run->op;
  run->products += op->products;
  run->product_work += (double)op->products * (double)op->graph->arcs / PRODUCT_ARCS_PER_FLOW_ARC;
  op->products = 0;
  double excess = game->balance > 0 ? penalise_long_vectors(sketch, game->balance) : 0;
  if (excess > RADIUS_EXCESS && run->radius_rounds < MOST_RADIUS_ROUNDS) {
    run->radius_rounds++;
    game->record.branch[BRANCH_RADIUS]++;
    return BALCUT_OK;
  }
  TRY(play_flows(run, sketch));
  run->radius_rounds = 0;
  run->flow_rounds++;
  history_mark(HISTORY_CUT, run->summary.best);
  progress_say(PROGRESS_STEP,
               "round %lld: conductance %.6g after %lld flows; the demand graph has %lld edges",
               (long long)loop->round, run->summary.best, (long long)game->record.flows,
               (long long)op->graph->arcs / 2);
  loop->done = is_over(run);
  if (!loop->done) {
    TRY(renew_operator(run, sketch));
    loop->tau = MIN(TAU_TIMES_ENERGY / sketch->energy, LONGEST_TAU / op->unit);
  }
  TRY(keep_or_recall(run, loop, false, NULL));
done:
  return status;
}

/* Runs on rank 0. Creates the oracle's state, and looks for a balanced cut of weight zero. Such a cut is
 * optimal, so no game is played if there is one. */
static Status open_oracle(FlowGame *game, const FlowRun *run)
{
  Status status = BALCUT_OK;
  OracleState *oracle = &game->oracle;
  TRY(oracle_create(&game->whole, game->balance, random_at(game->seed, 0), oracle));
  oracle->retries = run->preset.retries;
  oracle->deadline = run->deadline;
  Cut *cut = population_spare(&oracle->cuts);
  TRY(directed_zero_cut(&game->whole, cut, &game->record.strong_components));
  if (objective_met(&oracle->cuts.objective, cut->count))
    population_offer(&oracle->cuts);
done:
  return status;
}

/* Collective. Runs the multiplicative-weights loop, from the checkpoint if that holds a game. */
static Status play(FlowRun *run, int64_t *rounds)
{
  Status status = BALCUT_OK;
  Sketch sketch = {0};
  TRY(renew_operator(run, &sketch));
  Game loop = {.tau = TAU_TIMES_ENERGY / run->op.unit,
               .deadline = run->deadline,
               .seed = random_at(run->game->seed, 1)};
  bool recalled;
  TRY(keep_or_recall(run, &loop, true, &recalled));
  if (recalled) {
    share_summary(run);
    TRY(renew_operator(run, &sketch));
  }
  TRY(loop_play(&sketch, respond, run, &loop));
  *rounds = loop.round;
done:
  sketch_free(&sketch);
  operator_free(&run->op);
  graph_free(&run->feedback.graph);
  return status;
}

/* Runs on rank 0. Refines the candidate cuts of a digraph. The best one is refined even after the
 * deadline. */
static Status anneal_cuts(OracleState *oracle, int sweeps)
{
  Status status = BALCUT_OK;
  Population *cuts = &oracle->cuts;
  for (int i = 0; i < cuts->count && (i == 0 || !deadline_near(oracle->deadline, oracle->graph->comm, 0));
       i++)
    TRY(directed_anneal(oracle->graph, &cuts->objective, sweeps, random_next(&oracle->seed), &cuts->cut[i]));
  population_sort(cuts, cuts->count);
  /* A cut of weight zero that just misses the balance is a good starting point, and no flow would find it. */
  int64_t components;
  TRY(directed_zero_cut(oracle->graph, population_spare(cuts), &components));
  if (components == 1)
    goto done;
  TRY(directed_anneal(oracle->graph, &cuts->objective, sweeps, random_next(&oracle->seed),
                      population_spare(cuts)));
  population_offer(cuts);
done:
  return status;
}

/* Collective. Sends each rank its part of rank 0's first `count` cuts, and offers those cuts to `cuts`. */
static Status scatter_cuts(const FlowGame *game, int count, Population *cuts)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = game->graph;
  int64_t *nothing = POOL_ZERO(&pool, int64_t, graph->ranks + 1);
  TRY(pool_agree(&pool, graph->comm));
  for (int i = 0; i < count; i++) {
    Received own;
    TRY(exchange_items(graph->comm, graph->rank == 0 ? game->oracle.cuts.cut[i].side : NULL,
                       graph->rank == 0 ? graph->range : nothing, sizeof(Side), &pool, &own));
    Cut *cut = population_spare(cuts);
    memcpy(cut->side, own.items, (size_t)graph->owned);
    TRY(graph_recount(graph, cut->side, &cut->count));
    population_offer(cuts);
  }
done:
  pool_free(&pool);
  return status;
}

Status flow_game_search(FlowGame *game, Deadline deadline, Side *side, SearchRecord *record)
{
  Status status = BALCUT_OK;
  const Graph *graph = game->graph;
  Population cuts = {0};
  FlowRun run = {.game = game,
                 .preset = PRESETS[game->options.preset],
                 .deadline = deadline_share(deadline, GAME_TIME_SHARE),
                 .started = MPI_Wtime()};
  run.preset.rounds *= game->thorough ? THOROUGH_FACTOR : 1;
  run.preset.work *= game->thorough ? THOROUGH_FACTOR : 1;
  *record = (SearchRecord){0};
  TRY(check_memory(game));
  TRY(graph_gather(graph, 0, flow_gather_cap(game->options.gather_bytes), &game->whole));
  TRY(status_agree(graph->comm, graph->rank == 0 ? open_oracle(game, &run) : BALCUT_OK));
  share_summary(&run);
  if (run.summary.best > 0)
    TRY(play(&run, &record->rounds));
  record->sweep_conductance = run.summary.best;
  record->products = run.products;
  record->timed_out = run.timed_out;

  bool refined = game->options.refine != REFINE_NONE && run.summary.best > 0;
  if (refined && graph->forward)
    TRY(status_agree(graph->comm,
                     graph->rank == 0 ? anneal_cuts(&game->oracle, run.preset.sweeps) : BALCUT_OK));
  Objective objective = objective_for(graph, game->balance);
  TRY(population_create(graph, &objective, ORACLE_CUTS, &cuts));
  TRY(scatter_cuts(game, refined && !graph->forward ? run.summary.cuts : 1, &cuts));
  if (refined && !graph->forward)
    TRY(polish_cuts(&cuts, &game->options, deadline, random_at(game->seed, 2)));
  memcpy(side, cuts.cut[0].side, (size_t)graph_span(graph));
done:
  population_free(&cuts);
  return status;
}

void flow_game_free(FlowGame *game)
{
  oracle_free(&game->oracle);
  graph_free(&game->whole);
}
