/* Routing by electrical flows through nested regions.
 *
 * A flow that carries every vertex's share of the measure to one root carries at least s across any cut whose
 * smaller side has share s. But all of it passes through the root's few edges, so a large graph needs
 * thousands of roots. They can share nearly all the work. The measure first flows into one of a few large
 * regions, where it is spread evenly. From there it flows into one of that region's parts, and so on, and at
 * last to a root. Each step is an electrical flow that stays inside the region that it starts from. The
 * regions of one level are disjoint, so one Laplacian system gives the flows to the j-th children of all of
 * them. Thousands of roots thus need only a few dozen solutions.
 *
 * Nothing relies on the solver. The flows are recomputed in double precision from the potentials, and
 * whatever they fail to carry is subtracted from the bound.
 *
 * Routing through a tree of regions is the idea of H. Räcke, "Minimizing congestion in general networks",
 * FOCS 2002. */
#include "bound/electrical/flows.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A residual is off by at most this share of the sum of its absolute terms, for each of those terms. */
static const double ROUNDING = 4 * DBL_EPSILON;
enum { ROUGH_STEPS = 25, MOST_STEPS = 200 };
/* One solve of a refinement aims no lower than this share of its residual, which single precision can reach.
 * A solve that leaves more than the second share has not helped. */
static const double REFINEMENT_SHARE = 1e-3;
static const double STALLED_SHARE = 0.5;
enum { MOST_REFINEMENTS = 10 };
/* The work of a level and of a block outside the solver, for each arc and each vertex. */
static const double LEVEL_ARC_WORK = 3;
static const double BLOCK_ARC_WORK = 6;
static const double BLOCK_VERTEX_WORK = 40;

#define INLINE __attribute__((always_inline)) static inline

/* One block of columns of one level. */
typedef struct {
  const ElectricalFlows *flows;
  const Circuit *circuit;
  int level;
  int column;            /* the first of the block */
  const int32_t *region; /* by owned vertex and ghost: its region at this level, or LEFT_OUT */
  int32_t leaves_per_child;
  Lanes *remembered; /* this block's part, or NULL */
} Block;

/* Returns the node of the block's first column below the region of v, which is not left out. */
INLINE int32_t first_child(const Block *block, Local v)
{
  const RegionTree *tree = &block->flows->tree;
  return tree->first[block->level + 1] + block->region[v] * tree->fan_out[block->level] + block->column;
}

/* Gives what should flow out of v in each column, and returns an upper bound on the terms of that. */
INLINE double find_demand(const Block *block, Local v, WideLanes *demand)
{
  /* The unit vector j starts j entries before the 1. */
  static const double UNITS[2 * BLOCK_WIDTH] = {[BLOCK_WIDTH] = 1};
  const ElectricalFlows *flows = block->flows;
  const RegionTree *tree = &flows->tree;
  const double mu = flows->ordered.graph.measure[v] / flows->ordered.graph.total;
  const int32_t region = tree->first[block->level] + block->region[v];
  const int32_t children = first_child(block, v);
  const int32_t child = tree->first[block->level + 1] + flows->leaf[v] / block->leaves_per_child;
  double supply = mu > 0 ? mu / tree->mass[region] : 0;
  double sink = block->level + 1 == tree->levels ? flows->is_root[v] : mu > 0 ? mu / tree->mass[child] : 0;
  bool in_block = child >= children && child < children + BLOCK_WIDTH;
  sink = in_block ? sink * tree->weight[child] : 0;
  WideLanes weight;
  memcpy(&weight, tree->weight + children, sizeof weight);
  WideLanes unit;
  memcpy(&unit, UNITS + BLOCK_WIDTH - (in_block ? child - children : 0), sizeof unit);
  *demand = supply * weight - sink * unit;
  return supply * tree->weight[region] + sink;
}

/* Sets the potentials to the remembered ones, scaled to the present weights. */
FOR_EACH_PROCESSOR static void recall_potentials(const Block *block, WideLanes *potential)
{
  for (Local v = 0; v < block->circuit->owned + block->circuit->ghosts; v++) {
    WideLanes weight = {0};
    if (block->region[v] != LEFT_OUT)
      memcpy(&weight, block->flows->tree.weight + first_child(block, v), sizeof weight);
    potential[v] = weight * LANES_WIDEN(block->remembered[v]);
  }
}

FOR_EACH_PROCESSOR static void remember_potentials(const Block *block, const WideLanes *potential)
{
  for (Local v = 0; v < block->circuit->owned + block->circuit->ghosts; v++) {
    WideLanes weight = {0};
    if (block->region[v] != LEFT_OUT)
      memcpy(&weight, block->flows->tree.weight + first_child(block, v), sizeof weight);
    block->remembered[v] = LANES_NARROW(potential[v] / (weight + DBL_MIN));
  }
}

/* Sets the solver's residual for the potentials, which are all 0 unless `guessed` is set. Returns this rank's
 * share of their energy. */
