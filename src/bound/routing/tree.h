/* One routing tree at a time, on a copy of the whole graph. It follows the same rules as a lane of a forest
 * (forest.h), and gives the same bits. */
#ifndef BALCUT_BOUND_ROUTING_TREE_H
#define BALCUT_BOUND_ROUTING_TREE_H

#include "bound/routing/tree_graph.h"

/* The link from a vertex to one of its parents. */
typedef struct {
  int32_t arc;
  int32_t odds;
} Branch;

/* A vertex that the search has reached. */
typedef struct {
  Local vertex;
  int32_t distance;
  int32_t first_branch; /* its branches end where those of the next vertex start */
} Reached;

/* An entry of one of the search's buckets. */
typedef struct {
  Local vertex;
  int32_t next;
} Queued;

typedef struct {
  const TreeGraph *rows;
  int32_t *edge; /* by arc */

  Local count;       /* of the reached vertices; the caller may lower it to leave the farthest out */
  Reached *reached;  /* by rising distance */
  int32_t *distance; /* by vertex; beyond the radius, it is the radius plus 1 */
  Branch *branch;
  double *rate;  /* by vertex: what it sends to a parent for each unit of that parent's odds */
  double served; /* the mass of the first `count` vertices */
  double work;   /* what has been done so far, in the time that a product spends on one arc */

  int32_t *bucket; /* this and the next two arrays are the queue of the search */
  Queued *queued;
  uint64_t *heap;
  Pool pool;
} Tree;

/* Returns the work of growing and adding a tree with this many branches, on a graph of this size. */
double tree_work(double vertices, double arcs, double branches);

/* Allocates a tree that can be grown any number of times on these rows, which must be on one rank. The caller
 * frees tree->pool, also after a failure. Takes 32 bytes for each edge and 28 for each vertex. */
Status tree_create(const TreeGraph *rows, Tree *tree);

/* Finds the vertices within `radius` of the root, which is below TREE_FAR, and their parents. The search is
 * fastest if most of them are about `reach` away. Takes O(m log m) time for m edges, and mostly O(m). */
void tree_search(Tree *tree, Local root, int32_t radius, int32_t reach);

/* Carries the masses of the first tree->count vertices to the root, and sets `served` and `rate`. Returns
 * false if the root receives too little, which would be a fault of the program or the machine. Takes time
 * linear in the branches. */
bool tree_carry(Tree *tree);

/* Adds the tree's flow on each edge, times `weight` and rounded up, to `load`. Takes linear time. */
void tree_add_loads(Tree *tree, double weight, double *load);

/* Gives the largest product of the tree's flow on an edge and that edge's `price`, and the sum of its flows
 * times the lengths. Takes linear time. */
void tree_weigh(Tree *tree, const double *price, double *widest, double *cost);

#endif
