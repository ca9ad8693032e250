/* The state of an electrical routing: the reordered graph, the tree of regions, and the edges' codes. */
#ifndef BALCUT_BOUND_ELECTRICAL_LAYOUT_H
#define BALCUT_BOUND_ELECTRICAL_LAYOUT_H

#include "bound/electrical/claim.h"
#include "graph/transform/contract.h"
#include "linalg/multigrid/sweeps.h"

#include <limits.h>

/* The tree of regions. Its nodes are numbered level by level: the top is node 0, and the nodes of level l
 * start at first[l]. Level `levels` holds the leaves. Every rank has all of it. */
typedef struct {
  int levels;
  int first_level; /* that of the sources; no flow goes through the levels above it */
  int fan_out[MOST_REGION_LEVELS];
  int32_t first[MOST_REGION_LEVELS + 2];
  double *weight; /* by node: the sum of the weights of the roots below it */
  double *mass;   /* by node above the leaves: its share of the measure */
} RegionTree;

/* Returns the number of nodes at a level. */
static inline int32_t region_count(const RegionTree *tree, int level)
{
  return tree->first[level + 1] - tree->first[level];
}

/* Returns the number of leaves below a node of the level. */
static inline int32_t region_leaves(const RegionTree *tree, int level)
{
  return region_count(tree, tree->levels) / region_count(tree, level);
}

typedef struct {
  const Graph *input;
  /* The input, reordered for locality. Each row is sorted by the neighbours' numbers in the input. All arrays
   * below are by vertex or arc of this graph. */
  Quotient ordered;
  Global *original; /* by owned vertex and ghost: its number in the input */
  double heaviest;  /* the largest edge weight */
  double lightest;

  RegionTree tree;
  int32_t *leaf; /* by owned vertex and ghost */
  bool *is_root; /* by owned vertex */
  uint16_t *code;
  float gain_by_byte[2][UINT8_MAX + 1]; /* the factors that a code's low and high byte stand for */
  float *congestion; /* by arc, after a routing: its load over its weight, times `heaviest` */

  /* Unless this is NULL, it keeps the potentials of unit flows from one routing as the first guess of the
   * next: for each block of columns, one entry for each owned vertex and ghost. */
  Lanes *remembered;
  bool has_memory;
  double work; /* so far, summed over the ranks, as the arcs that a product would process in that time */
  Pool pool;
  Pool tree_pool; /* owns the tree's arrays and `remembered` */
} ElectricalFlows;

/* Returns the factor by which an arc's code multiplies its weight. */
static inline float flows_gain(const ElectricalFlows *flows, Arc a)
{
  return flows->gain_by_byte[0][flows->code[a] & UINT8_MAX] *
         flows->gain_by_byte[1][flows->code[a] >> CHAR_BIT];
}

/* Collective. Reorders the graph, which must have an edge and outlive the flows. `leaf`, `is_root` and `code`
 * are allocated and not set. The caller frees the flows with flows_free(), also after a failure. Takes about
 * as long as sixty products, and the memory of a second graph and 6 more bytes for each arc. */
Status flows_create(const Graph *graph, ElectricalFlows *flows);

/* Collective. Frees the flows, which may be zeroed, and zeroes them. */
void flows_free(ElectricalFlows *flows);

/* Collective. Gives the flows a tree of this shape, which must be within the limits of claim.h, with all
 * weights 0, in place of any earlier one. Takes 16 bytes for each leaf. */
Status flows_plant_tree(ElectricalFlows *flows, int levels, int first_level, const int32_t *fan_out);

/* Collective. Call it once the owned entries of `leaf` are set. It fills in the ghosts' entries and the
 * regions' masses, with one halo transfer and one reduction. */
Status flows_measure_regions(ElectricalFlows *flows);

/* Scales the leaves' weights so that they sum to the number of vertices, which keeps the solver's numbers
 * near 1, and sums them up the tree. No root gets a lower weight than a claim may state. Takes time linear in
 * the tree. */
void flows_sum_weights(ElectricalFlows *flows);

/* Fills `region`, by owned vertex and ghost, with the number of its region within a level, or LEFT_OUT. */
void flows_find_regions(const ElectricalFlows *flows, int level, int32_t *region);

/* Returns the remembered potentials of the block that starts at this column of a level, or NULL if there are
 * none. Takes constant time. */
Lanes *flows_remembered(const ElectricalFlows *flows, int level, int column);

/* Returns the number of blocks of columns in a routing. Takes constant time. */
int flows_blocks(const ElectricalFlows *flows);

#endif
