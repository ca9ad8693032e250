/* A funnel carries the mass of a ball to vertices near its centre. The ball is heavier than any part, so
 * whichever part holds the end of a flow, the excess must cross the cut on its way there. This is the dual of
 * the spreading metrics of G. Even, J. Naor, S. Rao and B. Schieber.
 *
 * A single root would be a hot spot, since its few edges carry all the mass. But the flows to many roots that
 * are near each other agree except for their ends, so a funnel computes the common part once:
 *
 * 1. Grow a ball around the root.
 * 2. Carry its mass along nearly shortest paths, until it enters an inner ball of a fraction of the radius.
 * 3. Draw new roots near the centre. Each takes an equal share of the flow, and repeats these steps within
 * the inner ball. A ball that is too small to branch carries its mass to its root.
 *
 * The inner balls together are smaller than the outer one, so a funnel costs a few searches of its first
 * ball, and has up to thousands of ends. */
#include "bound/kway/funnels.h"

#include "base/random.h"
#include "comm/exchange.h"
#include "control/events.h"

#include <math.h>

/* These belong to the recipe. */
enum { MOST_LEVELS = 8, RINGS = 64 };

/* This only trades memory for exchanges. A distributed graph works on as many balls at once as may fill a
 * rank's share GROUP_COVER times. */
enum { GROUP_COVER = 2 };

static const int64_t NO_KEY = INT64_MAX;

Status funnels_create(const Graph *graph, double limit, int mass_exponent, FunnelShape shape,
                      double cap_bytes, Funnels *funnels)
{
  Status status = BALCUT_OK;
  *funnels = (Funnels){.comm = graph->comm,
                       .shape = shape,
                       .limit = (int64_t)MIN(ldexp(limit, mass_exponent), ldexp(1, MASS_BITS + 2)),
                       .arcs = (double)graph->arcs,
                       .ball_arcs = (double)graph->arcs};
  TRY(funnel_graph_create(graph, mass_exponent, cap_bytes, &funnels->graph));
  TRY(status_agree(graph->comm, ball_space_create(&funnels->graph, &funnels->space)));
  funnels->load = POOL_ZERO(&funnels->pool, double, funnels->graph.edges);
  TRY(pool_agree(&funnels->pool, graph->comm));
done:
  return status;
}

void funnels_free(Funnels *funnels)
{
  funnel_graph_free(&funnels->graph);
  pool_free(&funnels->space.pool);
  pool_free(&funnels->pool);
}

/* Collective over the ranks that hold the graph together, as are all functions down to route_first_balls().
 */
static void combine(const FunnelGraph *graph, void *values, int count, MPI_Datatype type, MPI_Op operation)
{
  if (graph->ranks > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, graph->comm);
}

static Status agree(const FunnelGraph *graph, Status status)
{
  return graph->ranks > 1 ? status_agree(graph->comm, status) : status;
}

/* Returns the outer radius of a ring of the ball. No inner ball reaches beyond half of BALL_RADIUS, so that
 * the distances within it stay below that. */
static int32_t ring_radius(const Ball *ball, int ring)
{
  return (int32_t)((int64_t)MIN(ball->farthest, BALL_RADIUS / 2) * ring / RINGS);
}

/* Counts the arcs of this rank's vertices within each ring's radius, and last in the whole ball. Not
 * collective. */
static void count_arcs(const FunnelGraph *graph, const Ball *ball, int64_t *within)
{
  int64_t arcs = 0;
  Local i = 0;
  for (int ring = 0; ring <= RINGS; ring++) {
    int32_t radius = ring < RINGS ? ring_radius(ball, ring) : ball->farthest;
    for (; i < ball->count && visit_distance(ball->visit[i]) <= radius; i++) {
      Local v = visit_vertex(ball->visit[i]);
      arcs += v < graph->owned ? graph->offset[v + 1] - graph->offset[v] : 0;
    }
    within[ring] = arcs;
  }
}

