/* Solves the flow oracle's linear program by the method of multipliers (an augmented Lagrangian), generating
 * paths as they are needed.
 *
 * The distance between two points is their squared Euclidean distance divided by four, so opposite points are
 * at distance 1. The length of an edge is the distance between its ends plus a price, which rises while the
 * edge is overloaded. The profit of a path is the distance between its ends minus its length. Each pass has
 * these steps:
 *
 * 1. Run Dijkstra's algorithm from the ends of uncut edges, and store the profitable paths and odd cycles
 *    that it finds.
 * 2. Go over the stored paths several times, and change the flow on each in proportion to its profit. Update
 *    the prices in between.
 * 3. Drop the paths that no longer carry flow. */
#include "maxcut/uncut/uncut_flow.h"

#include "base/heap.h"
#include "base/random.h"
#include "base/sort.h"

#include <math.h>

/* An edge's price rises by this if its load exceeds its capacity by 100%. */
static const double PENALTY = 0.1;
/* The points will move in response to a new flow. To anticipate that, an edge's length rises by this for each
 * whole capacity of load that was added since the points were given. */
static const double RESPONSE = 1.5;
/* No new path joins points that are nearer than this. Such flow would exploit the distortion of an embedding
 * that has only sixteen dimensions. */
static const double FAR = 0.75;
/* The searches add this to the length of each edge, so that they find paths with few edges first. */
static const double HOP_BIAS = 0.01;
static const double BIAS_HALF_LIFE = 4; /* the bias has halved after this many passes */
static const double LEAST_PROFIT = 2e-3;
/* A path without flow is dropped once its mean flow is below this share of the capacity of its edges (their
 * harmonic mean). */
static const double FORGOTTEN = 1e-3;
/* Each pass adjusts every path ADJUSTMENTS times. One search adds at most MOST_FINDS new paths. */
enum { ADJUSTMENTS = 10, MOST_FINDS = 4 };

struct EdgeState {
  double load;
  double former_load; /* the load at the time when the points were last given */
  double inverse_capacity;
  double end_distance; /* the distance between the points at its ends */
  double price;
  double mean_load;
};

/* An arc of the doubled graph that leaves node 2v. Node 2v is vertex v, and node 2v + 1 is its mirror
 * image. */
struct DoubledArc {
  Local node; /* the node at which it ends */
  int32_t edge;
};

struct OddFlowPath {
  int64_t first; /* the index in flow->path_edge of its first edge */
  int32_t path_edges;
  Local start; /* a vertex of the graph */
  Local end;   /* a node of the doubled graph */
  double amount;
  double mean; /* the weighted mean of `amount` over the calls of odd_flow_improve() */
  double end_distance;
  double inverse_capacity; /* the sum of 1 / capacity over its edges */
};

typedef struct {
  OddFlow *flow;
  const OddFlowGoal *goal;
  double response;
  float *length;  /* by edge */
  IndexSet known; /* the hashes of the stored paths */
  double moved;   /* flow added or removed in this pass */

  Heap heap;
  Local *position;
  struct SearchLabel {
    float length;
    int32_t edge; /* the edge to its parent in the search tree */
    int32_t hops;
    bool mirrored;
  } * label;
  Local *reached;
  Local reaches;
  int32_t *traced; /* the edges of the path that is being traced */
} PathSearch;

enum {
  BYTES_PER_PATH = 2 * sizeof(struct OddFlowPath) + DEMANDS_BYTES_PER_EDGE,
  BYTES_PER_PATH_EDGE = 4 * sizeof(int32_t)
};

double odd_flow_bytes(const Graph *graph)
{
  double edge = sizeof(struct EdgeState) + 2 * sizeof(struct DoubledArc);
  double vertex = sizeof(Entry) + sizeof(struct SearchLabel) + 6 * sizeof(Local);
  return edge * (double)graph->arcs / 2 + vertex * (double)graph->vertices;
}

