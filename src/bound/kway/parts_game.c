/* A multiplicative-weights game between lengths and funnels. In each round:
 *
 * 1. Every edge gets a length that grows exponentially with its congestion so far. All lengths are scaled so
 *    that a typical root has a price of about BALL_RADIUS. A vertex lowers the price of a ball just if it
 *    is nearer than that price, so the balls then have the best size.
 * 2. Candidate roots are drawn at random.
 * 3. The funnels of the cheap candidates are routed, and the earlier loads decay a little, because they were
 *    routed under worse lengths.
 *
 * The proof is the sequence of rounds up to the one after which the bound was highest. Nothing here needs to
 * be exact, since the proof records each choice. */
#include "bound/kway/parts_game.h"

#include "base/random.h"
#include "bound/kway/congestion_profile.h"
#include "control/progress.h"
#include "graph/transform/contract.h"

#include <float.h>
#include <math.h>

/* These numbers were found by trials on meshes, roads and networks. */

/* A ball has eight inner balls, which together are a quarter of its size. */
static const FunnelShape SHAPE = {.branches = 8, .shrink = 32, .core = 2, .least_arcs = 48};
/* Funnels do not branch in a network with a large cut, where the best ends are the hubs themselves. That is a
 * graph with a vertex of so many times the mean degree, and a cut of this share of the edges. */
static const double NETWORK_DEGREE = 25;
static const double NETWORK_CUT_SHARE = 0.1;

/* The loads are noisy until there are more funnels than edges in the cut. Lengths that follow the noise
 * gather the flows on few paths. So the power rises, and the tolerance for detours falls, with the
 * "saturation": the funnels so far over the edges of the cut. */
static const double LEAST_POWER = 0.5;
static const double QUICK_POWER = 11;
static const double TIGHT_POWER = 36; /* slower at first, and better in the end */
static const double POWER_GROWTH = 0.6;
/* The power is also capped by the rounds, or one round would change the lengths so much that they swing. */
static const double STEADY_POWER = 0.11;
static const double STEADY_GROWTH = 0.88;
static const double TOLERANCE_FACTOR = 110;
static const double TOLERANCE_GROWTH = -0.35;
/* The base of the lengths, in mean congestions. It keeps unused edges from being free. */
static const double BASE = 4;
/* After r rounds, the loads lose about this share over r^1.5. */
static const double DECAY = 0.7;

/* The lengths are scaled so that the median candidate has this price, in units of BALL_RADIUS. After r
 * rounds, a candidate is routed unless it is dearer by more than LENIENCY / sqrt(r) of that. */
static const double MEDIAN_PRICE = 1.1;
static const double LENIENCY = 1;
/* A round moves the scale and the mean work of a candidate by this share of the way to what it has found. */
static const double LEARNING_RATE = 0.3;
/* If the median ball is too light to have a price, the lengths shrink as if it were this much too dear. */
static const double MOST_DEARNESS = 1.5;
static const double LEAST_VOLUME = 1e-200;
/* A hub has this many times the mean degree. Hubs are sought the harder the more of the edges are cut, by up
 * to MOST_DRAWS draws for a candidate. They are too few for a long game, so at HUB_SATURATION the draws are
 * halved. */
static const double HUB_DEGREE = 3;
static const double MOST_DRAWS = 96;
static const double HUB_SATURATION = 0.03;
/* The work of a round, in passes over the arcs. */
static const double ROUND_PASSES = 4;

/* The game is given up after so many rounds in a row without a funnel. The lengths have then shrunk to
 * nothing. */
enum { MOST_MISSES = 40 };
/* It ends when the gap is below CLOSED_GAP, or when doubling the rounds has raised the bound by less than
 * LEAST_GAIN. That is first judged after FIRST_REVIEW rounds. */
static const double CLOSED_GAP = 1.002;
static const double LEAST_GAIN = 1.003;
enum { FIRST_REVIEW = 128 };

/* Besides its funnels, a round costs ROUND_WORK and ROUND_WORK_PER_ARC for each arc of the graph. Where the
 * graph is distributed, all work counts DISTRIBUTED_COST times. */
static const double ROUND_WORK = 4000;
static const double ROUND_WORK_PER_ARC = 0.3;
static const double DISTRIBUTED_COST = 2;

/* On a mesh whose cut has x edges for each funnel, the gap is about LEAST_GAP + GAP_FACTOR * x^GAP_GROWTH. */
static const double LEAST_GAP = 1.4;
static const double GAP_FACTOR = 0.42;
static const double GAP_GROWTH = 0.65;

