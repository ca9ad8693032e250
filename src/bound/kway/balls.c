/* Each step is a pass over a rank's own part of a ball, which leaves notes for other ranks. Passes and
 * exchanges alternate until no notes are left. Distances only fall and masses only rise, and both reach the
 * values that one pass over the whole graph would give.
 *
 * A ball is kept as a list. For a pass it is spread into arrays by vertex, which all balls share. */
#include "bound/kway/balls.h"

#include "comm/exchange.h"

/* The queue gets a bucket for so many arcs of the ball. */
enum { ARCS_PER_BUCKET = 4 };
/* A row is fetched this many vertices before its turn. */
enum { LOOK_AHEAD = 6 };

Status ball_space_create(const FunnelGraph *graph, BallSpace *space)
{
  *space = (BallSpace){.graph = graph};
  Pool *pool = &space->pool;
  Arc longest = 0;
  for (Local v = 0; v < graph->owned; v++)
    longest = MAX(longest, graph->offset[v + 1] - graph->offset[v]);
  /* In a pass, each edge shortens a distance at most once, and each ghost gets at most one note. */
  int64_t entries = (int64_t)graph->edges + (graph->span - graph->owned) + 2;
  space->load = POOL_ZERO(pool, int64_t, graph->edges);
  space->open = POOL_NEW(pool, int32_t, graph->span);
  space->closed = POOL_NEW(pool, int32_t, graph->span);
  space->held = POOL_NEW(pool, int64_t, graph->span);
  space->visit = POOL_NEW(pool, Visit, graph->span);
  space->branch = POOL_NEW(pool, Local, longest + 1);
  space->odds = POOL_NEW(pool, int32_t, longest + 1);
  space->queue = (DistanceQueue){.first = POOL_ZERO(pool, int32_t, QUEUE_BUCKETS),
                                 .next = POOL_NEW(pool, int32_t, entries),
                                 .entry = POOL_NEW(pool, Visit, entries),
                                 .heap = POOL_NEW(pool, Visit, entries)};
  Status status = pool_check(pool);
  if (status != BALCUT_OK)
    return status;
  space->queue.heap[0] = 0;
  for (Local v = 0; v < graph->span; v++) {
    space->open[v] = BALL_RADIUS;
    space->closed[v] = -1;
  }
  return BALCUT_OK;
}

/* Queues a note. If memory runs out, the note is lost and the space's pool records the failure. */
static void post(BallSpace *space, int rank, Note note)
{
  if (space->notes == space->note_room) {
    int64_t room = 2 * space->note_room + 1024;
    space->note = pool_resize_or_keep(&space->pool, space->note, room, sizeof *space->note);
    space->destination = pool_resize_or_keep(&space->pool, space->destination, room, sizeof(int));
    if (pool_check(&space->pool) != BALCUT_OK)
      return;
    space->note_room = room;
  }
  space->destination[space->notes] = rank;
  space->note[space->notes++] = note;
}

/* The notes that have arrived, by ball, with `position` replaced by this rank's number of the vertex. */
typedef struct {
  Note *note;
  int64_t *start;
  Pool pool;
} Inbox;

/* Collective. Sends the queued notes, and fills the inbox for `balls` balls. `to_owners` says that the notes
 * go from ghosts to owners, and not the other way. Fails on all ranks if `passes`, this rank's status so far,
 * is a failure on any. */
