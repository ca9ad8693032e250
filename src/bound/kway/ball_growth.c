/* Grows balls by Dijkstra's algorithm. On a distributed graph, each rank tells the others the distances of
 * their ghosts, and searches on from those of its own ghosts that have fallen. */
#include "bound/kway/ball_space.h"

/* The queue gets a bucket for so many arcs of the ball. */
enum { ARCS_PER_BUCKET = 4 };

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

static Status grow(BallSpace *space, Ball *ball, int index, const Note *note, int64_t notes)
{
  const FunnelGraph *graph = space->graph;
  Note seed = {.position = note ? -1 : index_set_find(&graph->name, ball->root)};
  if (!note && seed.position < 0)
    return BALCUT_OK;
  int32_t *distance = space_spread_distances(space, ball);
  queue_start(&space->queue, ball_reach(ball),
              (ball->outer ? ball->outer->inner_arcs : ball->arcs) / ARCS_PER_BUCKET);
  for (int64_t i = 0; i < (note ? notes : 1); i++) {
    Note start = note ? note[i] : seed;
    if (start.distance < distance[start.position]) {
      distance[start.position] = start.distance;
      queue_add(&space->queue, visit_of(start.distance, start.position));
    }
  }
  Local found = search(space, distance);
  for (Local i = 0; graph->address && i < found; i++) {
    Local v = visit_vertex(space->visit[i]);
    if (v >= graph->owned)
      continue;
    for (int64_t at = graph->address_start[v]; at < graph->address_start[v + 1]; at++)
      space_post(space, graph->address[at].rank, (Note){index, graph->address[at].position, distance[v], 0});
  }
  Status status = merge_visits(space, distance, found, ball);
  space_clear_distances(space, ball);
  return status;
}

Status balls_grow(BallSpace *space, Ball *balls, int count)
{
  return space_settle(space, balls, count, grow, false);
}
