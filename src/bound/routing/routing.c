/* The verifier of routing bounds. It makes none of the prover's choices, and only grows the trees. */
#include "bound/routing/routing.h"

#include "comm/exchange.h"
#include "control/events.h"
#include "control/progress.h"

#include <math.h>

/* A processor does about this much work in an hour. A replay is announced from a sixtieth of that on. */
static const double WORK_PER_HOUR = 7e12;
/* A forest can only be faster than single trees if it fills this many lanes. */
enum { FEWEST_LANES = 8 };

static Status check_round(const RoutingPlan *plan, int64_t r, Global vertices)
{
  int64_t first = r > 0 ? plan->end[r - 1] : 0;
  if (plan->end[r] <= first || plan->end[r] > plan->trees)
    return REJECT("round %lld of its trees is empty or ends out of range", (long long)r);
  if (!(plan->slope[r] >= 0 && plan->least[r] >= 0 && plan->scale[r] > 0 &&
        isfinite(plan->slope[r] + plan->least[r] + plan->scale[r]) && plan->gain[r] >= 1 / PLAN_MOST_GAIN &&
        plan->gain[r] <= PLAN_MOST_GAIN))
    return REJECT("a number of round %lld of its trees is out of range", (long long)r);
  double shares = 0;
  for (int64_t t = first; t < plan->end[r]; t++) {
    shares += plan->share[t];
    if (plan->root[t] < 0 || plan->root[t] >= vertices || plan->radius[t] < 0 ||
        plan->radius[t] >= TREE_FAR || !(plan->share[t] > 0 && shares <= 1))
      return REJECT("the root, radius or share of tree %lld is out of range", (long long)t);
  }
  return BALCUT_OK;
}

/* Grows and adds this worker's part of the trees first .. end - 1, and records their credits. */
static Status replay_own_trees(const RoutingPlan *plan, int64_t first, int64_t end, Packing *packing,
                               double *credit)
{
  Status status = BALCUT_OK;
  int workers = packing_workers(packing);
  packing_begin_adding(packing);
  for (int64_t next = first + packing->worker; next < end;) {
    TreeGroup group = {0};
    LaneAmounts share = {0};
    int64_t start = next;
    for (; next < end && group.count < (packing->uses_forest ? LANES : 1); next += workers, group.count++) {
      group.root[group.count] = plan->root[next];
      group.radius[group.count] = plan->radius[next];
      share[group.count] = plan->share[next];
    }
    TRY(packing_search(packing, &group, group.radius[0]));
    TRY(packing_carry(packing, &group));
    packing_add(packing, share);
    for (int l = 0; l < group.count; l++)
      credit[start + (int64_t)l * workers] = group.credit[l];
  }
done:
  return status;
}

/* Replays this worker's part of round r. With a copy, it takes the engine that has lately needed less work
 * for a tree: cost[0] is that of single trees, and cost[1] that of a forest, or 0 if it is untried. */
static Status replay_own_round(const RoutingPlan *plan, int64_t r, Packing *packing, double *credit,
                               double cost[2])
{
  int64_t first = r > 0 ? plan->end[r - 1] : 0;
  double each = (double)(plan->end[r] - first) / packing_workers(packing);
  packing->uses_forest =
      packing->copies == 0 || (packing->has_forest && each >= FEWEST_LANES && cost[1] <= cost[0]);
  packing_set_lengths(packing, (LengthRule){plan->slope[r], plan->least[r], plan->scale[r]});
  double before = packing_own_work(packing);
  Status status = replay_own_trees(plan, first, plan->end[r], packing, credit);
  if (each >= 1)
    cost[packing->uses_forest] = (packing_own_work(packing) - before) / each;
  return status;
}

Status routing_replay(const RoutingPlan *plan, Packing *packing)
{
  EVENT_SCOPE(EVENT_TREES);
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = packing->graph;
  double cost[2] = {0, 0};
  for (int64_t r = 0; r < plan->rounds; r++)
    TRY(check_round(plan, r, graph->vertices));
  double *credit = POOL_ZERO(&pool, double, plan->trees);
  TRY(pool_agree(&pool, graph->comm));
  for (int64_t r = 0, first = 0; r < plan->rounds; first = plan->end[r++]) {
    TRY(status_agree(graph->comm,
                     packing->worker >= 0 ? replay_own_round(plan, r, packing, credit, cost) : BALCUT_OK));
    MPI_Allreduce(MPI_IN_PLACE, credit + first, (int)(plan->end[r] - first), MPI_DOUBLE, MPI_MAX,
                  graph->comm);
    if (packing->worker >= 0)
      packing_end_adding(packing);
    double credited = 0;
    for (int64_t t = first; t < plan->end[r]; t++)
      credited += plan->share[t] * credit[t];
    packing_close_round(packing, plan->gain[r], credited);
    if (!isfinite(packing->peak))
      TRY(REJECT("an edge is overloaded beyond the range of numbers"));
    progress_say(PROGRESS_STEP, "replayed %lld of %lld rounds of trees", (long long)r + 1,
                 (long long)plan->rounds);
  }
done:
  pool_free(&pool);
  return status;
}

/* A few numbers in a file can ask for years of work, so the user is told before it starts. */
static void announce(const Graph *graph, double trees)
{
  double arcs = (double)graph->arcs;
  double hours = trees * tree_work((double)graph->vertices, arcs, arcs / 2) / WORK_PER_HOUR;
  if (60 * hours >= 1)
    progress_say(PROGRESS_NOTICE, "the certificate has %.0f trees, which take about %.2g processor hours",
                 trees, hours);
}

static Status verify_plan(const Graph *graph, double balance, const RoutingPlan *plan, double gather_bytes,
                          double *bound)
{
  Status status = BALCUT_OK;
  Packing packing = {0};
  if (plan->rounds < 1 || plan->trees > INT32_MAX || plan->end[plan->rounds - 1] != plan->trees ||
      !(plan->unit > 0 && isfinite(plan->unit)))
    return REJECT("%lld trees in %lld rounds, with the unit %g, are out of range", (long long)plan->trees,
                  (long long)plan->rounds, plan->unit);
  announce(graph, (double)plan->trees);
  int64_t widest = (plan->trees + plan->rounds - 1) / plan->rounds;
  int copies = plan->copies > 0 ? packing_most_copies(graph, gather_bytes) : 0;
  TRY(packing_create(graph, balance, plan->unit, (int)MIN(copies, widest), gather_bytes, &packing));
  TRY(routing_replay(plan, &packing));
  *bound = packing_bound(&packing, OVERLOAD_VERIFYING);
done:
  packing_free(&packing);
  return status;
}

Status routing_verify(const Graph *graph, double balance, const RoutingClaim *claim, double claimed_bound,
                      double gather_bytes, double *bound)
{
  if (claim->recipe == SEEDED_RECIPE) {
    announce(graph, (double)claim->seeded.rounds * (double)claim->seeded.batch);
    return seeded_verify(graph, balance, &claim->seeded, claimed_bound, bound);
  }
  if (claim->recipe != PLANNED_RECIPE)
    return REJECT("its trees follow recipe %lld, which this version does not know", (long long)claim->recipe);
  Status status = verify_plan(graph, balance, &claim->plan, gather_bytes, bound);
  if (status == BALCUT_OK && !(claimed_bound <= *bound))
    return REJECT("the claimed lower bound is %.12g, but the trees give %.12g", claimed_bound, *bound);
  return status;
}