static Status deliver(BallSpace *space, Status passes, int balls, bool to_owners, Inbox *inbox)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const FunnelGraph *graph = space->graph;
  pool_free(&inbox->pool);
  Note *sorted = POOL_NEW(&pool, Note, space->notes);
  int64_t *start = POOL_ZERO(&pool, int64_t, graph->ranks + 2);
  TRY(status_agree(graph->comm, pool_check(&pool) == BALCUT_OK ? passes : BALCUT_FAILED));
  for (int64_t i = 0; i < space->notes; i++)
    start[space->destination[i] + 2]++;
  for (int r = 0; r < graph->ranks; r++)
    start[r + 2] += start[r + 1];
  for (int64_t i = 0; i < space->notes; i++)
    sorted[start[space->destination[i] + 1]++] = space->note[i];
  Received received;
  TRY(exchange_items(graph->comm, sorted, start, sizeof *sorted, &pool, &received));
  pool_release(&pool, sorted);
  inbox->note = POOL_NEW(&inbox->pool, Note, received.count);
  inbox->start = POOL_ZERO(&inbox->pool, int64_t, balls + 2);
  TRY(pool_agree(&inbox->pool, graph->comm));
  const Note *arrived = received.items;
  for (int64_t i = 0; i < received.count; i++)
    inbox->start[arrived[i].ball + 2]++;
  for (int b = 0; b < balls; b++)
    inbox->start[b + 2] += inbox->start[b + 1];
  for (int r = 0; r < graph->ranks; r++)
    for (int64_t i = received.start[r]; i < received.start[r + 1]; i++) {
      Note note = arrived[i];
      note.position = to_owners ? graph->border[graph->border_start[r] + note.position]
                                : (Local)(graph->owned + graph->ghost_start[r] + note.position);
      inbox->note[inbox->start[note.ball + 1]++] = note;
    }
done:
  space->notes = 0;
  pool_free(&pool);
  return status;
}

/* One pass over a ball, which is number `index` of its group. The first pass has NULL for its notes. */
typedef Status Pass(BallSpace *space, Ball *ball, int index, const Note *note, int64_t notes, int tolerance);

/* Collective. Runs passes over the balls until no notes are left. */
static Status settle(BallSpace *space, Ball *balls, int count, Pass *pass, bool to_owners, int tolerance)
{
  const FunnelGraph *graph = space->graph;
  Inbox inbox = {0};
  Status status = BALCUT_OK;
  for (int b = 0; b < count && status == BALCUT_OK; b++)
    status = pass(space, &balls[b], b, NULL, 0, tolerance);
  while (graph->ranks > 1) {
    status = status == BALCUT_OK ? pool_check(&space->pool) : status;
    if (!all_any(graph->comm, space->notes > 0 || status != BALCUT_OK))
      break;
    TRY(deliver(space, status, count, to_owners, &inbox));
    for (int b = 0; b < count && status == BALCUT_OK; b++)
      if (inbox.start[b + 1] > inbox.start[b])
        status = pass(space, &balls[b], b, inbox.note + inbox.start[b], inbox.start[b + 1] - inbox.start[b],
                      tolerance);
  }
done:
  pool_free(&inbox.pool);
  return status;
}

/* Returns a distance that no vertex of the ball has. Two vertices of an outer ball are joined through its
 * root. */
static int32_t reach_of(const Ball *ball)
{
  return ball->outer ? 2 * ball->outer->stop + 1 : BALL_RADIUS;
}

/* Writes the ball's distances into the array by vertex that suits it, and returns that array. */
static int32_t *spread_distances(const BallSpace *space, const Ball *ball)
{
  int32_t *distance = ball->outer ? space->closed : space->open;
  for (Local i = 0; ball->outer && i < ball->outer->count; i++)
    distance[visit_vertex(ball->outer->visit[i])] = reach_of(ball);
  for (Local i = 0; i < ball->count; i++)
    distance[visit_vertex(ball->visit[i])] = visit_distance(ball->visit[i]);
  return distance;
}

static void clear_distances(const BallSpace *space, const Ball *ball)
{
  for (Local i = 0; ball->outer && i < ball->outer->count; i++)
    space->closed[visit_vertex(ball->outer->visit[i])] = -1;
  for (Local i = 0; !ball->outer && i < ball->count; i++)
    space->open[visit_vertex(ball->visit[i])] = BALL_RADIUS;
}

/* Dijkstra's algorithm from the entries in the queue. Lists the vertices whose distance has fallen in
 * space->visit, by rising distance, and returns their number. */
