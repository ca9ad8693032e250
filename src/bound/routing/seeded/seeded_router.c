/* Routing recipe 1: a fractional packing of trees that follow from a seed.
 *
 * The bound. Each tree carries every vertex's share of the measure to its root, but may leave out vertices of
 * total share d < b. Across a cut whose smaller side has share s >= b, it then carries at least s - d, which
 * is at least s (1 - d / b). Give each tree a weight, and let the throughput be the sum of weight * (1 - d /
 * b) over the trees. Together they carry at least s * throughput across the cut. But the cut's edges carry at
 * most the cut's weight times the congestion. Therefore
 *
 *     conductance >= throughput / (congestion * total measure).
 *
 * Any trees give a valid bound. Good ones are found by multiplicative weights on the edges, in rounds:
 *
 * 1. For each tree of the round's batch, draw a root and grow a shortest-path tree under the current lengths.
 * 2. Leave out the tree's farthest vertices, as long as that lowers its cost for each unit of throughput.
 * 3. Check the tree and compute its loads. Give it as much weight as its most heavily loaded edge allows.
 * 4. Sum the batch's loads over the worker ranks, and give each edge a new length that grows exponentially
 *    with its congestion.
 *
 * This follows the packing algorithm of the paper below, with three changes. The trees of a batch share their
 * lengths, so that ranks can grow them in parallel. The exponent's rate falls as the congestion grows,
 * instead of following from a fixed accuracy. And a tree may also use the room that an edge has left below
 * the peak congestion.
 *
 * Reference: N. Garg and J. Könemann, "Faster and simpler algorithms for multicommodity flow and other
 * fractional packing problems", SIAM Journal on Computing 37(2), 2007. */
#include "bound/routing/seeded/seeded_router.h"

#include "base/random.h"
#include "comm/spread.h"
#include "control/events.h"
#include "control/progress.h"
#include "graph/gather.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A congestion of 1 in fixed point. One tree raises the peak congestion by at most this much. */
static const double UNIT = 0x1p28;
/* Relative to its resistance, an edge without load is shorter than the most congested edge by the factor
 * 2^-(SHARPNESS * sqrt(peak congestion)). SHORTEST is added to that factor, so that no length vanishes. */
static const double SHARPNESS = 4.3;
static const float SHORTEST = 1e-6F;
static const double LARGEST_RESISTANCE = 1e25;
/* A relative margin. It covers the rounding errors of the shares and loads, and cuts that miss the balance
 * only through such errors. */
static const double MARGIN = 1e-9;
/* All copies of the graph together may take this many times the cap on one copy, so that they fit even if all
 * ranks share one node. */
static const double COPIES_IN_ALL = 16;
enum { MOST_BATCH = 1 << 16, TREE_FLOPS_PER_ARC = 8 };

double seeded_router_bytes(const Graph *graph)
{
  /* The gathered graph does not count, since it is freed before the arrays for the trees are allocated. */
  enum { BYTES_PER_EDGE = 80, BYTES_PER_VERTEX = 64 };
  return BYTES_PER_EDGE * (double)graph->arcs / 2 + BYTES_PER_VERTEX * (double)graph->vertices;
}

static int most_workers(const Graph *graph)
{
  double copies = COPIES_IN_ALL * SEEDED_MOST_BYTES / seeded_router_bytes(graph);
  return (int)MAX(1, MIN(copies, MIN(graph->ranks, MOST_BATCH)));
}

/* Sets the initial lengths, and the weights with which roots are drawn. All of a tree's flow passes through
 * its root's edges, so a vertex's weight is its number of edges times their total weight. */
static void set_up_lengths_and_roots(SeededRouter *router)
{
  const RoutingGraph *routing_graph = &router->routing_graph;
  double heaviest = 0;
  for (int32_t e = 0; e < routing_graph->edges; e++)
    heaviest = MAX(heaviest, routing_graph->weight[e]);
  for (int32_t e = 0; e < routing_graph->edges; e++)
    router->length[e] = router->resistance[e] =
        (float)MIN(heaviest / routing_graph->weight[e], LARGEST_RESISTANCE);
  double sum = 0;
  for (Local v = 0; v < routing_graph->vertices; v++) {
    for (int32_t a = routing_graph->offset[v]; a < routing_graph->offset[v + 1]; a++)
      sum += (routing_graph->offset[v + 1] - routing_graph->offset[v]) *
             (routing_graph->weight[routing_graph->arc[a].edge] / heaviest);
    router->root_weight_sum[v] = sum;
  }
}

