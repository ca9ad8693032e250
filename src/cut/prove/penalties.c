/* The search for penalties has three steps:
 *
 * 1. If the budget allows it, find penalties by the descent of descent.c.
 * 2. Bound the least eigenvalue under those penalties, and compute the spectral bound. If the eigenvalue is
 *    far lower than the descent expected, some whisker had not yet settled: go back to step 1, for longer.
 * 3. With what is left of the budget, try beta = 0 as well, and keep the better of the two.
 *
 * If the budget is too small for the descent to converge, the only candidate is a fixed penalty on all
 * components but the largest. If the balance is 0, it is beta = 0. */

#include "cut/prove/penalties.h"

#include "base/random.h"
#include "bound/certificate.h"
#include "bound/spectral/spectral.h"
#include "comm/exchange.h"
#include "cut/prove/descent.h"
#include "graph/components.h"
#include "linalg/eigen/eigen_bound.h"

#include <string.h>

/* The `length` of the descent, and the share of the bound that the bound on the eigenvalue may lose. */
typedef struct {
  double length;
  double loss;
} Accuracy;

static const Accuracy QUICK = {.length = 10, .loss = 0.025};
static const Accuracy THOROUGH = {.length = 60, .loss = 0.003};
/* The descent may use this share of the budget. The eigenvalue bounds get the rest. */
static const double DESCENT_SHARE = 0.3;
/* The penalties of a descent are mostly noise unless its steps times the root of the bound, in the operator's
 * units, reach this. */
static const double SHORTEST_DESCENT = 2.7;
/* The descent's estimate of the best bound can be as low as this share of what its penalties prove. */
static const double CEILING_ERROR = 0.9;
/* A descent is repeated, with LONGER times the length, if its penalties give less than this share of its
 * estimate. */
static const double DISAPPOINTING = 0.7;
static const double LONGER = 3;
/* A verifier does not reorder the graph, so its products are slower. To let it finish in fewer of them than
 * the prover, alpha is lowered by SLACK times its distance from the eigenvalue, but by at most MOST_SLACK of
 * the bound. */
static const double SLACK = 0.5;
static const double MOST_SLACK = 0.05;
/* The fewest products with which the eigenvalue bound can rise above zero, and the fewest with which a
 * descent is of use. Both are for a least eigenvalue of one unit of the operator. */
static const double FEWEST_EIGEN_PRODUCTS = 4;
static const double FEWEST_DESCENT_PRODUCTS = 16;
/* A longer descent would tell apart eigenvalues that are too close for floats. */
enum { MOST_DESCENT_STEPS = 10000 };

/* Returns whether the budget covers a task that takes `products_at_one` products at an eigenvalue of one
 * unit. The products needed are inversely proportional to the square root of the eigenvalue, and the
 * eigenvalue is at most about twice the conductance of the best cut. */
static bool affords(const Graph *graph, const PenaltySearch *search, double products_at_one)
{
  return (double)search->products * sqrt(2 * search->conductance * graph->total / graph->volume) >=
         products_at_one;
}

bool penalties_can_be_played(const Graph *graph, const PenaltySearch *search)
{
  return affords(graph, search, FEWEST_DESCENT_PRODUCTS);
}

bool penalties_can_prove(const Graph *graph, const PenaltySearch *search)
{
  return search->conductance > 0 &&
         (graph->vertices <= EIGEN_DENSE_VERTICES || affords(graph, search, FEWEST_EIGEN_PRODUCTS));
}

/* The search in progress. `kept` has the penalties of `proof`. */
typedef struct {
  Operator *op;
  const PenaltySearch *search;
  Accuracy accuracy;
  int64_t last_product; /* the operator's count of products at which the budget is spent */
  double *kept;
  PenaltyProof *proof;
} PenaltyState;

/* Collective. Proves the bound that the operator's present penalties allow, and keeps it if it is the best so
 * far. `expected` is an estimate of that bound, or 0 if it is about half of the eigenvalue. It gives up once
 * the bound is seen to be below `wanted`, and then sets `missed`. */
static Status try_penalties(const PenaltyState *state, double expected, double wanted, bool *missed)
{
  Operator *op = state->op;
  const PenaltySearch *search = state->search;
  PenaltyProof *proof = state->proof;
  PenaltyProfile profile;
  operator_update(op);
  spectral_profile(op, search->balance, &profile);
  EigenBoundGoal goal = {.enough = INFINITY,
                         .useless =
                             spectral_alpha_for(&profile, MAX(wanted, MAX(proof->bound, search->rival))),
                         .closeness = expected > 0 ? EIGEN_PROVER_DISCOUNT : state->accuracy.loss * 2 / 3,
                         .distance = state->accuracy.loss * expected,
                         .products = MIN(state->last_product - op->products, EIGEN_MOST_PRODUCTS),
                         .deadline = search->deadline,
                         .seed = random_at(~search->seed, (uint64_t)op->products)};
  EigenBound eigen;
  Status status = eigen_bound_find(op, &goal, &eigen);
  *missed = spectral_bound(&profile, eigen.estimate) < wanted;
  proof->failure_probability += eigen.failure_probability;
  double slack =
      MIN(SLACK * (eigen.estimate - eigen.lower), MOST_SLACK * spectral_bound(&profile, eigen.lower));
  double alpha = eigen.lower - MAX(slack, 0);
  double bound = spectral_bound(&profile, alpha) * BOUND_ROUNDING;
  if (status == BALCUT_OK && bound > proof->bound) {
    proof->bound = bound;
    proof->alpha = alpha;
    memcpy(state->kept, op->beta, (size_t)op->graph->owned * sizeof *state->kept);
  }
  return status;
}