/* The checkpoint takes a copy of the whole proof, so it gets one only when the rounds have grown by this
 * share. */
static const double KEEP_GROWTH = 1.05;

/* What the game remembers from one round to the next, besides the loads and the proof. */
typedef struct {
  int64_t attempts; /* rounds, including those in which no funnel was routed */
  int64_t misses;   /* the latest of these in a row */
  int64_t best_rounds;
  double best_bound;
  double reviewed_bound; /* the best bound when the rounds were last a power of two */
  double work;
  double volume;    /* of the next lengths; see profile_offset() */
  double root_work; /* the mean work of a candidate */
  bool finished;
} Standing;

typedef struct {
  const Graph *graph;
  const PartsGoal *goal;
  bool has_whole_weights;
  Standing standing;
  PartsProof *proof; /* it has all rounds, and the congestion of the best */
  Funnels funnels;
  CongestionProfile profile;
  Global candidate[FUNNELS_PER_ROUND];
  FunnelOutcome outcome[FUNNELS_PER_ROUND];
  Keyed by_price[FUNNELS_PER_ROUND];
  Keyed scratch[FUNNELS_PER_ROUND];
} Game;

/* What a checkpoint holds of a game. */
#define KEPT_LIST(name, type, count, values) KEPT_ARRAY("funnels." name, FIELD_SHARED, type, count, values)
#define GAME_FIELDS(standing, proof)                                                                         \
  (Field[])                                                                                                  \
  {                                                                                                          \
    KEPT_COUNT("funnels.attempts", &(standing)->attempts),                                                   \
        KEPT_COUNT("funnels.misses", &(standing)->misses),                                                   \
        KEPT_COUNT("funnels.best_rounds", &(standing)->best_rounds),                                         \
        KEPT_NUMBER("funnels.best_bound", &(standing)->best_bound),                                          \
        KEPT_NUMBER("funnels.reviewed_bound", &(standing)->reviewed_bound),                                  \
        KEPT_NUMBER("funnels.work", &(standing)->work), KEPT_NUMBER("funnels.volume", &(standing)->volume),  \
        KEPT_NUMBER("funnels.root_work", &(standing)->root_work),                                            \
        KEPT_FLAG("funnels.finished", &(standing)->finished),                                                \
        KEPT_COUNT("funnels.mass_exponent", &(proof)->mass_exponent),                                        \
        KEPT_COUNT("funnels.branches", &(proof)->shape.branches),                                            \
        KEPT_COUNT("funnels.shrink", &(proof)->shape.shrink),                                                \
        KEPT_COUNT("funnels.core", &(proof)->shape.core),                                                    \
        KEPT_COUNT("funnels.least_arcs", &(proof)->shape.least_arcs),                                        \
        KEPT_NUMBER("funnels.congestion", &(proof)->congestion),                                             \
        KEPT_LIST("power", FIELD_DOUBLE, (proof)->rounds, (proof)->power),                                   \
        KEPT_LIST("base", FIELD_DOUBLE, (proof)->rounds, (proof)->base),                                     \
        KEPT_LIST("offset", FIELD_DOUBLE, (proof)->rounds, (proof)->offset),                                 \
        KEPT_LIST("decay", FIELD_DOUBLE, (proof)->rounds, (proof)->decay),                                   \
        KEPT_LIST("tolerance", FIELD_INT32, (proof)->rounds, (proof)->tolerance),                            \
        KEPT_LIST("ends", FIELD_INT64, (proof)->rounds, (proof)->end),                                       \
        KEPT_LIST("roots", FIELD_INT64, (proof)->roots, (proof)->root), KEPT_END                             \
  }

/* The share of the graph's edges that the known partition cuts. */
static double cut_share(const Graph *graph, const PartsGoal *goal)
{
  return 2 * goal->cut_edges / (double)graph->arcs;
}

/* Collective. */
static FunnelShape choose_shape(const Graph *graph, const PartsGoal *goal)
{
  Arc longest = 0;
  for (Local v = 0; v < graph->owned; v++)
    longest = MAX(longest, graph_row_length(graph, v));
  bool has_hubs =
      all_max(graph->comm, (double)longest) > NETWORK_DEGREE * (double)graph->arcs / (double)graph->vertices;
  FunnelShape shape = SHAPE;
  shape.branches = has_hubs && cut_share(graph, goal) > NETWORK_CUT_SHARE ? 1 : shape.branches;
  return shape;
}

