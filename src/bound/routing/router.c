/* Good trees are found by multiplicative weights on the edges, in rounds:
 *
 * 1. Give each edge a length that grows exponentially with its congestion.
 * 2. On each worker, choose roots, grow their trees and leave out the farthest vertices (roots.c).
 * 3. Give each tree as much weight as its fullest edge allows, and less if it costs more than recent trees.
 * 4. Scale the trees together to the room that the edges have, and add their loads to the congestions.
 *
 * This follows the packing algorithm of the paper below, with these changes. The trees of a round share their
 * lengths, so that they can be grown at once. The exponent's rate falls as the congestion grows, instead of
 * following from a fixed accuracy. A tree may also use the room that an edge has left below the peak. And no
 * edge is much shorter than the mean, which spreads a tree's flow over many parents.
 *
 * Reference: N. Garg and J. Könemann, "Faster and simpler algorithms for multicommodity flow and other
 * fractional packing problems", SIAM Journal on Computing 37(2), 2007. */
#include "bound/routing/router.h"

#include "base/random.h"
#include "comm/exchange.h"
#include "control/events.h"

#include <math.h>
#include <string.h>

/* The total mass is between half of this and this, apart from rounding. */
static const double TOTAL_MASS = 0x1p50;
/* The peak rises by about a step in a round. In round r, a step is r^-STEP_DECAY. */
static const double STEP_DECAY = 0.3;
/* An edge without load has a heat of about exp(-SHARPNESS * sqrt(steps)). */
static const double SHARPNESS = 2.6;
/* The least length is this share of the mean over the loads. From FLOOR_STEPS steps on, the share falls with
 * the square root of the steps, since it limits how close the bound can come. */
static const double FLOOR_SHARE = 0.2;
static const double FLOOR_STEPS = 30;
/* Each of a round's n trees may fill ROOM_SHARE / (n + 1) of the room that an edge has below the peak. */
static const double ROOM_SHARE = 1.3;
/* The trees may all meet on one edge, or on none. So a round is then scaled as a whole, until some edge has
 * risen by FITTED_STEPS steps and a share of its room. That share is higher for one or two trees. */
static const double FITTED_STEPS = 1.3;
static const double FITTED_SHARE = 0.5;
static const double FITTED_SHARE_OF_FEW = 0.7;
/* The scale is set so that the next trees reach about this far. That leaves room to grow 16 times. */
static const double REACH = 0x1p26;
/* The first round knows nothing of the graph's depth, and gives an edge of the mean weight this length. */
static const double FIRST_LENGTH = 0x1p12;
/* After the n-th useless round in a row, the scale falls by n times this many bits, in case the trees ran out
 * of range. MOST_FAILURES rounds thus cover all weights that a graph may have. */
enum { FAILURE_BITS = 8, MOST_FAILURES = 12 };
/* Larger rounds make less of each tree. So forests are tried only after this many rounds, or once the bound
 * shows that a cut has this many edges for each worker. They are kept if a tree in them takes at most
 * FOREST_WORK_SHARE of the work of a single one. */
static const double FOREST_ROUNDS = 512;
static const double FOREST_CUT_EDGES = 400;
static const double FOREST_WORK_SHARE = 0.7;
/* On a network, a forest takes about the work of this many single trees. */
static const double TREES_PER_FOREST = 6;

/* The bound is worked out after this many rounds of every doubling, since that takes a pass over the
 * edges and a reduction. */
enum { MEASURED_ROUNDS = 64 };
/* The searches of router_distances() draw their roots as if in rounds from this one on. */
static const int64_t FIRST_SEARCH = INT32_MAX;

/* What a worker tells all ranks about one tree. All fields are doubles, so that one reduction gathers them.
 */
typedef struct {
  double root;
  double radius;
  double credit;
  double weight; /* the most that its fullest edge allows; 0 for a useless tree */
  double cost;   /* for each unit of credit, under lengths that are scaled to a sum of 1 */
  double least;  /* of the round's LengthRule */
} Offer;

Status router_create(const Graph *graph, double balance, uint64_t seed, int copies, double cap_bytes,
                     Router *router)
{
  Status status = BALCUT_OK;
  double unit = ldexp(1, ilogb(TOTAL_MASS / graph->total));
  *router = (Router){.plan = {.unit = unit, .copies = copies},
                     .scale = FIRST_LENGTH * graph->volume / (double)graph->arcs};
  Packing *packing = &router->packing;
  TRY(packing_create(graph, balance, unit, copies, cap_bytes, packing));
  if (packing->worker >= 0)
    status = roots_create(&packing->rows, random_at(seed, (uint64_t)packing->worker), &router->roots);
  TRY(status_agree(graph->comm, status));
  TRY(router_make_room(router, 1, 1));
done:
  return status;
}

