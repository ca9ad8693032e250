/* Proves a lower bound for any number of parts by electrical flows. Its work does not grow with the cut, so
 * it serves the large meshes on which funnels would be too few.
 *
 * Here `work` is summed over the ranks, in the time that a product spends on one arc. The goal's own `work`
 * only says whether the bound is to be tight. */
#ifndef BALCUT_BOUND_KWAY_PARTS_ELECTRICAL_H
#define BALCUT_BOUND_KWAY_PARTS_ELECTRICAL_H

#include "bound/electrical/shape.h"
#include "bound/kway/parts_game.h"

/* Returns the tree of regions that the flows would use. Takes constant time. */
TreeShape parts_electrical_shape(const Graph *graph, const PartsGoal *goal, double work);

/* Returns the gap that flows of this shape reach within `work` on a mesh, or at least without any round. It
 * is infinite if the shape does not fit. Takes constant time. */
double parts_electrical_forecast(const TreeShape *shape, double work);

/* Returns whether the checkpoint, which may be NULL, holds a game or a result. Takes constant time. */
bool parts_electrical_is_saved(const Checkpoint *checkpoint);

/* Collective. Proves a `bound`, which may be 0, within about `work` and the goal's deadline. Gives up as soon
 * as it is unlikely to beat `rival_gap`. The arrays of `claim` belong to `pool`. Each better round and the
 * result are kept in the goal's checkpoint. */
Status parts_electrical_prove(const Graph *graph, const PartsGoal *goal, double work, double rival_gap,
                              Pool *pool, ElectricalClaim *claim, double *bound);

#endif