Status odd_flow_create(const SignedEdgeList *edge_list, double most_bytes, OddFlow *flow)
{
  *flow = (OddFlow){.edge_list = edge_list, .most_bytes = most_bytes};
  flow->state = POOL_NEW(&flow->pool, struct EdgeState, edge_list->count);
  flow->arc = POOL_NEW(&flow->pool, struct DoubledArc, 2 * (int64_t)edge_list->count);
  flow->offset = POOL_ZERO(&flow->pool, int32_t, edge_list->vertices + 2);
  Status status = pool_check(&flow->pool);
  if (status != BALCUT_OK)
    return status;
  int32_t *next = flow->offset + 1;
  for (const SignedEdge *edge = edge_list->edge; edge < edge_list->edge + edge_list->count; edge++) {
    next[edge->tail + 1]++;
    next[edge->head + 1]++;
  }
  for (Local v = 1; v < edge_list->vertices; v++)
    next[v] += next[v - 1];
  for (int32_t e = 0; e < edge_list->count; e++) {
    SignedEdge edge = edge_list->edge[e];
    flow->arc[next[edge.tail]++] = (struct DoubledArc){2 * edge.head + (edge.weight > 0), e};
    flow->arc[next[edge.head]++] = (struct DoubledArc){2 * edge.tail + (edge.weight > 0), e};
  }
  odd_flow_clear(flow);
  return BALCUT_OK;
}

void odd_flow_clear(OddFlow *flow)
{
  flow->path_count = flow->path_edges = 0;
  for (int32_t e = 0; e < flow->edge_list->count; e++)
    flow->state[e] = (struct EdgeState){
        .inverse_capacity = 1 / MAX(fabs(flow->edge_list->edge[e].weight), GRAPH_LEAST_AMOUNT)};
}

/* The distance between vertex v and a node of the doubled graph. */
static double distance(const Point *point, Local v, Local node)
{
  if (!point || v == node / 2)
    return node == 2 * v + 1;
  double end_distance = point_distance2(&point[v], &point[node / 2]) / 4;
  return node % 2 ? 1 - end_distance : end_distance;
}

static double price_of(const struct EdgeState *state)
{
  double price = state->price + PENALTY * (state->load * state->inverse_capacity - 1);
  return MAX(price, 0);
}

static double length_of(const struct EdgeState *state, double response)
{
  double end_distance =
      state->end_distance + response * (state->load - state->former_load) * state->inverse_capacity;
  return MAX(end_distance, 0) + price_of(state);
}

double odd_flow_length(const OddFlow *flow, int32_t edge)
{
  return length_of(&flow->state[edge], 0);
}

static double profit_of(const PathSearch *search, const struct OddFlowPath *path, const int32_t *path_edge)
{
  double profit = path->end_distance;
  for (int32_t i = 0; i < path->path_edges; i++)
    profit -= search->length[path_edge[i]];
  return profit;
}

/* Changes a path's flow by the amount that would bring its profit to 0 if all its edges were saturated, so
 * the step never overshoots. The flow stays nonnegative. */
static void adjust(PathSearch *search, struct OddFlowPath *path)
{
  OddFlow *flow = search->flow;
  const int32_t *path_edge = flow->path_edge + path->first;
  double change =
      profit_of(search, path, path_edge) / ((PENALTY + search->response) * path->inverse_capacity);
  change = MAX(change, -path->amount);
  path->amount += change;
  search->moved += fabs(change);
  for (int32_t i = 0; change != 0 && i < path->path_edges; i++) {
    flow->state[path_edge[i]].load += change;
    search->length[path_edge[i]] = (float)length_of(&flow->state[path_edge[i]], search->response);
  }
  flow->work += path->path_edges;
}

/* Adds the hash of the path's set of edges to `known`, and returns whether it was new there. */
static bool is_new(PathSearch *search, const struct OddFlowPath *path, const int32_t *path_edge)
{
  uint64_t hash = 0;
  for (int32_t i = 0; i < path->path_edges; i++)
    hash += random_mix((uint64_t)path_edge[i] + 1);
  Local before = search->known.count;
  index_set_add(&search->known, (Global)(hash >> 1));
  return search->known.count > before;
}

/* Makes room for one more path with this many edges. Returns false at the memory cap, or if allocation
 * fails. */
