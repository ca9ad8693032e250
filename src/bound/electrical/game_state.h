/* Keeps a game of electrical flows in a checkpoint, under names that start with "game.electrical.". */
#ifndef BALCUT_BOUND_ELECTRICAL_GAME_STATE_H
#define BALCUT_BOUND_ELECTRICAL_GAME_STATE_H

#include "bound/electrical/game.h"
#include "control/checkpoint.h"

/* These two take a checkpoint that may be NULL, and time linear in its fields. */
bool electrical_game_is_saved(const Checkpoint *checkpoint);
void electrical_game_forget(Checkpoint *checkpoint);

/* Collective. Starts the game from the checkpoint, which may be NULL, or else with electrical_game_probe().
 * If it resumes, it also recalls the caller's `figures`, and counts the earlier runs in `earlier_work`. The
 * caller frees the game, also after a failure. */
Status electrical_game_start(const Graph *graph, const ElectricalRequest *request, Deadline deadline,
                             const Checkpoint *checkpoint, const Field *figures, ElectricalGame *game);

/* Collective. Saves the game and the caller's `figures` if the last round was the best, so that one routing
 * is all that it needs to go on. Takes one transfer_to_claim(). */
Status electrical_game_save(ElectricalGame *game, const Field *figures, Checkpoint *checkpoint);

#endif
