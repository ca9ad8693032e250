/* Peels off whiskers by BalCut's decision game (cut/balcut/radial_oracle.c has the method and its reference),
 * with maximum flows in place of the radial sweep.
 *
 * A sweep by radius takes some whiskers whole, but only fragments of others. So here the outermost vertices
 * only define a region, and flows choose the set within it. Each round goes as follows:
 *
 * 1. Embed the graph, with a penalty on the set peeled so far.
 * 2. If the energy has reached the wanted eigenvalue and some set is penalised, estimate the least eigenvalue
 *    by Lanczos, and stop if it is high enough too. Otherwise, if the energy is that high and tau can still
 *    grow, double tau and start the next round.
 * 3. Take the outermost vertices as the region, and gather it on rank 0.
 * 4. By a maximum flow, find the subset of the region that minimises cut - theta * measure. Each connected
 *    part of it has a conductance below theta. Do so for a rising series of theta, from `sparsest` to
 *    `densest`. The subsets are nested, and a vertex's level is the index of the first that contains it.
 * 5. Peel off the levels up to the first at which they hold a set share of the embedding's variance. theta
 *    thus rises only as far as is needed to capture the eigenvectors of the low eigenvalues. If no level is
 *    enough, peel off only the first, and stop.
 *
 * The game also stops once the peeled set has half the measure that a region may have. */
#include "cut/sparsest/peel.h"

#include "base/random.h"
#include "cut/refine/band.h"
#include "cut/sparsest/region.h"
#include "cut/sweep.h"
#include "linalg/eigen/eigen_bound.h"
#include "linalg/mmw/loop.h"

enum { LEVELS = 24, MOST_ROUNDS = 40, MOST_NARROWINGS = 3 };
/* A region that is too large for one rank is narrowed to this share of what should just fit. */
static const double NARROWING_MARGIN = 0.7;
static const double THETA_GROWTH = 1.3;
static const double REGION_SHARE = 0.2; /* the most of the measure that the region may have */
static const double CAPTURED = 0.3;     /* the share of the embedding's variance that a round must peel off */
/* tau starts at FIRST_SHARPNESS / eigenvalue, and grows to at most LAST_SHARPNESS / energy. */
static const double FIRST_SHARPNESS = 5;
static const double LAST_SHARPNESS = 40;
/* The penalty on the peeled set, as a multiple of the wanted eigenvalue. */
static const double PENALTY = 8;
static const double EIGEN_PRODUCTS = 20; /* Lanczos gets this many times sqrt(top / eigenvalue) products */

typedef struct {
  Peel *peel;
  BisectionState bisection;
  Cut region;
  float *coordinate;
  Side *taken; /* by owned vertex: 1 if it was put in the first level without a flow */
  /* The region had to be made smaller to fit on one rank, so it cannot be expected to hold as much of the
   * variance. */
  bool narrowed;
} PeelState;

/* Runs the maximum flows for theta rising to `last_theta`, on the rank that holds the band. Stores each
 * vertex's level as its side: the index, from 1, of the first theta whose set contains it, or 0 if none
 * does. */
static Status assign_band_levels(Band *band, double theta, double last_theta)
{
  Status status = BALCUT_OK;
  Network network = {0};
  TRY(network_create(band->vertices, band->edges, band->edge, &network));
  uint8_t *region = POOL_NEW(&network.pool, uint8_t, band->vertices);
  TRY(pool_check(&network.pool));
  for (Local v = 0; v < band->vertices; v++) {
    network_supply(&network, v, -(band->vertex[v].connectivity[0] + band->vertex[v].connectivity[1]));
    band->vertex[v].side = 0;
  }
  double supplied = 0;
  for (int level = 1; level < LEVELS && supplied < last_theta; level++) {
    for (Local v = 0; v < band->vertices; v++)
      network_supply(&network, v, (theta - supplied) * band->vertex[v].measure);
    supplied = theta;
    theta = MIN(theta * THETA_GROWTH, last_theta);
    network_solve(&network);
    network_regions(&network, region);
    for (Local v = 0; v < band->vertices; v++)
      if (region[v] == REGION_SUPPLY && band->vertex[v].side == 0)
        band->vertex[v].side = (Side)level;
  }
done:
  network_free(&network);
  return status;
}

/* Collective. Chooses the outermost vertices as the region. If they do not fit on one rank, the region's
 * sparse components, which need no flow, are first moved to `taken`. If the rest still does not fit, the
 * region is narrowed. */
static Status choose_region(PeelState *state, const Sketch *sketch)
{
  Status status = BALCUT_OK;
  const Peel *peel = state->peel;
  const Graph *graph = sketch->op->graph;
  Side *side = state->region.side;
  double share = REGION_SHARE;
  memset(state->taken, 0, (size_t)graph->owned);
  for (int narrowings = 0; narrowings <= MOST_NARROWINGS; narrowings++) {
    state->narrowed = narrowings > 0;
    Objective outermost = {LARGEST_SPARSE, {(1 - share) * graph->total, DBL_MIN}, INFINITY};
    for (Local v = 0; v < graph->owned; v++)
      state->coordinate[v] = !peel->set.side[v] && !state->taken[v] ? (float)-MIN(sketch->radius2[v], FLT_MAX)
                             : state->narrowed                      ? FLT_MAX
                                                                    : -FLT_MAX;
    TRY(sweep(graph, state->coordinate, &outermost, &state->region));
    TRY(region_prune(graph, MAX(peel->sparsest, peel->densest), side));
    if (band_bytes_of_side(graph, side) <= peel->gather_bytes)
      break;
    TRY(region_take_sparse(graph, peel->sparsest, side, state->taken));
    double bytes = band_bytes_of_side(graph, side);
    if (bytes <= peel->gather_bytes)
      break;
    share *= NARROWING_MARGIN * peel->gather_bytes / bytes;
  }
done:
  return status;
}

