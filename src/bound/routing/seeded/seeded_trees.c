#include "bound/routing/seeded/seeded_trees.h"

#include "comm/exchange.h"
#include "graph/breadth_first.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A neighbour becomes a parent of a vertex if it is nearer to the root by more than this share of the length
 * of the edge between them. */
static const float LEAST_PROGRESS = 0.1F;

Status routing_graph_create(const Graph *whole, RoutingGraph *routing_graph)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Local n = whole->owned;
  *routing_graph = (RoutingGraph){.vertices = n, .total = whole->total};
  routing_graph->offset = POOL_ZERO(&routing_graph->pool, int32_t, n + 2);
  routing_graph->arc = POOL_NEW(&routing_graph->pool, RoutingArc, whole->arcs);
  routing_graph->weight = POOL_NEW(&routing_graph->pool, double, whole->arcs / 2);
  routing_graph->mu = POOL_NEW(&routing_graph->pool, double, n);
  routing_graph->place = POOL_NEW(&routing_graph->pool, Local, n);
  Local *vertex = POOL_NEW(&pool, Local, n);
  TRY(pool_check(vertex ? &routing_graph->pool : &pool));
  graph_number_breadth_first(whole, 0, routing_graph->place, vertex);
  int32_t *next = routing_graph->offset + 1;
  for (Local v = 0; v < n; v++) {
    next[v + 1] = next[v] + (int32_t)graph_row_length(whole, vertex[v]);
    routing_graph->mu[v] = whole->measure[vertex[v]] / whole->total;
  }
  for (Local v = 0; v < n; v++)
    for (Arc a = whole->offset[vertex[v]]; a < whole->offset[vertex[v] + 1]; a++) {
      Local u = routing_graph->place[whole->neighbor[a]];
      if (u > v) {
        routing_graph->arc[next[v]++] = (RoutingArc){u, routing_graph->edges};
        routing_graph->arc[next[u]++] = (RoutingArc){v, routing_graph->edges};
        routing_graph->weight[routing_graph->edges++] = graph_weight(whole, a);
      }
    }
done:
  pool_free(&pool);
  return status;
}

Status routing_graph_broadcast(MPI_Comm comm, RoutingGraph *routing_graph)
{
  RoutingGraph sizes = *routing_graph;
  exchange_broadcast(comm, 0, &sizes, sizeof sizes);
  size_t vertices = (size_t)sizes.vertices;
  size_t edges = (size_t)sizes.edges;
  if (!routing_graph->offset) {
    *routing_graph = (RoutingGraph){.vertices = sizes.vertices, .edges = sizes.edges, .total = sizes.total};
    routing_graph->offset = POOL_NEW(&routing_graph->pool, int32_t, vertices + 1);
    routing_graph->arc = POOL_NEW(&routing_graph->pool, RoutingArc, 2 * edges);
    routing_graph->weight = POOL_NEW(&routing_graph->pool, double, edges);
    routing_graph->mu = POOL_NEW(&routing_graph->pool, double, vertices);
  }
  Status status = pool_agree(&routing_graph->pool, comm);
  if (status != BALCUT_OK)
    return status;
  exchange_broadcast(comm, 0, routing_graph->offset, (vertices + 1) * sizeof *routing_graph->offset);
  exchange_broadcast(comm, 0, routing_graph->arc, 2 * edges * sizeof *routing_graph->arc);
  exchange_broadcast(comm, 0, routing_graph->weight, edges * sizeof *routing_graph->weight);
  exchange_broadcast(comm, 0, routing_graph->mu, vertices * sizeof *routing_graph->mu);
  return BALCUT_OK;
}

Status seeded_tree_create(const RoutingGraph *routing_graph, SeededTree *tree)
{
  *tree = (SeededTree){0};
  tree->order = POOL_NEW(&tree->pool, Local, routing_graph->vertices);
  tree->first = POOL_NEW(&tree->pool, int32_t, routing_graph->vertices + 1);
  tree->branch = POOL_NEW(&tree->pool, SeededBranch, routing_graph->edges + 1);
  tree->nearest = POOL_NEW(&tree->pool, int32_t, routing_graph->vertices);
  tree->distance = POOL_NEW(&tree->pool, float, routing_graph->vertices);
  tree->position = POOL_NEW(&tree->pool, Local, routing_graph->vertices);
  tree->carried = POOL_NEW(&tree->pool, double, routing_graph->vertices);
  tree->heap = POOL_NEW(&tree->pool, uint64_t, (int64_t)routing_graph->edges + 3);
  return pool_check(&tree->pool);
}

/* Packs a distance and a vertex into a key that sorts by distance, and then by vertex. */
static uint64_t heap_key(float distance, Local v)
{
  uint32_t bits;
  memcpy(&bits, &distance, sizeof bits);
  return (uint64_t)bits << 32 | (uint32_t)v;
}

static void heap_sift_up(uint64_t *heap, size_t at, uint64_t key)
{
  for (; heap[at / 2] > key; at /= 2)
    heap[at] = heap[at / 2];
  heap[at] = key;
}

/* Removes the least of `count` keys. The hole first sinks to the bottom of the heap, which needs no branch
 * that could be mispredicted. The last key is then put into it and sifted up. */