void router_free(Router *router)
{
  packing_free(&router->packing);
  pool_free(&router->roots.pool);
  pool_free(&router->pool);
  *router = (Router){0};
}

static double step_of(const Router *router)
{
  return pow((double)router->plan.rounds + 1, -STEP_DECAY);
}

double router_steps(const Router *router)
{
  return router->packing.peak / step_of(router);
}

static bool wants_forest(const Router *router)
{
  const Packing *packing = &router->packing;
  const Graph *graph = packing->graph;
  double cut_edges = router->bound * graph->total / 2 * (double)graph->arcs / graph->volume;
  bool is_due = (double)router->rounds >= FOREST_ROUNDS || cut_edges >= FOREST_CUT_EDGES * packing->copies;
  return packing->copies == 0 || (packing->has_forest && is_due &&
                                  router->round_work[1] <= FOREST_WORK_SHARE * LANES * router->round_work[0]);
}

double router_first_work(const Graph *graph, int copies)
{
  double arcs = (double)graph->arcs;
  return tree_work((double)graph->vertices, arcs, arcs / 2) * (copies > 0 ? copies : TREES_PER_FOREST);
}

double router_next_work(const Router *router)
{
  const Packing *packing = &router->packing;
  bool forest = wants_forest(router);
  if (router->round_work[forest] > 0)
    return router->round_work[forest];
  return router_first_work(packing->graph, packing->copies) *
         (forest && packing->copies ? TREES_PER_FOREST : 1);
}

bool router_is_spent(const Router *router)
{
  const RoutingPlan *plan = &router->plan;
  int64_t trees = plan->trees + (int64_t)LANES * packing_workers(&router->packing);
  double bytes = (double)(PLAN_BYTES_PER_ROUND * (plan->rounds + 1) + PLAN_BYTES_PER_TREE * trees);
  return (router->failures >= MOST_FAILURES && plan->rounds == 0) ||
         bytes > MAX(PLAN_SMALL_BYTES, PLAN_BYTES_PER_ARC * (double)router->packing.graph->arcs);
}

/* Sums over the edges. */
enum { HEAT, CONGESTION, HEATED_CONGESTION, EDGES, SUMS };

/* Sets each edge's price, which is the inverse of the load that one of `batch` trees may add to it. Together
 * they may nearly use up the room below the peak, and each may add a step beyond that. Also takes the sums.
 */
FOR_EACH_PROCESSOR static void price_edges(Packing *packing, double slope, double step, int batch,
                                           double *sum)
{
  const TreeGraph *rows = &packing->rows;
  const double *congestion = packing->congestion;
  const double peak = packing->peak;
  const double room_share = ROOM_SHARE / (batch + 1);
  double *restrict price = packing->added;
  for (int32_t e = 0; e < rows->edges; e++)
    price[e] = 1 / (tree_graph_weight(rows, e) * (step + room_share * (peak - congestion[e])));
  LaneAmounts part[EDGES] = {{0}};
  for (int64_t e = 0; e < rows->edges; e += LANES)
    for (int l = 0, count = (int)MIN(LANES, rows->edges - e); l < count; l++) {
      double heat = packing_heat(slope, peak - congestion[e + l]);
      part[HEAT][l] += heat;
      part[CONGESTION][l] += congestion[e + l];
      part[HEATED_CONGESTION][l] += heat * congestion[e + l];
    }
  for (int s = 0; s < EDGES; s++)
    for (int l = 0; l < LANES; l++)
      sum[s] += part[s][l];
  sum[EDGES] = rows->edges;
}

/* Collective over a worker. Completes the rule and sets the lengths and prices. Returns the sum of length
 * times weight over the edges. */
static double prepare_edges(Router *router, int batch, LengthRule *rule)
{
  Packing *packing = &router->packing;
  double sum[SUMS] = {0};
  price_edges(packing, rule->slope, step_of(router), batch, sum);
  MPI_Allreduce(MPI_IN_PLACE, sum, SUMS, MPI_DOUBLE, MPI_SUM, packing->rows.comm);
  double share = FLOOR_SHARE * sqrt(FLOOR_STEPS / MAX(router_steps(router), FLOOR_STEPS));
  rule->least = sum[CONGESTION] > 0 ? share * sum[HEATED_CONGESTION] / sum[CONGESTION] : 0;
  packing_set_lengths(packing, *rule);
  return (sum[HEAT] + rule->least * sum[EDGES]) * rule->scale;
}

