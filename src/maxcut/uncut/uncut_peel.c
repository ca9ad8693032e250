/* Rounds unit vectors to a cut by peeling symmetric sets off the doubled graph (see uncut_flow.h).
 *
 * Each level splits the remaining nodes into a set S, its mirror image -S, and a rest R, such that S and -S
 * hold a constant share of the volume. The next level continues with R. A level has these steps:
 *
 * 1. Project the remaining points onto a random direction, which is the same for all levels.
 * 2. Give the nodes that lie farthest along it a supply in proportion to their volume, and their mirror
 *    images an equal demand. The nodes of earlier levels stay in the network, with infinite supplies and
 *    demands.
 * 3. Compute a maximum flow, and let S be the smallest source side of a minimum cut. By symmetry, S never
 *    contains both a node and its mirror image.
 * 4. If S is too small, double the supplies and repeat step 3.
 *
 * Reference: S. Arora and S. Kale, "A combinatorial, primal-dual approach to semidefinite programs", 39th ACM
 * Symposium on Theory of Computing (STOC), 2007, Lemma 9. */
#include "maxcut/uncut/uncut_peel.h"

#include "base/random.h"
#include "base/sort.h"
#include "flow/maxflow.h"

#include <math.h>

/* Shares of the remaining volume: the part that gets a supply, and the part that a level must peel off. */
static const double FAR_SHARE = 0.3;
static const double PEELED_SHARE = 0.15;
/* A node's first supply is, on average, this share of its degree. */
static const double FIRST_SUPPLY = 0.05;
/* After MOST_DOUBLINGS tries the supplies become infinite, which ends the level whatever the range of the
 * weights. */
enum { MOST_DOUBLINGS = 10, UNDECIDED = -1 };

typedef struct {
  const SignedEdgeList *edge_list;
  const Point *point;
  double *volume; /* by vertex */
  double *degree;
  FlowEdge *edge;
  Network network;
  uint8_t *region; /* by node */
  Keyed *order;
  Side *side;
} Peeler;

double uncut_peel_bytes(const Graph *graph)
{
  double vertex = 2 * (NETWORK_BYTES_PER_VERTEX + sizeof(Keyed) + sizeof(double) + 1);
  return NETWORK_BYTES_PER_EDGE * (double)graph->arcs + vertex * (double)graph->vertices;
}

/* Builds the edges of the doubled graph, and the volume of each vertex. That is the sum of weight times dual
 * length over its edges, scaled to the same total as the degrees, plus its degree. The added degree takes the
 * place of the paper's rule that every vertex gets at least the mean volume. */
static void measure_volumes(Peeler *peeler, const OddFlow *flow)
{
  const SignedEdgeList *edge_list = peeler->edge_list;
  double volume = 0;
  double capacity = 0;
  for (int32_t e = 0; e < edge_list->count; e++) {
    SignedEdge edge = edge_list->edge[e];
    double weight = fabs(edge.weight);
    double length = MIN(odd_flow_length(flow, e), 1);
    for (int mirrored = 0; mirrored < 2; mirrored++) {
      peeler->edge[2 * e + mirrored] = (FlowEdge){
          2 * edge.tail + mirrored, 2 * edge.head + (mirrored != (edge.weight > 0)), weight, weight};
      peeler->volume[mirrored ? edge.tail : edge.head] += weight * length;
      peeler->degree[mirrored ? edge.tail : edge.head] += weight;
    }
    volume += weight * length;
    capacity += weight;
  }
  for (Local v = 0; v < edge_list->vertices; v++)
    peeler->volume[v] = peeler->degree[v] + (volume > 0 ? peeler->volume[v] / volume * capacity : 0);
}

static double project(const Point *point, const double *direction)
{
  double sum = 0;
  for (int c = 0; c < SKETCH_WIDTH; c++)
    sum += point->x[c] * direction[c];
  return sum;
}

/* For each remaining vertex, lists the one of its two nodes that lies on the positive side of the direction,
 * farthest first. Returns their number, and sets `volume` to their total volume. */
static Local sort_remaining(Peeler *peeler, const double *direction, double *volume)
{
  Local count = 0;
  *volume = 0;
  for (Local v = 0; v < peeler->edge_list->vertices; v++) {
    if (peeler->side[v] != UNDECIDED)
      continue;
    double along = project(&peeler->point[v], direction);
    peeler->order[count++] = (Keyed){sort_key_of(-fabs(along)), 2 * v + (along < 0)};
    *volume += peeler->volume[v];
  }
  sort_keyed(peeler->order, count, peeler->order + count);
  return count;
}

/* Adds a supply to the node, and an equal demand to its mirror image. */
static void supply(Peeler *peeler, Local node, double amount)
{
  network_supply(&peeler->network, node, amount);
  network_supply(&peeler->network, node ^ 1, -amount);
}

/* Returns the node of vertex v that is in S, or -1 if neither is. Rounding errors may break the symmetry and
 * put both nodes on the source side; that counts as neither. */
