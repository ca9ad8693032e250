/* The flows of an electrical routing, and the bound that they prove. The prover and the verifier share it. */
#ifndef BALCUT_BOUND_ELECTRICAL_FLOWS_H
#define BALCUT_BOUND_ELECTRICAL_FLOWS_H

#include "bound/electrical/claim.h"
#include "control/deadline.h"
#include "graph/transform/contract.h"
#include "linalg/multigrid/multigrid.h"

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

/* Below this balance, the residuals are held down vertex by vertex rather than in their sum, which the
 * solver reaches by aiming at the sum that this balance would need. */
static const double ELECTRICAL_LEAST_BALANCE = 0.002;

/* How accurately flows_route() solves. */
typedef struct {
  /* If positive, the routing is rough: the flows have about this relative error, and prove nothing. */
  double flow_error;
  bool top_only; /* a rough routing may leave out all levels but the first */
  /* Otherwise, the share of the throughput that the residuals may cost. */
  double loss;
  double set_aside; /* the share of the throughput that `stated_bound` gives up */
  ElectricalGoal goal;
  /* If positive, an accurate routing recomputes its residuals in double precision and solves again, until so
   * many solves have not helped. */
  int patience;
  Deadline deadline;
} RoutingAccuracy;

typedef struct {
  bool finished;       /* false if the deadline came first; nothing else is then set */
  bool converged;      /* every accurate solve has reached its goal */
  double bound;        /* for the goal; after a rough routing this is only an estimate */
  double exact_bound;  /* an estimate of what the same routing would prove without any residual */
  double unit_bound;   /* the same if no entry of `congestion` were above 1 */
  double stated_bound; /* what a prover may state if the residuals cost no more than is set aside */
} RoutingOutcome;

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

/* Collective. Computes all flows for the present codes and weights of the leaves, and fills in `congestion`.
 * `solver` is on the ordered graph. Takes one multigrid set-up for each level, and one solve and two passes
 * over the arcs for each block. */
Status flows_route(ElectricalFlows *flows, Multigrid *solver, const RoutingAccuracy *accuracy,
                   RoutingOutcome *outcome);

#endif
