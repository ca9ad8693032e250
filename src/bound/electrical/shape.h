/* Chooses the shape of the tree of regions, and predicts the work and the memory of a routing through it. All
 * functions take constant time, and read only the graph's counts and totals. */
#ifndef BALCUT_BOUND_ELECTRICAL_SHAPE_H
#define BALCUT_BOUND_ELECTRICAL_SHAPE_H

#include "bound/electrical/claim.h"

typedef struct {
  ElectricalGoal goal;
  double cut_weight; /* of a cut with sides of equal measure that about matches the hoped-for bound */
  double budget;     /* of work, summed over the ranks, in arcs of a product */
  bool thorough;     /* aim at the last few per cent, with many rounds */
  double cap_bytes;  /* for the coarse graph that every rank copies */
  uint64_t seed;
} ElectricalRequest;

typedef struct {
  int levels;
  int first_level;
  int32_t fan_out[MOST_REGION_LEVELS];
  bool fits;      /* the graph has enough vertices for the leaves, and the cap has room for the regions */
  bool remembers; /* the potentials are kept from round to round */

  double probe_work;  /* to reorder the graph and route once through the top level */
  double region_work; /* to choose the regions */
  double round_work;
  double proof_work; /* of the accurate routing at the end */
  double bytes;      /* over all ranks, without the coarse graph */
} TreeShape;

/* Returns the shape that promises the best bound for the budget, or else the cheapest that has enough
 * roots. */
TreeShape shape_choose(const Graph *graph, const ElectricalRequest *request);

/* Returns the shape of a claim whose fan-outs shape_choose() has chosen, perhaps for another request. */
TreeShape shape_of_claim(const Graph *graph, const ElectricalRequest *request, const ElectricalClaim *claim);

/* Returns the work of a proof with this many rounds. */
static inline double shape_work(const TreeShape *shape, double rounds)
{
  return shape->probe_work + shape->region_work + rounds * shape->round_work + shape->proof_work;
}

#endif
