/* A good root has many edges, since all of its tree's flow passes through them, and is near to most of the
 * measure, since the tree's cost is the sum of mass times distance. Every third root is a scout, which is
 * drawn at random. A vertex's mean distance from the recent scouts estimates what its own tree would cost,
 * and each other root is the best of a few candidates by that estimate.
 *
 * Leaving out a vertex saves its mass times its distance, and loses credit in proportion to its mass. So the
 * best radius is the tree's cost divided by the mass that it is sure to move across a balanced cut. */
#include "bound/routing/roots.h"

#include "base/random.h"
#include "comm/exchange.h"

#include <math.h>
#include <string.h>

enum { SCOUT_PERIOD = 3, CANDIDATES = 8 };
/* The share of the remoteness that one scout renews. */
static const float RENEWAL = 0.05F;
/* In a forest, the radius is approached from above by this many passes, at this work for each vertex. */
enum { RADIUS_PASSES = 2, PASS_WORK = 12 };

/* A vertex's odds are its number of edges times its mass, or that number squared times its degree. The
 * degrees are summed in the array of the remoteness, which is not in use yet. */
static void sum_odds(const TreeGraph *rows, Roots *roots)
{
  double heaviest = rows->weight ? 0 : 1;
  for (int32_t e = 0; rows->weight && e < rows->edges; e++)
    heaviest = MAX(heaviest, rows->weight[e]);
  heaviest = all_max(rows->comm, heaviest);
  float *degree = roots->remoteness;
  for (Local v = 0; v < rows->owned; v++)
    for (int32_t e = rows->first_edge[v]; e < rows->first_edge[v + 1]; e++) {
      Local u = rows->arc[tree_graph_arc(rows, v, e)].head;
      float weight = (float)(tree_graph_weight(rows, e) / heaviest);
      degree[v] += weight;
      if (u < rows->owned)
        degree[u] += weight;
    }
  for (Local v = 0; v < rows->owned; v++) {
    Local place = rows->place[v];
    double edges = rows->offset[place + 1] - rows->offset[place];
    roots->odds_sum[BY_MEASURE][v] = roots->total[BY_MEASURE] += rows->mass[place] * edges;
    roots->odds_sum[BY_EDGES][v] = roots->total[BY_EDGES] += degree[place] * edges * edges;
  }
  memset(degree, 0, (size_t)rows->owned * sizeof *degree);
}

Status roots_create(const TreeGraph *rows, uint64_t seed, Roots *roots)
{
  *roots = (Roots){.seed = seed};
  for (int d = 0; d < ROOT_DRAWS; d++)
    roots->odds_sum[d] = POOL_NEW(&roots->pool, double, rows->owned);
  roots->remoteness = POOL_ZERO(&roots->pool, float, rows->owned);
  Status status = pool_agree(&roots->pool, rows->comm);
  if (status != BALCUT_OK)
    return status;
  sum_odds(rows, roots);
  MPI_Exscan(roots->total, roots->before, ROOT_DRAWS, MPI_DOUBLE, MPI_SUM, rows->comm);
  MPI_Allreduce(MPI_IN_PLACE, roots->total, ROOT_DRAWS, MPI_DOUBLE, MPI_SUM, rows->comm);
  if (rows->rank == 0)
    memset(roots->before, 0, sizeof roots->before);
  return BALCUT_OK;
}

/* Draws a vertex, and returns it if this rank owns it, or else -1. Rounding may rarely give it to two ranks
 * or to none, which does no harm. */
