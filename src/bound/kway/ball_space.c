#include "bound/kway/ball_space.h"

#include "comm/exchange.h"

Status ball_space_create(const FunnelGraph *graph, BallSpace *space)
{
  *space = (BallSpace){.graph = graph};
  Pool *pool = &space->pool;
  /* In a pass, each edge shortens a distance at most once, and each ghost gets at most one note. */
  int64_t entries = (int64_t)graph->edges + (graph->span - graph->owned) + 2;
  space->load = POOL_ZERO(pool, int64_t, graph->edges);
  space->open = POOL_NEW(pool, int32_t, graph->span);
  space->closed = POOL_NEW(pool, int32_t, graph->span);
  space->place = POOL_NEW(pool, Local, graph->span);
  space->visit = POOL_NEW(pool, Visit, graph->span);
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

void space_post(BallSpace *space, int rank, Note note)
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

Status space_settle(BallSpace *space, Ball *balls, int count, Pass *pass, bool to_owners)
{
  const FunnelGraph *graph = space->graph;
  Inbox inbox = {0};
  Status status = BALCUT_OK;
  for (int b = 0; b < count && status == BALCUT_OK; b++)
    status = pass(space, &balls[b], b, NULL, 0);
  while (graph->ranks > 1) {
    status = status == BALCUT_OK ? pool_check(&space->pool) : status;
    if (!all_any(graph->comm, space->notes > 0 || status != BALCUT_OK))
      break;
    TRY(deliver(space, status, count, to_owners, &inbox));
    for (int b = 0; b < count && status == BALCUT_OK; b++)
      if (inbox.start[b + 1] > inbox.start[b])
        status = pass(space, &balls[b], b, inbox.note + inbox.start[b], inbox.start[b + 1] - inbox.start[b]);
  }
done:
  pool_free(&inbox.pool);
  return status;
}

int32_t *space_spread_distances(const BallSpace *space, const Ball *ball)
{
  int32_t *distance = ball->outer ? space->closed : space->open;
  for (Local i = 0; ball->outer && i < ball->outer->count; i++)
    distance[visit_vertex(ball->outer->visit[i])] = ball_reach(ball);
  for (Local i = 0; i < ball->count; i++)
    distance[visit_vertex(ball->visit[i])] = visit_distance(ball->visit[i]);
  return distance;
}

void space_clear_distances(const BallSpace *space, const Ball *ball)
{
  for (Local i = 0; ball->outer && i < ball->outer->count; i++)
    space->closed[visit_vertex(ball->outer->visit[i])] = -1;
  for (Local i = 0; !ball->outer && i < ball->count; i++)
    space->open[visit_vertex(ball->visit[i])] = BALL_RADIUS;
}
