/* Drives the electrical flows: what they promise, how many rounds they get, and whether they are proved. */
#include "base/memory.h"
#include "bound/electrical/claim_state.h"
#include "bound/electrical/game.h"
#include "bound/electrical/transfer.h"
#include "control/progress.h"
#include "cut/prove/prover.h"

/* On a graph that suits them, the flows reach a gap of 1 + FIRST_EXCESS / sqrt(rounds), but not below
 * BEST_GAP. */
static const double FIRST_EXCESS = 1;
static const double BEST_GAP = 1.08;
/* One round and the proof may overdraw the budget by this factor, because the other kinds prove little on a
 * mesh for which the budget is so small. */
static const double OVERDRAFT = 1.4;
/* The first rounds remove the outliers, so until then the flows are judged by their hope. They are given up
 * even so if their gap would stay too wide although each of those rounds divided it by OUTLIER_GAIN: the
 * outliers are then the bridges to whiskers. */
enum { OUTLIER_ROUNDS = 3 };
static const double OUTLIER_GAIN = 4;
/* The bound has stalled if the last third of the rounds, and at least this many, gained less than this
 * factor. */
enum { FEWEST_IDLE_ROUNDS = 3, FEWEST_TIGHT_IDLE_ROUNDS = 15 };
/* If the trees could make no better use of the time that is left, this many times as many rounds may be idle.
 */
enum { UNRIVALLED_PATIENCE = 4 };
static const double LEAST_GAIN = 1.02;
static const double LEAST_TIGHT_GAIN = 1.003;
/* The time that is set aside for the proof, over the time that its work would take at the pace of a round. */
static const double PROOF_TIME_MARGIN = 1.4;
/* A tight proof is ten times as accurate, and its conductances are more uneven. */
static const double TIGHT_PROOF_TIME_MARGIN = 4;
/* The coarse graph needs about this much memory at least, and smaller graphs are left to the trees. */
static const double LEAST_GATHER_BYTES = 1e5;
enum { FEWEST_VERTICES = 256 };
static const char GAME_PREFIX[] = "game.electrical.";

typedef struct {
  Prover *prover;
  ElectricalGame game;
  bool tight;
  double work;            /* all that the game may take */
  double round_work;      /* of the latest round, or a prediction */
  Milestone milestone[2]; /* in rounds, the later one first */
  double gained_bound;    /* the estimate after the latest round that counted as a gain */
  int64_t gained_round;
  double earlier_work; /* of the runs before this one, if the game was resumed */
} Attempt;

ElectricalRequest electrical_request(const Prover *prover, double work, bool tight)
{
  return (ElectricalRequest){.balance = prover->certificate->balance,
                             .cut_weight = prover_cut_weight(prover),
                             .budget = work,
                             .thorough = tight,
                             .cap_bytes = prover->proving->gather_bytes,
                             .seed = prover->proving->seed};
}

static double usual_gap(double rounds)
{
  return MAX(BEST_GAP, 1 + FIRST_EXCESS / sqrt(MAX(rounds, 1)));
}

double electrical_forecast(const Prover *prover, double work, bool tight)
{
  if (prover->graph->vertices < FEWEST_VERTICES || prover->proving->gather_bytes < LEAST_GATHER_BYTES ||
      work <= 0)
    return INFINITY;
  ElectricalRequest request = electrical_request(prover, work, tight);
  TreeShape shape = shape_choose(prover->graph, &request);
  if (shape_work(&shape, 1) > OVERDRAFT * work)
    return INFINITY;
  return usual_gap((work - shape_work(&shape, 0)) / shape.round_work);
}

/* Returns whether the deadline ends the game, rather than its budget of work. */
static bool goes_by_the_clock(const Attempt *attempt)
{
  return attempt->tight && attempt->prover->proving->deadline.time > 0;
}

/* Returns the rounds that the rest of the work pays for, beside the proof. */
static double rounds_left(const Attempt *attempt)
{
  const ElectricalGame *game = &attempt->game;
  double regions = game->has_regions ? 0 : game->shape.region_work;
  return (attempt->work - game->flows.work - regions - game->shape.proof_work) / attempt->round_work;
}

/* Returns the gap that the certificate has, or that the trees would reach with the rest of the work. Trees
 * that have not been probed do not count. */
