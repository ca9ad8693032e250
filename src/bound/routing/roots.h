/* The prover's choice of roots and radii for routing trees. Any choice gives a valid bound. */
#ifndef BALCUT_BOUND_ROUTING_ROOTS_H
#define BALCUT_BOUND_ROUTING_ROOTS_H

#include "bound/routing/packing.h"

/* Roots are drawn in two ways: by where the measure lies, and by what their edges can take. */
enum { BY_MEASURE, BY_EDGES, ROOT_DRAWS };

/* One worker's state. */
typedef struct {
  /* By owned vertex of the graph: the sum of the odds of being drawn, up to it on this rank. */
  double *odds_sum[ROOT_DRAWS];
  double before[ROOT_DRAWS]; /* the odds on all lower ranks */
  double total[ROOT_DRAWS];
  float *remoteness; /* by vertex of the rows: its recent distance from the scouts, over the mean */
  uint64_t seed;
  int64_t drawn;   /* the number of the group's first root */
  uint64_t random; /* the state of the group's draws */
  Pool pool;
} Roots;

/* Collective over a worker. Prepares the draws. The caller frees roots->pool, also after a failure. Takes
 * linear time and 20 bytes for each vertex. */
Status roots_create(const TreeGraph *rows, uint64_t seed, Roots *roots);

/* Collective over a worker. Fills the group of a round with as many roots as the worker grows at once, and
 * gives them the largest radius. Takes a few binary searches for each. */
void roots_choose(Roots *roots, const Packing *packing, int64_t round, TreeGroup *group);

/* Collective over a worker. After the group's search, lowers each radius so that the tree costs least for its
 * credit, and learns from the distances. A tree that can get no credit has its radius lowered to 0. Takes
 * a few passes over the vertices. */
void roots_limit_radii(Roots *roots, Packing *packing, TreeGroup *group);

#endif
