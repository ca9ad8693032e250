/* Carries the mass of balls towards their roots. Parents are nearer than their children, so on one rank a
 * single pass by falling distance gives each vertex all its mass before its turn comes.
 *
 * On a distributed graph, mass from another rank may arrive after a vertex's turn, which then passes on the
 * difference. Flows that run along a border cross it again and again. So the parents are listed once, and the
 * ball is worked off in bands of distance, each of which settles before the next begins. */
#include "bound/kway/ball_space.h"

#include "comm/exchange.h"

/* A row is fetched this many vertices before its turn. */
enum { LOOK_AHEAD = 6 };
/* A band has about this many arcs, which outweigh its exchanges. */
enum { BAND_ARCS = 20000, MOST_BANDS = 64 };

typedef struct {
  Local parent; /* its place in the ball's list */
  int32_t edge;
  int32_t odds;
} Branch;

/* The state of one ball. The arrays are by place in its list. */
typedef struct Carriage {
  int tolerance;
  /* The branches of place i are first[i + 1] .. first[i] - 1. On one rank only the latest vertex has any, and
   * `first` and `sent` are NULL. */
  Branch *branch;
  int64_t branches;
  int64_t room;
  int64_t *first;
  int64_t *sent; /* the part of the held mass that has been passed on */
  Local low;     /* the band is low .. high - 1 */
  Local high;
  Pool pool;
} Carriage;

/* Returns the load that a flow adds to its edge, rounded up. */
static inline int64_t load_of(const Ball *ball, int64_t flow)
{
  return (int64_t)((double)MIN(flow, ball->cap) * ball->share) + (flow > 0);
}

/* Lists the parents of a vertex in `branch`, which has room for all its neighbours, and returns their number.
 * The last edge of a shortest path has no detour, so there is at least one. */
static inline Local find_parents(const BallSpace *space, const int32_t *restrict distance, Visit visit,
                                 int tolerance, Branch *restrict branch)
{
  const FunnelGraph *graph = space->graph;
  Local v = visit_vertex(visit);
  const FunnelArc *restrict arc = graph->arc + graph->offset[v];
  const int32_t *restrict edge = graph->edge + graph->offset[v];
  int32_t own = visit_distance(visit);
  Local nearer = 0;
  for (Local a = 0, degree = (Local)(graph->offset[v + 1] - graph->offset[v]); a < degree; a++) {
    branch[nearer].edge = a;
    /* As an unsigned number, the distance of a barred vertex is too great. */
    nearer += (uint32_t)distance[arc[a].head] < (uint32_t)own;
  }
  Local parents = 0;
  for (Local i = 0; i < nearer; i++) {
    Local a = branch[i].edge;
    /* The quotient of numbers this small rounds down correctly in floating point. */
    double detour = (double)(distance[arc[a].head] + arc[a].length - own) * DETOUR_UNITS / arc[a].length;
    int32_t odds = tolerance - (int32_t)detour;
    branch[parents] = (Branch){space->place[arc[a].head], edge[a], odds};
    parents += odds > 0;
  }
  return parents;
}

/* Passes on a vertex's mass, of which `sent` has been passed on before. The flow to a parent is its odds
 * times the mass over the sum of all odds, rounded up. */
static inline void pass_on(const BallSpace *space, const Ball *ball, const Branch *branch, int64_t parents,
                           int64_t mass, int64_t sent)
{
  int64_t sum = 0;
  for (int64_t p = 0; p < parents; p++)
    sum += branch[p].odds;
  // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): there is always a parent
  int64_t unit = (mass + sum - 1) / sum;
  int64_t former = sent > 0 ? (sent + sum - 1) / sum : 0;
  for (int64_t p = 0; p < parents; p++) {
    ball->held[branch[p].parent] += (unit - former) * branch[p].odds;
    space->load[branch[p].edge] +=
        load_of(ball, unit * branch[p].odds) - load_of(ball, former * branch[p].odds);
  }
}

/* Records each vertex's place in the ball, and gives it the mass that it starts with. */
static void place_masses(const BallSpace *space, const Ball *ball)
{
  for (Local i = 0; i < ball->count; i++) {
    Local v = visit_vertex(ball->visit[i]);
    space->place[v] = i;
    ball->held[i] = !ball->outer && v < space->graph->owned ? space->graph->mass[v] : 0;
  }
  for (Local i = 0; ball->outer && i < ball->outer->count; i++)
    ball->held[space->place[visit_vertex(ball->outer->visit[i])]] = ball->outer->held[i];
}

PREFETCHER prefetch_row(const FunnelGraph *graph, Local later, Local soon)
{
  __builtin_prefetch(graph->offset + later);
  __builtin_prefetch(graph->arc + graph->offset[soon]);
  __builtin_prefetch(graph->arc + graph->offset[soon + 1] - 1);
  __builtin_prefetch(graph->edge + graph->offset[soon]);
}

static bool make_room(Carriage *carriage, int64_t more)
{
  if (carriage->branches + more > carriage->room) {
    carriage->room = carriage->room * 3 / 2 + more;
    carriage->branch = pool_resize_or_keep(&carriage->pool, carriage->branch, carriage->room, sizeof(Branch));
  }
  return carriage->pool.refused_bytes == 0;
}