static double saturation_of(const Game *game)
{
  return (double)(game->proof->roots + 1) / game->goal->cut_edges;
}

static RoundRules choose_rules(const Game *game)
{
  const CongestionProfile *profile = &game->profile;
  double rounds = (double)game->proof->rounds;
  double saturation = saturation_of(game);
  double factor = isinf(game->goal->work) ? TIGHT_POWER : QUICK_POWER;
  double steady_power = STEADY_POWER * pow(rounds, STEADY_GROWTH);
  double tolerance = TOLERANCE_FACTOR * pow(saturation, TOLERANCE_GROWTH);
  RoundRules rules = {.power = LEAST_POWER + MIN(factor * pow(saturation, POWER_GROWTH), steady_power),
                      .base = rounds > 0 ? BASE * profile->mean : 1,
                      .decay = 1 - DECAY / ((rounds + 2) * sqrt(rounds + 1)),
                      .tolerance = rounds > 0 ? (int)MIN(tolerance + 1, DETOUR_UNITS) : DETOUR_UNITS};
  rules.offset = profile_offset(profile, rules, game->standing.volume);
  return rules;
}

static double choose_most_price(const Game *game)
{
  double rounds = (double)game->proof->rounds;
  return rounds > 0 ? MEDIAN_PRICE * BALL_RADIUS * (1 + LENIENCY / sqrt(rounds)) : INFINITY;
}

/* The count starts at 2 and may double in each round, while the scale of the lengths is being found. It is
 * even, so that two workers get equal shares. It does not depend on the ranks. */
static int count_candidates(const Game *game)
{
  double fitting = ROUND_PASSES * (double)game->graph->arcs / MAX(game->standing.root_work, 1);
  double most = MIN(exp2((double)game->standing.attempts + 1), FUNNELS_PER_ROUND);
  return 2 * (int)(MIN(MAX(fitting, 2), most) / 2);
}

/* Collective. Lists `count` candidates. Each is the best of some vertices that are drawn in proportion to
 * their degrees. Hubs are the best, since they spread the end of a flow over many edges. Among others the
 * last wins. */
