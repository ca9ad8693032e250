/* The bound. A tree carries the masses of the vertices that it serves to its root, and leaves out a share d
 * of the measure. Of a cut's two sides, one does not hold the root. If the smaller has share s >= b, the tree
 * therefore moves at least s - d >= s (1 - d / b) across the cut. Call 1 - d / b the tree's credit, and the
 * sum of weight * credit over the trees their throughput. The cut's edges carry at most the cut's weight
 * times the peak congestion, so
 *
 *     conductance >= throughput * unit / peak,
 *
 * where `unit` is the mass of a unit of measure. A lower threshold than the peak, with its excess subtracted,
 * does better still (overload.h). docs/proof-routing.md has the proof and the rounding. */
#include "bound/routing/packing.h"

#include "comm/spread.h"
#include "control/events.h"
#include "graph/gather.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A relative margin. It covers the rounding of the total measure and of the last few operations, and cuts
 * that miss the balance only through such errors. */
static const double MARGIN = 1e-9;
/* The masses must be fine enough to be of use, and leave room below 2^52 for what rounding adds. */
static const double LEAST_MASS = 0x1p40;
static const double MOST_MASS = 0x1p51;
/* All copies of the graph together may take this many times the cap on one copy, so that they fit even if all
 * ranks share one node. */
static const double COPIES_IN_ALL = 16;
/* The work of a round's passes for each edge, and of the round apart from that. */
static const double EDGE_WORK = 6;
static const double ROUND_WORK = 20000;
enum { FOREST_BYTES_PER_VERTEX = 321, FOREST_BYTES_PER_ARC = 2, TREE_FLOPS_PER_ARC = 8 };

double packing_copy_bytes(const Graph *graph)
{
  /* The gathered graph does not count, since it is freed before the arrays for the trees are allocated. */
  enum { BYTES_PER_EDGE = 76, BYTES_PER_VERTEX = 72 };
  return BYTES_PER_EDGE * (double)graph->arcs / 2 + BYTES_PER_VERTEX * (double)graph->vertices;
}

int packing_most_copies(const Graph *graph, double cap_bytes)
{
  double cap = MIN(cap_bytes, ROUTING_MOST_BYTES);
  double bytes = packing_copy_bytes(graph);
  return bytes > cap ? 0 : (int)MIN(COPIES_IN_ALL * cap / bytes, graph->ranks);
}

static bool copies_fit_forests(const Graph *graph, int copies, double cap_bytes)
{
  double bytes = packing_copy_bytes(graph) + FOREST_BYTES_PER_VERTEX * (double)graph->vertices +
                 FOREST_BYTES_PER_ARC * (double)graph->arcs;
  return bytes * MAX(1, copies / COPIES_IN_ALL) <= MIN(cap_bytes, ROUTING_MOST_BYTES);
}

/* Collective. Chooses the ranks with a copy. They are spread evenly over all ranks, and hence over the nodes.
 */
static void choose_workers(Packing *packing)
{
  packing->copies_comm = spread_workers(packing->graph->comm, packing->copies);
  packing->worker = -1;
  if (packing->copies_comm != MPI_COMM_NULL)
    MPI_Comm_rank(packing->copies_comm, &packing->worker);
}

/* Collective. Gives each worker the rows of the whole graph. */
static Status copy_rows(Packing *packing, bool by_degree)
{
  Status status = BALCUT_OK;
  const Graph *graph = packing->graph;
  Graph whole = {0};
  choose_workers(packing);
  if (graph->ranks > 1)
    TRY(graph_gather(graph, 0, ROUTING_MOST_BYTES, &whole));
  if (graph->rank == 0)
    status = tree_graph_create(graph->ranks > 1 ? &whole : graph, packing->unit, by_degree, &packing->rows);
  graph_free(&whole);
  TRY(status_agree(graph->comm, status));
  if (packing->worker >= 0)
    status = tree_graph_broadcast(packing->copies_comm, &packing->rows);
  TRY(status_agree(graph->comm, status));
done:
  graph_free(&whole);
  return status;
}