static double rival_gap(const Attempt *attempt)
{
  const Prover *prover = attempt->prover;
  double trees = trees_probed_forecast(prover, attempt->work - attempt->game.flows.work);
  return MIN(prover_gap(prover), trees);
}

/* Predicts the gap at the end of the work. */
static double forecast(const Attempt *attempt)
{
  const ElectricalGame *game = &attempt->game;
  double rounds = (double)game->rounds + MAX(0, rounds_left(attempt));
  Milestone now = {(double)game->rounds, prover_gap_of(attempt->prover, game->best_estimate)};
  if (game->rounds >= OUTLIER_ROUNDS)
    return prover_extrapolate(attempt->milestone[1], now, rounds);
  double despite_outliers = prover_gap_of(attempt->prover, game->estimate) /
                            pow(OUTLIER_GAIN, (double)(OUTLIER_ROUNDS - game->rounds));
  double hope = prover_gap_of(attempt->prover, game->hope) / usual_gap(0);
  return MAX(usual_gap(rounds), MAX(hope, despite_outliers));
}

/* Notes the progress of the round that was just played, and returns whether the bound has stalled. */
static bool note_round(Attempt *attempt)
{
  const ElectricalGame *game = &attempt->game;
  double gap = prover_gap_of(attempt->prover, game->best_estimate);
  if ((double)game->rounds >= 1.5 * attempt->milestone[0].work) {
    attempt->milestone[1] = attempt->milestone[0];
    attempt->milestone[0] = (Milestone){(double)game->rounds, gap};
  }
  if (game->best_estimate >= (attempt->tight ? LEAST_TIGHT_GAIN : LEAST_GAIN) * attempt->gained_bound) {
    attempt->gained_bound = game->best_estimate;
    attempt->gained_round = game->rounds;
  }
  progress_say(PROGRESS_STEP, "round %lld of electrical flows: a gap of about %.4g", (long long)game->rounds,
               prover_gap_of(attempt->prover, game->estimate));
  int64_t patience = MAX(game->rounds / 3, attempt->tight ? FEWEST_TIGHT_IDLE_ROUNDS : FEWEST_IDLE_ROUNDS);
  if (goes_by_the_clock(attempt) && trees_forecast(attempt->prover, attempt->work - game->flows.work) > gap)
    patience *= UNRIVALLED_PATIENCE;
  return game->rounds - attempt->gained_round >= patience;
}

/* Collective. Restores the game's figures from the checkpoint if `recall` is set, and saves them
 * otherwise. */
static Status exchange_figures(Attempt *attempt, bool recall)
{
  ElectricalGame *game = &attempt->game;
  double work = attempt->earlier_work + game->flows.work;
  const Field fields[] = {KEPT_NUMBER("game.electrical.work", recall ? &attempt->earlier_work : &work),
                          KEPT_COUNT("game.electrical.rounds", &game->rounds),
                          KEPT_NUMBER("game.electrical.estimate", &game->estimate),
                          KEPT_NUMBER("game.electrical.hope", &game->hope),
                          KEPT_NUMBER("game.electrical.gained_bound", &attempt->gained_bound),
                          KEPT_COUNT("game.electrical.gained_round", &attempt->gained_round),
                          KEPT_NUMBER("game.electrical.later_rounds", &attempt->milestone[0].work),
                          KEPT_NUMBER("game.electrical.later_gap", &attempt->milestone[0].gap),
                          KEPT_NUMBER("game.electrical.earlier_rounds", &attempt->milestone[1].work),
                          KEPT_NUMBER("game.electrical.earlier_gap", &attempt->milestone[1].gap),
                          KEPT_END};
  if (!recall)
    return checkpoint_keep(attempt->prover->checkpoint, fields);
  checkpoint_recall(attempt->prover->checkpoint, fields);
  game->best_estimate = game->estimate;
  return BALCUT_OK;
}

/* Collective. Saves the game if its last round was its best, so that one routing is all that it needs to go
 * on. */
static Status save_game(Attempt *attempt)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const ElectricalGame *game = &attempt->game;
  if (!attempt->prover->checkpoint || !game->usable || game->rounds == 0 ||
      game->estimate < game->best_estimate)
    return BALCUT_OK;
  /* A stop waits until the round is saved. */
  bool allowed = status_allow_stop(false);
  ElectricalClaim claim;
  TRY(transfer_to_claim(&game->flows, &pool, &claim));
  TRY(claim_copy_state(&claim, GAME_PREFIX, attempt->prover->checkpoint));
  TRY(exchange_figures(attempt, false));
