/* The graph is divided into regions that each hold a few parts' measure. Within each of them, the measure
 * flows to many roots. Whatever part a root is in, most of its flow comes from other parts, and so crosses
 * the cut. */
#include "bound/kway/parts_electrical.h"

#include "bound/electrical/claim_state.h"
#include "bound/electrical/game_state.h"
#include "bound/kway/parts_certificate.h"
#include "control/progress.h"

#include <math.h>

/* The flows of a region fill only the cuts through its middle, so the gap stays near FEW_PARTS_GAP if the
 * whole graph is one region, and near MANY_PARTS_GAP if it is not. */
static const double FEW_PARTS_GAP = 2.4;
static const double MANY_PARTS_GAP = 3.6;
/* After r rounds, the gap is about 1 + FIRST_EXCESS / (r + 1) times its last value. */
static const double FIRST_EXCESS = 1;
/* The known partition cuts about this many times the weight of the bisection that has the same flows. */
static const double CUT_PER_BISECTION = 6;
/* The game has stalled if the last third of its rounds, and at least this many, gained less than this
 * factor. */
enum { FEWEST_IDLE_ROUNDS = 4 };
static const double LEAST_GAIN = 1.01;
static const char PREFIX[] = "parts.electrical.";

static ElectricalRequest request_for(const PartsGoal *goal, double work)
{
  return (ElectricalRequest){.goal = {.part_limit = goal->limit},
                             .cut_weight = goal->cut_weight / CUT_PER_BISECTION,
                             .budget = work,
                             .thorough = isinf(goal->work),
                             .cap_bytes = goal->cap_bytes,
                             .seed = goal->seed};
}

static double excess_after(double rounds)
{
  return 1 + FIRST_EXCESS / (rounds + 1);
}

TreeShape parts_electrical_shape(const Graph *graph, const PartsGoal *goal, double work)
{
  ElectricalRequest request = request_for(goal, work);
  return shape_choose(graph, &request);
}

double parts_electrical_forecast(const TreeShape *shape, double work)
{
  double rounds = floor(MAX(work - shape_work(shape, 0), 0) / shape->round_work);
  return shape->fits ? (shape->first_level > 0 ? MANY_PARTS_GAP : FEW_PARTS_GAP) * excess_after(rounds)
                     : INFINITY;
}

bool parts_electrical_is_saved(const Checkpoint *checkpoint)
{
  return checkpoint_count(checkpoint, "parts.electrical.bound") >= 0 || electrical_game_is_saved(checkpoint);
}

/* Returns whether the flows may yet beat the rival, even if further rounds gain the square of the usual
 * factor. */
static bool may_win(const ElectricalGame *game, const PartsGoal *goal, double rival_gap)
{
  double hope =
      game->rounds > 0 ? game->best_estimate * pow(excess_after((double)game->rounds), 2) : INFINITY;
  return game->usable && hope * rival_gap > goal->cut_weight;
}

/* Collective. */
static Status play(const Graph *graph, const PartsGoal *goal, double work, double rival_gap,
                   ElectricalGame *game)
{
  Status status = BALCUT_OK;
  ElectricalRequest request = request_for(goal, work);
  request.goal = parts_electrical_goal(graph, goal->limit);
  bool by_the_clock = request.thorough && goal->deadline.time > 0;
  const Field no_figures[] = {KEPT_END};
  TRY(electrical_game_start(graph, &request, goal->deadline, goal->checkpoint, no_figures, game));
  while (may_win(game, goal, rival_gap) &&
         game->rounds - game->gained_round < MAX(game->rounds / 3, FEWEST_IDLE_ROUNDS)) {
    double left = by_the_clock ? INFINITY : electrical_game_rounds_left(game, work - game->earlier_work);
    if (left < 1 || !electrical_game_has_time(game, goal->deadline))
      break;
    TRY(electrical_game_round(game, left < 2, goal->deadline));
    electrical_game_note_gain(game, LEAST_GAIN);
    progress_say(PROGRESS_STEP, "round %lld of electrical flows: a gap of about %.4g",
                 (long long)game->rounds, goal->cut_weight / game->estimate);
    TRY(electrical_game_save(game, no_figures, goal->checkpoint));
  }
done:
  return status;
}

/* Collective. Puts the result in the place of the game. */
static Status keep_result(const ElectricalClaim *claim, const Field *result, double bound,
                          Checkpoint *checkpoint)
{
  Status status = BALCUT_OK;
  bool allowed = status_allow_stop(false);
  electrical_game_forget(checkpoint);
  if (bound > 0)
    TRY(claim_copy_state(claim, PREFIX, checkpoint));
  TRY(checkpoint_keep(checkpoint, result));
done:
  status_allow_stop(allowed);
  return status;
}

Status parts_electrical_prove(const Graph *graph, const PartsGoal *goal, double work, double rival_gap,
                              Pool *pool, ElectricalClaim *claim, double *bound)
{
  Status status = BALCUT_OK;
  ElectricalGame game = {0};
  const Field result[] = {KEPT_NUMBER("parts.electrical.bound", bound), KEPT_END};
  *bound = 0;
  if (checkpoint_recall(goal->checkpoint, result))
    return *bound > 0 ? claim_recall(goal->checkpoint, PREFIX, pool, claim) : BALCUT_OK;
  if (deadline_near(goal->deadline, graph->comm, 0))
    return BALCUT_OK;
  TRY(play(graph, goal, work, rival_gap, &game));
  if (may_win(&game, goal, rival_gap))
    TRY(electrical_game_prove(&game, 0, goal->deadline, pool, claim, bound));
  electrical_game_free(&game);
  TRY(keep_result(claim, result, *bound, goal->checkpoint));
done:
  electrical_game_free(&game);
  return status;
}
