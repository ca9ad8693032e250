/* The routing bound, as a certificate states it. If trees can carry the vertices' measure across every
 * balanced cut without overloading any edge, then no balanced cut is sparse. docs/proof-routing.md has the
 * theorem and the recipe, and router.h is the prover. */
#ifndef BALCUT_BOUND_ROUTING_ROUTING_H
#define BALCUT_BOUND_ROUTING_ROUTING_H

#include "bound/routing/packing.h"
#include "bound/routing/seeded/seeded_router.h"

/* The versions of the rules by which the trees are grown. Stored certificates must be replayed by the rules
 * that made them, so any change to the loads that a plan gives needs a new recipe, beside these. */
enum { SEEDED_RECIPE = 1, PLANNED_RECIPE = 2 };

/* The default cap on a copy of the graph for routing. A copy is several times the size of its graph, and is
 * still worth having on graphs of millions of edges. */
#define ROUTING_GATHER_BYTES 512e6

/* A plan lists the choices from which the trees follow. It is the same on all ranks. */
typedef struct {
  double unit;    /* the mass of one unit of measure */
  int64_t copies; /* the ranks on which the prover had a copy; only a hint for the verifier's speed */

  int64_t rounds;
  int64_t *end;  /* by round: the number of trees up to its end */
  double *slope; /* by round: this and the next two are its LengthRule */
  double *least;
  double *scale;
  double *gain; /* by round: a tree's weight is this times its share */

  int64_t trees;
  Global *root; /* by tree */
  int32_t *radius;
  double *share;
} RoutingPlan;

enum { PLAN_BYTES_PER_ROUND = 40, PLAN_BYTES_PER_TREE = 20 };

/* A plan takes at most the larger of PLAN_SMALL_BYTES and PLAN_BYTES_PER_ARC for each arc, which keeps a
 * certificate within 10 MB or three times the size of its graph. */
#define PLAN_SMALL_BYTES 9e6
#define PLAN_BYTES_PER_ARC 8.0

/* A gain lies between the inverse of this and this, so that no load underflows. */
#define PLAN_MOST_GAIN 1e150

typedef struct {
  int64_t recipe;
  SeededClaim seeded; /* under SEEDED_RECIPE */
  RoutingPlan plan;   /* under PLANNED_RECIPE */
} RoutingClaim;

/* Collective. Checks the ranges of an untrusted plan's numbers, and adds its trees to an empty packing with
 * the plan's unit. Fails with BALCUT_UNMET if a number is out of range. The workers share the trees of each
 * round, and each tree takes about as long as it took the prover. */
Status routing_replay(const RoutingPlan *plan, Packing *packing);

/* Collective. Grows the trees of an untrusted claim again, and writes the bound that they prove to `bound`.
 * Fails with BALCUT_UNMET unless that is at least `claimed_bound`. A plan is replayed on copies of the graph
 * if one fits in `gather_bytes` and the prover had one, and otherwise without. Recipe 1 always takes copies.
 * A notice warns of a replay that will take minutes. */
Status routing_verify(const Graph *graph, double balance, const RoutingClaim *claim, double claimed_bound,
                      double gather_bytes, double *bound);

#endif
