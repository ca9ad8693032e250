/* The prover of the routing bound. It grows trees round by round, for as long as its caller likes, and
 * records its choices in a plan. Work is counted over all ranks, in the time that a product spends on one
 * arc. */
#ifndef BALCUT_BOUND_ROUTING_ROUTER_H
#define BALCUT_BOUND_ROUTING_ROUTER_H

#include "bound/routing/roots.h"
#include "bound/routing/routing.h"
#include "control/checkpoint.h"

/* All but `packing`, `roots`, `searches` and the pool are the same on all ranks. */
typedef struct {
  Packing packing;
  Roots roots;
  RoutingPlan plan;
  int64_t round_room; /* how many rounds and trees the plan's arrays hold */
  int64_t tree_room;

  int64_t rounds; /* that were run; the plan lacks those whose trees were all useless */
  int64_t trees;  /* that were grown */
  double work;
  double bound;        /* the best so far: no cut of the router's balance has a lower conductance */
  int64_t best_rounds; /* the rounds of the plan that prove it */

  double scale;         /* of the next round's lengths */
  int64_t failures;     /* the latest rounds in a row without a useful tree */
  double usual_cost;    /* of recent trees, for each unit of credit; 0 at first */
  double round_work[2]; /* of the latest round of single trees, and of forests; 0 if there was none */
  double saved_work;    /* `work` at the latest save */
  int64_t searches;     /* by router_distances() on this rank */
  Pool pool;
} Router;

/* Collective. Creates a router whose bound holds for cuts of the given balance, or for all cuts if that is 0.
 * It keeps a copy of the graph on `copies` ranks, at most packing_most_copies() for `cap_bytes`. With 0
 * copies all ranks grow the trees together, each on its own rows. The graph must outlive the router, which
 * the caller frees with router_free(), also after a failure. Costs about as much as two trees on each copy.
 */
Status router_create(const Graph *graph, double balance, uint64_t seed, int copies, double cap_bytes,
                     Router *router);

/* Collective. Frees a router, which may be zeroed, and zeroes it. */
void router_free(Router *router);

/* Collective. Runs one round, and updates `bound` and `work`. Each copy grows one tree, or LANES of them if
 * that is faster and the run is long or the cut large. Without copies a round has LANES trees. */
Status router_round(Router *router);

/* The functions from here to router_steps() take constant time. */

/* Predicts the work of a first round on a network. Without copies, a mesh takes some three times as much. */
double router_first_work(const Graph *graph, int copies);

/* Predicts the work of the next round. */
double router_next_work(const Router *router);

/* Returns whether more rounds are pointless or impossible: no tree reaches enough of the measure, because the
 * graph has no large component; or the plan is as long as a certificate allows. */
bool router_is_spent(const Router *router);

/* Returns the peak congestion in steps. One round adds at most about a step, and the lengths tell the edges
 * apart well from about 30 steps on. */
double router_steps(const Router *router);

/* Copies the part of the plan that proves `bound` into a claim, whose arrays `pool` then owns. Collective,
 * and takes time linear in the trees. */
Status router_state_claim(const Router *router, Pool *pool, RoutingClaim *claim);

/* Collective. Writes to `distance` each owned vertex's distance, under the latest lengths, from a random
 * root. Congested edges are long, so a sweep over these distances tends to cut them. Takes one search. */
Status router_distances(Router *router, float *distance);

/* Returns whether enough work has been done since the last router_copy_state() to be worth another. */
bool router_is_worth_saving(const Router *router);

/* Copies the state into the checkpoint's fields "trees.*", as checkpoint_copy() does, so a checkpoint_keep()
 * must follow. Takes time linear in the trees and, with copies, in the edges. */
void router_copy_state(Router *router, Checkpoint *checkpoint);

/* Returns whether the checkpoint holds the state of a router. */
bool router_is_saved(const Checkpoint *checkpoint);

/* Collective. Makes a new router continue from the state in the checkpoint, if there is one. The numbers of
 * ranks and of copies may have changed. Unless there were and are copies, the plan is replayed. */
Status router_recall(Router *router, const Checkpoint *checkpoint);

/* Release 0.1.0 saved its best claim, of recipe 1, in other fields. Gives that claim and returns true if the
 * checkpoint holds one. `seed` is the run's. */
bool router_recall_seeded(const Checkpoint *checkpoint, uint64_t seed, RoutingClaim *claim);

/* Collective. Lets the plan's arrays hold at least this many rounds and trees. */
Status router_make_room(Router *router, int64_t rounds, int64_t trees);

#endif