static bool make_room(OddFlow *flow, int32_t path_edges)
{
  if ((double)flow->path_count * BYTES_PER_PATH + (double)flow->path_edges * BYTES_PER_PATH_EDGE >
      flow->most_bytes)
    return false;
  if (flow->path_count == flow->path_room && pool_check(&flow->pool) == BALCUT_OK) {
    flow->path_room = 2 * flow->path_count + 1;
    struct OddFlowPath *path = POOL_RESIZE(&flow->pool, flow->path, struct OddFlowPath, flow->path_room);
    flow->path = path ? path : flow->path;
  }
  if (flow->path_edges + path_edges > flow->path_edge_room && pool_check(&flow->pool) == BALCUT_OK) {
    flow->path_edge_room = 2 * (flow->path_edges + path_edges);
    int32_t *path_edge = POOL_RESIZE(&flow->pool, flow->path_edge, int32_t, flow->path_edge_room);
    flow->path_edge = path_edge ? path_edge : flow->path_edge;
  }
  return pool_check(&flow->pool) == BALCUT_OK;
}

/* Stores the traced path and gives it flow, if it is profitable, new and fits into memory. Returns whether it
 * was stored. */
static bool offer(PathSearch *search, struct OddFlowPath path)
{
  OddFlow *flow = search->flow;
  flow->work += path.path_edges;
  path.end_distance = distance(search->goal->point, path.start, path.end);
  if (profit_of(search, &path, search->traced) < LEAST_PROFIT || !is_new(search, &path, search->traced) ||
      !make_room(flow, path.path_edges))
    return false;
  path.first = flow->path_edges;
  for (int32_t i = 0; i < path.path_edges; i++) {
    flow->path_edge[flow->path_edges++] = search->traced[i];
    path.inverse_capacity += flow->state[search->traced[i]].inverse_capacity;
  }
  flow->path[flow->path_count] = path;
  adjust(search, &flow->path[flow->path_count++]);
  return true;
}

static Local other_end(const SignedEdgeList *edge_list, int32_t edge, Local v)
{
  return edge_list->edge[edge].tail ^ edge_list->edge[edge].head ^ v;
}

/* Offers the path in the search tree from v to the root. */
static bool offer_path(PathSearch *search, Local v, Local root)
{
  struct OddFlowPath path = {.start = v, .end = 2 * root + search->label[v].mirrored};
  for (; v != root; v = other_end(search->flow->edge_list, search->label[v].edge, v))
    search->traced[path.path_edges++] = search->label[v].edge;
  return offer(search, path);
}

/* Offers the cycle that `edge` closes in the search tree. It runs from u up to the lowest common ancestor of
 * u and v, down to v, and back to u along `edge`. */
static bool offer_cycle(PathSearch *search, Local u, Local v, int32_t edge)
{
  const SignedEdgeList *edge_list = search->flow->edge_list;
  const struct SearchLabel *label = search->label;
  struct OddFlowPath path = {.start = u, .end = 2 * u + 1};
  int32_t *down = search->traced + edge_list->vertices;
  int32_t downs = 0;
  while (u != v)
    if (label[u].hops >= label[v].hops) {
      search->traced[path.path_edges++] = label[u].edge;
      u = other_end(edge_list, label[u].edge, u);
    } else {
      down[downs++] = label[v].edge;
      v = other_end(edge_list, label[v].edge, v);
    }
  while (downs > 0)
    search->traced[path.path_edges++] = down[--downs];
  search->traced[path.path_edges++] = edge;
  return offer(search, path);
}

/* Gives v this label and puts it into the heap, unless it already has a shorter one. */
static void reach(PathSearch *search, Local v, struct SearchLabel label, double bias)
{
  float key = -(float)(label.length + bias * label.hops);
  if (search->position[v] == OUTSIDE)
    search->reached[search->reaches++] = v;
  else if (key <= search->heap.entry[search->position[v]].key)
    return;
  search->label[v] = label;
  heap_set(&search->heap, search->position, (Entry){key, v});
}

/* Runs Dijkstra's algorithm from the root, and offers the profitable paths and odd cycles that it meets. By
 * symmetry it also stands for the search from the root's mirror image, so it need only reach half of the
 * distance 1 between the two. */