/* Collective over a worker. A forest's memory is not touched until it is first grown. */
static Status set_up_worker(Packing *packing)
{
  Status status = BALCUT_OK;
  const TreeGraph *rows = &packing->rows;
  if (!(rows->total_mass >= LEAST_MASS && rows->total_mass <= MOST_MASS))
    return REJECT("the unit %g gives a total mass of %g, which is out of range", packing->unit,
                  rows->total_mass);
  if (packing->copies > 0)
    TRY(tree_create(rows, &packing->tree));
  if (packing->has_forest)
    TRY(forest_create(rows, &packing->forest));
  packing->congestion = POOL_ZERO(&packing->pool, double, rows->edges);
  packing->added = POOL_NEW(&packing->pool, double, rows->edges);
  TRY(pool_check(&packing->pool));
done:
  return status;
}

Status packing_create(const Graph *graph, double balance, double unit, int copies, double cap_bytes,
                      Packing *packing)
{
  Status status = BALCUT_OK;
  *packing = (Packing){.graph = graph,
                       .balance = balance,
                       .unit = unit,
                       .copies = copies,
                       .has_forest = copies == 0 || copies_fit_forests(graph, copies, cap_bytes),
                       .uses_forest = copies == 0,
                       .copies_comm = MPI_COMM_NULL};
  bool by_degree = !all_any(graph->comm, graph->measure != graph->degree);
  TRY(copies > 0 ? copy_rows(packing, by_degree) : tree_graph_create(graph, unit, by_degree, &packing->rows));
  TRY(status_agree(graph->comm, packing->worker >= 0 ? set_up_worker(packing) : BALCUT_OK));
done:
  return status;
}

void packing_free(Packing *packing)
{
  if (packing->graph && packing->copies_comm != MPI_COMM_NULL && packing->copies_comm != packing->graph->comm)
    MPI_Comm_free(&packing->copies_comm);
  forest_free(&packing->forest);
  pool_free(&packing->tree.pool);
  tree_graph_free(&packing->rows);
  pool_free(&packing->pool);
  *packing = (Packing){0};
}

FOR_EACH_PROCESSOR static void find_lengths(const Packing *packing, LengthRule rule, int32_t first, int count,
                                            int32_t *restrict length)
{
  const double *congestion = packing->congestion + first;
  const double *weight = packing->rows.weight;
  const double peak = packing->peak;
  for (int i = 0; i < count; i++) {
    double exact = (packing_heat(rule.slope, peak - congestion[i]) + rule.least) * rule.scale;
    if (weight)
      exact /= weight[first + i];
    exact = MAX(exact, 1);
    length[i] = (int32_t)MIN(exact, TREE_FAR);
  }
}

/* The lengths are found for a block of edges at a time, in vectors, and then copied to both arcs. */
void packing_set_lengths(Packing *packing, LengthRule rule)
{
  enum { BLOCK = 256 };
  TreeGraph *rows = &packing->rows;
  int32_t length[BLOCK] = {0};
  for (Local v = 0; v < rows->owned; v++)
    for (int32_t e = rows->first_edge[v]; e < rows->first_edge[v + 1]; e++) {
      if (e % BLOCK == 0)
        find_lengths(packing, rule, e, MIN(BLOCK, rows->edges - e), length);
      rows->arc[tree_graph_arc(rows, v, e)].length = rows->arc[rows->twin[e]].length = length[e % BLOCK];
    }
}

Status packing_search(Packing *packing, const TreeGroup *group, int32_t reach)
{
  const TreeGraph *rows = &packing->rows;
  events_count_flops(TREE_FLOPS_PER_ARC * (double)rows->offset[rows->owned] * group->count);
  if (!packing->uses_forest) {
    tree_search(&packing->tree, rows->place[group->root[0]], group->radius[0], reach);
    return BALCUT_OK;
  }
  EACH_LANE {
    packing->forest.root[l] = l < group->count ? group->root[l] : -1;
    packing->forest.radius[l] = l < group->count ? group->radius[l] : 0;
  }
  return forest_search(&packing->forest);
}

/* Returns the least mass of a balanced cut's smaller side. */
static double least_side(const Packing *packing)
{
  return packing->balance * (1 - MARGIN) * packing->graph->total * packing->unit;
}

static double credit_of(const Packing *packing, double served)
{
  double left_out = packing->rows.total_mass - served;
  return left_out == 0 ? 1 : left_out < least_side(packing) ? 1 - left_out / least_side(packing) : 0;
}

