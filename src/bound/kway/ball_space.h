/* What growing and carrying share. Each is made of passes over a rank's own part of a ball, which leave notes
 * for other ranks. Passes and exchanges alternate until no notes are left. Distances only fall and masses
 * only rise, and both reach the values that one pass over the whole graph would give. */
#ifndef BALCUT_BOUND_KWAY_BALL_SPACE_H
#define BALCUT_BOUND_KWAY_BALL_SPACE_H

#include "bound/kway/balls.h"

/* One pass over a ball, which is number `index` of its group. The first pass has NULL for its notes. In the
 * notes of a later one, `position` is this rank's number of the vertex. */
typedef Status Pass(BallSpace *space, Ball *ball, int index, const Note *note, int64_t notes);

/* Queues a note for a rank, in amortised constant time. If memory runs out, space_settle() fails. */
void space_post(BallSpace *space, int rank, Note note);

/* Collective over the graph's ranks. Runs a first pass over each ball, and more over those that get notes.
 * `to_owners` says that notes go from ghosts to their owners, and not the other way. Each exchange costs one
 * exchange_items() and three reductions. */
Status space_settle(BallSpace *space, Ball *balls, int count, Pass *pass, bool to_owners);

/* Returns a distance that no vertex of the ball has. Two vertices of an outer ball are joined through its
 * root. */
static inline int32_t ball_reach(const Ball *ball)
{
  return ball->outer ? 2 * ball->outer->stop + 1 : BALL_RADIUS;
}

/* A ball is kept as a list. The first function writes its distances into an array by vertex, which all balls
 * share, and returns that. The second restores the array. Both take time linear in the ball, or in its outer
 * ball. */
int32_t *space_spread_distances(const BallSpace *space, const Ball *ball);
void space_clear_distances(const BallSpace *space, const Ball *ball);

#endif