static void search_from(PathSearch *search, Local root, double bias)
{
  OddFlow *flow = search->flow;
  int finds = 0;
  reach(search, root, (struct SearchLabel){0}, bias);
  while (search->heap.count > 0 && finds < MOST_FINDS) {
    Local u = heap_take(&search->heap, search->position);
    struct SearchLabel here = search->label[u];
    double end_distance = here.hops > 1 ? distance(search->goal->point, root, 2 * u + here.mirrored) : 0;
    if (end_distance >= FAR && end_distance - here.length > LEAST_PROFIT)
      finds += offer_path(search, u, root);
    flow->work += flow->offset[u + 1] - flow->offset[u];
    for (int32_t a = flow->offset[u]; a < flow->offset[u + 1] && finds < MOST_FINDS; a++) {
      struct DoubledArc arc = flow->arc[a];
      Local v = arc.node / 2;
      bool mirrored = here.mirrored != arc.node % 2;
      bool settled = search->position[v] == LOCKED;
      if (settled && search->label[v].mirrored == mirrored)
        continue;
      float length = here.length + search->length[arc.edge];
      if (settled && length + search->label[v].length < 1 - LEAST_PROFIT)
        finds += offer_cycle(search, u, v, arc.edge);
      else if (!settled && length < (1 - LEAST_PROFIT) / 2)
        reach(search, v, (struct SearchLabel){length, arc.edge, here.hops + 1, mirrored}, bias);
    }
  }
  search->heap.count = 0;
  while (search->reaches > 0)
    search->position[search->reached[--search->reaches]] = OUTSIDE;
}

/* Returns whether a search should start at u. That is so if u has an uncut edge to a vertex with a higher
 * number, and the edge is short enough to lie on a profitable odd cycle. */
static bool is_root(const PathSearch *search, Local u)
{
  const OddFlow *flow = search->flow;
  const Side *side = search->goal->side;
  for (int32_t a = flow->offset[u]; a < flow->offset[u + 1]; a++) {
    struct DoubledArc arc = flow->arc[a];
    if (arc.node / 2 > u && (side[u] ^ side[arc.node / 2]) != arc.node % 2 &&
        search->length[arc.edge] < 1 - LEAST_PROFIT)
      return true;
  }
  return false;
}

/* Drops the paths that have no flow and a negligible mean, rebuilds `known`, and returns the total flow. */
static double drop_unused_paths(PathSearch *search)
{
  OddFlow *flow = search->flow;
  int64_t path_count = flow->path_count;
  double total = 0;
  pool_free(&search->known.pool);
  search->known = (IndexSet){0};
  flow->path_count = flow->path_edges = 0;
  for (int64_t r = 0; r < path_count; r++) {
    struct OddFlowPath path = flow->path[r];
    if (path.amount <= 0 && path.mean * path.inverse_capacity <= FORGOTTEN * path.path_edges)
      continue;
    memmove(flow->path_edge + flow->path_edges, flow->path_edge + path.first,
            (size_t)path.path_edges * sizeof *flow->path_edge);
    path.first = flow->path_edges;
    is_new(search, &path, flow->path_edge + path.first);
    flow->path_edges += path.path_edges;
    flow->path[flow->path_count++] = path;
    total += path.amount;
  }
  return total;
}

static void measure_lengths(PathSearch *search)
{
  for (int32_t e = 0; e < search->flow->edge_list->count; e++)
    search->length[e] = (float)length_of(&search->flow->state[e], search->response);
}

/* Step 2. Adjusts all paths, alternately forwards and backwards, and updates the prices after every second
 * time. */
static void adjust_all_paths(PathSearch *search)
{
  OddFlow *flow = search->flow;
  for (int i = 0; i < ADJUSTMENTS; i++) {
    for (int64_t r = 0; r < flow->path_count; r++)
      adjust(search, &flow->path[i % 2 ? flow->path_count - 1 - r : r]);
    if (i % 2 == 0)
      continue;
    for (int32_t e = 0; e < flow->edge_list->count; e++)
      flow->state[e].price = price_of(&flow->state[e]);
    measure_lengths(search);
  }
  flow->work += flow->edge_list->count;
}

static void update_means(OddFlow *flow, double weight)
{
  for (int32_t e = 0; e < flow->edge_list->count; e++)
    flow->state[e].mean_load = 0;
  for (struct OddFlowPath *path = flow->path; path - flow->path < flow->path_count; path++) {
    path->mean += weight * (path->amount - path->mean);
    for (int32_t i = 0; i < path->path_edges; i++)
      flow->state[flow->path_edge[path->first + i]].mean_load += path->mean;
  }
}