Status packing_carry(Packing *packing, TreeGroup *group)
{
  Tree *tree = &packing->tree;
  if (packing->uses_forest) {
    memcpy(packing->forest.radius, group->radius, (size_t)group->count * sizeof *group->radius);
    Status status = forest_carry(&packing->forest);
    for (int l = 0; l < group->count; l++)
      group->credit[l] = credit_of(packing, packing->forest.served[l]);
    return status;
  }
  while (tree->reached[tree->count - 1].distance > group->radius[0])
    tree->count--;
  if (!tree_carry(tree))
    return REJECT("the tree of vertex %lld does not carry all that it serves", (long long)group->root[0]);
  group->credit[0] = credit_of(packing, tree->served);
  return BALCUT_OK;
}

void packing_begin_adding(Packing *packing)
{
  memset(packing->added, 0, (size_t)packing->rows.edges * sizeof *packing->added);
}

void packing_add(Packing *packing, const LaneAmounts share)
{
  if (packing->uses_forest)
    forest_add_loads(&packing->forest, share, packing->added);
  else
    tree_add_loads(&packing->tree, share[0], packing->added);
}

void packing_end_adding(Packing *packing)
{
  if (packing->copies > 1)
    MPI_Allreduce(MPI_IN_PLACE, packing->added, packing->rows.edges, MPI_DOUBLE, MPI_SUM,
                  packing->copies_comm);
}

/* Adds the round's loads to the congestions, and returns the largest of those. */
FOR_EACH_PROCESSOR static double raise_congestion(Packing *packing, double gain)
{
  double *restrict congestion = packing->congestion;
  const double *added = packing->added;
  const double *weight = packing->rows.weight;
  const int32_t edges = packing->rows.edges;
  /* Numbers that are not negative have the order of their bits, whose maximum the compiler can vectorise. */
  int64_t most = 0;
  for (int32_t e = 0; e < edges; e++) {
    double raised = congestion[e] + (weight ? added[e] * gain / weight[e] : added[e] * gain);
    int64_t bits;
    memcpy(&bits, &raised, sizeof bits);
    most = MAX(most, bits);
    congestion[e] = raised;
  }
  double peak;
  memcpy(&peak, &most, sizeof peak);
  return peak;
}

void packing_close_round(Packing *packing, double gain, double credited)
{
  double peak = 0;
  if (packing->worker >= 0) {
    peak = raise_congestion(packing, gain);
    packing->work += EDGE_WORK * packing->rows.edges + ROUND_WORK;
  }
  packing->peak = all_max(packing->graph->comm, peak);
  packing->throughput += gain * credited;
  packing->rounds++;
}

/* Collective. The copies have the same congestions, so each counts a slice of the rows. Without copies, an
 * edge between two ranks is held by both, and each counts half of it. */
static void count_edges(const Packing *packing, Overload *overload)
{
  const TreeGraph *rows = &packing->rows;
  int64_t slices = packing_workers(packing);
  int64_t owned = packing->worker >= 0 ? rows->owned : 0;
  overload_start(overload, packing->peak);
  for (Local v = (Local)(owned * packing->worker / slices); v < owned * (packing->worker + 1) / slices; v++)
    for (int32_t e = rows->first_edge[v]; e < rows->first_edge[v + 1]; e++) {
      bool is_shared = packing->copies == 0 && rows->arc[tree_graph_arc(rows, v, e)].head >= rows->owned;
      overload_add(overload, packing->congestion[e], tree_graph_weight(rows, e) * (is_shared ? 0.5 : 1));
    }
  overload_sum(overload, packing->graph->comm);
}

double packing_bound(const Packing *packing, OverloadRole role)
{
  if (!isnormal(packing->throughput) || !isnormal(packing->throughput / packing->peak))
    return 0;
  Overload overload;
  count_edges(packing, &overload);
  /* Each round adds once to each congestion and to the throughput. */
  double margin = MARGIN + 2 * DBL_EPSILON * (double)packing->rounds;
  double bound = overload_bound(&overload, packing->throughput * (1 - margin), least_side(packing), role) *
                 packing->unit;
  return isnormal(bound) && bound > 0 ? bound : 0;
}