static void heap_remove_top(uint64_t *heap, size_t count)
{
  size_t at = 1;
  for (size_t child = 2; child < count; child = 2 * at) {
    child += heap[child + 1] < heap[child];
    heap[at] = heap[child];
    at = child;
  }
  heap_sift_up(heap, at, heap[count]);
}

void seeded_tree_grow(const RoutingGraph *routing_graph, const float *length, Local root, SeededTree *tree)
{
  const RoutingArc *restrict arc = routing_graph->arc;
  float *restrict distance = tree->distance;
  uint64_t *restrict heap = tree->heap;
  SeededBranch *restrict branch = tree->branch;
  for (Local v = 0; v < routing_graph->vertices; v++)
    distance[v] = INFINITY;
  distance[root] = 0;
  tree->nearest[root] = -1;
  heap[0] = 0;
  heap[1] = heap_key(0, root);
  Local served = 0;
  int32_t branches = 0;
  for (size_t count = 1; count > 0;) {
    uint64_t key = heap[1];
    Local v = (Local)(uint32_t)key;
    heap_remove_top(heap, count--);
    const float own = distance[v];
    if (key != heap_key(own, v))
      continue;
    const int32_t nearest = tree->nearest[v];
    tree->first[served] = branches;
    tree->order[served++] = v;
    for (int32_t a = routing_graph->offset[v], end = routing_graph->offset[v + 1]; a < end; a++) {
      RoutingArc next = arc[a];
      float step = length[next.edge];
      float other = distance[next.head];
      /* Rounding can lose a short edge in a long distance. So the edge by which the search reached v always
       * leads to a parent, whatever the distances say. */
      float progress = next.edge == nearest ? 1 : (own - other) / step;
      branch[branches].arc = a;
      branch[branches].odds = progress < 1 ? progress * progress : 1;
      branches += progress > LEAST_PROGRESS;
      if (own + step < other) {
        distance[next.head] = own + step;
        tree->nearest[next.head] = next.edge;
        heap_sift_up(heap, ++count, heap_key(own + step, next.head));
      }
    }
  }
  tree->first[served] = branches;
  tree->served = served;
}

void seeded_tree_leave_out(const RoutingGraph *routing_graph, double balance, SeededTree *tree)
{
  double cost = 0;
  double crossing = balance - 1;
  for (Local i = 0; i < tree->served; i++) {
    cost += routing_graph->mu[tree->order[i]] * tree->distance[tree->order[i]];
    crossing += routing_graph->mu[tree->order[i]];
  }
  for (; tree->served > 1; tree->served--) {
    Local v = tree->order[tree->served - 1];
    if (tree->distance[v] * crossing <= cost || crossing <= routing_graph->mu[v])
      break;
    cost -= routing_graph->mu[v] * tree->distance[v];
    crossing -= routing_graph->mu[v];
  }
}

/* Records each served vertex's position in the order, and sums the measure of the other vertices. Returns
 * false if the order is empty or has an invalid or repeated vertex, or if the root has a parent. */
static bool place_vertices(const RoutingGraph *routing_graph, SeededTree *tree, double *left_out)
{
  for (Local v = 0; v < routing_graph->vertices; v++)
    tree->position[v] = LOCAL_MAX;
  for (Local i = 0; i < tree->served; i++) {
    Local v = tree->order[i];
    if (v < 0 || v >= routing_graph->vertices || tree->position[v] != LOCAL_MAX)
      return false;
    tree->position[v] = i;
    tree->carried[i] = routing_graph->mu[v];
  }
  *left_out = 0;
  for (Local v = 0; tree->served < routing_graph->vertices && v < routing_graph->vertices; v++)
    *left_out += tree->position[v] == LOCAL_MAX ? routing_graph->mu[v] : 0;
  return tree->served > 0 && tree->first[1] == tree->first[0];
}

/* Removing an edge splits a tree in two. Any vertex of the tree could serve as its root, so the edge needs to
 * carry only the measure of the lighter part. With several parents, `carried` is the expected measure c of a
 * subtree. Since min(c, whole - c) is concave, its value at that mean is at least its expectation. */
bool seeded_tree_route(const RoutingGraph *routing_graph, SeededTree *tree, double *left_out)
{
  if (!place_vertices(routing_graph, tree, left_out))
    return false;
  const double whole =
      1 - *left_out + 4 * DBL_EPSILON * (routing_graph->vertices + (double)routing_graph->edges);
  for (Local i = tree->served - 1; i > 0; i--) {
    Local v = tree->order[i];
    SeededBranch *first = tree->branch + tree->first[i];
    SeededBranch *end = tree->branch + tree->first[i + 1];
    double sum = 0;
    for (SeededBranch *branch = first; branch < end; branch++) {
      if (branch->arc < routing_graph->offset[v] || branch->arc >= routing_graph->offset[v + 1] ||
          !(branch->odds > 0))
        return false;
      branch->load = branch->odds * routing_graph->weight[routing_graph->arc[branch->arc].edge];
      sum += branch->load;
    }
    if (!(sum > 0 && sum <= DBL_MAX))
      return false;
    double carried = tree->carried[i];
    double lighter = MIN(carried, whole - carried);
    for (SeededBranch *branch = first; branch < end; branch++) {
      Local parent = tree->position[routing_graph->arc[branch->arc].head];
      if (parent >= i)
        return false;
      double chance = branch->load / sum;
      tree->carried[parent] += chance * carried;
      branch->load = chance * lighter;
    }
  }
  return true;
}