/* Collective over the worker ranks. Copies rank 0's routing graph to the others, and allocates the arrays. */
static Status set_up_worker(SeededRouter *router)
{
  Status status = BALCUT_OK;
  TRY(routing_graph_broadcast(router->worker_comm, &router->routing_graph));
  TRY(status_agree(router->worker_comm, seeded_tree_create(&router->routing_graph, &router->tree)));
  int32_t edges = router->routing_graph.edges;
  router->root_weight_sum = POOL_NEW(&router->pool, double, router->routing_graph.vertices);
  router->congestion = POOL_ZERO(&router->pool, int64_t, edges);
  router->round_congestion = POOL_ZERO(&router->pool, int64_t, edges);
  router->tree_throughput = POOL_NEW(&router->pool, double, router->claim.batch);
  router->resistance = POOL_NEW(&router->pool, float, edges);
  router->length = POOL_NEW(&router->pool, float, edges);
  TRY(pool_agree(&router->pool, router->worker_comm));
  set_up_lengths_and_roots(router);
done:
  return status;
}

Status seeded_router_create(const Graph *graph, double balance, uint64_t seed, int batch,
                            SeededRouter *router)
{
  Status status = BALCUT_OK;
  Graph whole = {0};
  *router = (SeededRouter){0};
  if (seeded_router_bytes(graph) > SEEDED_MOST_BYTES)
    return REJECT("routing needs %.3g bytes on a rank, and may use %.3g", seeded_router_bytes(graph),
                  SEEDED_MOST_BYTES);
  *router = (SeededRouter){.graph = graph, .balance = balance, .claim = {.seed = seed, .batch = batch}};
  router->worker_comm = spread_workers(graph->comm, MIN(router->claim.batch, most_workers(graph)));
  if (graph->ranks > 1)
    TRY(graph_gather(graph, 0, SEEDED_MOST_BYTES, &whole));
  TRY(status_agree(graph->comm, graph->rank == 0 ? routing_graph_create(graph->ranks > 1 ? &whole : graph,
                                                                        &router->routing_graph)
                                                 : BALCUT_OK));
  graph_free(&whole);
  TRY(status_agree(graph->comm, router->worker_comm != MPI_COMM_NULL ? set_up_worker(router) : BALCUT_OK));
done:
  graph_free(&whole);
  return status;
}

void seeded_router_free(SeededRouter *router)
{
  if (router->graph && router->worker_comm != MPI_COMM_NULL && router->worker_comm != router->graph->comm)
    MPI_Comm_free(&router->worker_comm);
  pool_free(&router->routing_graph.pool);
  pool_free(&router->tree.pool);
  pool_free(&router->pool);
  *router = (SeededRouter){0};
}