done:
  status_allow_stop(allowed);
  pool_free(&pool);
  return status;
}

/* Collective. Starts the game from the checkpoint, or else with a probe. */
static Status start_game(Attempt *attempt, const ElectricalRequest *request)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Prover *prover = attempt->prover;
  Deadline deadline = prover->proving->deadline;
  if (!claim_is_saved(prover->checkpoint, GAME_PREFIX))
    return electrical_game_probe(prover->graph, request, deadline, &attempt->game);
  ElectricalClaim claim;
  TRY(claim_recall(prover->checkpoint, GAME_PREFIX, &pool, &claim));
  TRY(electrical_game_restore(prover->graph, request, &claim, &attempt->game));
  TRY(exchange_figures(attempt, true));
  prover->budget -= attempt->earlier_work;
  /* Work that was planned by the clock already leaves out the earlier runs. */
  if (!goes_by_the_clock(attempt))
    attempt->work -= attempt->earlier_work;
done:
  pool_free(&pool);
  return status;
}

/* Collective. Plays rounds until the work or the time is used up, the bound stalls, or it can no longer win.
 * Gives whether it can. `seconds` is the time that the probe took. */
static Status play(Attempt *attempt, double seconds, bool *promising)
{
  Status status = BALCUT_OK;
  ElectricalGame *game = &attempt->game;
  Deadline deadline = attempt->prover->proving->deadline;
  bool by_the_clock = goes_by_the_clock(attempt);
  double pace = seconds / game->flows.work;
  for (bool stalled = false; (*promising = game->usable && forecast(attempt) < rival_gap(attempt));) {
    double margin = attempt->tight ? TIGHT_PROOF_TIME_MARGIN : PROOF_TIME_MARGIN;
    double needed = pace * (attempt->round_work + margin * game->shape.proof_work);
    bool paid_for = game->rounds == 0 || rounds_left(attempt) >= 1 || by_the_clock;
    if (stalled || !paid_for || deadline_near(deadline, game->flows.input->comm, needed))
      break;
    double start = MPI_Wtime();
    double before = game->flows.work;
    bool had_regions = game->has_regions;
    TRY(electrical_game_round(game, !by_the_clock && rounds_left(attempt) < 2, deadline));
    pace = (MPI_Wtime() - start) / (game->flows.work - before);
    attempt->round_work = had_regions ? game->flows.work - before : attempt->round_work;
    stalled = note_round(attempt);
    TRY(save_game(attempt));
  }
done:
  return status;
}

Status electrical_try(Prover *prover, double work, bool tight)
{
  Status status = BALCUT_OK;
  Certificate *certificate = prover->certificate;
  Deadline deadline = prover->proving->deadline;
  Attempt attempt = {.prover = prover, .tight = tight, .work = work};
  ElectricalGame *game = &attempt.game;
  ElectricalRequest request = electrical_request(prover, work, tight);
  if (deadline_near(deadline, prover->graph->comm, 0))
    return BALCUT_OK;
  if (prover->graph->arcs > LARGE_ARCS)
    memory_return_to_system();
  double start = MPI_Wtime();
  TRY(start_game(&attempt, &request));
  attempt.round_work = game->shape.round_work;
  bool promising;
  TRY(play(&attempt, MPI_Wtime() - start, &promising));
  double bound = 0;
  bool beats_certificate = game->usable && game->best_estimate > certificate->lower_bound;
  if (promising ? beats_certificate || game->rounds < OUTLIER_ROUNDS
                : beats_certificate && prover_gap_of(prover, game->best_estimate) < rival_gap(&attempt))
    TRY(electrical_game_prove(game, certificate->lower_bound, deadline, &certificate->pool,
                              &certificate->electrical, &bound));
  if (bound > certificate->lower_bound) {
    certificate->kind = BOUND_ELECTRICAL;
    certificate->lower_bound = bound;
  }
  prover->electrical_gap = prover_gap_of(prover, MAX(bound, game->best_estimate));
  prover->budget -= game->flows.work;
  prover_show_gap(prover, "electrical");
done:
  electrical_game_free(game);
  return status;
}