/* Collective over a worker. Grows its trees, and has its first rank write their offers. */
static Status grow_group(Router *router, int batch, LengthRule rule, Offer *offer)
{
  Status status = BALCUT_OK;
  Packing *packing = &router->packing;
  double volume = prepare_edges(router, batch, &rule);
  TreeGroup group;
  roots_choose(&router->roots, packing, router->rounds, &group);
  TRY(packing_search(packing, &group, (int32_t)(2 * REACH)));
  roots_limit_radii(&router->roots, packing, &group);
  TRY(packing_carry(packing, &group));
  LaneAmounts widest = {0};
  LaneAmounts cost = {0};
  if (packing->uses_forest)
    forest_weigh(&packing->forest, packing->added, widest, cost);
  else
    tree_weigh(&packing->tree, packing->added, widest, cost);
  MPI_Allreduce(MPI_IN_PLACE, widest, LANES, MPI_DOUBLE, MPI_MAX, packing->rows.comm);
  MPI_Allreduce(MPI_IN_PLACE, cost, LANES, MPI_DOUBLE, MPI_SUM, packing->rows.comm);
  for (int l = 0; l < group.count && packing->rows.rank == 0; l++)
    if (group.credit[l] > 0 && widest[l] > 2 / PLAN_MOST_GAIN * batch && widest[l] < PLAN_MOST_GAIN)
      offer[l] = (Offer){(double)group.root[l],
                         group.radius[l],
                         group.credit[l],
                         1 / widest[l],
                         cost[l] / group.credit[l] / volume,
                         rule.least};
done:
  return status;
}

/* Lowers the weights of the trees that cost more than usual, and turns the weights into shares, whose sum is
 * safely below 1. Returns whether any tree is useful. */
static bool share_out(Router *router, Offer *offer, int batch)
{
  double logarithms = 0;
  int useful = 0;
  for (int t = 0; t < batch; t++)
    if (offer[t].weight > 0) {
      logarithms += log(offer[t].cost);
      useful++;
    }
  if (useful == 0)
    return false;
  double mean = exp(logarithms / useful);
  router->usual_cost = router->usual_cost > 0 && batch < LANES ? router->usual_cost : mean;
  double sum = 0;
  for (int t = 0; t < batch; t++)
    if (offer[t].weight > 0) {
      double thrift = MIN(router->usual_cost / offer[t].cost, 1);
      offer[t].weight *= thrift * thrift;
      sum += offer[t].weight;
    }
  router->usual_cost = sqrt(router->usual_cost) * sqrt(mean);
  for (int t = 0; t < batch; t++)
    offer[t].weight /= sum * (1 + 1e-6);
  return true;
}

/* Collective. Returns the largest gain with which the round's loads fit on every edge. */
static double fit_gain(const Router *router, double room_share)
{
  const Packing *packing = &router->packing;
  const TreeGraph *rows = &packing->rows;
  const double rise = FITTED_STEPS * step_of(router);
  double fullest = 0;
  for (int32_t e = 0; e < rows->edges; e++) {
    double room = tree_graph_weight(rows, e) * (rise + room_share * (packing->peak - packing->congestion[e]));
    if (packing->added[e] > fullest * room)
      fullest = packing->added[e] / room;
  }
  double gain = 1 / all_max(packing->graph->comm, fullest);
  return MIN(MAX(gain, 1 / PLAN_MOST_GAIN), PLAN_MOST_GAIN);
}

static bool is_measured(int64_t round)
{
  int64_t stride = 1;
  while (round >= 2 * stride * MEASURED_ROUNDS)
    stride *= 2;
  return round % stride == 0;
}