static Local draw_root(const SeededRouter *router, uint64_t word)
{
  Local low = 0;
  Local high = router->routing_graph.vertices - 1;
  double odds = random_unit(word) * router->root_weight_sum[high];
  while (low < high) {
    Local middle = low + (high - low) / 2;
    if (router->root_weight_sum[middle] < odds)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Chooses the weight of the tree that was just routed, adds its loads to this round's congestion, and returns
 * the weight. On each edge, the trees of a batch may together use up the gap between its congestion and the
 * peak, and each tree may add one UNIT beyond that. Loads are rounded up. */
static double add_tree(SeededRouter *router)
{
  const RoutingGraph *routing_graph = &router->routing_graph;
  SeededBranch *first = router->tree.branch;
  SeededBranch *end = first + router->tree.first[router->tree.served];
  double slack_share = 1 / (double)MAX(router->claim.batch, 2);
  double fullest = 0;
  for (SeededBranch *branch = first; branch < end; branch++) {
    int32_t e = routing_graph->arc[branch->arc].edge;
    double room = UNIT + slack_share * (double)(router->peak - router->congestion[e]);
    branch->load /= routing_graph->weight[e];
    if (branch->load > fullest * room)
      fullest = branch->load / room;
  }
  double steps = 1 / fullest;
  if (!(steps > 0 && steps <= DBL_MAX))
    return 0;
  for (const SeededBranch *branch = first; branch < end; branch++)
    router->round_congestion[routing_graph->arc[branch->arc].edge] += (int64_t)(branch->load * steps) + 1;
  return steps / UNIT;
}

/* Grows, checks and adds the tree of the given index. Gives its contribution to the throughput. */
static Status grow_tree(SeededRouter *router, int64_t index, double *tree_throughput)
{
  double balance = router->balance * (1 - MARGIN);
  double left_out;
  seeded_tree_grow(&router->routing_graph, router->length,
                   draw_root(router, random_at(router->claim.seed, (uint64_t)index)), &router->tree);
  if (balance > 0)
    seeded_tree_leave_out(&router->routing_graph, balance, &router->tree);
  if (!seeded_tree_route(&router->routing_graph, &router->tree, &left_out))
    return REJECT("tree %lld does not span the vertices that it serves", (long long)index);
  events_count_flops(TREE_FLOPS_PER_ARC * (double)router->graph->arcs);
  double served = left_out == 0 ? 1 : left_out < balance ? 1 - left_out / balance : 0;
  *tree_throughput = served > 0 ? served * add_tree(router) : 0;
  return BALCUT_OK;
}

/* Returns 2^x for x <= 0, to within one per cent. It uses only exactly rounded operations, so that every
 * machine gets the same bits. */
static float power_of_two(float x)
{
  int32_t bits = (int32_t)((MAX(x, -100) + 127) * 0x1p23F);
  float fraction = (float)(bits & 0x7fffff) * 0x1p-23F;
  bits -= (int32_t)(0.34F * 0x1p23F * fraction * (1 - fraction));
  memcpy(&x, &bits, sizeof x);
  return x;
}

/* Adds this round's congestion to the total, and recomputes the peak and all lengths. */
static void update_lengths(SeededRouter *router)
{
  const int32_t edges = router->routing_graph.edges;
  int64_t *restrict congestion = router->congestion;
  int64_t *restrict round_congestion = router->round_congestion;
  int64_t peak = 1;
  for (int32_t e = 0; e < edges; e++) {
    congestion[e] += round_congestion[e];
    round_congestion[e] = 0;
    peak = MAX(peak, congestion[e]);
  }
  router->peak = peak;
  router->claim.congestion = (double)peak / UNIT;
  const float slope = (float)(SHARPNESS * sqrt(router->claim.congestion) / (double)peak);
  float *restrict length = router->length;
  for (int32_t e = 0; e < edges; e++)
    length[e] = (float)(congestion[e] - peak);
  for (int32_t e = 0; e < edges; e++)
    length[e] = (power_of_two(slope * length[e]) + SHORTEST) * router->resistance[e];
}

/* Collective over the worker ranks. Runs one round, in which the workers share the batch's trees. */
static Status grow_batch(SeededRouter *router)
{
  Status status = BALCUT_OK;
  SeededClaim *claim = &router->claim;
  int batch = (int)claim->batch;
  int worker;
  int workers;
  MPI_Comm_rank(router->worker_comm, &worker);
  MPI_Comm_size(router->worker_comm, &workers);
  memset(router->tree_throughput, 0, (size_t)batch * sizeof *router->tree_throughput);
  for (int i = worker; i < batch && status == BALCUT_OK; i += workers)
    status = grow_tree(router, claim->rounds * batch + i, &router->tree_throughput[i]);
  TRY(status_agree(router->worker_comm, status));
  if (workers > 1) {
    MPI_Allreduce(MPI_IN_PLACE, router->round_congestion, router->routing_graph.edges, MPI_INT64_T, MPI_SUM,
                  router->worker_comm);
    MPI_Allreduce(MPI_IN_PLACE, router->tree_throughput, batch, MPI_DOUBLE, MPI_SUM, router->worker_comm);
  }
  for (int i = 0; i < batch; i++)
    claim->throughput += router->tree_throughput[i];
  claim->rounds++;
  update_lengths(router);
done:
  return status;
}

Status seeded_router_round(SeededRouter *router)
{
  EVENT_SCOPE(EVENT_TREES);
  MPI_Comm comm = router->graph->comm;
  Status status = router->tree_throughput ? grow_batch(router) : BALCUT_OK;
  if (router->worker_comm == comm)
    return status;
  exchange_broadcast(comm, 0, &router->claim, sizeof router->claim);
  return status_agree(comm, status);
}

static double bound_of(const SeededClaim *claim, double total)
{
  return claim->throughput > 0 ? claim->throughput / claim->congestion / total * (1 - MARGIN) : 0;
}

double seeded_router_bound(const SeededRouter *router)
{
  double bound = bound_of(&router->claim, router->graph->total);
  return isfinite(bound) ? bound : 0;
}

Status seeded_verify(const Graph *graph, double balance, const SeededClaim *claim, double claimed_bound,
                     double *bound)
{
  Status status = BALCUT_OK;
  SeededRouter router = {0};
  if (claim->batch < 1 || claim->batch > MOST_BATCH || claim->rounds < 1 ||
      claim->rounds > INT32_MAX / claim->batch)
    return REJECT("%lld rounds of %lld trees are out of range", (long long)claim->rounds,
                  (long long)claim->batch);
  if (!(claimed_bound <= bound_of(claim, graph->total)))
    return REJECT("the claimed lower bound is %.12g, but throughput and congestion give %.12g", claimed_bound,
                  bound_of(claim, graph->total));
  TRY(seeded_router_create(graph, balance, claim->seed, (int)claim->batch, &router));
  while (router.claim.rounds < claim->rounds) {
    TRY(seeded_router_round(&router));
    if (!(router.claim.congestion <= claim->congestion))
      TRY(REJECT("an edge is overloaded: it carries %.12g for each unit of weight, and %.12g was claimed",
                 router.claim.congestion, claim->congestion));
    progress_say(PROGRESS_STEP, "replayed %lld of %lld rounds of trees", (long long)router.claim.rounds,
                 (long long)claim->rounds);
  }
  if (!(router.claim.throughput >= claim->throughput))
    TRY(REJECT("the claimed throughput is %.12g, but the trees give %.12g", claim->throughput,
               router.claim.throughput));
  *bound = seeded_router_bound(&router);
done:
  seeded_router_free(&router);
  return status;
}
