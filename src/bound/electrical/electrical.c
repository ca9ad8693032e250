/* A certificate holds no flows, only what defines them. So the prover and the verifier each solve for them,
 * on
 * any number of ranks, and get slightly different flows. Both sets prove a bound. For the verifier's bound to
 * be the higher, the prover states less than it has proved. */
#include "bound/electrical/electrical.h"

#include "bound/electrical/transfer.h"

enum { PROVING_ATTEMPTS = 3, VERIFYING_ATTEMPTS = 4 };
static const double TIGHTENING = 16; /* each further attempt is this many times as accurate */
/* The prover gives up this share of its tolerance once more, for the difference in congestion between its
 * flows
 * and the verifier's. */
static const double SPARE_SHARE = 0.1;
static const double LEAST_TOLERANCE = 1e-5;
static const double MOST_TOLERANCE = 0.5;

Status electrical_prove(ElectricalFlows *flows, Multigrid *solver, double balance, double tolerance,
                        Deadline deadline, double *bound)
{
  Status status = BALCUT_OK;
  RoutingAccuracy accuracy = {.loss = tolerance, .balance = balance, .deadline = deadline};
  *bound = 0;
  for (int attempt = 0; attempt < PROVING_ATTEMPTS && *bound == 0; attempt++) {
    RoutingOutcome outcome;
    TRY(flows_route(flows, solver, &accuracy, &outcome));
    double stated = outcome.exact_bound * (1 - tolerance * (1 + SPARE_SHARE));
    if (stated == 0 || !outcome.converged)
      break;
    *bound = outcome.bound >= stated ? stated : 0;
    accuracy.loss /= TIGHTENING;
  }
done:
  return status;
}

Status electrical_verify(const Graph *graph, double balance, const ElectricalClaim *claim,
                         double claimed_bound, double *bound)
{
  Status status = BALCUT_OK;
  ElectricalFlows flows = {0};
  Multigrid solver = {0};
  *bound = 0;
  if (!(claim->tolerance >= LEAST_TOLERANCE && claim->tolerance <= MOST_TOLERANCE))
    return REJECT("the tolerance %g is out of range", claim->tolerance);
  TRY(flows_create(graph, &flows));
  TRY(transfer_from_claim(claim, &flows));
  TRY(multigrid_create(&flows.ordered.graph, &solver));
  RoutingAccuracy accuracy = {.loss = claim->tolerance, .balance = balance};
  for (int attempt = 0; attempt < VERIFYING_ATTEMPTS; attempt++) {
    RoutingOutcome outcome;
    TRY(flows_route(&flows, &solver, &accuracy, &outcome));
    *bound = MAX(*bound, outcome.bound);
    bool hopeless = attempt > 0 && outcome.exact_bound < claimed_bound;
    if (*bound >= claimed_bound || hopeless || !outcome.converged)
      break;
    accuracy.loss /= TIGHTENING;
  }
  if (!(*bound >= claimed_bound))
    TRY(REJECT("the claimed lower bound is %.12g, but the electrical flows give %.12g", claimed_bound,
               *bound));
done:
  multigrid_free(&solver);
  flows_free(&flows);
  return status;
}
