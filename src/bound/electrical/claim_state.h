/* Keeps an electrical claim in a checkpoint. The names of its fields start with a prefix of the caller's, so
 * that a checkpoint can hold several. No rank ever holds more than its share of the codes. */
#ifndef BALCUT_BOUND_ELECTRICAL_CLAIM_STATE_H
#define BALCUT_BOUND_ELECTRICAL_CLAIM_STATE_H

#include "bound/electrical/claim.h"
#include "control/checkpoint.h"

/* Collective. Copies the claim as checkpoint_copy() does, so checkpoint_keep() must follow. A stop does not
 * interrupt it. Takes one exchange of the codes, and 2 bytes for each edge and 12 for each vertex. */
Status claim_copy_state(const ElectricalClaim *claim, const char *prefix, Checkpoint *checkpoint);

/* Returns whether the checkpoint holds a claim with this prefix. Takes time linear in the number of
 * fields. */
bool claim_is_saved(const Checkpoint *checkpoint, const char *prefix);

/* Collective. Gives the saved claim, whose arrays are allocated in `pool`. Fails with BALCUT_BAD_INPUT if the
 * checkpoint lacks any of it. Takes time linear in this rank's share of the claim. */
Status claim_recall(const Checkpoint *checkpoint, const char *prefix, Pool *pool, ElectricalClaim *claim);

#endif
