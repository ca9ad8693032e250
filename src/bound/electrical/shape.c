/* The tree needs enough roots that their own edges are no bottleneck. Beyond that, a wide top level gives the
 * best bound, because its flows may use the whole graph and those below it may not. But every eight children
 * of a level cost one more solve in each round. */
#include "bound/electrical/shape.h"

#include "linalg/multigrid/sweeps.h"

#include <math.h>
#include <string.h>

/* The roots' edges together should weigh this many times as much as the cut. */
static const double ROOT_WEIGHT_PER_CUT = 4;
static const double THOROUGH_ROOT_WEIGHT_PER_CUT = 16;
static const double FEWEST_VERTICES_PER_LEAF = 2;
/* A source that holds m parts on a mesh proves the most for its size if m is about 3 or 4. */
static const double PARTS_PER_SOURCE = 3.5;
/* A wider top level is taken only if the budget still pays for this many rounds. */
static const double WANTED_ROUNDS = 8;
static const double THOROUGH_ROUNDS = 30;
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

/* Returns the product of the first fan-outs. */
static double count_regions(const TreeShape *shape, int levels)
{
  double regions = 1;
  for (int level = 0; level < levels; level++)
    regions *= shape->fan_out[level];
  return regions;
}

/* Completes a shape that has only its levels. */
static TreeShape with_costs(const Graph *graph, const ElectricalRequest *request, TreeShape shape)
{
  int levels = shape.levels - shape.first_level;
  double blocks = 0;
  for (int level = shape.first_level; level < shape.levels; level++)
    blocks += (double)shape.fan_out[level] / BLOCK_WIDTH;
  double remembered = blocks * sizeof(Lanes) * (double)graph->vertices;
  double spare = request->thorough ? THOROUGH_SPARE_BYTES : SPARE_BYTES;
  shape.remembers = remembered <= MAX(spare, apply(ALLOWED_BYTES, graph) - apply(ROUTING_BYTES, graph)) &&
                    remembered <= MOST_REMEMBERED_BYTES * graph->ranks;
  shape.bytes = apply(ROUTING_BYTES, graph) + (shape.remembers ? remembered : 0);
  double step = apply(STEP_WORK, graph);
  double level = apply(LEVEL_WORK, graph);
  shape.probe_work = apply(LAYOUT_WORK, graph) + level + ROUGH_STEPS * step;
  shape.region_work = level + REGION_WORK * count_regions(&shape, shape.levels - 1) * MIN(graph->ranks, 2);
  shape.round_work = levels * level + blocks * (ROUGH_STEPS + 1) * step;
  double sparse_steps = MIN(SPARSE_STEPS * (double)graph->vertices / (double)graph->arcs, MOST_SPARSE_STEPS);
  shape.proof_work = levels * level + blocks * (ACCURATE_STEPS + 1 + sparse_steps) * step;
  return shape;
}

/* Returns a score by which the best shape is the highest. Missing roots count most, then whether the budget
 * pays for the wanted rounds. */
static double rate_shape(const Graph *graph, const ElectricalRequest *request, const TreeShape *shape)
{
  double leaves = count_regions(shape, shape->levels);
  double regions = count_regions(shape, shape->levels - 1);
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
  return log2(shape->fan_out[shape->first_level]) - log2(work) / 2 - per_missing * missing -
         per_overspent * overspent - per_forgetting * !shape->remembers;
}

/* Returns the levels above the sources. There are as many sources as still hold PARTS_PER_SOURCE parts
 * each, or else the whole graph is the one source. */
static TreeShape plan_sources(const Graph *graph, ElectricalGoal goal)
{
  TreeShape shape = {0};
  double sources = goal.part_limit > 0 ? graph->total / goal.part_limit / PARTS_PER_SOURCE : 1;
  for (; sources >= BLOCK_WIDTH && shape.levels < MOST_REGION_LEVELS - 2; shape.levels++) {
    int blocks = sources < BLOCK_WIDTH * BLOCK_WIDTH ? (int)(sources / BLOCK_WIDTH) : 1;
    shape.fan_out[shape.levels] = blocks * BLOCK_WIDTH;
    sources /= shape.fan_out[shape.levels];
  }
  shape.first_level = shape.levels;
  return shape;
}

/* Continues the levels above the sources with these. */
static TreeShape make_shape(const Graph *graph, const ElectricalRequest *request, int top, int middle_levels,
                            int last)
{
  TreeShape shape = plan_sources(graph, request->goal);
  shape.fan_out[shape.levels++] = top;
  for (int i = 0; i < middle_levels; i++)
    shape.fan_out[shape.levels++] = BLOCK_WIDTH;
  shape.fan_out[shape.levels++] = last;
  return with_costs(graph, request, shape);
}

TreeShape shape_choose(const Graph *graph, const ElectricalRequest *request)
{
  static const int TOPS[] = {8, 16, 24, 32, 48, 64, 96, 128, 192, 256};
  static const int LASTS[] = {8, 16, 32, 64};
  const int quick_top = 32;
  TreeShape best = make_shape(graph, request, BLOCK_WIDTH, 0, BLOCK_WIDTH);
  const int most_middle_levels = MOST_REGION_LEVELS - best.levels;
  double best_score = rate_shape(graph, request, &best);
  for (size_t i = 0; i < sizeof TOPS / sizeof *TOPS && (request->thorough || TOPS[i] <= quick_top); i++)
    for (size_t j = 0; j < sizeof LASTS / sizeof *LASTS; j++)
      for (int middle_levels = 0; middle_levels <= most_middle_levels; middle_levels++) {
        TreeShape shape = make_shape(graph, request, TOPS[i], middle_levels, LASTS[j]);
        double score = rate_shape(graph, request, &shape);
        if (score > best_score) {
          best = shape;
          best_score = score;
        }
      }
  best.fits = best_score > -INFINITY;
  return best;
}

TreeShape shape_of_claim(const Graph *graph, const ElectricalRequest *request, const ElectricalClaim *claim)
{
  TreeShape shape = {.levels = (int)claim->levels, .first_level = (int)claim->first_level};
  memcpy(shape.fan_out, claim->fan_out, (size_t)claim->levels * sizeof *shape.fan_out);
  return with_costs(graph, request, shape);
}
