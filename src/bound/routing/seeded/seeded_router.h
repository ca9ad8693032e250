/* The routing bound by recipe 1, whose trees follow from a seed alone. It checks the routing certificates of
 * format version 1, and proves the clusters of a decomposition, whose certificate stores nothing about trees.
 * Stored certificates depend on every bit that this file and seeded_trees.c compute, so neither may change.
 */
#ifndef BALCUT_BOUND_ROUTING_SEEDED_SEEDED_ROUTER_H
#define BALCUT_BOUND_ROUTING_SEEDED_SEEDED_ROUTER_H

#include "bound/routing/seeded/seeded_trees.h"

/* No router takes more memory than this on one rank, so a verifier knows how much it may need. */
#define SEEDED_MOST_BYTES 2e9

/* All that a certificate stores about the trees: how to grow them again, and what they achieve. */
typedef struct {
  uint64_t seed;
  int64_t batch; /* the number of trees in a round, which can be grown in parallel */
  int64_t rounds;
  double congestion; /* the largest ratio of an edge's load to its weight */
  double throughput; /* a balanced cut whose smaller side has share s is crossed by at least s times this */
} SeededClaim;

typedef struct {
  const Graph *graph;
  double balance;
  SeededClaim claim;    /* as of the last round */
  MPI_Comm worker_comm; /* the worker ranks, which grow the trees and include rank 0; else MPI_COMM_NULL */

  /* The remaining fields are set on the worker ranks only, and are zero on the others. */
  RoutingGraph routing_graph;
  SeededTree tree;
  double *root_weight_sum; /* by vertex: the prefix sums of the weights with which roots are drawn */
  /* By edge: its load over its weight. This is kept in fixed point, so that the sums do not depend on which
   * rank grew which tree. */
  int64_t *congestion;
  int64_t *round_congestion; /* by edge: what the current round adds to `congestion` */
  /* The largest entry of `congestion`. */
  int64_t peak;
  double *tree_throughput; /* by tree of the current round: what it adds to the throughput */
  /* By edge: the largest edge weight over its own. This is its length before any tree is routed. */
  float *resistance;
  float *length;
  Pool pool;
} SeededRouter;

/* Returns the bytes that a router takes on each worker rank. Takes constant time. */
double seeded_router_bytes(const Graph *graph);

/* Collective. Creates a router that grows `batch` trees in each round. Its bound holds for cuts of the given
 * balance, or for all cuts if that is 0. The graph must outlive the router. The caller frees the router with
 * seeded_router_free(), also after a failure.
 *
 * Gathers the graph on rank 0 and broadcasts it to at most `batch` worker ranks, each of which needs
 * seeded_router_bytes(). Fails with BALCUT_UNMET if that is above SEEDED_MOST_BYTES. */
Status seeded_router_create(const Graph *graph, double balance, uint64_t seed, int batch,
                            SeededRouter *router);

/* Collective. Frees a router, which may be zeroed, and zeroes it. Takes constant time. */
void seeded_router_free(SeededRouter *router);

/* Collective. Grows one batch of trees, lengthens the edges that they load, and updates router->claim on all
 * ranks. Fails with BALCUT_UNMET if a tree does not pass its check. Each tree takes O(m log m) time for m
 * edges, on one worker. The round ends with a reduction of one number for each edge over the workers. */
Status seeded_router_round(SeededRouter *router);

/* Returns the bound proved so far: no cut of the router's balance has a lower conductance. Takes constant
 * time. */
double seeded_router_bound(const SeededRouter *router);

/* Collective. Grows the trees of an untrusted claim again, and writes the bound that they prove to `bound`.
 * Fails with BALCUT_UNMET unless they achieve the claimed congestion and throughput, and these imply
 * `claimed_bound`. Costs one seeded_router_create(), and one seeded_router_round() for each round of the
 * claim. */
Status seeded_verify(const Graph *graph, double balance, const SeededClaim *claim, double claimed_bound,
                     double *bound);

#endif
