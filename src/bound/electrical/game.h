/* Finds a good electrical routing, in steps between which a scheduler can decide whether to go on. */
#ifndef BALCUT_BOUND_ELECTRICAL_GAME_H
#define BALCUT_BOUND_ELECTRICAL_GAME_H

#include "bound/electrical/flows.h"
#include "bound/electrical/shape.h"

typedef struct {
  ElectricalRequest request;
  TreeShape shape;
  ElectricalFlows flows; /* flows.work counts all the work so far */
  Multigrid solver;
  bool usable; /* false once it is plain that this routing will prove nothing */
  bool has_regions;
  int64_t rounds;
  double earlier_work; /* of the runs before this one, if the game was resumed */
  double round_work;   /* of the latest round, or a prediction */
  double pace;         /* the seconds that a unit of work has lately taken on this rank */
  double calm;         /* from the probe: the congestion above which an edge is a shortcut or a bottleneck */
  /* The bound that the last round's routing would prove, and the same if only the edges of a cut were so
   * congested, without the few outliers that further rounds remove. */
  double estimate;
  double hope;

  /* The best estimate of any round, and that round's codes and leaves' weights. */
  double best_estimate;
  uint16_t *best_code;
  double *best_weight;
  bool still_gaining;
  /* The latest round that electrical_game_note_gain() has counted as a gain, and the best estimate then. */
  int64_t gained_round;
  double gained_bound;
} ElectricalGame;

/* Collective. Reorders the graph, and routes once into eight regions. This sets `usable`, `estimate` and
 * `hope`, which then leave out the load of the lower levels. The graph must outlive the game. The caller
 * frees it with electrical_game_free(), also after a failure. Takes about shape.probe_work. */
Status electrical_game_probe(const Graph *graph, const ElectricalRequest *request, Deadline deadline,
                             ElectricalGame *game);

/* Collective. Starts a game from the routing of an earlier one, in place of a probe. The caller restores
 * `rounds` and the estimates, and frees the game, also after a failure. Takes one flows_create() and one
 * transfer. */
Status electrical_game_restore(const Graph *graph, const ElectricalRequest *request,
                               const ElectricalClaim *claim, ElectricalGame *game);

/* Collective. Plays one round of a usable game: a rough routing, after which the conductances and the roots'
 * weights change. The first round also chooses the regions. The last round should say that it is, and then
 * takes a more careful step. Takes about shape.round_work. A deadline leaves the routing as it was. */
Status electrical_game_round(ElectricalGame *game, bool last, Deadline deadline);

/* Counts the round that was just played as a gain, if the best estimate has risen by the factor `least_gain`
 * since the last one. Takes constant time. */
void electrical_game_note_gain(ElectricalGame *game, double least_gain);

/* Returns the rounds that `work` pays for, beside this run's work so far and the proof. Takes constant
 * time. */
double electrical_game_rounds_left(const ElectricalGame *game, double work);

/* Collective. Returns whether another round and the proof are likely to end before the deadline. Takes one
 * reduction. */
bool electrical_game_has_time(const ElectricalGame *game, Deadline deadline);

/* Collective. Proves the bound of the present routing, or of an earlier one that was clearly better, or gives
 * 0. If the bound is above `rival`, it writes the routing to `claim`, whose arrays, old and new, belong to
 * `pool`. Takes about shape.proof_work. */
Status electrical_game_prove(ElectricalGame *game, double rival, Deadline deadline, Pool *pool,
                             ElectricalClaim *claim, double *bound);

/* Collective. Frees a game, which may be zeroed, and zeroes it. */
void electrical_game_free(ElectricalGame *game);

#endif
