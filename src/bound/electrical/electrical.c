/* A certificate holds no flows, only what defines them. So the prover and the verifier each solve for them,
 * on any number of ranks, and get slightly different flows. Both sets prove a bound. For the verifier's bound
 * to be the higher, the prover states less than it has proved.
 *
 * Both go through the same series of ever more accurate attempts, and the verifier's series is longer. After
 * the first attempt, the prover starts from nothing as a verifier must, and wants room to spare. */
#include "bound/electrical/electrical.h"

#include "bound/electrical/transfer.h"

#include <math.h>

enum { PROVING_ATTEMPTS = 3, VERIFYING_ATTEMPTS = 4 };
enum { PROVING_PATIENCE = 1, VERIFYING_PATIENCE = 4 };
static const double TIGHTENING = 16; /* each further attempt is this many times as accurate */
/* The prover gives up this share of its tolerance once more, for the difference in congestion between its
 * flows and the verifier's. */
static const double SPARE_SHARE = 0.1;
/* After the first attempt, the prover's residuals may cost only this share of the tolerance. */
static const double CAUTIOUS_SHARE = 0.125;
/* The prover skips the first attempt if the edges' weights, or the positive measures, differ by more than
 * this factor. */
static const double MILD_WEIGHT_RATIO = 1e4;
/* Beyond this factor, which is the reach of single precision, whether the solver converges depends on the
 * number of ranks, so nothing is proved. */
static const double MOST_WEIGHT_RATIO = 1e7;
static const double LEAST_TOLERANCE = 1e-5;
static const double MOST_TOLERANCE = 0.5;

/* Returns the accuracy of an attempt, counted from 0. */
static RoutingAccuracy accuracy_of(int attempt, int patience, double tolerance, ElectricalGoal goal,
                                   Deadline deadline)
{
  return (RoutingAccuracy){.loss = tolerance / pow(TIGHTENING, attempt),
                           .set_aside = tolerance * (1 + SPARE_SHARE),
                           .goal = goal,
                           .patience = attempt > 0 ? patience : 0,
                           .deadline = deadline};
}

/* Collective. Returns whether the first attempt's success might be luck that a verifier does not share. */
static bool is_delicate(const ElectricalFlows *flows, ElectricalGoal goal)
{
  const Graph *graph = flows->input;
  double most = 0;
  double least = INFINITY;
  for (Local v = 0; v < graph->owned; v++) {
    most = MAX(most, graph->measure[v]);
    least = graph->measure[v] > 0 ? MIN(least, graph->measure[v]) : least;
  }
  most = all_max(graph->comm, most);
  least = -all_max(graph->comm, -least);
  return (goal.part_limit == 0 && goal.balance < ELECTRICAL_LEAST_BALANCE) ||
         most > MILD_WEIGHT_RATIO * least || flows->heaviest > MILD_WEIGHT_RATIO * flows->lightest;
}

static double rounded(ElectricalGoal goal, double bound)
{
  return goal.rounds_up ? ceil(bound) : bound;
}

bool electrical_can_prove(const ElectricalFlows *flows)
{
  return flows->heaviest <= MOST_WEIGHT_RATIO * flows->lightest;
}

Status electrical_prove(ElectricalFlows *flows, Multigrid *solver, ElectricalGoal goal, double tolerance,
                        Deadline deadline, double *bound)
{
  Status status = BALCUT_OK;
  *bound = 0;
  for (int attempt = is_delicate(flows, goal); attempt < PROVING_ATTEMPTS && *bound == 0; attempt++) {
    RoutingAccuracy accuracy = accuracy_of(attempt, PROVING_PATIENCE, tolerance, goal, deadline);
    RoutingOutcome outcome;
    flows->has_memory &= attempt == 0;
    TRY(flows_route(flows, solver, &accuracy, &outcome));
    double stated = outcome.stated_bound;
    double needed =
        attempt == 0 ? stated : outcome.exact_bound - CAUTIOUS_SHARE * (outcome.exact_bound - stated);
    if (stated == 0 || !outcome.converged)
      break;
    *bound = outcome.bound >= needed ? rounded(goal, stated) : 0;
  }
done:
  return status;
}

Status electrical_verify(const Graph *graph, ElectricalGoal goal, const ElectricalClaim *claim,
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
  for (int attempt = 0; attempt < VERIFYING_ATTEMPTS; attempt++) {
    RoutingAccuracy accuracy =
        accuracy_of(attempt, VERIFYING_PATIENCE, claim->tolerance, goal, (Deadline){0});
    RoutingOutcome outcome;
    TRY(flows_route(&flows, &solver, &accuracy, &outcome));
    *bound = MAX(*bound, rounded(goal, outcome.bound));
    bool hopeless = attempt > 0 && outcome.converged && rounded(goal, outcome.exact_bound) < claimed_bound;
    if (*bound >= claimed_bound || hopeless)
      break;
  }
  if (!(*bound >= claimed_bound))
    TRY(REJECT("the claimed lower bound is %.12g, but the electrical flows give %.12g", claimed_bound,
               *bound));
done:
  multigrid_free(&solver);
  flows_free(&flows);
  return status;
}