/* Finds the parents of all vertices that pass their mass on. On one rank they do so at once. */
static Status start(const BallSpace *space, Ball *ball, Carriage *carriage)
{
  const FunnelGraph *graph = space->graph;
  ball->held = POOL_NEW(&ball->pool, int64_t, ball->count);
  if (graph->ranks > 1) {
    carriage->first = POOL_ZERO(&carriage->pool, int64_t, (int64_t)ball->count + 1);
    carriage->sent = POOL_ZERO(&carriage->pool, int64_t, ball->count);
  }
  Status status = pool_check(ball->held ? &carriage->pool : &ball->pool);
  if (status != BALCUT_OK)
    return status;
  const int32_t *distance = space_spread_distances(space, ball);
  place_masses(space, ball);
  for (Local i = ball->count - 1; i >= 0 && visit_distance(ball->visit[i]) > ball->stop; i--) {
    Local v = visit_vertex(ball->visit[i]);
    if (i >= 2 * LOOK_AHEAD)
      prefetch_row(graph, visit_vertex(ball->visit[i - 2 * LOOK_AHEAD]),
                   visit_vertex(ball->visit[i - LOOK_AHEAD]));
    if (!make_room(carriage, graph->offset[v + 1] - graph->offset[v]))
      break;
    Branch *branch = carriage->branch + carriage->branches;
    Local parents =
        v < graph->owned ? find_parents(space, distance, ball->visit[i], carriage->tolerance, branch) : 0;
    if (carriage->first)
      carriage->first[i] = carriage->branches += parents;
    else
      pass_on(space, ball, branch, parents, ball->held[i], 0);
  }
  space_clear_distances(space, ball);
  return pool_check(&carriage->pool);
}

/* Returns the number of the ball's visits that sort before this one. */
static Local visits_before(const Ball *ball, Visit visit)
{
  Local low = 0;
  for (Local high = ball->count; low < high;) {
    Local middle = low + (high - low) / 2;
    if (ball->visit[middle] < visit)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* A pass over the present band. A ghost sends all that it holds to its owner. */
static Status carry_band(BallSpace *space, Ball *ball, int index, const Note *note, int64_t notes)
{
  const FunnelGraph *graph = space->graph;
  const Carriage *carriage = &space->carriage[index];
  Local end = notes > 0 ? carriage->low : carriage->high;
  for (int64_t n = 0; n < notes; n++) {
    Local i = visits_before(ball, visit_of(note[n].distance, note[n].position));
    ball->held[i] += note[n].mass;
    end = MAX(end, i + 1);
  }
  for (Local i = end - 1; i >= carriage->low; i--) {
    if (ball->held[i] == carriage->sent[i])
      continue;
    Local ghost = visit_vertex(ball->visit[i]) - graph->owned;
    int32_t distance = visit_distance(ball->visit[i]);
    if (ghost >= 0) {
      int owner = range_owner(graph->ghost_start, graph->ranks, ghost);
      space_post(space, owner,
                 (Note){index, (Local)(ghost - graph->ghost_start[owner]), distance, ball->held[i]});
      ball->held[i] = 0;
    } else if (distance > ball->stop) {
      int64_t first = carriage->first[i + 1];
      pass_on(space, ball, carriage->branch + first, carriage->first[i] - first, ball->held[i],
              carriage->sent[i]);
    }
    carriage->sent[i] = ball->held[i];
  }
  return BALCUT_OK;
}

/* Collective over the graph's ranks. */
static Status carry_in_bands(BallSpace *space, Ball *balls, int count)
{
  int64_t bands = 1;
  for (int b = 0; b < count; b++) {
    bands = MAX(bands, MIN(balls[b].arcs / BAND_ARCS, MOST_BANDS));
    space->carriage[b].low = balls[b].count;
  }
  Status status = BALCUT_OK;
  for (int64_t band = bands - 1; band >= 0 && status == BALCUT_OK; band--) {
    for (int b = 0; b < count; b++) {
      space->carriage[b].high = space->carriage[b].low;
      space->carriage[b].low =
          visits_before(&balls[b], visit_of((int32_t)(balls[b].farthest * band / bands), 0));
    }
    status = space_settle(space, balls, count, carry_band, true);
  }
  return status;
}

Status balls_carry(BallSpace *space, Ball *balls, int count, int tolerance)
{
  Status status = BALCUT_OK;
  Carriage carriage[MOST_GROUP];
  space->carriage = carriage;
  for (int b = 0; b < count; b++) {
    carriage[b] = (Carriage){.tolerance = tolerance};
    status = status == BALCUT_OK ? start(space, &balls[b], &carriage[b]) : status;
  }
  if (space->graph->ranks > 1) {
    TRY(status_agree(space->graph->comm, status));
    TRY(carry_in_bands(space, balls, count));
  }
  for (int b = 0; b < count; b++)
    balls[b].count = visits_before(&balls[b], visit_of(balls[b].stop + 1, 0));
done:
  for (int b = 0; b < count; b++)
    pool_free(&carriage[b].pool);
  space->carriage = NULL;
  return status;
}