FOR_EACH_PROCESSOR static double start_residual(const Block *block, const WideLanes *potential, bool guessed,
                                                Lanes *residual)
{
  const Circuit rows = *block->circuit;
  WideLanes energy = {0};
  for (Local v = 0; v < rows.owned; v++) {
    WideLanes demand = {0};
    if (block->region[v] != LEFT_OUT)
      find_demand(block, v, &demand);
    if (guessed) {
      const WideLanes own = potential[v];
      energy += own * demand;
      const Local *later = look_ahead(rows.offset, rows.neighbor, rows.owned, v, ARCS_EARLY);
      for (Arc a = rows.offset[v]; a < rows.offset[v + 1]; a++) {
        __builtin_prefetch(potential + later[a]);
        demand -= (double)rows.conductance[a] * (own - potential[rows.neighbor[a]]);
      }
    }
    residual[v] = LANES_NARROW(demand);
  }
  double sum = 0;
  for (int j = 0; j < BLOCK_WIDTH; j++)
    sum += energy[j];
  return sum;
}

/* Returns the conductance of an arc over its weight, times the heaviest weight. */
INLINE double gain_of(const ElectricalFlows *flows, const Circuit *circuit, Arc a)
{
  const double *weight = flows->ordered.graph.weight;
  return weight ? circuit->conductance[a] * (flows->heaviest / weight[a]) : circuit->conductance[a];
}

/* Adds the block's flows to the congestion. */
FOR_EACH_PROCESSOR static void add_rough_flows(const Block *block, const WideLanes *potential)
{
  const ElectricalFlows *flows = block->flows;
  const Circuit rows = *block->circuit;
  for (Local v = 0; v < rows.owned; v++) {
    const WideLanes own = potential[v];
    const Local *later = look_ahead(rows.offset, rows.neighbor, rows.owned, v, ARCS_EARLY);
    for (Arc a = rows.offset[v]; a < rows.offset[v + 1]; a++) {
      __builtin_prefetch(potential + later[a]);
      Lanes drop = LANES_ABS(LANES_NARROW(own - potential[rows.neighbor[a]]));
      flows->congestion[a] += (float)gain_of(flows, &rows, a) * lanes_sum(&drop);
    }
  }
}

/* Adds the block's flows to the congestion, and bounds this rank's residuals. The flow along an arc is
 * exactly the opposite of that along its reverse, since both are computed from the same numbers. */
FOR_EACH_PROCESSOR static Residuals add_exact_flows(const Block *block, const WideLanes *potential)
{
  const ElectricalFlows *flows = block->flows;
  const Graph *graph = &flows->ordered.graph;
  const Circuit rows = *block->circuit;
  Residuals residuals = {0};
  for (Local v = 0; v < rows.owned; v++) {
    if (block->region[v] == LEFT_OUT)
      continue;
    const WideLanes own = potential[v];
    WideLanes residual;
    double terms = find_demand(block, v, &residual);
    const Local *later = look_ahead(rows.offset, rows.neighbor, rows.owned, v, ARCS_EARLY);
    for (Arc a = rows.offset[v]; a < rows.offset[v + 1]; a++) {
      __builtin_prefetch(potential + later[a]);
      WideLanes drop = own - potential[rows.neighbor[a]];
      residual -= (double)rows.conductance[a] * drop;
      Lanes size = LANES_ABS(LANES_NARROW(drop));
      /* The smallest normal number covers whatever the conversion has lost to underflow. */
      double sum = (double)lanes_sum(&size) + FLT_MIN;
      flows->congestion[a] += (float)(gain_of(flows, &rows, a) * sum);
      terms += rows.conductance[a] * sum;
    }
    double error = ROUNDING * terms * (double)(graph_row_length(graph, v) + MOST_COLUMNS);
    double absolute = error;
    double signed_sum = error;
    for (int j = 0; j < BLOCK_WIDTH; j++) {
      absolute += fabs(residual[j]);
      signed_sum += residual[j];
    }
    residuals.shortfall += (absolute + signed_sum) / 2;
    if (absolute * graph->total > residuals.relative * graph->measure[v])
      residuals.relative = absolute * graph->total / graph->measure[v];
  }
  return residuals;
}

/* Gives each edge inside a region of the level its conductance, and all other edges none. */
static void set_conductances(const ElectricalFlows *flows, const int32_t *region, Circuit *circuit)
{
  const double *weight = flows->ordered.graph.weight;
  for (Local v = 0; v < circuit->owned; v++) {
    const bool served = region[v] != LEFT_OUT;
    for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++) {
      float gain = flows_gain(flows, a);
      if (weight)
        gain *= (float)(weight[a] / flows->heaviest);
      circuit->conductance[a] = (float)(served & (region[circuit->neighbor[a]] == region[v])) * gain;
    }
  }
}

/* Collective. Returns the sum of the solver's absolute residuals. */
static double sum_residuals(const Multigrid *solver)
{
  const GridLevel *finest = &solver->level[0];
  double sum = 0;
  for (Local v = 0; v < finest->circuit.owned; v++) {
    Lanes size = LANES_ABS(finest->residual[v]);
    sum += lanes_sum(&size);
  }
  return all_sum(finest->circuit.comm, sum);
}

