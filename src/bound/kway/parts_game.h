/* Finds the funnels that prove a lower bound on the cut weight for any number of parts. */
#ifndef BALCUT_BOUND_KWAY_PARTS_GAME_H
#define BALCUT_BOUND_KWAY_PARTS_GAME_H

#include "bound/kway/parts_proof.h"
#include "control/checkpoint.h"
#include "control/deadline.h"

typedef struct {
  double limit;      /* on the measure of every part */
  double cut_weight; /* of a known partition; positive */
  double cut_edges;  /* the number of edges in that cut */
  /* The budget of all ranks together. Searching the whole graph, or routing in it, takes its graph_cost(). If
   * it is infinite, the game goes on until the bound stops rising. */
  double work;
  double cap_bytes; /* for a worker's copy of the graph */
  uint64_t seed;
  Deadline deadline;
  Checkpoint *checkpoint; /* may be NULL */
} PartsGoal;

/* Returns the gap that funnels reach on a mesh within `work`, which is in the goal's unit. Takes constant
 * time. */
double parts_game_forecast(const Graph *graph, const PartsGoal *goal, double work);

/* Returns whether the checkpoint, which may be NULL, holds a game. Takes constant time. */
bool parts_game_is_saved(const Checkpoint *checkpoint);

/* Collective. Proves as high a `bound` as the goal's budget and deadline allow, which may be 0. The arrays of
 * `proof` belong to `pool`. A run that resumes from the checkpoint first routes the stored funnels again.
 * Costs one funnels_create(), and time about linear in the work. */
Status parts_game_play(const Graph *graph, const PartsGoal *goal, Pool *pool, PartsProof *proof,
                       double *bound);

#endif
