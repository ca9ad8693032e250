/* BalCut's optimising mode, which looks for the best b-balanced cut without a target conductance.
 *
 * BalCut's SDP asks for an embedding of variance 1 in which edges are short and no vertex has a squared
 * radius above c = (1 - b) / b. That limit keeps the embedding from collapsing onto a small set, and the
 * penalties beta are its dual variables. Each round goes as follows:
 *
 * 1. Embed the graph by the heat kernel of A(beta).
 * 2. Sweep the embedding along a few directions, if the caller wants cuts.
 * 3. Add ln(r^2 / c) / (2 tau) to the penalty of each vertex, where r is its radius, but keep the penalty at
 *    0 or above. The heat kernel scales a vertex's squared radius by about exp(-2 tau beta), so this change
 *    would bring the radius to the limit if no other vertex moved.
 * 4. Raise tau by a constant factor, until tau times the energy reaches the `sharpness`. Stop a set number of
 *    rounds after that.
 *
 * The paper raises the penalties of a whole sweep set by a fixed step, and derives tau from a target
 * conductance gamma. Here each vertex has a step of its own, penalties can fall again, and there is no gamma.
 * radial_oracle.c is closer to the paper.
 *
 * Reference: L. Orecchia and N. K. Vishnoi, "Towards an SDP-based approach to spectral methods: a
 * nearly-linear-time algorithm for graph partitioning and decomposition", ACM-SIAM Symposium on Discrete
 * Algorithms (SODA), 2011. */
#include "cut/balcut/graded_oracle.h"

#include "base/random.h"
#include "control/progress.h"
#include "cut/sweep.h"

/* tau counts as having stopped growing once tau * energy has reached this share of the sharpness. */
static const double SETTLED = 0.83;
enum { PRINCIPAL_AXES = 3 };

static void choose_direction(const Axes *axes, int index, uint64_t seed, double *direction)
{
  double mixture[SKETCH_WIDTH] = {0};
  if (index < PRINCIPAL_AXES)
    mixture[index] = 1;
  else
    random_normals(random_at(seed, (uint64_t)index), SKETCH_WIDTH, mixture);
  for (int c = 0; c < SKETCH_WIDTH; c++) {
    direction[c] = 0;
    for (int i = 0; i < SKETCH_WIDTH; i++)
      direction[c] += mixture[i] * axes->axis[i][c];
  }
}

Status graded_sweep(const Sketch *sketch, int directions, uint64_t seed, Population *cuts)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = cuts->graph;
  Axes axes;
  float *coordinate = POOL_NEW(&pool, float, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  TRY(sketch_axes(sketch, &axes));
  for (int i = 0; i < directions; i++) {
    double direction[SKETCH_WIDTH];
    choose_direction(&axes, i, seed, direction);
    sketch_project(sketch, direction, coordinate);
    TRY(sweep(graph, coordinate, &cuts->objective, population_spare(cuts)));
    population_offer(cuts);
  }
done:
  pool_free(&pool);
  return status;
}

static void penalise(const GradedOracle *graded, Sketch *sketch)
{
  Operator *op = sketch->op;
  double limit = (1 - graded->balance) / graded->balance;
  for (Local v = 0; v < op->graph->owned; v++)
    if (op->beta[v] > 0 || sketch->radius2[v] > limit) {
      double beta = op->beta[v] + log(sketch->radius2[v] / limit + DBL_MIN) / (2 * sketch->tau);
      op->beta[v] = MAX(0, beta);
    }
}

/* Collective. Returns whether the next round fits the budget and the deadline. Its cost is estimated from the
 * last round's, since the cost grows with the square root of tau. */
static bool can_afford(GradedOracle *graded, const Sketch *sketch, double next_tau)
{
  const Operator *op = sketch->op;
  double longer = sqrt(next_tau / sketch->tau);
  double now = MPI_Wtime();
  double products = (double)(op->products - graded->spent) * longer;
  bool late = deadline_near(graded->deadline, op->graph->comm, (now - graded->started) * longer);
  graded->spent = op->products;
  graded->started = now;
  return !late && (double)op->products + products <= (double)graded->products;
}

/* Collective. The oracle: carries out steps 2 to 4 of a round. */
static Status respond(void *state, Sketch *sketch, Game *game)
{
  GradedOracle *graded = state;
  const Population *cuts = graded->cuts;
  if (cuts) {
    Status status =
        graded_sweep(sketch, graded->directions, random_at(~game->seed, (uint64_t)game->round), graded->cuts);
    if (status != BALCUT_OK)
      return status;
    game->done = cuts->cut[0].count.weight == 0 && objective_met(&cuts->objective, cuts->cut[0].count);
  }
  progress_say(PROGRESS_STEP,
               "round %lld on %lld vertices: tau %.3g, energy %.4g, penalty %.3g, %lld products",
               (long long)game->round, (long long)sketch->op->graph->vertices, sketch->tau, sketch->energy,
               sketch->op->penalty_mass, (long long)sketch->op->products);
  penalise(graded, sketch);
  double longest = MIN(graded->sharpness / sketch->energy, sketch_longest_tau(sketch));
  graded->settled += game->tau >= SETTLED * longest;
  game->tau = MIN(graded->growth * game->tau, longest);
  game->done |= graded->settled >= graded->settled_rounds || game->round >= graded->rounds;
  game->done |= !can_afford(graded, sketch, game->tau);
  return BALCUT_OK;
}

Status graded_play(Sketch *sketch, GradedOracle *graded, Game *game)
{
  game->deadline = graded->deadline;
  graded->settled = 0;
  graded->started = MPI_Wtime();
  graded->spent = sketch->op->products;
  return loop_play(sketch, respond, graded, game);
}
