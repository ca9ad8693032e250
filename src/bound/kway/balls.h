/* The two steps of a funnel: growing a ball around a root, and carrying its mass towards that root. Both work
 * on a group of balls at once, so that the balls of a distributed graph share their exchanges. All arithmetic
 * is on whole numbers, so the results do not depend on the order of vertices, arcs or messages. */
#ifndef BALCUT_BOUND_KWAY_BALLS_H
#define BALCUT_BOUND_KWAY_BALLS_H

#include "bound/kway/distance_queue.h"
#include "bound/kway/funnel_graph.h"

/* A ball holds the vertices that are nearer to its root than this. No edge is longer. */
enum { BALL_RADIUS = 1 << 26 };

/* A group has at most so many balls. */
enum { MOST_GROUP = 64 };

/* A detour is measured in units of one edge's length over this. */
enum { DETOUR_UNITS = 256 };

typedef struct Ball {
  /* The caller sets these fields. The others start as zeros. */
  Global root; /* as the input graph numbers it */
  /* If not NULL, the ball is grown within this other ball, and starts with the mass that that one holds. */
  const struct Ball *outer;
  uint64_t salt;
  double share; /* the factor on the loads that it adds */
  int64_t cap;  /* a flow counts as a load up to this */
  int32_t stop; /* mass comes to rest at this distance or less */
  int outcome;  /* for the caller: the number of its funnel */

  /* This rank's vertices and ghosts in the ball, by rising distance, and the mass that each of them holds. */
  Local count;
  Visit *visit;
  int64_t *held;

  /* The caller keeps these figures of the whole ball here. */
  int64_t arcs;
  int64_t inner_arcs; /* of the vertices within `stop` */
  int32_t farthest;
  int32_t core; /* the distance within which inner balls have their roots */
  Pool pool;
} Ball;

/* A vertex's distance, and any mass for it, on the way to another rank. */
typedef struct {
  int32_t ball;
  Local position; /* see GhostAddress */
  int32_t distance;
  int64_t mass;
} Note;

/* The work space of one rank. */
typedef struct {
  const FunnelGraph *graph;
  int64_t *load; /* by edge: what has been carried since the caller last cleared it */

  int32_t *open;   /* by vertex and ghost: a distance; BALL_RADIUS between searches */
  int32_t *closed; /* the same for balls within another; -1 between searches, which bars a vertex */
  Local *place;    /* by vertex and ghost: its place in a ball's list */
  Visit *visit;
  DistanceQueue queue;

  struct Carriage *carriage; /* by ball, during balls_carry() */

  Note *note; /* the notes that are yet to be sent, and their destinations */
  int *destination;
  int64_t notes;
  int64_t note_room;
  Pool pool;
} BallSpace;

/* Allocates the work space, of up to 28 bytes for each edge and 44 for each vertex and ghost. The caller
 * frees its pool, also after a failure. */
Status ball_space_create(const FunnelGraph *graph, BallSpace *space);

/* Collective over the graph's ranks. Grows each ball by Dijkstra's algorithm, and sets its `count` and
 * `visit`. The caller frees the balls' pools, also after a failure. On one rank the time is about linear in
 * the balls' arcs. On several, there is an exchange each time that a shortest path changes rank, after which
 * the distances that have improved are spread again. */
Status balls_grow(BallSpace *space, Ball *balls, int count);

/* Collective over the graph's ranks. Moves the mass of each grown ball, whose figures are set, towards its
 * root, and adds the loads to space->load. A vertex divides its mass among the neighbours through which the
 * detour is below `tolerance`, which is from 1 to DETOUR_UNITS. Afterwards a ball consists of the vertices
 * within its `stop`, and `held` is set. The cost is about that of balls_grow(). */
Status balls_carry(BallSpace *space, Ball *balls, int count, int tolerance);

#endif
