/* BalCut's optimising mode: an oracle that penalises each vertex according to its distance from the
 * origin. */
#ifndef BALCUT_CUT_BALCUT_GRADED_ORACLE_H
#define BALCUT_CUT_BALCUT_GRADED_ORACLE_H

#include "control/deadline.h"
#include "cut/population.h"
#include "linalg/mmw/loop.h"

typedef struct {
  /* The balance b. The embedding of a b-balanced cut has no squared radius above (1 - b) / b, so vertices
   * beyond that are penalised. */
  double balance;
  double sharpness;   /* tau grows until tau * energy reaches this */
  double growth;      /* the factor by which tau grows from one round to the next */
  int settled_rounds; /* the number of rounds to play once tau has stopped growing */
  int64_t rounds;     /* the most rounds to play */
  /* No round starts that is expected to take the operator's count of products past this. */
  int64_t products;
  Deadline deadline;

  Population *cuts; /* unless NULL, it is offered the sweep cuts of every round */
  int directions;   /* the number of directions to sweep in each round; see graded_sweep() */

  int64_t settled; /* private: the number of rounds since tau stopped growing */
  double started;  /* private: the time at which the current round began */
  int64_t spent;   /* private: the operator's count of products at that time */
} GradedOracle;

/* The first step length tau, for an operator whose unit is 1. Callers divide it by the unit. */
#define GRADED_FIRST_TAU 4.0

/* Collective. Plays the game from game->tau and the operator's present penalties. Leaves the last embedding
 * in the sketch and the last penalties in the operator. Reaching a limit is not an error. Each round costs
 * one round of loop_play(), and one graded_sweep() if `cuts` is set. */
Status graded_play(Sketch *sketch, GradedOracle *graded, Game *game);

/* Collective. Sweeps the embedding along the given number of directions, and offers the best cut of each
 * sweep to the population. The first three directions are the leading principal axes, and the others are
 * random. The population's graph may have other edges than the sketch's, but must have the same owned
 * vertices. Costs one sketch_axes(), and one sweep() for each direction. */
Status graded_sweep(const Sketch *sketch, int directions, uint64_t seed, Population *cuts);

#endif
