#include "bound/electrical/game_state.h"

#include "base/memory.h"
#include "bound/electrical/claim_state.h"
#include "bound/electrical/transfer.h"

static const char PREFIX[] = "game.electrical.";

#define GAME_FIELDS(game, work)                                                                              \
  (Field[])                                                                                                  \
  {                                                                                                          \
    KEPT_NUMBER("game.electrical.work", work), KEPT_COUNT("game.electrical.rounds", &(game)->rounds),        \
        KEPT_NUMBER("game.electrical.estimate", &(game)->estimate),                                          \
        KEPT_NUMBER("game.electrical.hope", &(game)->hope),                                                  \
        KEPT_NUMBER("game.electrical.gained_bound", &(game)->gained_bound),                                  \
        KEPT_COUNT("game.electrical.gained_round", &(game)->gained_round), KEPT_END                          \
  }

bool electrical_game_is_saved(const Checkpoint *checkpoint)
{
  return claim_is_saved(checkpoint, PREFIX);
}

void electrical_game_forget(Checkpoint *checkpoint)
{
  checkpoint_forget(checkpoint, PREFIX);
}

Status electrical_game_start(const Graph *graph, const ElectricalRequest *request, Deadline deadline,
                             const Checkpoint *checkpoint, const Field *figures, ElectricalGame *game)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  if (graph->arcs > LARGE_ARCS)
    memory_return_to_system();
  if (!electrical_game_is_saved(checkpoint))
    return electrical_game_probe(graph, request, deadline, game);
  ElectricalClaim claim;
  TRY(claim_recall(checkpoint, PREFIX, &pool, &claim));
  TRY(electrical_game_restore(graph, request, &claim, game));
  checkpoint_recall(checkpoint, GAME_FIELDS(game, &game->earlier_work));
  checkpoint_recall(checkpoint, figures);
  game->best_estimate = game->estimate;
done:
  pool_free(&pool);
  return status;
}

Status electrical_game_save(ElectricalGame *game, const Field *figures, Checkpoint *checkpoint)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  if (!checkpoint || !game->usable || game->rounds == 0 || game->estimate < game->best_estimate)
    return BALCUT_OK;
  /* A stop waits until the round is saved. */
  bool allowed = status_allow_stop(false);
  double work = game->earlier_work + game->flows.work;
  ElectricalClaim claim;
  TRY(transfer_to_claim(&game->flows, &pool, &claim));
  TRY(claim_copy_state(&claim, PREFIX, checkpoint));
  checkpoint_copy(checkpoint, figures);
  TRY(checkpoint_keep(checkpoint, GAME_FIELDS(game, &work)));
done:
  status_allow_stop(allowed);
  pool_free(&pool);
  return status;
}
