/* A forest is up to LANES routing trees that are grown at once under the same lengths, one in each lane of
 * the processor's vectors. The rows may be spread over ranks, or be a copy on one rank.
 *
 * A tree serves the vertices within its radius of the root, and carries their masses there. A vertex divides
 * what it carries among its parents, the neighbours that are nearer to the root by a good part of the edge's
 * length. docs/proof-routing.md gives the rules. All sums are of whole numbers below 2^53, so the results do
 * not depend on the order of the work, the ranks or the processor. */
#ifndef BALCUT_BOUND_ROUTING_FOREST_H
#define BALCUT_BOUND_ROUTING_FOREST_H

#include "bound/routing/tree_graph.h"

enum { LANES = 16 };

/* A loop over the lanes, with the index l. It is not unrolled, so that the compiler vectorises it whole. */
#define EACH_LANE _Pragma("GCC unroll 1") for (int l = 0; l < LANES; l++)

typedef int32_t LaneCounts[LANES];
typedef double LaneAmounts[LANES];

typedef struct {
  const TreeGraph *rows;
  Global root[LANES]; /* -1 in a lane without a tree */
  LaneCounts radius;
  LaneAmounts served; /* the mass within the radius */
  /* By owned vertex and ghost. Beyond the radius, it is the radius plus 1. */
  LaneCounts *distance;
  /* By owned vertex and ghost: what it sends to a parent for each unit of that parent's odds. Until all its
   * children have sent theirs, this is the mass that it has gathered. */
  LaneAmounts *rate;
  double work; /* what this rank has done so far, in the time that a product spends on one arc */

  LaneCounts *odds;    /* by owned vertex: the sum of its parents' odds */
  LaneCounts *waiting; /* by owned vertex: children yet to send; by ghost: minus those that have sent */
  uint16_t *upward;    /* by arc: a bit for each lane in which it leads to a parent */
  uint8_t *marked;     /* by owned vertex and ghost: whether it must be visited */
  MPI_Datatype line;   /* LaneCounts */
  MPI_Datatype lines;  /* LaneAmounts */
  Pool pool;
} Forest;

/* Collective. Allocates a forest that can be grown any number of times on these rows. The caller frees it
 * with forest_free(), also after a failure. Takes 321 bytes for each vertex, 257 for each ghost and 2 for
 * each arc. */
Status forest_create(const TreeGraph *rows, Forest *forest);

/* Frees a forest, which may be zeroed, and zeroes it. */
void forest_free(Forest *forest);

/* Collective. Finds the owned vertices' distances from forest->root, up to forest->radius, which is below
 * TREE_FAR. It takes some ten passes over the arcs of a network, and more on a mesh; at worst, one for each
 * edge of a shortest path. Ranks exchange the changed ghosts after each pass's worth of work. */
Status forest_search(Forest *forest);

/* Collective. After a search, and after the caller has lowered any radii, carries the served masses to the
 * roots, and sets `served` and `rate`. Fails with BALCUT_UNMET if a root receives too little, which would be
 * a fault of the program or the machine. Takes at most LANES + 1 passes over the arcs. */
Status forest_carry(Forest *forest);

/* Adds each tree's flow on each edge, times the tree's weight and rounded up, to `load`. Takes one pass over
 * the edges. */
void forest_add_loads(Forest *forest, const LaneAmounts weight, double *load);

/* Gives for each tree the largest product of its flow on one of this rank's edges and that edge's `price`,
 * and the sum of its flows times the lengths. Takes one pass over the edges. */
void forest_weigh(Forest *forest, const double *price, LaneAmounts widest, LaneAmounts cost);

#endif
