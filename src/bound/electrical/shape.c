/* The tree needs enough roots that their own edges are no bottleneck. Beyond that, a wide top level gives the
 * best bound, because its flows may use the whole graph and those below it may not. But every eight children
 * of a level cost one more solve in each round. */
#include "bound/electrical/shape.h"

#include "linalg/multigrid/sweeps.h"

#include <math.h>

/* The roots' edges together should weigh this many times as much as the cut. */
static const double ROOT_WEIGHT_PER_CUT = 4;
static const double THOROUGH_ROOT_WEIGHT_PER_CUT = 16;
static const double FEWEST_VERTICES_PER_LEAF = 2;
/* A wider top level is taken only if the budget still pays for this many rounds. */
static const double WANTED_ROUNDS = 12;
static const double THOROUGH_ROUNDS = 60;
/* What the coarse graph needs at least for each of the smallest regions, and what splitting it costs. */
static const double REGION_BYTES = 2000;
static const double REGION_WORK = 1e5;
/* The usual numbers of the solver's steps, and the work of a step and of what surrounds the steps. */
static const double ROUGH_STEPS = 4;
static const double ACCURATE_STEPS = 2;
/* an accurate solve takes this many more, divided by the mean degree */
static const double SPARSE_STEPS = 60;
static const double MOST_SPARSE_STEPS = 14;
static const WorkRate STEP_WORK = {4.5, 65};
static const WorkRate LEVEL_WORK = {13, 100};
static const WorkRate LAYOUT_WORK = {110, 700};
/* The memory of the flows and the solver, and the project's budget for a whole run without the input
 * graph. */
static const WorkRate ROUTING_BYTES = {22, 330};
static const WorkRate ALLOWED_BYTES = {34, 460};
/* Whatever the budget, the remembered potentials may take this much in all, and never more than the second
 * number on one rank. */
static const double SPARE_BYTES = 32e6;
static const double THOROUGH_SPARE_BYTES = 1e9;
static const double MOST_REMEMBERED_BYTES = 1.5e9;

static double apply(WorkRate rate, const Graph *graph)
{
  return rate.arc * (double)graph->arcs + rate.vertex * (double)graph->vertices;
}

static TreeShape make_shape(const Graph *graph, const ElectricalRequest *request, int top, int middle_levels,
                            int middle, int last)
{
  TreeShape shape = {.levels = middle_levels + 2, .fan_out = {top}};
  for (int level = 1; level < shape.levels; level++)
    shape.fan_out[level] = level <= middle_levels ? middle : last;
  double blocks = (double)(top + middle_levels * middle + last) / BLOCK_WIDTH;
  double remembered = blocks * sizeof(Lanes) * (double)graph->vertices;
  double spare = request->thorough ? THOROUGH_SPARE_BYTES : SPARE_BYTES;
  shape.remembers = remembered <= MAX(spare, apply(ALLOWED_BYTES, graph) - apply(ROUTING_BYTES, graph)) &&
                    remembered <= MOST_REMEMBERED_BYTES * graph->ranks;
  shape.bytes = apply(ROUTING_BYTES, graph) + (shape.remembers ? remembered : 0);
  double step = apply(STEP_WORK, graph);
  double level = apply(LEVEL_WORK, graph);
  shape.probe_work = apply(LAYOUT_WORK, graph) + level + ROUGH_STEPS * step;
  shape.region_work = level + REGION_WORK * top * pow(middle, middle_levels) * MIN(graph->ranks, 2);
  shape.round_work = shape.levels * level + blocks * (ROUGH_STEPS + 1) * step;
  double sparse_steps = MIN(SPARSE_STEPS * (double)graph->vertices / (double)graph->arcs, MOST_SPARSE_STEPS);
  shape.proof_work = shape.levels * level + blocks * (ACCURATE_STEPS + 1 + sparse_steps) * step;
  return shape;
}

/* Returns a score by which the best shape is the highest. Missing roots count most, then whether the budget
 * pays for the wanted rounds. */
static double rate_shape(const Graph *graph, const ElectricalRequest *request, const TreeShape *shape)
{
  double leaves = 1;
  for (int level = 0; level < shape->levels; level++)
    leaves *= shape->fan_out[level];
  double regions = leaves / shape->fan_out[shape->levels - 1];
  double most = MAX((double)graph->vertices / FEWEST_VERTICES_PER_LEAF, BLOCK_WIDTH * BLOCK_WIDTH);
  if (leaves > MIN(most, MOST_LEAVES) ||
      (regions > BLOCK_WIDTH && regions * REGION_BYTES > request->cap_bytes))
    return -INFINITY;
  double wanted = (request->thorough ? THOROUGH_ROOT_WEIGHT_PER_CUT : ROOT_WEIGHT_PER_CUT) *
                  request->cut_weight * (double)graph->vertices / graph->volume;
  double missing = MAX(0, log2(MIN(wanted, most / 2) / leaves));
  double work = shape_work(shape, request->thorough ? THOROUGH_ROUNDS : WANTED_ROUNDS);
  double overspent = MAX(0, log2(work / request->budget));
  const double per_missing = 30;
  const double per_overspent = 10;
  const double per_forgetting = 3;
  return log2(shape->fan_out[0]) - log2(work) / 2 - per_missing * missing - per_overspent * overspent -
         per_forgetting * !shape->remembers;
}

TreeShape shape_choose(const Graph *graph, const ElectricalRequest *request)
{
  static const int TOPS[] = {8, 16, 24, 32, 48, 64, 96, 128, 192, 256};
  static const int LASTS[] = {8, 16, 32, 64};
  const int quick_top = 32;
  TreeShape best = make_shape(graph, request, BLOCK_WIDTH, 0, 0, BLOCK_WIDTH);
  double best_score = rate_shape(graph, request, &best);
  for (size_t i = 0; i < sizeof TOPS / sizeof *TOPS && (request->thorough || TOPS[i] <= quick_top); i++)
    for (size_t j = 0; j < sizeof LASTS / sizeof *LASTS; j++)
      for (int middle_levels = 0; middle_levels <= MOST_REGION_LEVELS - 2; middle_levels++) {
        TreeShape shape = make_shape(graph, request, TOPS[i], middle_levels, BLOCK_WIDTH, LASTS[j]);
        double score = rate_shape(graph, request, &shape);
        if (score > best_score) {
          best = shape;
          best_score = score;
        }
      }
  return best;
}

TreeShape shape_of_claim(const Graph *graph, const ElectricalRequest *request, const ElectricalClaim *claim)
{
  int last = (int)claim->levels - 1;
  return make_shape(graph, request, claim->fan_out[0], last - 1, claim->fan_out[MIN(1, last)],
                    claim->fan_out[last]);
}
