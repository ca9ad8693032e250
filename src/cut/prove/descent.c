/* Penalties as the multipliers of an embedding of low rank.
 *
 * The centred indicator of a cut of share s has variance 1 if it puts the two sides at the squared radii
 * (1 - s) / s and s / (1 - s). The relaxation asks for points of mean 0 and variance 1, with the shortest
 * edges, that all lie in the shell between an inner and an outer radius. The multipliers of the radii are the
 * best penalties for the bound of spectral.c: positive on the whiskers, which press against the outer radius,
 * and negative on the core, which presses against the inner one.
 *
 * The points have SKETCH_WIDTH coordinates, and start at random. Each step is one pass over the rows:
 *
 * 1. Move each point down the gradient of the Lagrangian, with momentum.
 * 2. If it has left the shell, scale it back. The force that this takes is the vertex's penalty.
 * 3. From sums over all points, renew the multiplier of the variance, and the pull towards mean 0.
 * 4. Adjust the shell. The bound is a minimum over the shares s from b to 1/2. The shell of s = b is the
 *    widest, and that of s = 1/2 is the unit sphere. The best mixture of the two makes both give the same
 *    bound, so the shell widens while s = b gives the lower one, and narrows otherwise.
 *
 * The result is a running mean of the penalties. A constant is added to make them all non-negative, which
 * raises the eigenvalues by as much and leaves the bound unchanged.
 *
 * BalCut's game (graded_oracle.c) solves the relaxation without the inner radius, and spends a whole
 * exponential on each change of the penalties. Here they change with every product. Nothing rests on the
 * convergence of the descent, since any penalties give a valid bound.
 *
 * Reference: S. Burer and R. D. C. Monteiro, "A nonlinear programming algorithm for solving semidefinite
 * programs via low-rank factorization", Mathematical Programming 95(2), 2003. */
#include "cut/prove/descent.h"

#include "base/petsc.h"
#include "base/random.h"
#include "control/progress.h"

#include <float.h>
#include <math.h>

/* The momentum of step k is k / (k + FRICTION). */
static const double FRICTION = 6;
/* With momentum m, steps are stable up to the length 1 + m, since the scaled spectrum ends at 2. They have
 * this share of that length. */
static const double STEP_SHARE = 0.9;
/* In the mean of the penalties, step k has a weight that grows like k to this power. */
static const double RECENCY = 8;
/* A spring pulls the points' mean to 0. It gives the constant vector this eigenvalue, in the middle of the
 * spectrum. */
static const double CENTRING = 1;
/* On the unit sphere the variance's multiplier is arbitrary, and would drift upwards and slow the descent. So
 * it is held to this multiple of the energy. */
static const double MOST_MULTIPLIER = 3;
/* The largest relative change of the outer squared radius in one step. */
static const double SHELL_RATE = 0.1;
/* No penalty is below -REWARD_PER_BALANCE2 * b^2 times the energy, nor below -MOST_REWARD times it. The
 * constant that is added at the end coarsens the histogram of spectral.c, whose error grows with 1 / b^2. */
static const double REWARD_PER_BALANCE2 = 100;
static const double MOST_REWARD = 6;
/* The shell of a tiny balance is narrowed to this, so that its inner radius is not lost in rounding. */
static const double WIDEST_RADIUS2 = 1e6;
/* No step divides a radius by less than this. */
static const float LEAST_SHRINK = 0.7F;
enum { STEPS_PER_CHECK = 4 };

/* The state between steps. Energies and multipliers are in the operator's units. */
typedef struct {
  DescentStep step;
  double balance;
  double energy;
  double multiplier; /* of the variance; it tends to the least eigenvalue under the penalties */
  double outer;      /* the outer squared radius */
} Descent;

static double widest_radius2(double balance)
{
  return MIN((1 - balance) / balance, WIDEST_RADIUS2);
}

/* Returns the share that the widest shell has in the present mixture. */
static double wide_share(const Descent *descent)
{
  double room = widest_radius2(descent->balance) - 1;
  return room > 0 ? (descent->outer - 1) / room : 0;
}

/* Draws points whose expected squared radius is 1, and sets the coefficients of the rows. */
static void draw_start(const Operator *op, uint64_t seed, DescentStep *step)
{
  const Graph *graph = op->graph;
  float width = sqrtf(3.0F / SKETCH_WIDTH);
  for (Local v = 0; v < graph->owned; v++) {
    uint64_t state = random_at(seed, (uint64_t)(graph->first + v));
    float *point = step->current + (size_t)v * SKETCH_WIDTH;
    for (int c = 0; c < SKETCH_WIDTH; c += 4) {
      uint64_t word = random_next(&state);
      for (int i = 0; i < 4; i++)
        point[c + i] = width * ((float)(uint16_t)(word >> 16 * i) * 0x1p-15F - 1);
    }
  }
  memcpy(step->previous, step->current, (size_t)graph->owned * SKETCH_WIDTH * sizeof(float));
  for (Local i = 0; i < op->rows; i++) {
    struct RowTerms row = op->terms[i];
    double inertia = MAX(row.diagonal, 1);
    step->terms[i] = (struct DescentTerms){.diagonal = (float)(row.diagonal / inertia),
                                           .off_diagonal = (float)(row.off_diagonal / inertia),
                                           .mobility = (float)(1 / inertia),
                                           .mass = (float)(row.mu * inertia),
                                           .mu = (float)row.mu};
  }
}

/* Step 4. Compares the bounds that the present multipliers give at the shares b and 1/2. */
static void adjust_shell(Descent *descent, const struct DescentSums *sums)
{
  double b = descent->balance;
  double widest = widest_radius2(b);
  double at_balance = (1 - b) * (descent->multiplier - widest * sums->inward + sums->outward / widest);
  double at_half = (descent->multiplier - sums->inward + sums->outward) / 2;
  double lead = (at_half - at_balance) / descent->energy;
  descent->outer = MAX(1, MIN(widest, descent->outer * (1 + SHELL_RATE * MAX(-1, MIN(1, lead)))));
}