/* Recomputes the distances between the ends of all edges and paths, for new points. */
static void place_points(OddFlow *flow, const Point *point)
{
  for (int32_t e = 0; e < flow->edge_list->count; e++) {
    SignedEdge edge = flow->edge_list->edge[e];
    struct EdgeState *state = &flow->state[e];
    double end_distance = distance(point, edge.tail, 2 * edge.head + (edge.weight > 0));
    /* The price of a saturated edge absorbs the change in distance, so that the edge keeps its length, as
     * long as the price stays nonnegative. */
    state->price = state->price > 0 ? MAX(state->price + state->end_distance - end_distance, 0) : 0;
    state->end_distance = end_distance;
    state->former_load = state->load;
  }
  for (int64_t r = 0; r < flow->path_count; r++)
    flow->path[r].end_distance = distance(point, flow->path[r].start, flow->path[r].end);
}

Status odd_flow_improve(OddFlow *flow, const OddFlowGoal *goal)
{
  enum { ROOTS_PER_CLOCK_READ = 64 };
  Status status = BALCUT_OK;
  Pool pool = {0};
  Local vertices = flow->edge_list->vertices;
  PathSearch search = {.flow = flow,
                       .goal = goal,
                       .response = goal->point ? RESPONSE : 0,
                       .length = POOL_NEW(&pool, float, flow->edge_list->count),
                       .heap.entry = POOL_NEW(&pool, Entry, vertices + 1),
                       .position = POOL_NEW(&pool, Local, vertices),
                       .label = POOL_NEW(&pool, struct SearchLabel, vertices),
                       .reached = POOL_NEW(&pool, Local, vertices),
                       .traced = POOL_NEW(&pool, int32_t, 2 * (int64_t)vertices)};
  Local *order = POOL_NEW(&pool, Local, vertices);
  TRY(pool_check(&pool));
  for (Local v = 0; v < vertices; v++)
    search.position[v] = OUTSIDE;
  place_points(flow, goal->point);
  measure_lengths(&search);
  drop_unused_paths(&search);
  bool over = false;
  for (int pass = 0; pass < goal->passes && !over; pass++) {
    search.moved = 0;
    random_permutation(random_at(goal->seed, (uint64_t)pass), vertices, order);
    for (Local i = 0; i < vertices && !over; i++) {
      if (is_root(&search, order[i]))
        search_from(&search, order[i], HOP_BIAS / (1 + pass / BIAS_HALF_LIFE));
      over =
          flow->work >= goal->work || (i % ROOTS_PER_CLOCK_READ == 0 && deadline_passed_here(goal->deadline));
    }
    TRY(pool_check(&flow->pool));
    TRY(pool_check(&search.known.pool));
    adjust_all_paths(&search);
    double total = drop_unused_paths(&search);
    over |= search.moved <= goal->settled * total;
  }
  update_means(flow, goal->weight);
done:
  pool_free(&search.known.pool);
  pool_free(&pool);
  return status;
}

Status odd_flow_export(const OddFlow *flow, bool mean, UncutPaths *paths)
{
  pool_free(&paths->pool);
  *paths = (UncutPaths){0};
  paths->end = POOL_NEW(&paths->pool, int64_t, flow->path_count);
  paths->amount = POOL_NEW(&paths->pool, double, flow->path_count);
  paths->vertex = POOL_NEW(&paths->pool, Local, flow->path_count + flow->path_edges);
  Status status = pool_check(&paths->pool);
  for (int64_t r = 0; status == BALCUT_OK && r < flow->path_count; r++) {
    const struct OddFlowPath *path = &flow->path[r];
    double amount = mean ? path->mean : path->amount;
    if (amount <= 0)
      continue;
    double congestion = 1;
    Local v = paths->vertex[paths->length++] = path->start;
    for (const int32_t *path_edge = flow->path_edge + path->first;
         path_edge < flow->path_edge + path->first + path->path_edges; path_edge++) {
      const struct EdgeState *state = &flow->state[*path_edge];
      congestion = MAX(congestion, (mean ? state->mean_load : state->load) * state->inverse_capacity);
      v = paths->vertex[paths->length++] = other_end(flow->edge_list, *path_edge, v);
    }
    paths->amount[paths->count] = amount / congestion;
    paths->end[paths->count++] = paths->length;
  }
  return status;
}
