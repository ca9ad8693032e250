/* Aggregation-based algebraic multigrid with the K-cycle.
 *
 * Every level runs flexible conjugate gradients, each column with its own step lengths. The preconditioner
 * is a forward Gauss-Seidel sweep, a correction from the next coarser level, and a backward sweep. That
 * correction is one or two steps of the same method on the coarser level. Across ranks, the sweeps use the
 * ghosts' values from before the sweep.
 *
 * There is no direct solver. Coarsening goes on until each component is a single vertex, whose potential
 * does not matter. Everything is in single precision, except for the solution on the finest level.
 *
 * Reference: Y. Notay, "An aggregation-based algebraic multigrid method", Electronic Transactions on
 * Numerical Analysis 37, 2010. */
#include "linalg/multigrid/multigrid.h"

#include "comm/exchange.h"
#include "control/events.h"
#include "linalg/multigrid/aggregate.h"

#include <math.h>
#include <string.h>

/* A level is copied to every rank once it has at most this many vertices, or this many for each rank. */
enum { COPIED_VERTICES = 400, COPIED_VERTICES_PER_RANK = 8, MOST_COPIED_BYTES = 1000000 };
/* A level that keeps more than this share of the vertices is the last. */
static const double STALLED = 0.85;
/* A level gets two steps if all its visits together then cost at most this share of those of the finer
 * level, taken to the power of its depth. The work of a cycle is thus a convergent series. */
static const double LEVEL_SHARE = 0.75;
/* With this preconditioner, a sound step is never longer than this. A longer one comes from the rounding
 * errors of a system that is already solved, and would add a huge constant to the potentials. */
static const double LONGEST_STEP = 8;
/* The sweeps that end a solve. Those that end an accurate one are expected to divide the residual by
 * SMOOTHING_GAIN. If they fall short, the next are expected to gain SMOOTHING_CAUTION times as much as they
 * did. */
enum { ROUGH_SWEEPS = 2, FINAL_SWEEPS = 4 };
static const double SMOOTHING_GAIN = 4;
static const double SMOOTHING_CAUTION = 0.8;
/* A solve has reached the limit of its precision if so many steps in a row gain more than an earlier one. */
enum { IDLE_STEPS = 20 };
enum { PASSES_PER_VISIT = 5 };
/* The work of a step and of a set-up, for each arc and each vertex of a level, and for each visit to it. */
static const WorkRate STEP_WORK = {4, 30};
static const double VISIT_WORK = 300;
static const WorkRate AGGREGATION_WORK = {10, 50};
static const WorkRate CONTRACTION_WORK = {5, 30};

static double apply(WorkRate rate, const Circuit *circuit)
{
  return rate.arc * (double)circuit->arcs + rate.vertex * (double)circuit->vertices;
}

static Status allocate_vectors(GridLevel *level, bool finest, MPI_Comm comm)
{
  const Circuit *circuit = &level->circuit;
  level->solution = finest ? NULL : POOL_NEW(&level->pool, Lanes, circuit->owned);
  level->residual = POOL_NEW(&level->pool, Lanes, circuit->owned);
  level->correction = POOL_NEW(&level->pool, Lanes, circuit->owned + circuit->ghosts);
  level->direction = POOL_NEW(&level->pool, Lanes, circuit->owned + circuit->ghosts);
  level->image = POOL_NEW(&level->pool, Lanes, circuit->owned);
  return pool_agree(&level->pool, comm);
}

Status multigrid_create(const Graph *graph, Multigrid *multigrid)
{
  Status status = BALCUT_OK;
  *multigrid = (Multigrid){.levels = 1};
  MPI_Type_contiguous(BLOCK_WIDTH, MPI_FLOAT, &multigrid->lanes_type);
  MPI_Type_contiguous(BLOCK_WIDTH, MPI_DOUBLE, &multigrid->wide_type);
  MPI_Type_commit(&multigrid->lanes_type);
  MPI_Type_commit(&multigrid->wide_type);
  GridLevel *finest = &multigrid->level[0];
  TRY(circuit_create(graph, &finest->circuit));
  multigrid->potential = POOL_NEW(&finest->pool, WideLanes, graph_span(graph));
  TRY(allocate_vectors(finest, true, graph->comm));
done:
  return status;
}

static void free_levels_from(Multigrid *multigrid, int first)
{
  for (; multigrid->levels > first; multigrid->levels--) {
    GridLevel *level = &multigrid->level[multigrid->levels - 1];
    circuit_free(&level->circuit);
    pool_free(&level->pool);
    *level = (GridLevel){0};
  }
}