/* Collective. Adds the offered trees, whose weights are shares by now, to the packing and to the plan. */
static void accept_offers(Router *router, LengthRule rule, const Offer *offer, int batch)
{
  Packing *packing = &router->packing;
  RoutingPlan *plan = &router->plan;
  int each = batch / packing_workers(packing);
  if (packing->worker >= 0) {
    LaneAmounts share = {0};
    for (int l = 0; l < each; l++)
      share[l] = offer[packing->worker * each + l].weight;
    packing_begin_adding(packing);
    packing_add(packing, share);
    packing_end_adding(packing);
  }
  double gain = fit_gain(router, batch <= 2 ? FITTED_SHARE_OF_FEW : FITTED_SHARE);
  double credited = 0;
  double reach = 1;
  for (int t = 0; t < batch; t++)
    if (offer[t].weight > 0) {
      plan->root[plan->trees] = (Global)offer[t].root;
      plan->radius[plan->trees] = (int32_t)offer[t].radius;
      plan->share[plan->trees++] = offer[t].weight;
      credited += offer[t].weight * offer[t].credit;
      reach = MAX(reach, offer[t].radius);
      rule.least = offer[t].least;
    }
  int64_t r = plan->rounds++;
  plan->end[r] = plan->trees;
  plan->slope[r] = rule.slope;
  plan->least[r] = rule.least;
  plan->scale[r] = rule.scale;
  plan->gain[r] = gain;
  packing_close_round(packing, gain, credited);
  router->scale *= REACH / reach;
  double bound = is_measured(r) ? packing_bound(packing, OVERLOAD_PROVING) : 0;
  if (bound > router->bound) {
    router->bound = bound;
    router->best_rounds = plan->rounds;
  }
}

static LengthRule next_rule(const Router *router)
{
  /* The heat is a 64th power, so its exponent is 64 times the slope. */
  double peak = router->packing.peak;
  return (LengthRule){.slope = peak > 0 ? SHARPNESS * sqrt(router_steps(router)) / peak / 64 : 0,
                      .scale = MIN(MAX(router->scale, 1e-300), 1e300)};
}

Status router_round(Router *router)
{
  EVENT_SCOPE(EVENT_TREES);
  Status status = BALCUT_OK;
  Pool pool = {0};
  Packing *packing = &router->packing;
  MPI_Comm comm = packing->graph->comm;
  packing->uses_forest = wants_forest(router);
  int each = packing->uses_forest ? LANES : 1;
  int batch = each * packing_workers(packing);
  double before = packing_own_work(packing);
  LengthRule rule = next_rule(router);
  router->scale = rule.scale;
  TRY(router_make_room(router, router->plan.rounds + 1, router->plan.trees + batch));
  Offer *offer = POOL_ZERO(&pool, Offer, batch);
  TRY(pool_agree(&pool, comm));
  if (packing->worker >= 0)
    status = grow_group(router, batch, rule, offer + (ptrdiff_t)packing->worker * each);
  TRY(status_agree(comm, status));
  MPI_Allreduce(MPI_IN_PLACE, offer, batch * (int)(sizeof *offer / sizeof(double)), MPI_DOUBLE, MPI_SUM,
                comm);
  bool useful = share_out(router, offer, batch);
  router->failures = useful ? 0 : router->failures + 1;
  if (useful)
    accept_offers(router, rule, offer, batch);
  else
    router->scale = ldexp(router->scale, -FAILURE_BITS * (int)MIN(router->failures, MOST_FAILURES));
  router->rounds++;
  router->trees += batch;
  router->round_work[packing->uses_forest] = all_sum(comm, packing_own_work(packing) - before);
  router->work += router->round_work[packing->uses_forest];
done:
  pool_free(&pool);
  return status;
}

/* Collective over the first worker. Searches from a root, and writes the distances of the rows' vertices. */
static Status search_once(Router *router, float *distance)
{
  Packing *packing = &router->packing;
  const TreeGraph *rows = &packing->rows;
  TreeGroup group;
  packing->uses_forest = packing->copies == 0;
  roots_choose(&router->roots, packing, FIRST_SEARCH + router->searches++, &group);
  group.count = 1;
  Status status = packing_search(packing, &group, (int32_t)(2 * REACH));
  for (Local v = 0; v < rows->owned; v++)
    distance[v] = (float)(packing->uses_forest ? packing->forest.distance[rows->place[v]][0]
                                               : packing->tree.distance[rows->place[v]]);
  return status;
}

Status router_distances(Router *router, float *distance)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = router->packing.graph;
  if (router->packing.copies == 0)
    return search_once(router, distance);
  bool searches = graph->rank == 0;
  float *all = POOL_NEW(&pool, float, searches ? graph->vertices : 0);
  int64_t *nothing = POOL_ZERO(&pool, int64_t, graph->ranks + 1);
  TRY(pool_agree(&pool, graph->comm));
  TRY(status_agree(graph->comm, searches ? search_once(router, all) : BALCUT_OK));
  Received own;
  TRY(exchange_items(graph->comm, all, searches ? graph->range : nothing, sizeof *all, &pool, &own));
  memcpy(distance, own.items, (size_t)graph->owned * sizeof *distance);
done:
  pool_free(&pool);
  return status;
}