static Local search(BallSpace *space, int32_t *restrict distance)
{
  const FunnelGraph *graph = space->graph;
  const FunnelArc *restrict arc = graph->arc;
  DistanceQueue queue = space->queue;
  Local count = 0;
  for (Visit visit; queue_take(&queue, distance, &visit);) {
    Local v = visit_vertex(visit);
    space->visit[count++] = visit;
    for (Arc a = graph->offset[v], end = graph->offset[v + 1]; a < end; a++) {
      int32_t reached = visit_distance(visit) + arc[a].length;
      if (reached < distance[arc[a].head]) {
        distance[arc[a].head] = reached;
        __builtin_prefetch(arc + graph->offset[arc[a].head]);
        __builtin_prefetch(arc + graph->offset[arc[a].head + 1] - 1);
        queue_add(&queue, visit_of(reached, arc[a].head));
      }
    }
  }
  space->queue = queue;
  return count;
}

/* Merges `found` new visits into the ball's list, and drops the visits that they replace. */
static Status merge_visits(const BallSpace *space, const int32_t *distance, Local found, Ball *ball)
{
  Local kept = 0;
  for (Local i = 0; i < ball->count; i++) {
    ball->visit[kept] = ball->visit[i];
    kept += distance[visit_vertex(ball->visit[i])] == visit_distance(ball->visit[i]);
  }
  ball->count = kept;
  Visit *visit = POOL_RESIZE(&ball->pool, ball->visit, Visit, kept + found);
  if (!visit)
    return pool_check(&ball->pool);
  ball->visit = visit;
  ball->count = kept + found;
  for (Local at = ball->count; found > 0;)
    visit[--at] =
        kept > 0 && visit[kept - 1] > space->visit[found - 1] ? visit[--kept] : space->visit[--found];
  return BALCUT_OK;
}

static Status grow(BallSpace *space, Ball *ball, int index, const Note *note, int64_t notes, int tolerance)
{
  (void)tolerance;
  const FunnelGraph *graph = space->graph;
  Note seed = {.position = note ? -1 : index_set_find(&graph->name, ball->root)};
  if (!note && seed.position < 0)
    return BALCUT_OK;
  int32_t *distance = spread_distances(space, ball);
  queue_start(&space->queue, reach_of(ball),
              (ball->outer ? ball->outer->inner_arcs : ball->arcs) / ARCS_PER_BUCKET);
  for (int64_t i = 0; i < (note ? notes : 1); i++) {
    Note start = note ? note[i] : seed;
    if (start.value < distance[start.position]) {
      distance[start.position] = (int32_t)start.value;
      queue_add(&space->queue, visit_of((int32_t)start.value, start.position));
    }
  }
  Local found = search(space, distance);
  for (Local i = 0; graph->address && i < found; i++) {
    Local v = visit_vertex(space->visit[i]);
    if (v >= graph->owned)
      continue;
    for (int64_t at = graph->address_start[v]; at < graph->address_start[v + 1]; at++)
      post(space, graph->address[at].rank, (Note){index, graph->address[at].position, distance[v]});
  }
  Status status = merge_visits(space, distance, found, ball);
  clear_distances(space, ball);
  return status;
}

Status balls_grow(BallSpace *space, Ball *balls, int count)
{
  return settle(space, balls, count, grow, false, 0);
}

/* Returns the load that a flow adds to its edge, rounded up. */
static inline int64_t load_of(const Ball *ball, int64_t flow)
{
  return (int64_t)((double)MIN(flow, ball->cap) * ball->share) + (flow > 0);
}

/* Passes on the mass of a vertex, of which `sent` has been passed on before. The flow to a parent is its odds
 * times the mass over the sum of all odds, rounded up. The last edge of a shortest path has no detour, so
 * there is always a parent. */