static int64_t affordable_steps(const PenaltyState *state)
{
  double products = (double)(state->last_product - state->op->products);
  return (int64_t)MAX(1, MIN(DESCENT_SHARE * products, MOST_DESCENT_STEPS));
}

/* Collective. Carries out steps 1 and 2. `ceiling` gets the descent's estimate from above of any spectral
 * bound, and `converged` whether its penalties were worth a bound on the eigenvalue. */
static Status try_descent(const PenaltyState *state, double *ceiling, bool *converged)
{
  Status status = BALCUT_OK;
  Operator *op = state->op;
  const PenaltySearch *search = state->search;
  DescentGoal goal = {.balance = search->balance, .length = state->accuracy.length, .seed = search->seed};
  for (bool again = true; again;) {
    goal.steps = affordable_steps(state);
    goal.useless =
        MAX(CEILING_ERROR * search->rival, op->unit * pow(SHORTEST_DESCENT / (double)goal.steps, 2));
    goal.deadline = deadline_share(search->deadline, DESCENT_SHARE);
    DescentOutcome outcome;
    TRY(descent_find_penalties(op, &goal, &outcome));
    state->proof->rounds += outcome.steps;
    *ceiling = outcome.ceiling;
    *converged = outcome.ceiling > goal.useless;
    if (!*converged)
      break;
    double expected = MIN(outcome.ceiling, search->conductance);
    bool repeatable = (double)affordable_steps(state) >= LONGER * (double)outcome.steps;
    TRY(try_penalties(state, expected, repeatable ? DISAPPOINTING * expected : 0, &again));
    goal.length *= LONGER;
    again &= repeatable && affordable_steps(state) > outcome.steps &&
             !deadline_near(search->deadline, op->graph->comm, 0);
  }
done:
  return status;
}

/* The state of Boyer and Moore's majority vote, weighted by measure. If one component has more than half of
 * the measure, it is the one that leads at the end. */
typedef struct {
  Global component;
  double lead;
} Vote;

static Vote add_vote(Vote tally, Vote vote)
{
  if (vote.component == tally.component)
    return (Vote){tally.component, tally.lead + vote.lead};
  return (Vote){vote.lead > tally.lead ? vote.component : tally.component, fabs(tally.lead - vote.lead)};
}

/* Collective. Chooses penalties without a descent. Each small component adds an eigenvalue of 0 to the
 * spectrum. A penalty of twice the best cut's conductance on those components raises these eigenvalues as
 * high as that cut allows the least eigenvalue to be. The one component left without a penalty is the largest
 * if that has over half of the measure, and is arbitrary otherwise. */
static Status penalise_small_components(Operator *op, const PenaltySearch *search)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = op->graph;
  Global *component = POOL_NEW(&pool, Global, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  TRY(graph_components(graph, component));
  Vote own = {0};
  for (Local v = 0; v < graph->owned; v++)
    own = add_vote(own, (Vote){component[v], op->mu[v]});
  Received votes;
  TRY(exchange_gather(graph->comm, 0, &own, 1, sizeof own, &pool, &votes));
  Vote largest = {0};
  for (int64_t r = 0; r < votes.count; r++)
    largest = add_vote(largest, ((const Vote *)votes.items)[r]);
  exchange_broadcast(graph->comm, 0, &largest, sizeof largest);
  for (Local v = 0; v < graph->owned; v++)
    op->beta[v] = op->mu[v] > 0 && component[v] != largest.component ? 2 * search->conductance : 0;
done:
  pool_free(&pool);
  return status;
}

Status penalties_prove(Operator *op, const PenaltySearch *search, PenaltyProof *proof)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = op->graph;
  size_t bytes = (size_t)graph->owned * sizeof *op->beta;
  *proof = (PenaltyProof){0};
  PenaltyState state = {.op = op,
                        .search = search,
                        .accuracy = search->thorough ? THOROUGH : QUICK,
                        .last_product = op->products + search->products,
                        .kept = POOL_ZERO(&pool, double, graph->owned),
                        .proof = proof};
  TRY(pool_agree(&pool, graph->comm));
  double ceiling = INFINITY;
  bool converged = false;
  if (search->balance > 0 && penalties_can_be_played(graph, search))
    TRY(try_descent(&state, &ceiling, &converged));
  memset(op->beta, 0, bytes);
  if (ceiling > CEILING_ERROR * search->rival) {
    if (search->balance > 0 && !converged)
      TRY(penalise_small_components(op, search));
    TRY(try_penalties(&state, 0, 0, &(bool){false}));
  }
  memcpy(op->beta, state.kept, bytes);
  operator_update(op);
done:
  pool_free(&pool);
  return status;
}
