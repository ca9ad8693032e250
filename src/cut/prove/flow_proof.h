/* Turns a multiflow into the best flow bound that it proves, and stores that bound in a certificate. */
#ifndef BALCUT_CUT_PROVE_FLOW_PROOF_H
#define BALCUT_CUT_PROVE_FLOW_PROOF_H

#include "bound/certificate.h"
#include "control/deadline.h"

typedef struct {
  bool thorough; /* work without a budget, to gain the last few per cent of the bound */
  Deadline deadline;
  uint64_t seed;

  int64_t rounds;   /* out: the rounds of the game that chose the demand graph's penalties */
  int64_t products; /* out: the products with the demand graph's operator */
} FlowBoundSearch;

/* Collective. Proves the flow bound of `multiflow`, which is on rank 0 and zeroed on the other ranks. The
 * certificate must already hold a cut, and have room for beta. It gets the flow bound unless its present
 * bound is higher. If it gets the bound, it also takes over the multiflow's record of steps, so the caller
 * may only free the multiflow afterwards. In an undirected graph, the multiflow is first shortened to the
 * steps that fit a certificate of limited size. Costs one demand_graph_build(), and one penalties_prove() on
 * the demand graph. A long record of steps is also compressed once. */
Status flow_prove(const Graph *graph, Multiflow *multiflow, FlowBoundSearch *proving,
                  Certificate *certificate);

#endif
