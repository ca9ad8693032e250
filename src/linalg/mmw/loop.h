/* The loop of matrix multiplicative weights, which all the embedding methods share. They differ in their
 * oracles. loop.c describes the method. */
#ifndef BALCUT_LINALG_MMW_LOOP_H
#define BALCUT_LINALG_MMW_LOOP_H

#include "linalg/mmw/sketch.h"

typedef struct {
  int64_t round; /* the number of rounds finished */
  double tau;    /* the step length of the next exponential */
  bool warm;     /* the next exponential acts on the current sketch, not on a new random block */
  bool steady;   /* every round draws the same block, so the sketch is a smooth function of the feedback */
  bool done;
  Deadline deadline; /* for the exponentials of a graph; the oracle must end the game once it has passed */
  uint64_t seed;
} Game;

/* Collective. Responds to a round's embedding. It either sets game->done, or adds feedback by changing the
 * sketch's operator or matrix, and sets game->tau for the next round. */
typedef Status Oracle(void *state, Sketch *sketch, Game *game);

/* Collective. Plays rounds from the present state of `game` until the oracle sets `done`. `state` is passed
 * on to the oracle. Stops at the first failure of the sketch or the oracle, and returns it. Each round costs
 * one sketch_exponentiate(), one sketch_measure() and one call of the oracle. */
Status loop_play(Sketch *sketch, Oracle *oracle, void *state, Game *game);

#endif