void multigrid_free(Multigrid *multigrid)
{
  if (multigrid->levels == 0)
    return;
  free_levels_from(multigrid, 0);
  MPI_Type_free(&multigrid->lanes_type);
  MPI_Type_free(&multigrid->wide_type);
  *multigrid = (Multigrid){0};
}

static double circuit_work(const Circuit *circuit)
{
  return apply(STEP_WORK, circuit) + VISIT_WORK;
}

/* Collective. Replaces a small distributed level by a copy on every rank. */
static Status copy_if_small(GridLevel *level)
{
  Status status = BALCUT_OK;
  Circuit spread = level->circuit;
  int ranks;
  MPI_Comm_size(spread.comm, &ranks);
  if (ranks == 1 || spread.vertices > MAX(COPIED_VERTICES, COPIED_VERTICES_PER_RANK * (Global)ranks) ||
      circuit_gathered_bytes(&spread) > MOST_COPIED_BYTES)
    return BALCUT_OK;
  TRY(circuit_gather(&spread, &level->circuit));
  level->share_count = POOL_NEW(&level->pool, int, ranks);
  level->share_first = POOL_NEW(&level->pool, int, ranks);
  TRY(pool_agree(&level->pool, spread.comm));
  for (int r = 0; r < ranks; r++) {
    level->share_first[r] = (int)spread.range[r];
    level->share_count[r] = (int)(spread.range[r + 1] - spread.range[r]);
  }
done:
  circuit_free(&spread);
  return status;
}

static bool is_small_and_whole(const Circuit *circuit)
{
  return circuit->vertices <= COPIED_VERTICES && circuit->owned == circuit->vertices;
}

/* Fills in `by_component`, by breadth-first search. */
static Status list_components(GridLevel *level)
{
  const Circuit *circuit = &level->circuit;
  Local *order = level->by_component = POOL_NEW(&level->pool, Local, circuit->owned);
  bool *seen = POOL_ZERO(&level->pool, bool, circuit->owned);
  if (!order || !seen)
    return pool_check(&level->pool);
  for (Local start = 0, next = 0, end = 0; start < circuit->owned; start++) {
    if (seen[start])
      continue;
    Local first = end++;
    order[first] = start;
    seen[start] = true;
    for (; next < end; next++)
      for (Arc a = circuit->offset[order[next]]; a < circuit->offset[order[next] + 1]; a++)
        if (!seen[circuit->neighbor[a]]) {
          seen[circuit->neighbor[a]] = true;
          order[end++] = circuit->neighbor[a];
        }
    order[first] = ~start;
  }
  return BALCUT_OK;
}

/* Subtracts from the residual its mean on each component. That mean is only the rounding error of the finer
 * levels. But once the smooth part of the error is gone, it would outweigh the rest on the smallest levels,
 * and spoil their steps. */
static void center_residual(GridLevel *level)
{
  const Local *order = level->by_component;
  Lanes *residual = level->residual;
  for (Local first = 0, end = 0; first < level->circuit.owned; first = end) {
    Lanes sum = residual[~order[end++]];
    for (; end < level->circuit.owned && order[end] >= 0; end++)
      sum += residual[order[end]];
    sum /= (float)(end - first);
    residual[~order[first]] -= sum;
    for (Local i = first + 1; i < end; i++)
      residual[order[i]] -= sum;
  }
}

/* Collective over the last level's ranks. Adds a coarser level, unless it would be of no use. */
static Status add_level(Multigrid *multigrid, bool *added)
{
  Status status = BALCUT_OK;
  GridLevel *fine = &multigrid->level[multigrid->levels - 1];
  GridLevel *coarse = fine + 1;
  const Circuit *circuit = &fine->circuit;
  *added = false;
  if (!fine->parent) {
    fine->parent = POOL_NEW(&fine->pool, Local, circuit->owned);
    TRY(pool_agree(&fine->pool, circuit->comm));
    TRY(circuit_aggregate(circuit, aggregate_usual_size(circuit), fine->parent, &fine->aggregates));
    multigrid->work += apply(AGGREGATION_WORK, circuit);
  }
  for (Local v = 0; v < circuit->owned; v++)
    if (fine->parent[v] == NO_PARENT && circuit->inverse_degree[v] > 0)
      fine->parent[v] = fine->aggregates++;
  multigrid->levels++;
  TRY(circuit_contract(circuit, fine->parent, fine->aggregates, &coarse->circuit));
  multigrid->work += apply(CONTRACTION_WORK, circuit);
  TRY(copy_if_small(coarse));
  *added = coarse->circuit.arcs > 0 &&
           (coarse->share_count || (double)coarse->circuit.vertices <= STALLED * (double)circuit->vertices);
  if (*added &&
      (coarse->share_count || (is_small_and_whole(&coarse->circuit) && !is_small_and_whole(circuit))))
    TRY(status_agree(circuit->comm, list_components(coarse)));
  if (*added)
    return allocate_vectors(coarse, false, circuit->comm);
  free_levels_from(multigrid, multigrid->levels - 1);
  pool_release(&fine->pool, fine->parent);
  fine->parent = NULL;
done:
  return status;
}