static Local chosen_node(const Peeler *peeler, Local v)
{
  bool plain = peeler->region[2 * v] == REGION_SUPPLY;
  return plain == (peeler->region[2 * v + 1] == REGION_SUPPLY) ? -1 : 2 * v + !plain;
}

/* Peels one level, which decides at least one vertex. Sets `remaining` to the number of vertices that were
 * undecided before it. */
static Status peel_level(Peeler *peeler, const double *direction, Local *remaining)
{
  const SignedEdgeList *edge_list = peeler->edge_list;
  double volume;
  Local count = *remaining = sort_remaining(peeler, direction, &volume);
  if (count == 0)
    return BALCUT_OK;
  network_free(&peeler->network);
  Status status =
      network_create(2 * edge_list->vertices, 2 * (int64_t)edge_list->count, peeler->edge, &peeler->network);
  if (status != BALCUT_OK)
    return status;
  for (Local v = 0; v < edge_list->vertices; v++)
    if (peeler->side[v] != UNDECIDED)
      supply(peeler, 2 * v + peeler->side[v], INFINITY);
  Local far = 0;
  for (double taken = 0; far < count && taken < FAR_SHARE * volume; far++)
    taken += peeler->volume[peeler->order[far].value / 2];
  double peeled = 0;
  for (int i = 0; i <= MOST_DOUBLINGS && peeled < PEELED_SHARE * volume; i++) {
    double more = i < MOST_DOUBLINGS ? ldexp(FIRST_SUPPLY / 2, MAX(i - 1, 0)) : INFINITY;
    for (Local j = 0; j < far; j++)
      supply(peeler, (Local)peeler->order[j].value, more * peeler->volume[peeler->order[j].value / 2]);
    network_solve(&peeler->network);
    network_regions(&peeler->network, peeler->region);
    peeled = 0;
    for (Local j = 0; j < count; j++) {
      Local v = (Local)peeler->order[j].value / 2;
      peeled += chosen_node(peeler, v) >= 0 ? peeler->volume[v] : 0;
    }
  }
  for (Local j = 0; j < count; j++) {
    Local v = (Local)peeler->order[j].value / 2;
    Local node = j == 0 && peeled == 0 ? (Local)peeler->order[j].value : chosen_node(peeler, v);
    peeler->side[v] = (Side)(node >= 0 ? node % 2 : UNDECIDED);
  }
  return BALCUT_OK;
}

static double count_uncut(const SignedEdgeList *edge_list, const Side *side)
{
  double uncut = 0;
  for (const SignedEdge *edge = edge_list->edge; edge < edge_list->edge + edge_list->count; edge++)
    uncut += (side[edge->tail] == side[edge->head]) == (edge->weight > 0) ? fabs(edge->weight) : 0;
  return uncut;
}

/* Peels levels along one random direction until all vertices are decided. Any that remain at the deadline get
 * the side of the hyperplane on which their point lies. */
static Status peel_all(Peeler *peeler, uint64_t seed, Deadline deadline, int64_t *levels)
{
  Status status = BALCUT_OK;
  double direction[SKETCH_WIDTH];
  random_normals(seed, SKETCH_WIDTH, direction);
  for (Local v = 0; v < peeler->edge_list->vertices; v++)
    peeler->side[v] = peeler->degree[v] > 0 ? UNDECIDED : 0;
  *levels = 0;
  for (Local remaining = 1; remaining > 0 && !deadline_passed_here(deadline); *levels += remaining > 0)
    TRY(peel_level(peeler, direction, &remaining));
  for (Local v = 0; v < peeler->edge_list->vertices; v++)
    if (peeler->side[v] == UNDECIDED)
      peeler->side[v] = project(&peeler->point[v], direction) < 0;
done:
  return status;
}

Status uncut_peel(const OddFlow *flow, const Point *point, Peeling *peeling, Side *side)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const SignedEdgeList *edge_list = flow->edge_list;
  int64_t nodes = 2 * (int64_t)edge_list->vertices;
  Peeler peeler = {.edge_list = edge_list,
                   .point = point,
                   .volume = POOL_ZERO(&pool, double, edge_list->vertices),
                   .degree = POOL_ZERO(&pool, double, edge_list->vertices),
                   .edge = POOL_NEW(&pool, FlowEdge, 2 * (int64_t)edge_list->count),
                   .region = POOL_NEW(&pool, uint8_t, nodes),
                   .order = POOL_NEW(&pool, Keyed, nodes),
                   .side = POOL_NEW(&pool, Side, edge_list->vertices)};
  TRY(pool_check(&pool));
  measure_volumes(&peeler, flow);
  double least = INFINITY;
  for (int i = 0; i == 0 || (i < peeling->tries && least > 0 && !deadline_passed_here(peeling->deadline));
       i++) {
    int64_t levels;
    TRY(peel_all(&peeler, random_at(peeling->seed, (uint64_t)i), peeling->deadline, &levels));
    double uncut = count_uncut(edge_list, peeler.side);
    if (uncut < least) {
      least = uncut;
      peeling->levels = levels;
      memcpy(side, peeler.side, (size_t)edge_list->vertices);
    }
  }
done:
  network_free(&peeler.network);
  pool_free(&pool);
  return status;
}
