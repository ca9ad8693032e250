/* Decides which lower bounds to work on for a cut, and for how long. */
#ifndef BALCUT_CUT_PROVE_PROVE_H
#define BALCUT_CUT_PROVE_PROVE_H

#include "bound/certificate.h"
#include "control/checkpoint.h"
#include "cut/objective.h"
#include "cut/prove/bound_search.h"

/* Collective. Proves a spectral, a routing or an electrical bound for the certificate's balance, and stores
 * the best that it finds in the certificate, whose beta must have room for the owned vertices. `cut` is the
 * best cut known; it changes only if proving->may_improve is set. The work is saved in the checkpoint, which
 * may be NULL, and resumed from there. Proving nothing is not an error.
 *
 * A quick bound takes two to three times the time of the search, or most of a second if that is more. A tight
 * bound runs until it stalls, meets the cut or reaches the deadline. On a large graph, only one kind of bound
 * takes memory at a time. */
Status prove_bound(const Graph *graph, Checkpoint *checkpoint, BoundSearch *proving, Cut *cut,
                   Certificate *certificate);

/* The parts of prove_bound() that take memory, and whether they would run. */
typedef struct {
  bool spectral;
  bool ordered; /* the spectral bound works on a reordered copy */
  bool routing;
  int copies; /* the number of ranks that copy the graph for routing; with 0, all route on their own rows */
  double electrical_bytes; /* over all ranks; 0 if there are no electrical flows */
} ProofPlan;

/* Predicts what prove_bound() would do for a cut of `cut_edges` edges whose sides have equal measure, in a
 * mesh or in a network. It reads only the graph's counts and totals, not its arcs. Takes constant time. */
ProofPlan prove_plan(const Graph *graph, BoundSearch *proving, double cut_edges, bool is_mesh);

#endif