Status multigrid_set_up(Multigrid *multigrid, bool same_aggregates)
{
  Status status = BALCUT_OK;
  GridLevel *finest = &multigrid->level[0];
  free_levels_from(multigrid, 1);
  if (!same_aggregates) {
    pool_release(&finest->pool, finest->parent);
    finest->parent = NULL;
  }
  circuit_sum_degrees(&finest->circuit);
  /* A copied level is built by each rank alone, so a failure there is agreed on only afterwards. */
  for (bool added = true; added && status == BALCUT_OK && multigrid->levels < MOST_GRID_LEVELS;)
    status = add_level(multigrid, &added);
  TRY(status_agree(finest->circuit.comm, status));

  double visits = 1;
  double allowed = circuit_work(&finest->circuit);
  multigrid->step_work = 0;
  for (int i = 0; i < multigrid->levels; i++) {
    GridLevel *level = &multigrid->level[i];
    level->steps = 2 * visits * circuit_work(&level->circuit) <= allowed ? 2 : 1;
    visits *= level->steps;
    multigrid->step_work += visits * circuit_work(&level->circuit);
    allowed *= LEVEL_SHARE;
  }
done:
  return status;
}

static Status share(const Multigrid *multigrid, const Circuit *circuit, Lanes *values)
{
  return halo_pull(&circuit->halo, multigrid->lanes_type, values, values + circuit->owned);
}

static void sum_over_ranks(const Circuit *circuit, WideLanes *sums, int count)
{
  if (circuit->comm != MPI_COMM_SELF)
    MPI_Allreduce(MPI_IN_PLACE, sums, count * BLOCK_WIDTH, MPI_DOUBLE, MPI_SUM, circuit->comm);
}

static Status solve_coarse(Multigrid *multigrid, GridLevel *level);

/* Collective over the level's ranks. Sets the level's correction to an approximate solution for its
 * residual. */
static Status precondition(Multigrid *multigrid, GridLevel *level)
{
  Status status = BALCUT_OK;
  const Circuit *circuit = &level->circuit;
  sweep_forward(circuit, level->residual, level->correction);
  TRY(share(multigrid, circuit, level->correction));
  if (level->parent) {
    GridLevel *coarse = level + 1;
    int rank = 0;
    if (coarse->share_count)
      MPI_Comm_rank(circuit->comm, &rank);
    int first = coarse->share_count ? coarse->share_first[rank] : 0;
    memset(coarse->residual, 0, (size_t)coarse->circuit.owned * sizeof *coarse->residual);
    sweep_restrict(circuit, level->residual, level->correction, level->parent, coarse->residual + first);
    if (coarse->share_count)
      MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, coarse->residual, coarse->share_count,
                     coarse->share_first, multigrid->lanes_type, circuit->comm);
    TRY(solve_coarse(multigrid, coarse));
    sweep_prolong(circuit->owned, level->parent, coarse->solution + first, level->correction);
    TRY(share(multigrid, circuit, level->correction));
  }
  sweep_backward(circuit, level->residual, level->correction);
done:
  return status;
}

/* Collective over the level's ranks. Finds the next direction, conjugate to the last one unless it is the
 * first, with its image and the length of the step. Gives the energy that the step gains. */
static Status find_step(Multigrid *multigrid, GridLevel *level, bool first, Lanes *length, double *gain)
{
  Status status = BALCUT_OK;
  const Circuit *circuit = &level->circuit;
  WideLanes products[2];
  TRY(precondition(multigrid, level));
  if (first) {
    Lanes *spare = level->direction;
    level->direction = level->correction;
    level->correction = spare;
  } else {
    sweep_dot(circuit->owned, level->correction, level->image, products);
    sum_over_ranks(circuit, products, 1);
    Lanes beta;
    for (int j = 0; j < BLOCK_WIDTH; j++)
      beta[j] = level->curvature[j] > 0 ? (float)(products[0][j] / level->curvature[j]) : 0;
    sweep_turn(circuit->owned, level->correction, &beta, level->direction);
  }
  TRY(share(multigrid, circuit, level->direction));
  sweep_product(circuit, level->direction, level->residual, level->image, products);
  sum_over_ranks(circuit, products, 2);
  level->curvature = products[0];
  *gain = 0;
  for (int j = 0; j < BLOCK_WIDTH; j++) {
    bool descends = products[0][j] > 0 && products[1][j] > 0;
    (*length)[j] = descends ? (float)MIN(products[1][j] / products[0][j], LONGEST_STEP) : 0;
    *gain += descends ? (*length)[j] * products[1][j] : 0;
  }
done:
  return status;
}