static inline void pass_on(BallSpace *space, const Ball *ball, const int32_t *restrict distance, Visit visit,
                           int64_t sent, int tolerance)
{
  const FunnelGraph *graph = space->graph;
  Local v = visit_vertex(visit);
  const FunnelArc *restrict arc = graph->arc + graph->offset[v];
  const int32_t *restrict edge = graph->edge + graph->offset[v];
  Local *restrict branch = space->branch;
  int32_t *restrict odds = space->odds;
  uint32_t own = (uint32_t)visit_distance(visit);
  Local parents = 0;
  for (Local a = 0, degree = (Local)(graph->offset[v + 1] - graph->offset[v]); a < degree; a++) {
    branch[parents] = a;
    /* As an unsigned number, the distance of a barred vertex is too great. */
    parents += (uint32_t)distance[arc[a].head] < own;
  }
  int64_t sum = 0;
  for (Local p = 0; p < parents; p++) {
    FunnelArc up = arc[branch[p]];
    /* The quotient of numbers this small rounds down correctly in floating point. */
    int32_t detour =
        (int32_t)((double)(distance[up.head] + up.length - (int32_t)own) * DETOUR_UNITS / up.length);
    odds[p] = MAX(tolerance - detour, 0);
    sum += odds[p];
  }
  // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): there is always a parent
  int64_t unit = (space->held[v] + sum - 1) / sum;
  int64_t former = sent > 0 ? (sent + sum - 1) / sum : 0;
  for (Local p = 0; p < parents; p++) {
    space->held[arc[branch[p]].head] += (unit - former) * odds[p];
    space->load[edge[branch[p]]] += load_of(ball, unit * odds[p]) - load_of(ball, former * odds[p]);
  }
}

/* Writes the mass that each vertex of the ball holds into space->held. */
static void spread_masses(BallSpace *space, const Ball *ball, bool is_first)
{
  const FunnelGraph *graph = space->graph;
  const Ball *source = is_first ? ball->outer : ball;
  for (Local i = 0; source && i < source->count; i++)
    space->held[visit_vertex(source->visit[i])] = source->held[i];
  for (Local i = 0; !source && i < ball->count; i++) {
    Local v = visit_vertex(ball->visit[i]);
    space->held[v] = v < graph->owned ? graph->mass[v] : 0;
  }
}

PREFETCHER prefetch_row(const FunnelGraph *graph, Local later, Local soon)
{
  __builtin_prefetch(graph->offset + later);
  __builtin_prefetch(graph->arc + graph->offset[soon]);
  __builtin_prefetch(graph->arc + graph->offset[soon + 1] - 1);
  __builtin_prefetch(graph->edge + graph->offset[soon]);
}

static Status carry(BallSpace *space, Ball *ball, int index, const Note *note, int64_t notes, int tolerance)
{
  const FunnelGraph *graph = space->graph;
  if (!note)
    ball->held = POOL_ZERO(&ball->pool, int64_t, ball->count);
  if (!ball->held)
    return pool_check(&ball->pool);
  const int32_t *distance = spread_distances(space, ball);
  spread_masses(space, ball, !note);
  for (int64_t i = 0; i < notes; i++)
    space->held[note[i].position] += note[i].value;
  /* Parents are nearer than their children, so each vertex has its mass before its turn comes. */
  for (Local i = ball->count - 1; i >= 0; i--) {
    Visit visit = ball->visit[i];
    Local v = visit_vertex(visit);
    if (i >= 2 * LOOK_AHEAD)
      prefetch_row(graph, visit_vertex(ball->visit[i - 2 * LOOK_AHEAD]),
                   visit_vertex(ball->visit[i - LOOK_AHEAD]));
    if (space->held[v] == ball->held[i])
      continue;
    if (v >= graph->owned) {
      int owner = range_owner(graph->ghost_start, graph->ranks, v - graph->owned);
      post(space, owner,
           (Note){index, (Local)(v - graph->owned - graph->ghost_start[owner]), space->held[v]});
      continue;
    }
    if (visit_distance(visit) > ball->stop)
      pass_on(space, ball, distance, visit, ball->held[i], tolerance);
    ball->held[i] = space->held[v];
  }
  clear_distances(space, ball);
  return BALCUT_OK;
}

Status balls_carry(BallSpace *space, Ball *balls, int count, int tolerance)
{
  Status status = settle(space, balls, count, carry, true, tolerance);
  for (int b = 0; b < count && status == BALCUT_OK; b++) {
    Ball *ball = &balls[b];
    Local inner = 0;
    while (inner < ball->count && visit_distance(ball->visit[inner]) <= ball->stop)
      inner++;
    ball->count = inner;
  }
  return status;
}