/* Collective. Does what multigrid_solve() does, by iterative refinement. The solver updates its residual in
 * single precision, so that drifts from the true one. */
static Status solve_refining(const Block *block, Multigrid *solver, const SolveGoal *goal, int patience,
                             bool *reached)
{
  Status status = BALCUT_OK;
  double residual = sum_residuals(solver);
  for (int i = 0; i < MOST_REFINEMENTS && patience > 0 && residual > goal->residual; i++) {
    double before = residual;
    SolveGoal next = *goal;
    next.residual = MAX(goal->residual, REFINEMENT_SHARE * residual);
    TRY(multigrid_solve(solver, &next, reached));
    TRY(multigrid_share_potential(solver));
    start_residual(block, solver->potential, true, solver->level[0].residual);
    residual = sum_residuals(solver);
    patience -= residual > STALLED_SHARE * before;
  }
  *reached = residual <= goal->residual;
done:
  return status;
}

/* Collective. Solves for one block of flows, and adds them up. */
static Status route_block(const Block *block, Multigrid *solver, const RoutingAccuracy *accuracy,
                          Residuals *residuals)
{
  Status status = BALCUT_OK;
  const ElectricalFlows *flows = block->flows;
  const Circuit *circuit = block->circuit;
  bool rough = accuracy->flow_error > 0;
  bool guessed = block->remembered && flows->has_memory;
  if (guessed)
    recall_potentials(block, solver->potential);
  else
    memset(solver->potential, 0, (size_t)circuit->owned * sizeof *solver->potential);
  /* The shortfall is half of the absolute residuals. */
  double crossing = MAX(theorem_crossing_share(flows, accuracy->goal), ELECTRICAL_LEAST_BALANCE);
  double allowed = 2 * accuracy->loss * crossing * flows->tree.weight[0];
  SolveGoal goal = {.residual = rough ? 0 : allowed / flows_blocks(flows),
                    .energy_share = accuracy->flow_error * accuracy->flow_error,
                    .first_energy =
                        start_residual(block, solver->potential, guessed, solver->level[0].residual),
                    .steps = rough ? ROUGH_STEPS : MOST_STEPS,
                    .deadline = accuracy->deadline};
  bool reached;
  TRY(accuracy->patience > 0 ? solve_refining(block, solver, &goal, accuracy->patience, &reached)
                             : multigrid_solve(solver, &goal, &reached));
  residuals->missed |= !reached;
  TRY(multigrid_share_potential(solver));
  if (block->remembered)
    remember_potentials(block, solver->potential);
  if (rough)
    add_rough_flows(block, solver->potential);
  else {
    Residuals own = add_exact_flows(block, solver->potential);
    residuals->shortfall += all_sum(circuit->comm, own.shortfall);
    residuals->relative += all_max(circuit->comm, own.relative);
  }
done:
  return status;
}

Status flows_route(ElectricalFlows *flows, Multigrid *solver, const RoutingAccuracy *accuracy,
                   RoutingOutcome *outcome)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = &flows->ordered.graph;
  RegionTree *tree = &flows->tree;
  double work_before = solver->work;
  *outcome = (RoutingOutcome){0};
  int32_t *region = POOL_NEW(&pool, int32_t, graph_span(graph));
  TRY(pool_agree(&pool, graph->comm));
  flows_sum_weights(flows);
  memset(flows->congestion, 0, (size_t)graph->offset[graph->owned] * sizeof *flows->congestion);
  Residuals residuals = {0};
  Block block = {flows, &solver->level[0].circuit, .region = region};
  /* The smallest regions go first, because their aggregates serve all larger ones. */
  const int lowest = accuracy->top_only ? tree->first_level : tree->levels - 1;
  for (block.level = lowest; block.level >= tree->first_level; block.level--) {
    block.leaves_per_child = region_leaves(tree, block.level + 1);
    flows_find_regions(flows, block.level, region);
    set_conductances(flows, region, &solver->level[0].circuit);
    TRY(multigrid_set_up(solver, block.level < lowest));
    flows->work += LEVEL_ARC_WORK * (double)graph->arcs;
    for (block.column = 0; block.column < tree->fan_out[block.level]; block.column += BLOCK_WIDTH) {
      if (deadline_near(accuracy->deadline, graph->comm, 0))
        goto done;
      block.remembered = flows_remembered(flows, block.level, block.column);
      TRY(route_block(&block, solver, accuracy, &residuals));
      flows->work += BLOCK_ARC_WORK * (double)graph->arcs + BLOCK_VERTEX_WORK * (double)graph->vertices;
    }
  }
  flows->has_memory = flows->remembered != NULL;
  /* A rough solve that the deadline has cut short would understate the congestion. */
  if (accuracy->flow_error > 0 && deadline_near(accuracy->deadline, graph->comm, 0))
    goto done;
  *outcome = theorem_apply(flows, accuracy->goal, accuracy->set_aside, residuals);
done:
  flows->work += solver->work - work_before;
  pool_free(&pool);
  return status;
}