/* Collective. Chooses the region, and stores each owned vertex's level in state->region.side. */
static Status assign_region_levels(PeelState *state, const Sketch *sketch)
{
  Status status = BALCUT_OK;
  Band band = {0};
  const Peel *peel = state->peel;
  const Graph *graph = sketch->op->graph;
  TRY(choose_region(state, sketch));
  bisection_load(&state->bisection, state->region.side);
  /* band_gather() divides its cap between two sides. Only one side is gathered, so the cap is doubled. */
  TRY(band_gather(&state->bisection, &(BandLimits){{0, 2}, 2 * peel->gather_bytes}, 0, &band));
  TRY(status_agree(graph->comm, assign_band_levels(&band, peel->sparsest, peel->densest)));
  memcpy(state->region.side, state->taken, (size_t)graph->owned);
  TRY(band_scatter(&band, graph, state->region.side));
done:
  band_free(&band);
  return status;
}

/* Collective. Adds levels to the peeled set and penalises them, up to the first level at which they hold
 * enough of the variance. If there is no such level, it adds only the first and sets `grown` to false. */
static Status grow_set(PeelState *state, Sketch *sketch, bool *grown)
{
  Status status = BALCUT_OK;
  Peel *peel = state->peel;
  Operator *op = sketch->op;
  const Graph *graph = op->graph;
  const Side *level = state->region.side;
  double variance[LEVELS] = {0};
  TRY(assign_region_levels(state, sketch));
  for (Local v = 0; v < graph->owned; v++)
    variance[level[v]] += peel->set.side[v] ? 0 : op->mu[v] * sketch->radius2[v];
  MPI_Allreduce(MPI_IN_PLACE, variance, LEVELS, MPI_DOUBLE, MPI_SUM, graph->comm);
  int last = 1;
  for (double captured = variance[1]; captured < CAPTURED && ++last < LEVELS;)
    captured += variance[last];
  if (state->narrowed && variance[1] > 0)
    last = 1;
  *grown = last < LEVELS;
  for (Local v = 0; v < graph->owned; v++)
    if (level[v] > 0 && level[v] <= (*grown ? last : 1)) {
      peel->set.side[v] = 1;
      if (peel->sparse && level[v] == 1)
        peel->sparse[v] = 1;
      op->beta[v] = PENALTY * peel->eigenvalue;
    }
  TRY(graph_recount(graph, peel->set.side, &peel->set.count));
done:
  return status;
}

/* Collective. The oracle: carries out steps 2 to 5 of a round. */
static Status respond(void *context, Sketch *sketch, Game *game)
{
  Status status = BALCUT_OK;
  PeelState *state = context;
  const Peel *peel = state->peel;
  Operator *op = sketch->op;
  bool looks_high = sketch->energy >= peel->eigenvalue;
  if (looks_high && op->penalty_mass > 0) {
    EigenBoundGoal goal = {
        .enough = peel->eigenvalue,
        .useless = peel->eigenvalue,
        .products = (int64_t)MIN(EIGEN_PRODUCTS * sqrt(op->top / peel->eigenvalue), EIGEN_MOST_PRODUCTS),
        .deadline = peel->deadline,
        .seed = random_at(~peel->seed, (uint64_t)game->round)};
    EigenBound eigen;
    TRY(eigen_bound_find(op, &goal, &eigen));
    game->done = eigen.estimate >= peel->eigenvalue;
  }
  double longest = MIN(LAST_SHARPNESS / sketch->energy, sketch_longest_tau(sketch));
  if (!game->done && looks_high && 2 * game->tau <= longest) {
    game->tau *= 2;
  } else if (!game->done) {
    bool grown;
    TRY(grow_set(state, sketch, &grown));
    game->done = !grown || peel->set.count.measure[1] > REGION_SHARE / 2 * op->graph->total;
  }
  game->done |= game->round >= MOST_ROUNDS || deadline_near(peel->deadline, op->graph->comm, 0);
done:
  return status;
}

Status peel_whiskers(const Graph *graph, Peel *peel)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Operator op = {0};
  Sketch sketch = {0};
  PeelState state = {.peel = peel,
                     .region.side = POOL_NEW(&pool, Side, graph_span(graph)),
                     .coordinate = POOL_NEW(&pool, float, graph->owned),
                     .taken = POOL_NEW(&pool, Side, graph->owned)};
  memset(peel->set.side, 0, (size_t)graph_span(graph));
  if (peel->sparse)
    memset(peel->sparse, 0, (size_t)graph->owned);
  peel->set.count = (CutCount){.measure = {graph->total, 0}};
  TRY(pool_agree(&pool, graph->comm));
  TRY(bisection_create(graph, &(Objective){0}, &state.bisection));
  TRY(operator_create(graph, GAME_STIFFNESS, &op));
  TRY(sketch_create(&op, &sketch));
  Game game = {.tau = FIRST_SHARPNESS / peel->eigenvalue, .deadline = peel->deadline, .seed = peel->seed};
  TRY(loop_play(&sketch, respond, &state, &game));
  peel->rounds = game.round;
  peel->products = op.products;
done:
  sketch_free(&sketch);
  operator_free(&op);
  bisection_free(&state.bisection);
  pool_free(&pool);
  return status;
}