/* Step 3. Takes in the sums of the last step, and makes the new points the current ones, scaled to
 * variance 1. */
static void renew_multipliers(Descent *descent, const struct DescentSums *sums)
{
  DescentStep *step = &descent->step;
  double variance = sums->radius2;
  for (int c = 0; c < SKETCH_WIDTH; c++)
    variance -= sums->mean[c] * sums->mean[c];
  double scale = 1 / sqrt(MAX(variance, FLT_EPSILON));
  descent->energy = MAX(sums->energy, FLT_EPSILON);
  descent->multiplier = MAX(0, MIN(MOST_MULTIPLIER * descent->energy, descent->energy + sums->virial));
  for (int c = 0; c < SKETCH_WIDTH; c++)
    step->force[c] = (float)(-(descent->multiplier + CENTRING) * scale * sums->mean[c]);
  step->previous_scale = step->scale;
  step->scale = (float)scale;
  float *next = step->previous;
  step->previous = step->current;
  step->current = next;
}

static void visit(const Kernel *kernel, const KernelRows *rows, void *step)
{
  kernel->descend(rows, step);
}

/* Collective. Takes step k, where the first is 0. */
static Status take_step(Operator *op, Descent *descent, int64_t k)
{
  DescentStep *step = &descent->step;
  double momentum = (double)k / ((double)k + FRICTION);
  step->momentum = (float)momentum;
  step->length = (float)(STEP_SHARE * (1 + momentum));
  step->multiplier = (float)descent->multiplier;
  step->outer = (float)descent->outer;
  step->inner = (float)(1 - wide_share(descent) * (1 - 1 / widest_radius2(descent->balance)));
  double reward = MIN(MOST_REWARD, REWARD_PER_BALANCE2 * descent->balance * descent->balance);
  step->least_penalty = (float)(-reward * descent->energy);
  step->freshness = (float)((1 + RECENCY) / ((double)k + 1 + RECENCY));
  step->sums = (struct DescentSums){0};
  Status status = petsc_status(operator_product(op, LINES_OF_FLOATS, step->current, visit, step));
  status = status_agree(op->graph->comm, status);
  if (status != BALCUT_OK)
    return status;
  MPI_Allreduce(MPI_IN_PLACE, &step->sums, sizeof step->sums / sizeof(double), MPI_DOUBLE, MPI_SUM,
                op->graph->comm);
  renew_multipliers(descent, &step->sums);
  adjust_shell(descent, &step->sums);
  return BALCUT_OK;
}

/* Collective. Gives the operator the mean penalties, shifted so that the least is 0. */
static void store_penalties(const DescentStep *step, Operator *op)
{
  double shift = 0;
  for (Local i = 0; i < op->rows; i++)
    shift = isfinite(step->terms[i].penalty) ? MAX(shift, -step->terms[i].penalty) : shift;
  shift = all_max(op->graph->comm, shift);
  memset(op->beta, 0, (size_t)op->graph->owned * sizeof *op->beta);
  const struct DescentTerms *terms = step->terms;
  for (int b = 0; b < op->batches; b++)
    for (Local i = 0; i < op->batch[b].count; i++, terms++)
      op->beta[op->batch[b].position[i] / POSITIONS_PER_LINE] =
          op->unit * (shift + (isfinite(terms->penalty) ? terms->penalty : 0));
  operator_update(op);
}

/* Returns the value of the relaxation at the present points. It is their energy, plus a charge for those that
 * have stayed below the inner radius. A cut of share s has the energy conductance / (1 - s). */
static double ceiling(const Operator *op, const Descent *descent)
{
  const DescentStep *step = &descent->step;
  double charge = step->sums.virial - step->outer * step->sums.inward + step->inner * step->sums.outward;
  double wide = wide_share(descent);
  return op->unit * (descent->energy + MAX(charge, 0)) / (wide / (1 - descent->balance) + 2 * (1 - wide));
}

Status descent_find_penalties(Operator *op, const DescentGoal *goal, DescentOutcome *outcome)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  MPI_Comm comm = op->graph->comm;
  Descent descent = {.step = {.terms = POOL_NEW(&pool, struct DescentTerms, op->rows),
                              .current = POOL_NEW(&pool, float, op->lines *SKETCH_WIDTH),
                              .previous = POOL_NEW(&pool, float, op->lines *SKETCH_WIDTH),
                              .least_shrink = LEAST_SHRINK,
                              .scale = 1,
                              .previous_scale = 1},
                     .balance = goal->balance,
                     .energy = 1,
                     .multiplier = 1,
                     .outer = widest_radius2(goal->balance)};
  *outcome = (DescentOutcome){.ceiling = op->unit};
  TRY(pool_agree(&pool, comm));
  draw_start(op, goal->seed, &descent.step);
  for (bool finished = goal->steps < 1; !finished;) {
    TRY(take_step(op, &descent, outcome->steps++));
    outcome->ceiling = ceiling(op, &descent);
    finished = outcome->steps >= goal->steps || (double)outcome->steps * sqrt(descent.energy) >= goal->length;
    if (outcome->steps % STEPS_PER_CHECK != 0)
      continue;
    progress_say(PROGRESS_STEP, "penalties can give a bound of about %.4g at most, after %lld products",
                 outcome->ceiling, (long long)outcome->steps);
    finished |= !(outcome->ceiling > goal->useless) || deadline_near(goal->deadline, comm, 0);
  }
  store_penalties(&descent.step, op);
done:
  pool_free(&pool);
  return status;
}