static Local draw(Roots *roots, Local owned, int kind)
{
  const double *sum = roots->odds_sum[kind];
  double odds = random_unit(random_next(&roots->random)) * roots->total[kind] - roots->before[kind];
  if (owned == 0 || odds <= 0 || odds > sum[owned - 1])
    return -1;
  Local low = 0;
  for (Local high = owned - 1; low < high;) {
    Local middle = low + (high - low) / 2;
    if (sum[middle] < odds)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static bool is_scout(const Roots *roots, int lane)
{
  return (roots->drawn + lane) % SCOUT_PERIOD == 0;
}

void roots_choose(Roots *roots, const Packing *packing, int64_t round, TreeGroup *group)
{
  const TreeGraph *rows = &packing->rows;
  *group = (TreeGroup){.count = packing->uses_forest ? LANES : 1};
  roots->drawn = round * group->count;
  roots->random = random_at(roots->seed, (uint64_t)round);
  LaneAmounts cost;
  LaneAmounts least;
  for (int l = 0; l < group->count; l++) {
    cost[l] = INFINITY;
    int kind = (roots->drawn + l) % SCOUT_PERIOD == SCOUT_PERIOD - 1 ? BY_EDGES : BY_MEASURE;
    for (int i = 0; i < (is_scout(roots, l) ? 1 : CANDIDATES); i++) {
      Local v = draw(roots, rows->owned, kind);
      double own = v < 0 ? INFINITY : roots->remoteness[rows->place[v]];
      if (own < cost[l]) {
        cost[l] = own;
        group->root[l] = rows->first + v;
      }
    }
    group->radius[l] = TREE_FAR - 1;
  }
  MPI_Allreduce(cost, least, group->count, MPI_DOUBLE, MPI_MIN, rows->comm);
  for (int l = 0; l < group->count; l++)
    group->root[l] = cost[l] == least[l] ? group->root[l] : 0;
  MPI_Allreduce(MPI_IN_PLACE, group->root, group->count, MPI_INT64_T, MPI_MAX, rows->comm);
}

/* The mass that a tree is sure to move across a balanced cut, if it serves nothing. */
static double moved_by_none(const Packing *packing)
{
  return packing->balance * packing->graph->total * packing->unit - packing->rows.total_mass;
}

static void limit_tree(Roots *roots, Packing *packing, TreeGroup *group)
{
  const Tree *tree = &packing->tree;
  const TreeGraph *rows = &packing->rows;
  double served = 0;
  double cost = 0;
  for (Local i = 0; i < tree->count; i++) {
    served += rows->mass[tree->reached[i].vertex];
    cost += rows->mass[tree->reached[i].vertex] * tree->reached[i].distance;
  }
  double moved = moved_by_none(packing) + served;
  group->radius[0] = 0;
  if (moved <= 0 && served < rows->total_mass)
    return;
  Local last = tree->count - 1;
  for (; last > 0; last--) {
    double mass = rows->mass[tree->reached[last].vertex];
    if (mass > 0 && (tree->reached[last].distance * moved <= cost || moved <= mass))
      break;
    cost -= mass * tree->reached[last].distance;
    moved -= mass;
  }
  const int32_t radius = group->radius[0] = tree->reached[last].distance;
  const float inverse = (float)(1 / MAX(cost / rows->total_mass, 1));
  if (is_scout(roots, 0))
    for (Local v = 0; v < rows->owned; v++)
      roots->remoteness[v] +=
          RENEWAL * ((float)MIN(tree->distance[v], radius) * inverse - roots->remoteness[v]);
}

/* By lane, over the vertices within the radius: their mass, their mass times distance, and the largest
 * distance of one with mass. */
typedef struct {
  LaneAmounts served;
  LaneAmounts cost;
  LaneCounts farthest;
} LaneSums;

FOR_EACH_PROCESSOR static LaneSums sum_lanes(const Forest *forest, const int32_t *radius)
{
  const TreeGraph *rows = forest->rows;
  LaneSums sums = {0};
  for (Local v = 0; v < rows->owned; v++) {
    const double mass = rows->mass[v];
    if (mass == 0)
      continue;
    EACH_LANE {
      int32_t within = forest->distance[v][l] <= radius[l];
      int32_t distance = forest->distance[v][l] & -within;
      sums.served[l] += mass * within;
      sums.cost[l] += mass * distance;
      sums.farthest[l] = MAX(sums.farthest[l], distance);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, sums.served, LANES, MPI_DOUBLE, MPI_SUM, rows->comm);
  MPI_Allreduce(MPI_IN_PLACE, sums.cost, LANES, MPI_DOUBLE, MPI_SUM, rows->comm);
  MPI_Allreduce(MPI_IN_PLACE, sums.farthest, LANES, MPI_INT32_T, MPI_MAX, rows->comm);
  return sums;
}

static void learn_from_lanes(Roots *roots, const Forest *forest, const TreeGroup *group, const LaneSums *sums)
{
  int scout[LANES];
  float factor[LANES];
  int scouts = 0;
  for (int l = 0; l < LANES; l++)
    if (is_scout(roots, l) && group->radius[l] > 0) {
      factor[scouts] = RENEWAL / (float)MAX(sums->cost[l] / forest->rows->total_mass, 1);
      scout[scouts++] = l;
    }
  for (Local v = 0; v < forest->rows->owned; v++) {
    float remoteness = roots->remoteness[v] * (1 - RENEWAL * (float)scouts);
    for (int i = 0; i < scouts; i++)
      remoteness += factor[i] * (float)MIN(forest->distance[v][scout[i]], group->radius[scout[i]]);
    roots->remoteness[v] = remoteness;
  }
}

static void limit_forest(Roots *roots, Packing *packing, TreeGroup *group)
{
  LaneSums sums;
  for (int pass = 0; pass < RADIUS_PASSES; pass++) {
    sums = sum_lanes(&packing->forest, group->radius);
    for (int l = 0; l < LANES; l++) {
      double moved = moved_by_none(packing) + sums.served[l];
      if (moved > 0)
        group->radius[l] = (int32_t)MIN(sums.farthest[l], ceil(sums.cost[l] / moved));
      else
        group->radius[l] = sums.served[l] < packing->rows.total_mass ? 0 : sums.farthest[l];
    }
  }
  learn_from_lanes(roots, &packing->forest, group, &sums);
  packing->work += (RADIUS_PASSES + 1) * PASS_WORK * (double)packing->rows.owned;
}

void roots_limit_radii(Roots *roots, Packing *packing, TreeGroup *group)
{
  if (packing->uses_forest)
    limit_forest(roots, packing, group);
  else
    limit_tree(roots, packing, group);
}