/* Returns the last ring within which there are at most so many arcs, or else the first. Not collective. */
static int last_ring(const int64_t *within, int64_t arcs)
{
  int ring = 0;
  while (ring + 1 < RINGS && within[ring + 1] <= arcs)
    ring++;
  return ring;
}

/* Sets the figures of grown balls, and the `stop` that they have if they branch. */
static void measure_balls(const Funnels *funnels, Ball *balls, int count)
{
  const FunnelGraph *graph = &funnels->graph;
  int32_t farthest[MOST_GROUP];
  int64_t within[MOST_GROUP][RINGS + 1];
  for (int b = 0; b < count; b++)
    farthest[b] = balls[b].count > 0 ? visit_distance(balls[b].visit[balls[b].count - 1]) : 0;
  combine(graph, farthest, count, MPI_INT32_T, MPI_MAX);
  for (int b = 0; b < count; b++) {
    balls[b].farthest = farthest[b];
    count_arcs(graph, &balls[b], within[b]);
  }
  combine(graph, within, (RINGS + 1) * count, MPI_INT64_T, MPI_SUM);
  for (int b = 0; b < count; b++) {
    Ball *ball = &balls[b];
    ball->arcs = within[b][RINGS];
    int ring = last_ring(within[b], ball->arcs / funnels->shape.shrink);
    ball->stop = ring_radius(ball, ring);
    ball->inner_arcs = within[b][ring];
    ball->core = ring_radius(ball, last_ring(within[b], ball->inner_arcs / funnels->shape.core));
  }
}

/* Each vertex within `radius` of the root draws one of the slots and a key, which tends to be the lower the
 * higher its degree is. Writes this rank's least key for each slot. Not collective. */
static void draw_keys(const FunnelGraph *graph, const Ball *ball, int32_t radius, int slots, int64_t *key)
{
  for (int slot = 0; slot < slots; slot++)
    key[slot] = NO_KEY;
  for (Local i = 0; slots > 0 && i < ball->count && visit_distance(ball->visit[i]) <= radius; i++) {
    Local v = visit_vertex(ball->visit[i]);
    if (v >= graph->owned)
      continue;
    uint64_t name = (uint64_t)graph->name.member[v];
    uint64_t hash = random_mix(ball->salt + name);
    uint64_t degree = (uint64_t)MAX(graph->offset[v + 1] - graph->offset[v], 1);
    int64_t drawn = (int64_t)((hash >> (NAME_BITS + 2)) / degree << NAME_BITS | name);
    key[hash % (uint64_t)slots] = MIN(key[hash % (uint64_t)slots], drawn);
  }
}

static int count_slots(const Funnels *funnels, const Ball *ball, int level)
{
  return level + 1 < MOST_LEVELS && ball->inner_arcs >= funnels->shape.least_arcs
             ? (int)funnels->shape.branches
             : 0;
}

/* Lists the inner balls of measured balls in `inner`, and returns their number. A ball that does not branch
 * gets a `stop` of 0. Both `key` and `inner` have room for MOST_BRANCHES entries for each ball. */
static int branch_out(const Funnels *funnels, Ball *balls, int count, int level, int64_t *key, Ball *inner)
{
  int keys = 0;
  for (int b = 0; b < count; b++) {
    int slots = count_slots(funnels, &balls[b], level);
    draw_keys(&funnels->graph, &balls[b], balls[b].core, slots, key + keys);
    keys += slots;
  }
  combine(&funnels->graph, key, keys, MPI_INT64_T, MPI_MIN);
  int listed = 0;
  for (Ball *ball = balls; ball < balls + count; ball++) {
    int slots = count_slots(funnels, ball, level);
    int branches = 0;
    for (int slot = 0; slot < slots; slot++)
      branches += key[slot] != NO_KEY;
    for (int slot = 0; branches > 1 && slot < slots; slot++)
      if (key[slot] != NO_KEY)
        inner[listed++] = (Ball){.root = name_in(key[slot]),
                                 .outer = ball,
                                 .salt = random_mix(ball->salt + (uint64_t)name_in(key[slot])),
                                 .share = ball->share / branches,
                                 .cap = ball->cap,
                                 .outcome = ball->outcome};
    ball->stop = branches > 1 ? ball->stop : 0;
    key += slots;
  }
  return listed;
}