/* Collective over the level's ranks. Sets the level's solution, and uses up its residual. */
static Status solve_coarse(Multigrid *multigrid, GridLevel *level)
{
  Status status = BALCUT_OK;
  Local count = level->circuit.owned;
  if (level->by_component)
    center_residual(level);
  for (int step = 0; step < level->steps; step++) {
    Lanes length;
    double gain;
    TRY(find_step(multigrid, level, step == 0, &length, &gain));
    sweep_advance(count, step > 0, &length, level->direction, level->solution);
    if (step + 1 < level->steps)
      sweep_reduce(count, &length, level->image, level->residual);
  }
done:
  return status;
}

/* Collective. Takes a step along the finest level's direction, and returns the sum of the absolute
 * residuals. */
static double take_step(Multigrid *multigrid, const Lanes *length)
{
  GridLevel *level = &multigrid->level[0];
  Local count = level->circuit.owned;
  sweep_advance_wide(count, length, level->direction, multigrid->potential);
  return all_sum(level->circuit.comm, sweep_reduce(count, length, level->image, level->residual));
}

/* Collective. The long steps of the solver overshoot on the roughest errors, which hardly show in the energy
 * but make up most of the residual. A few plain sweeps remove them. The residual is updated, and summed, only
 * if `residual` is not NULL. */
static Status smooth(Multigrid *multigrid, int sweeps, double *residual)
{
  Status status = BALCUT_OK;
  GridLevel *level = &multigrid->level[0];
  const Circuit *circuit = &level->circuit;
  const Lanes whole = {1, 1, 1, 1, 1, 1, 1, 1};
  sweep_forward(circuit, level->residual, level->direction);
  for (int i = 1; i < sweeps; i++) {
    TRY(share(multigrid, circuit, level->direction));
    sweep_backward(circuit, level->residual, level->direction);
  }
  multigrid->work += sweeps * circuit_work(circuit) / PASSES_PER_VISIT;
  if (!residual) {
    sweep_advance_wide(circuit->owned, &whole, level->direction, multigrid->potential);
    goto done;
  }
  WideLanes products[2];
  TRY(share(multigrid, circuit, level->direction));
  sweep_product(circuit, level->direction, level->residual, level->image, products);
  *residual = take_step(multigrid, &whole);
done:
  return status;
}

Status multigrid_solve(Multigrid *multigrid, const SolveGoal *goal, bool *reached)
{
  EVENT_SCOPE(EVENT_MULTIGRID);
  Status status = BALCUT_OK;
  GridLevel *level = &multigrid->level[0];
  MPI_Comm comm = level->circuit.comm;
  double energy = all_sum(comm, goal->first_energy);
  double smoothing_gain = SMOOTHING_GAIN;
  double lowest = INFINITY;
  bool restart = true;
  *reached = false;
  for (int step = 0, idle = 0; step < goal->steps && idle < IDLE_STEPS; step++) {
    Lanes length;
    double gain;
    TRY(find_step(multigrid, level, restart, &length, &gain));
    double residual = take_step(multigrid, &length);
    multigrid->work += multigrid->step_work;
    energy += gain;
    idle = gain < lowest ? 0 : idle + 1;
    lowest = MIN(lowest, gain);
    restart = residual <= smoothing_gain * goal->residual;
    if (restart) {
      double before = residual;
      TRY(smooth(multigrid, FINAL_SWEEPS, &residual));
      smoothing_gain = MAX(1, SMOOTHING_CAUTION * before / residual);
    }
    *reached = residual <= goal->residual;
    if (*reached || !isfinite(residual) || deadline_near(goal->deadline, comm, 0))
      goto done;
    if (gain <= goal->energy_share * energy)
      break;
  }
  TRY(smooth(multigrid, ROUGH_SWEEPS, NULL));
done:
  return status;
}

Status multigrid_share_potential(Multigrid *multigrid)
{
  const Circuit *circuit = &multigrid->level[0].circuit;
  return halo_pull(&circuit->halo, multigrid->wide_type, multigrid->potential,
                   multigrid->potential + circuit->owned);
}
