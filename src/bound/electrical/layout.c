#include "bound/electrical/layout.h"

#include "base/sort.h"
#include "comm/exchange.h"
#include "graph/transform/reorder.h"

#include <math.h>

/* The solver spends as long on a vertex as on this many arcs. */
enum { SOLVER_ROW_COST = 7 };
/* The work of flows_create(), for each arc and each vertex. */
static const double LAYOUT_ARC_WORK = 60;
static const double LAYOUT_VERTEX_WORK = 400;

/* Collective. Fills in `original`. Doubles hold the vertices' numbers exactly. */
static Status find_originals(ElectricalFlows *flows)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = &flows->ordered.graph;
  double *number = POOL_NEW(&pool, double, flows->input->owned);
  double *moved = POOL_NEW(&pool, double, flows->ordered.slots);
  TRY(pool_agree(&pool, graph->comm));
  for (Local v = 0; v < flows->input->owned; v++)
    number[v] = (double)(flows->input->first + v);
  TRY(quotient_sum(&flows->ordered, flows->input, number, moved));
  for (Local v = 0; v < graph->owned; v++)
    flows->original[v] = (Global)moved[v];
  TRY(graph_share(graph, MPI_INT64_T, flows->original));
done:
  pool_free(&pool);
  return status;
}

/* Collective. Sorts each row by the neighbours' original numbers. */
static Status sort_rows(Graph *graph, const Global *original)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Arc longest = 0;
  for (Local v = 0; v < graph->owned; v++)
    longest = MAX(longest, graph_row_length(graph, v));
  Keyed *items = POOL_NEW(&pool, Keyed, 2 * longest);
  Local *neighbor = POOL_NEW(&pool, Local, longest);
  double *weight = POOL_NEW(&pool, double, longest);
  TRY(pool_agree(&pool, graph->comm));
  for (Local v = 0; v < graph->owned; v++) {
    Arc start = graph->offset[v];
    Arc length = graph_row_length(graph, v);
    for (Arc i = 0; i < length; i++) {
      neighbor[i] = graph->neighbor[start + i];
      weight[i] = graph_weight(graph, start + i);
      items[i] = (Keyed){(uint64_t)original[neighbor[i]], i};
    }
    sort_keyed(items, length, items + longest);
    for (Arc i = 0; i < length; i++)
      graph->neighbor[start + i] = neighbor[items[i].value];
    for (Arc i = 0; graph->weight && i < length; i++)
      graph->weight[start + i] = weight[items[i].value];
  }
done:
  pool_free(&pool);
  return status;
}

Status flows_create(const Graph *graph, ElectricalFlows *flows)
{
  Status status = BALCUT_OK;
  *flows = (ElectricalFlows){.input = graph};
  TRY(graph_reorder(graph, SOLVER_ROW_COST, &flows->ordered));
  Graph *ordered = &flows->ordered.graph;
  Arc arcs = ordered->offset[ordered->owned];
  flows->original = POOL_NEW(&flows->pool, Global, graph_span(ordered));
  flows->leaf = POOL_NEW(&flows->pool, int32_t, graph_span(ordered));
  flows->is_root = POOL_NEW(&flows->pool, bool, ordered->owned);
  flows->code = POOL_NEW(&flows->pool, uint16_t, arcs);
  flows->congestion = POOL_NEW(&flows->pool, float, arcs);
  TRY(pool_agree(&flows->pool, graph->comm));
  TRY(find_originals(flows));
  halo_release_forest(&flows->ordered.halo);
  TRY(sort_rows(ordered, flows->original));
  double heaviest = ordered->weight ? 0 : 1;
  double lightest = ordered->weight ? INFINITY : 1;
  for (Arc a = 0; ordered->weight && a < arcs; a++) {
    heaviest = MAX(heaviest, ordered->weight[a]);
    lightest = MIN(lightest, ordered->weight[a]);
  }
  for (int i = 0; i <= UINT8_MAX; i++) {
    flows->gain_by_byte[0][i] = exp2f(-(float)i / CODES_PER_OCTAVE);
    flows->gain_by_byte[1][i] = exp2f(-(float)(i << CHAR_BIT) / CODES_PER_OCTAVE);
  }
  flows->heaviest = all_max(graph->comm, heaviest);
  flows->lightest = -all_max(graph->comm, -lightest);
  flows->work = LAYOUT_ARC_WORK * (double)graph->arcs + LAYOUT_VERTEX_WORK * (double)graph->vertices;
done:
  return status;
}