/* Returns how many of these inner balls to work on at once. Not collective. */
static int next_group(const Funnels *funnels, const Ball *balls, int count)
{
  if (funnels->graph.ranks == 1)
    return 1;
  double share = funnels->arcs / funnels->graph.ranks;
  double room = GROUP_COVER * share;
  int group = 0;
  for (; group < MIN(count, MOST_GROUP) && room > 0; group++)
    room -= MIN((double)balls[group].outer->inner_arcs, share);
  return group;
}

static void free_balls(Ball *balls, int count)
{
  for (int b = 0; b < count; b++)
    pool_free(&balls[b].pool);
}

/* Carries the mass of measured balls to the ends of their funnels. The depth of the recursion is MOST_LEVELS.
 */
// NOLINTNEXTLINE(misc-no-recursion)
static Status descend(Funnels *funnels, Ball *balls, int count, int level, int tolerance,
                      FunnelOutcome *outcome)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  int listed = 0;
  int64_t *key = POOL_NEW(&pool, int64_t, count * funnels->shape.branches);
  Ball *inner = POOL_NEW(&pool, Ball, count * funnels->shape.branches);
  TRY(agree(&funnels->graph, pool_check(&pool)));
  listed = branch_out(funnels, balls, count, level, key, inner);
  TRY(balls_carry(&funnels->space, balls, count, tolerance));
  for (int b = 0; b < count; b++)
    outcome[balls[b].outcome].work += (level > 0 ? 2 : 1) * balls[b].arcs;
  for (int first = 0, group = 0; first < listed; first += group) {
    group = next_group(funnels, inner + first, listed - first);
    TRY(balls_grow(&funnels->space, inner + first, group));
    measure_balls(funnels, inner + first, group);
    TRY(descend(funnels, inner + first, group, level + 1, tolerance, outcome));
    free_balls(inner + first, group);
  }
done:
  free_balls(inner, listed);
  pool_free(&pool);
  return status;
}

/* Gives each of these first balls its credit and its price. */
static void appraise(const Funnels *funnels, const Ball *balls, int count, FunnelOutcome *outcome)
{
  const FunnelGraph *graph = &funnels->graph;
  /* The masses are whole numbers below 2^53, so their sums are exact. */
  double sum[MOST_GROUP][2] = {{0}};
  for (int b = 0; b < count; b++)
    for (Local i = 0; i < balls[b].count; i++) {
      Local v = visit_vertex(balls[b].visit[i]);
      double mass = v < graph->owned ? (double)graph->mass[v] : 0;
      sum[b][0] += mass;
      sum[b][1] += mass * visit_distance(balls[b].visit[i]);
    }
  combine(graph, sum, 2 * count, MPI_DOUBLE, MPI_SUM);
  for (int b = 0; b < count; b++) {
    int64_t credit = MAX((int64_t)sum[b][0] - funnels->limit, 0);
    outcome[balls[b].outcome] = (FunnelOutcome){
        .credit = credit, .work = balls[b].arcs, .price = credit > 0 ? sum[b][1] / (double)credit : INFINITY};
  }
}

/* Grows the balls, and routes the funnels of those that are worth their price. */
static Status route_first_balls(Funnels *funnels, Ball *balls, int count, int tolerance, double most_price,
                                FunnelOutcome *outcome)
{
  Status status = BALCUT_OK;
  TRY(balls_grow(&funnels->space, balls, count));
  measure_balls(funnels, balls, count);
  appraise(funnels, balls, count, outcome);
  funnels->ball_arcs = 0;
  int accepted = 0;
  for (int b = 0; b < count; b++) {
    Ball ball = balls[b];
    FunnelOutcome *own = &outcome[ball.outcome];
    funnels->ball_arcs += (double)ball.arcs / count;
    own->credit = own->price <= most_price ? own->credit : 0;
    ball.cap = MIN(own->credit, funnels->limit);
    balls[b] = balls[accepted];
    balls[accepted] = ball;
    accepted += own->credit > 0;
  }
  TRY(descend(funnels, balls, accepted, 0, tolerance, outcome));
done:
  free_balls(balls, count);
  return status;
}