static void draw_candidates(Game *game, int count)
{
  const Graph *graph = game->graph;
  uint64_t seed = random_at(game->goal->seed, (uint64_t)game->standing.attempts);
  double hub_degree = HUB_DEGREE * (double)graph->arcs / (double)graph->vertices;
  int64_t draws =
      1 + (int64_t)(MOST_DRAWS * cut_share(graph, game->goal) / (1 + saturation_of(game) / HUB_SATURATION));
  Arc own = graph->offset[graph->owned];
  Arc before = 0;
  MPI_Exscan(&own, &before, 1, MPI_INT64_T, MPI_SUM, graph->comm);
  before = graph->rank > 0 ? before : 0;
  for (int i = 0; i < count; i++) {
    game->candidate[i] = 0;
    for (int64_t draw = 0; draw < draws; draw++) {
      Arc a = random_below(random_next(&seed), graph->arcs) - before;
      if (a < 0 || a >= own)
        continue;
      Local v = range_owner(graph->offset, graph->owned, a);
      int64_t merit = ilogb(1 + (double)graph_row_length(graph, v) / hub_degree) * draws + draw;
      game->candidate[i] = MAX(game->candidate[i], merit << NAME_BITS | (graph->first + v));
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, game->candidate, count, MPI_INT64_T, MPI_MAX, graph->comm);
  for (int i = 0; i < count; i++)
    game->candidate[i] = name_in(game->candidate[i]);
}

/* Appends the funnels that were routed to the proof. */
static void record_round(Game *game, RoundRules rules, int count)
{
  PartsProof *proof = game->proof;
  for (int i = 0; i < count; i++)
    if (game->outcome[i].credit > 0)
      proof->root[proof->roots++] = game->candidate[i];
  int64_t round = proof->rounds++;
  proof->power[round] = rules.power;
  proof->base[round] = rules.base;
  proof->offset[round] = rules.offset;
  proof->decay[round] = rules.decay;
  proof->tolerance[round] = rules.tolerance;
  proof->end[round] = proof->roots;
}

static void count_work(Game *game, int count)
{
  Standing *standing = &game->standing;
  double work = 0;
  for (int i = 0; i < count; i++)
    work += (double)game->outcome[i].work;
  standing->root_work += LEARNING_RATE * (work / count - standing->root_work);
  work *= graph_cost(game->graph) / (double)game->graph->arcs;
  work += ROUND_WORK + ROUND_WORK_PER_ARC * (double)game->graph->arcs;
  bool is_distributed = game->graph->ranks > 1 && game->funnels.graph.workers == 1;
  standing->work += is_distributed ? DISTRIBUTED_COST * work : work;
}

/* Takes the next scale of the lengths from the candidates' prices. */
static void learn_prices(Game *game, int count)
{
  Standing *standing = &game->standing;
  for (int i = 0; i < count; i++)
    game->by_price[i] = (Keyed){sort_key_of(game->outcome[i].price), i};
  sort_keyed(game->by_price, count, game->scratch);
  double cheapest = game->outcome[game->by_price[0].value].price;
  double median = (game->outcome[game->by_price[(count - 1) / 2].value].price +
                   game->outcome[game->by_price[count / 2].value].price) /
                  2;
  double dearness = MIN(MAX(median, 1) / (MEDIAN_PRICE * BALL_RADIUS), MOST_DEARNESS);
  standing->volume *= pow(dearness, -MAX(LEARNING_RATE, 1 / (double)standing->attempts));
  /* While all balls are too light, the lengths shrink ever faster. */
  if (isinf(cheapest))
    standing->volume = MAX(ldexp(standing->volume, (int)-standing->misses), LEAST_VOLUME);
}

/* Decides whether the game is over, after a round that was added to the proof. */
static void review(Game *game)
{
  Standing *standing = &game->standing;
  const PartsProof *proof = game->proof;
  double bound = game->has_whole_weights ? ceil(standing->best_bound) : standing->best_bound;
  standing->finished = standing->work >= game->goal->work || bound * CLOSED_GAP >= game->goal->cut_weight ||
                       proof->rounds == PROOF_MOST_ROUNDS ||
                       proof->roots > PROOF_MOST_ROOTS - FUNNELS_PER_ROUND;
  if ((proof->rounds & (proof->rounds - 1)) != 0)
    return;
  standing->finished |=
      proof->rounds >= FIRST_REVIEW && standing->best_bound < LEAST_GAIN * standing->reviewed_bound;
  standing->reviewed_bound = standing->best_bound;
  progress_say(PROGRESS_STEP, "round %lld of funnels: lower bound %.6g", (long long)proof->rounds, bound);
}

/* Collective. */
static Status play_round(Game *game)
{
  Status status = BALCUT_OK;
  Standing *standing = &game->standing;
  int count = count_candidates(game);
  draw_candidates(game, count);
  RoundRules rules = choose_rules(game);
  TRY(funnels_route(&game->funnels, rules, game->candidate, count, choose_most_price(game), game->outcome));
  standing->attempts++;
  count_work(game, count);
  learn_prices(game, count);
  standing->misses = game->funnels.rounds > game->proof->rounds ? 0 : standing->misses + 1;
  if (standing->misses > 0) {
    /* The budget does not end a game that has proved nothing yet. */
    standing->finished =
        standing->misses == MOST_MISSES || (standing->best_bound > 0 && standing->work >= game->goal->work);
    return BALCUT_OK;
  }
  record_round(game, rules, count);
  profile_update(&game->funnels, &game->profile);
  if (game->profile.bound > standing->best_bound) {
    standing->best_bound = game->profile.bound;
    standing->best_rounds = game->proof->rounds;
    game->proof->congestion = game->profile.congestion;
  }
  review(game);
done:
  return status;
}

bool parts_game_is_saved(const Checkpoint *checkpoint)
{
  return checkpoint_count(checkpoint, "funnels.ends") >= 0;
}

/* Takes up the game that the checkpoint holds, if it holds one. */
static Status recall(Game *game)
{
  const Checkpoint *checkpoint = game->goal->checkpoint;
  PartsProof *proof = game->proof;
  const Standing *standing = &game->standing;
  proof->rounds = MIN(checkpoint_count(checkpoint, "funnels.ends"), PROOF_MOST_ROUNDS);
  proof->roots = MIN(checkpoint_count(checkpoint, "funnels.roots"), PROOF_MOST_ROOTS);
  if (!checkpoint_recall(checkpoint, GAME_FIELDS(&game->standing, proof))) {
    proof->rounds = proof->roots = 0;
    return BALCUT_OK;
  }
  bool has_room = proof->rounds < PROOF_MOST_ROUNDS && proof->roots <= PROOF_MOST_ROOTS - FUNNELS_PER_ROUND;
  if (parts_proof_check(game->graph, proof) != BALCUT_OK || standing->best_rounds > proof->rounds ||
      !(has_room || standing->finished))
    return FAIL(BALCUT_BAD_INPUT, "the funnels in the checkpoint are damaged; remove it to start afresh");
  return BALCUT_OK;
}

/* Collective. Routes the rounds that were recalled again, and then plays new ones. */
static Status play(Game *game)
{
  Status status = BALCUT_OK;
  const PartsGoal *goal = game->goal;
  PartsProof *proof = game->proof;
  TRY(funnels_create(game->graph, goal->limit, (int)proof->mass_exponent, proof->shape, goal->cap_bytes,
                     &game->funnels));
  profile_update(&game->funnels, &game->profile);
  double seconds = 0;
  int64_t kept = proof->rounds;
  while (!game->standing.finished && !deadline_near(goal->deadline, game->graph->comm, seconds)) {
    double started = MPI_Wtime();
    if (game->funnels.rounds < proof->rounds) {
      TRY(parts_proof_replay(proof, game->funnels.rounds, &game->funnels, game->outcome));
      profile_update(&game->funnels, &game->profile);
    } else {
      TRY(play_round(game));
    }
    seconds = MPI_Wtime() - started;
    if (game->standing.finished || (double)proof->rounds > KEEP_GROWTH * (double)kept) {
      TRY(checkpoint_keep(goal->checkpoint, GAME_FIELDS(&game->standing, proof)));
      kept = proof->rounds;
    }
  }
done:
  funnels_free(&game->funnels);
  return status;
}

/* Returns the usual work of a candidate, in arcs. A ball holds about three parts, and is passed three
 * times. */
static double first_root_work(const Graph *graph, const PartsGoal *goal)
{
  return (double)graph->arcs * MIN(3 * goal->limit / graph->total, 1) * 3;
}

double parts_game_forecast(const Graph *graph, const PartsGoal *goal, double work)
{
  double funnels = work / graph_cost(graph) * (double)graph->arcs / first_root_work(graph, goal);
  return LEAST_GAP + GAP_FACTOR * pow(goal->cut_edges / MIN(funnels, PROOF_MOST_ROOTS), GAP_GROWTH);
}

Status parts_game_play(const Graph *graph, const PartsGoal *goal, Pool *pool, PartsProof *proof,
                       double *bound)
{
  Status status = BALCUT_OK;
  Pool own = {0};
  *proof = (PartsProof){.recipe = FUNNEL_RECIPE,
                        .mass_exponent = MASS_BITS - 1 - ilogb(graph->total),
                        .shape = choose_shape(graph, goal),
                        .congestion = 1,
                        .power = POOL_NEW(pool, double, PROOF_MOST_ROUNDS),
                        .base = POOL_NEW(pool, double, PROOF_MOST_ROUNDS),
                        .offset = POOL_NEW(pool, double, PROOF_MOST_ROUNDS),
                        .decay = POOL_NEW(pool, double, PROOF_MOST_ROUNDS),
                        .tolerance = POOL_NEW(pool, int32_t, PROOF_MOST_ROUNDS),
                        .end = POOL_NEW(pool, int64_t, PROOF_MOST_ROUNDS),
                        .root = POOL_NEW(pool, Global, PROOF_MOST_ROOTS)};
  Game *game = POOL_ZERO(&own, Game, 1);
  TRY(status_agree(graph->comm, pool_check(game ? pool : &own)));
  game->graph = graph;
  game->goal = goal;
  game->proof = proof;
  game->has_whole_weights = parts_cuts_are_whole(graph);
  Standing *standing = &game->standing;
  /* The best lengths have a volume somewhat below the cut, and balls of about three parts. */
  standing->volume = goal->cut_weight / 2;
  standing->root_work = first_root_work(graph, goal);
  TRY(recall(game));
  if (!standing->finished && !deadline_near(goal->deadline, graph->comm, 0))
    TRY(play(game));
  proof->rounds = standing->best_rounds;
  proof->roots = proof->rounds > 0 ? proof->end[proof->rounds - 1] : 0;
  *bound = game->has_whole_weights ? ceil(standing->best_bound) : standing->best_bound;
done:
  pool_free(&own);
  return status;
}