void flows_free(ElectricalFlows *flows)
{
  quotient_free(&flows->ordered);
  pool_free(&flows->tree_pool);
  pool_free(&flows->pool);
  *flows = (ElectricalFlows){0};
}

Status flows_plant_tree(ElectricalFlows *flows, int levels, int first_level, const int32_t *fan_out)
{
  RegionTree *tree = &flows->tree;
  pool_free(&flows->tree_pool);
  flows->remembered = NULL;
  flows->has_memory = false;
  *tree = (RegionTree){.levels = levels, .first_level = first_level, .first = {0, 1}};
  for (int level = 0; level < levels; level++) {
    tree->fan_out[level] = fan_out[level];
    tree->first[level + 2] = tree->first[level + 1] + region_count(tree, level) * fan_out[level];
  }
  tree->weight = POOL_ZERO(&flows->tree_pool, double, tree->first[levels + 1]);
  tree->mass = POOL_ZERO(&flows->tree_pool, double, tree->first[levels]);
  return pool_agree(&flows->tree_pool, flows->input->comm);
}

Status flows_measure_regions(ElectricalFlows *flows)
{
  const Graph *graph = &flows->ordered.graph;
  RegionTree *tree = &flows->tree;
  int last = tree->levels - 1;
  double *mass = tree->mass + tree->first[last];
  memset(tree->mass, 0, (size_t)tree->first[tree->levels] * sizeof *tree->mass);
  for (Local v = 0; v < graph->owned; v++)
    if (flows->leaf[v] != LEFT_OUT)
      mass[flows->leaf[v] / tree->fan_out[last]] += graph->measure[v] / graph->total;
  MPI_Allreduce(MPI_IN_PLACE, mass, region_count(tree, last), MPI_DOUBLE, MPI_SUM, graph->comm);
  for (int level = last; level > 0; level--)
    for (int32_t i = 0; i < region_count(tree, level); i++)
      tree->mass[tree->first[level - 1] + i / tree->fan_out[level - 1]] += tree->mass[tree->first[level] + i];
  return graph_share(graph, MPI_INT32_T, flows->leaf);
}

void flows_sum_weights(ElectricalFlows *flows)
{
  RegionTree *tree = &flows->tree;
  double *leaf_weight = tree->weight + tree->first[tree->levels];
  double sum = 0;
  for (int32_t i = 0; i < region_count(tree, tree->levels); i++)
    sum += leaf_weight[i];
  for (int32_t i = 0; i < region_count(tree, tree->levels); i++)
    if (leaf_weight[i] > 0)
      leaf_weight[i] = MAX(leaf_weight[i] / sum * (double)flows->input->vertices, GRAPH_LEAST_AMOUNT);
  memset(tree->weight, 0, (size_t)tree->first[tree->levels] * sizeof *tree->weight);
  for (int level = tree->levels; level > 0; level--)
    for (int32_t i = 0; i < region_count(tree, level); i++)
      tree->weight[tree->first[level - 1] + i / tree->fan_out[level - 1]] +=
          tree->weight[tree->first[level] + i];
}

void flows_find_regions(const ElectricalFlows *flows, int level, int32_t *region)
{
  int32_t leaves = region_leaves(&flows->tree, level);
  for (Local v = 0; v < graph_span(&flows->ordered.graph); v++)
    region[v] = flows->leaf[v] == LEFT_OUT ? LEFT_OUT : flows->leaf[v] / leaves;
}

Lanes *flows_remembered(const ElectricalFlows *flows, int level, int column)
{
  for (int above = flows->tree.first_level; above < level; above++)
    column += flows->tree.fan_out[above];
  return flows->remembered
             ? flows->remembered + (int64_t)(column / BLOCK_WIDTH) * graph_span(&flows->ordered.graph)
             : NULL;
}

int flows_blocks(const ElectricalFlows *flows)
{
  int columns = 0;
  for (int level = flows->tree.first_level; level < flows->tree.levels; level++)
    columns += flows->tree.fan_out[level];
  return columns / BLOCK_WIDTH;
}