/* Routes the funnels that fall to this rank's copy, or all of them if the graph is distributed. */
static Status route_own_funnels(Funnels *funnels, int tolerance, const Global *root, int count,
                                double most_price, FunnelOutcome *outcome)
{
  const FunnelGraph *graph = &funnels->graph;
  uint64_t salt = random_mix((uint64_t)funnels->rounds + 1);
  Status status = BALCUT_OK;
  for (int next = graph->worker; next >= 0 && next < count && status == BALCUT_OK;) {
    Ball balls[MOST_GROUP];
    double fitting = GROUP_COVER * funnels->arcs / MAX(funnels->ball_arcs, 1);
    int most = graph->ranks > 1 ? (int)MIN(fitting, MOST_GROUP) : 1;
    int group = 0;
    for (; group < MAX(most, 1) && next < count; next += graph->workers)
      balls[group++] = (Ball){.root = root[next],
                              .salt = random_mix(salt + (uint64_t)root[next]),
                              .share = 1,
                              .outcome = next,
                              .arcs = (int64_t)funnels->ball_arcs};
    status = route_first_balls(funnels, balls, group, tolerance, most_price, outcome);
  }
  return status;
}

FOR_EACH_PROCESSOR static void set_lengths(const FunnelGraph *graph, const double *restrict load,
                                           RoundRules rules)
{
  int32_t *restrict length = graph->length;
  const double *restrict weight = graph->weight;
  for (int32_t e = 0, edges = graph->edges; e < edges; e++) {
    double congestion = weight ? load[e] / weight[e] : load[e];
    double price = linear_exp2(rules.power * linear_log2(congestion + rules.base) + rules.offset);
    double exact = weight ? price / weight[e] : price;
    length[e] = (int32_t)MIN(MAX(exact, 1), BALL_RADIUS);
  }
  for (Arc a = 0, arcs = graph->edges * (Arc)2; a < arcs; a++)
    graph->arc[a].length = length[graph->edge[a]];
}

FOR_EACH_PROCESSOR static void add_loads(int32_t edges, double decay, int64_t *restrict fresh,
                                         double *restrict load)
{
  for (int32_t e = 0; e < edges; e++) {
    load[e] = decay * load[e] + (double)fresh[e];
    fresh[e] = 0;
  }
}

Status funnels_route(Funnels *funnels, RoundRules rules, const Global *root, int count, double most_price,
                     FunnelOutcome *outcome)
{
  EVENT_SCOPE(EVENT_TREES);
  Status status = BALCUT_OK;
  const FunnelGraph *graph = &funnels->graph;
  memset(outcome, 0, (size_t)count * sizeof *outcome);
  set_lengths(graph, funnels->load, rules);
  TRY(status_agree(funnels->comm,
                   route_own_funnels(funnels, rules.tolerance, root, count, most_price, outcome)));
  /* Each outcome is zero on all workers but one. */
  if (graph->workers > 1)
    MPI_Allreduce(MPI_IN_PLACE, outcome, count * (int)sizeof *outcome, MPI_BYTE, MPI_BOR, funnels->comm);
  int64_t credit = 0;
  for (int i = 0; i < count; i++)
    credit += outcome[i].credit;
  if (credit == 0)
    return BALCUT_OK;
  TRY(funnel_graph_add_up(graph, funnels->space.load));
  add_loads(graph->edges, rules.decay, funnels->space.load, funnels->load);
  funnels->credit = rules.decay * funnels->credit + (double)credit;
  funnels->rounds++;
done:
  return status;
}
