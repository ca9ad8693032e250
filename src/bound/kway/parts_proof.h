/* The proof of a lower bound on the cut weight of every partition whose parts keep a limit, and its check. */
#ifndef BALCUT_BOUND_KWAY_PARTS_PROOF_H
#define BALCUT_BOUND_KWAY_PARTS_PROOF_H

#include "bound/kway/funnels.h"
#include "bound/routing/routing.h"

/* With so many rounds and roots, a proof takes less than 8 MB. */
enum { PROOF_MOST_ROUNDS = 1 << 15, PROOF_MOST_ROOTS = 750000 };

/* Returns the cap on the memory of a worker's copy, given the bytes of -gather_limit or 0. */
static inline double parts_cap_bytes(double gather_bytes)
{
  return gather_bytes > 0 ? gather_bytes : ROUTING_GATHER_BYTES;
}

/* All that is needed to route the funnels again. It is the same on all ranks. */
typedef struct {
  int64_t recipe;
  int64_t mass_exponent;
  FunnelShape shape;
  double congestion; /* what an edge carries beyond this times its weight is deducted from the credit */

  int64_t rounds;
  /* By round: the fields of its RoundRules, and the end of its roots. */
  double *power;
  double *base;
  double *offset;
  double *decay;
  int32_t *tolerance;
  int64_t *end;

  int64_t roots;
  Global *root;
} PartsProof;

/* Fails with BALCUT_UNMET if a number of the proof is outside the range that the recipe allows. Takes time
 * linear in the proof, and does not communicate. */
Status parts_proof_check(const Graph *graph, const PartsProof *proof);

/* Collective. Routes one round of a checked proof again, at the cost of funnels_route(). `outcome` is work
 * space for FUNNELS_PER_ROUND entries. */
Status parts_proof_replay(const PartsProof *proof, int64_t round, Funnels *funnels, FunnelOutcome *outcome);

/* Returns the bound that follows from the funnels' credit, and the `excess` of their loads over `congestion`
 * times the edges' weights. Rounding errors are allowed for `margins` times over: a prover takes 2, so that a
 * verifier reaches the same bound with 1. Takes constant time. */
double parts_bound_of(double credit, double excess, double congestion, int margins);

/* Collective. Returns whether all edge weights are whole numbers. Takes one pass over the arcs. */
bool parts_cuts_are_whole(const Graph *graph);

/* Collective. Returns a bound on cut weights, rounded up if all edge weights are whole. Takes one pass over
 * the weights. */
double parts_round_bound(const Graph *graph, double bound);

/* Collective. Checks an untrusted proof, and writes what it proves to `bound`: no partition whose parts have
 * at most the measure `limit` cuts less weight. Fails with BALCUT_UNMET if the proof breaks a rule of the
 * recipe. Costs one funnels_create() under `cap_bytes`, and one funnels_route() for each round. */
Status parts_proof_verify(const Graph *graph, double limit, const PartsProof *proof, double cap_bytes,
                          double *bound);

#endif
