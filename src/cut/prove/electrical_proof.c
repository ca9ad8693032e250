/* Drives the electrical flows: what they promise, how many rounds they get, and whether they are proved. */
#include "bound/electrical/game_state.h"
#include "control/progress.h"
#include "cut/prove/prover.h"

/* On a graph that suits them, the flows reach a gap of 1 + FIRST_EXCESS / sqrt(rounds), but not below
 * BEST_GAP. */
static const double FIRST_EXCESS = 0.8;
static const double BEST_GAP = 1.08;
/* One round and the proof may overdraw the budget by this factor, because the other kinds prove little on a
 * mesh for which the budget is so small. */
static const double OVERDRAFT = 1.4;
/* The first rounds remove the outliers, so until then the flows are judged by their hope. They are given up
 * even so if their gap would stay too wide although each of those rounds divided it by OUTLIER_GAIN: the
 * outliers are then the bridges to whiskers. */
enum { OUTLIER_ROUNDS = 3 };
static const double OUTLIER_GAIN = 1.7;
/* The bound has stalled if the last third of the rounds, and at least this many, gained less than this
 * factor. */
enum { FEWEST_IDLE_ROUNDS = 3, FEWEST_TIGHT_IDLE_ROUNDS = 15 };
/* If the trees could make no better use of the time that is left, this many times as many rounds may be idle.
 */
enum { UNRIVALLED_PATIENCE = 4 };
static const double LEAST_GAIN = 1.02;
static const double LEAST_TIGHT_GAIN = 1.003;
/* A quick bound that has reached this gap, and has taken this much work, is not worth further minutes. */
static const double GOOD_GAP = 1.7;
static const double GOOD_GAP_WORK = 1e11;
/* The coarse graph needs about this much memory at least, and smaller graphs are left to the trees. */
static const double LEAST_GATHER_BYTES = 1e5;
enum { FEWEST_VERTICES = 256 };

typedef struct {
  Prover *prover;
  ElectricalGame game;
  bool tight;
  double work;            /* all that the game may take */
  Milestone milestone[2]; /* in rounds, the later one first */
} Attempt;

ElectricalRequest electrical_request(const Prover *prover, double work, bool tight)
{
  return (ElectricalRequest){.goal = {.balance = prover->certificate->balance},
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
  double rounds = (double)game->rounds + MAX(0, electrical_game_rounds_left(game, attempt->work));
  Milestone now = {(double)game->rounds, prover_gap_of(attempt->prover, game->best_estimate)};
  if (game->rounds >= OUTLIER_ROUNDS)
    return prover_extrapolate(attempt->milestone[1], now, rounds);
  double despite_outliers = prover_gap_of(attempt->prover, game->estimate) /
                            pow(OUTLIER_GAIN, (double)(OUTLIER_ROUNDS - game->rounds));
  double hope = prover_gap_of(attempt->prover, game->hope) / usual_gap(0);
  return MAX(usual_gap(rounds), MAX(hope, despite_outliers));
}

/* Notes the progress of the round that was just played, and returns whether more would be wasted. */
static bool note_round(Attempt *attempt)
{
  const ElectricalGame *game = &attempt->game;
  double gap = prover_gap_of(attempt->prover, game->best_estimate);
  if ((double)game->rounds >= 1.5 * attempt->milestone[0].work) {
    attempt->milestone[1] = attempt->milestone[0];
    attempt->milestone[0] = (Milestone){(double)game->rounds, gap};
  }
  electrical_game_note_gain(&attempt->game, attempt->tight ? LEAST_TIGHT_GAIN : LEAST_GAIN);
  progress_say(PROGRESS_STEP, "round %lld of electrical flows: a gap of about %.4g", (long long)game->rounds,
               prover_gap_of(attempt->prover, game->estimate));
  int64_t patience = MAX(game->rounds / 3, attempt->tight ? FEWEST_TIGHT_IDLE_ROUNDS : FEWEST_IDLE_ROUNDS);
  if (goes_by_the_clock(attempt) && trees_forecast(attempt->prover, attempt->work - game->flows.work) > gap)
    patience *= UNRIVALLED_PATIENCE;
  bool is_good_enough = !attempt->tight && gap <= GOOD_GAP && game->flows.work >= GOOD_GAP_WORK;
  return is_good_enough || game->rounds - game->gained_round >= patience;
}

/* What a checkpoint holds of an attempt, beside its game. */
#define ATTEMPT_FIELDS(attempt)                                                                              \
  (Field[])                                                                                                  \
  {                                                                                                          \
    KEPT_NUMBER("game.electrical.later_rounds", &(attempt)->milestone[0].work),                              \
        KEPT_NUMBER("game.electrical.later_gap", &(attempt)->milestone[0].gap),                              \
        KEPT_NUMBER("game.electrical.earlier_rounds", &(attempt)->milestone[1].work),                        \
        KEPT_NUMBER("game.electrical.earlier_gap", &(attempt)->milestone[1].gap), KEPT_END                   \
  }

/* Collective. Plays rounds until the work or the time is used up, the bound stalls, or it can no longer win.
 * Gives whether it can. */
static Status play(Attempt *attempt, bool *promising)
{
  Status status = BALCUT_OK;
  ElectricalGame *game = &attempt->game;
  Deadline deadline = attempt->prover->proving->deadline;
  bool by_the_clock = goes_by_the_clock(attempt);
  for (bool stalled = false; (*promising = game->usable && forecast(attempt) < rival_gap(attempt));) {
    double left = electrical_game_rounds_left(game, attempt->work);
    bool paid_for = game->rounds == 0 || left >= 1 || by_the_clock;
    if (stalled || !paid_for || !electrical_game_has_time(game, deadline))
      break;
    TRY(electrical_game_round(game, !by_the_clock && left < 2, deadline));
    stalled = note_round(attempt);
    TRY(electrical_game_save(game, ATTEMPT_FIELDS(attempt), attempt->prover->checkpoint));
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
  TRY(electrical_game_start(prover->graph, &request, deadline, prover->checkpoint, ATTEMPT_FIELDS(&attempt),
                            game));
  prover->budget -= game->earlier_work;
  /* Work that was planned by the clock already leaves out the earlier runs. */
  if (!goes_by_the_clock(&attempt))
    attempt.work -= game->earlier_work;
  bool promising;
  TRY(play(&attempt, &promising));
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
