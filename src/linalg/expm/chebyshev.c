/* The action of the matrix exponential on a block, by a Chebyshev series.
 *
 * On an interval [low, top] that holds the spectrum, with the given center and radius,
 *
 *     exp(-tau A) x = exp(-tau low) * sum_j c_j T_j((center - A) / radius) x.
 *
 * The T_j are the Chebyshev polynomials. With z = tau * radius and the modified Bessel functions I_j, the
 * coefficients are c_j = 2 exp(-z) I_j(z), except that c_0 is half of that. The series needs a small multiple
 * of sqrt(z) terms, and each term takes one product. For a graph's operator the steps are:
 *
 * 1. Convert the block to floats in the walk form of kernel.h, and set aside its part along the null vector.
 * 2. Compute the blocks T_j x by their three-term recurrence, and add them to the sum.
 * 3. Stop once the tail of the series is small compared with the sum so far. Comparing it with the input
 *    would not do, since the output can be far smaller.
 * 4. If the output is so small that rounding errors would swamp it, split tau into shorter stages and apply
 *    these one after another, rescaling in between.
 *
 * Applying the projection P in each step would make the step wait for a reduction, so P is applied one step
 * late. Each column of a block may be off by a constant, its mean, which the next product subtracts. That
 * mean follows from sums over the block before, so their reduction overlaps with a whole step. If beta is
 * zero, the steps need no reduction at all.
 *
 * A general matrix is passed on to series.c, which works in doubles.
 *
 * Reference: H. Tal-Ezer and R. Kosloff, "An accurate and efficient scheme for propagating the time dependent
 * Schrödinger equation", Journal of Chemical Physics 81(9), 1984. The paper expands the exponential of an
 * imaginary argument; this is the real counterpart. */
#include "linalg/expm/chebyshev.h"

#include "base/petsc.h"
#include "linalg/expm/series.h"
#include "linalg/operator.h"

#include <float.h>
#include <math.h>
#include <slepc/private/mfnimpl.h>

enum {
  /* A step has three consecutive blocks at hand, so only every third step needs to update the sum. */
  TERMS_AT_ONCE = 3,
  /* The deadline is looked at after every this many terms, when the sum has just been updated. */
  TERMS_PER_CLOCK = 16 * TERMS_AT_ONCE,
  MOST_STAGES = 1 << 12
};
/* The interval starts at HIGHEST_START / tau or below. The null vector lies outside the interval, so a
 * rounding error along it grows by a factor of up to exp(HIGHEST_START). */
static const double HIGHEST_START = 10;
/* The columns' means are recomputed from the blocks before their error can have grown by a factor of
 * exp(DRIFT_EXPONENT). */
static const double DRIFT_EXPONENT = 5;
/* The rounding error of the recurrence in floats, relative to the input of a stage. */
static const double ROUNDING = FLT_EPSILON;
/* If less than this share of the input lies along the null vector, that part is taken for a rounding error
 * and dropped. The exponential would not shrink it, so it could swamp the output. */
static const double DEFLATED = 1e-12;
/* Once the stages have shrunk the block by this factor, the rest are left out. They would hardly turn it any
 * further, and it would underflow. */
static const double VANISHED = 1e-100;
/* Floats cannot meet a tighter tolerance than this, however many stages are used. */
static const double TIGHTEST_TOLERANCE = 1e-5;

typedef struct {
  const Kernel *kernel; /* chosen by the option, or NULL for the operator's own */
  float *block[2];
  float *series;
  struct StepTerms *terms;
  /* Set if the Mat is a general matrix rather than a graph's operator. Then only `work` is allocated. */
  SymmetricMatrix *matrix;
  double *work;
  Pool pool;
} ChebyshevSolver;

/* Collective. Chooses the interval for a stage of length tau, and computes the series' coefficients. */
static Status expand(const Operator *op, double tau, Pool *pool, ChebyshevSeries *series)
{
  double low = MAX(0, MIN(op->low, MIN(op->top / 2, HIGHEST_START / tau)));
  return series_expand(op->graph->comm, tau, low, op->top, low, pool, series);
}

/* Collective. Computes a block's moments, and returns the norm that the block has once its means are removed.
 * The means and squares are summed over all ranks, but `penalty` only over this one. */
static double take_moments(const Operator *op, const float *block, Moments *moments)
{
  *moments = (Moments){0};
  op->kernel->moments(op->graph->owned, op->mu, op->beta, block, moments);
  for (int c = 0; op->is_signed && c < SKETCH_WIDTH; c++)
    moments->mean[c] = moments->penalty[c] = 0;
  MPI_Allreduce(MPI_IN_PLACE, moments, 2 * SKETCH_WIDTH, MPI_DOUBLE, MPI_SUM, op->graph->comm);
  double variance = 0;
  for (int c = 0; c < SKETCH_WIDTH; c++)
    variance += moments->square[c] - moments->mean[c] * moments->mean[c];
  return sqrt(MAX(variance, 0));
}

/* The state of the recurrence. With A taken without the projection P, a step computes
 *
 *     new = 2 (center - A) (current - mean) / radius - (previous - previous_mean). */
typedef struct {
  ChebyshevStep step;
  double scale;  /* 2 / radius, with the radius divided by the operator's unit */
  double center; /* divided by the operator's unit */
  float previous_mean[SKETCH_WIDTH];
} ChebyshevRecurrence;

static void set_terms(const Operator *op, const ChebyshevRecurrence *recurrence, struct StepTerms *terms)
{
  double scale = recurrence->scale;
  for (Local i = 0; i < op->rows; i++) {
    struct RowTerms row = op->terms[i];
    terms[i] =
        (struct StepTerms){.own_factor = (float)(scale * (recurrence->center - row.diagonal - row.penalty)),
                           .sum_factor = (float)(scale * row.off_diagonal),
                           .mean_factor = (float)(scale * row.penalty),
                           .penalty_share = (float)(row.mu * row.penalty)};
  }
}

/* Collective. Recomputes the means of both blocks from their entries, and returns the larger of their
 * norms. */
static double recentre(const Operator *op, ChebyshevRecurrence *recurrence)
{
  Moments current;
  Moments previous;
  double norm = take_moments(op, recurrence->step.current, &current);
  double previous_norm = take_moments(op, recurrence->step.previous, &previous);
  for (int c = 0; c < SKETCH_WIDTH; c++) {
    recurrence->step.mean[c] = (float)current.mean[c];
    recurrence->step.penalty_sum[c] = current.penalty[c] / op->unit;
    recurrence->previous_mean[c] = (float)previous.mean[c];
  }
  return MAX(norm, previous_norm);
}

static void visit(const Kernel *kernel, const KernelRows *rows, void *step)
{
  kernel->chebyshev(rows, step);
}

/* Collective. Takes one step of the recurrence, and derives the new block's means from the old block's
 * sums. */
static PetscErrorCode advance(Operator *op, ChebyshevRecurrence *recurrence)
{
  PetscFunctionBeginUser;
  ChebyshevStep *step = &recurrence->step;
  double penalty_sum[SKETCH_WIDTH];
  for (int c = 0; c < SKETCH_WIDTH; c++) {
    penalty_sum[c] = step->penalty_sum[c];
    step->penalty_sum[c] = 0;
    step->constant[c] =
        (float)(recurrence->scale * recurrence->center * step->mean[c] - recurrence->previous_mean[c]);
  }
  MPI_Request reduction = MPI_REQUEST_NULL;
  bool reduce = step->penalised && op->graph->ranks > 1;
  if (reduce)
    MPI_Iallreduce(MPI_IN_PLACE, penalty_sum, SKETCH_WIDTH, MPI_DOUBLE, MPI_SUM, op->graph->comm, &reduction);
  float *current = step->current;
  PetscErrorCode code = operator_product(op, LINES_OF_FLOATS, current, visit, step);
  if (reduce)
    MPI_Wait(&reduction, MPI_STATUS_IGNORE);
  PetscCall(code);
  for (int c = 0; c < SKETCH_WIDTH; c++) {
    recurrence->previous_mean[c] = step->mean[c];
    step->mean[c] =
        (float)(recurrence->scale * (op->penalty_mass / op->unit * step->mean[c] - penalty_sum[c]));
  }
  step->current = step->previous;
  step->previous = current;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. Starts the recurrence from the term T_0 in block[0]. The term T_1 is half of what an ordinary
 * step gives when the previous block is zero. */
static PetscErrorCode begin(ChebyshevSolver *solver, Operator *op, const ChebyshevSeries *series,
                            ChebyshevRecurrence *recurrence)
{
  PetscFunctionBeginUser;
  size_t entries = (size_t)op->graph->owned * SKETCH_WIDTH;
  memset(solver->block[1], 0, entries * sizeof(float));
  memset(solver->series, 0, entries * sizeof(float));
  *recurrence = (ChebyshevRecurrence){.step = {.terms = solver->terms,
                                               .penalised = op->penalty_mass > 0 && !op->is_signed,
                                               .current = solver->block[0],
                                               .previous = solver->block[1]},
                                      .scale = 2 * op->unit / series->radius,
                                      .center = series->center / op->unit};
  set_terms(op, recurrence, solver->terms);
  PetscCall(advance(op, recurrence));
  for (size_t i = 0; i < entries; i++)
    solver->block[1][i] *= 0.5F;
  recentre(op, recurrence);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Returns the index of the last term that is needed, from `from` on, if the blocks keep their present norm
 * and the sum may be wrong by `error` times that norm. */
static int64_t last_needed(const ChebyshevSeries *series, int64_t from, double error)
{
  int64_t j = from;
  while (j + TERMS_AT_ONCE < series->terms && series->tail[j] > error)
    j++;
  return j;
}

/* Collective. Sums the series for block[0], whose norm is 1, into solver->series. Gives the norm and the
 * moments of the sum. At the operator's deadline it leaves out the remaining terms, and sets `late`. */
static PetscErrorCode sum_series(MFN mfn, Operator *op, const ChebyshevSeries *series, double tolerance,
                                 double *norm, Moments *moments, bool *late)
{
  PetscFunctionBeginUser;
  ChebyshevSolver *solver = mfn->data;
  ChebyshevRecurrence recurrence;
  ChebyshevStep *step = &recurrence.step;
  PetscCall(begin(solver, op, series, &recurrence));
  double drift_steps = MIN(DRIFT_EXPONENT / log(series->growth), (double)series->terms);
  int64_t goal = last_needed(series, 1, tolerance);
  int64_t j = 1;
  for (;;) {
    int64_t pause = MIN(goal, j + 1 + (int64_t)drift_steps);
    do {
      j++;
      step->series = j % TERMS_AT_ONCE == TERMS_AT_ONCE - 1 ? solver->series : NULL;
      for (int i = 0; step->series && i < TERMS_AT_ONCE; i++)
        step->coefficient[i] = (float)series->coefficient[j - 2 + i];
      PetscCall(advance(op, &recurrence));
      *late = j % TERMS_PER_CLOCK == TERMS_PER_CLOCK - 1 && deadline_near(op->deadline, op->graph->comm, 0);
    } while (!*late && (j < pause || !step->series));
    double size = recentre(op, &recurrence);
    if (j < goal && !*late)
      continue;
    *norm = take_moments(op, solver->series, moments);
    double allowed = MAX(tolerance * *norm, ROUNDING) / size;
    mfn->errest = series->tail[j] * size / *norm;
    goal = last_needed(series, j, allowed);
    if (goal == j || *late)
      break;
  }
  mfn->its += (PetscInt)j;
  PetscCall(MFNMonitor(mfn, mfn->its, mfn->errest));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. Converts y into a block of floats: divides it by sqrt(mu), removes the columns' means, and
 * divides by the norm of y, which it returns. The means, which are y's components along the null vector, go
 * to `along`. */
static double load(const Operator *op, const double *y, float *block, double *along)
{
  double sums[SKETCH_WIDTH + 1] = {0};
  double squares[SKETCH_WIDTH] = {0};
  for (Local v = 0; v < op->graph->owned; v++) {
    double root = op->is_signed ? 0 : sqrt(op->mu[v]);
    for (int c = 0; c < SKETCH_WIDTH; c++) {
      double value = y[(size_t)v * SKETCH_WIDTH + (size_t)c];
      sums[c] += root * value;
      squares[c] += value * value;
    }
  }
  for (int c = 0; c < SKETCH_WIDTH; c++)
    sums[SKETCH_WIDTH] += squares[c];
  MPI_Allreduce(MPI_IN_PLACE, sums, SKETCH_WIDTH + 1, MPI_DOUBLE, MPI_SUM, op->graph->comm);
  double norm = sqrt(sums[SKETCH_WIDTH]);
  for (int c = 0; c < SKETCH_WIDTH; c++)
    along[c] = fabs(sums[c]) > DEFLATED * norm ? sums[c] : 0;
  double scale = norm > 0 ? 1 / norm : 0;
  for (Local v = 0; v < op->graph->owned; v++) {
    /* A mu below FLT_MIN is raised to FLT_MIN, so that every entry and its square fit a float. */
    double inverse = op->mu[v] > 0 ? scale / sqrt(MAX(op->mu[v], FLT_MIN)) : 0;
    double present = op->mu[v] > 0 ? scale : 0;
    for (size_t c = 0, at = (size_t)v * SKETCH_WIDTH; c < SKETCH_WIDTH; c++)
      block[at + c] = (float)(y[at + c] * inverse - sums[c] * present);
  }
  return norm;
}

/* Converts a block of floats back into y: removes its means, multiplies by `scale`, and adds the components
 * `along` the null vector. */
static void store(const Operator *op, const float *series, const double *mean, double scale,
                  const double *along, double *y)
{
  for (Local v = 0; v < op->graph->owned; v++) {
    double root = sqrt(op->mu[v]);
    for (size_t c = 0, at = (size_t)v * SKETCH_WIDTH; c < SKETCH_WIDTH; c++)
      y[at + c] = root * (scale * (series[at + c] - mean[c]) + along[c]);
  }
}

/* Collective. Replaces y by exp(-tau A) y, in as few stages as the precision of floats allows. */
static Status exponentiate(MFN mfn, Operator *op, double tau, double *y)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  ChebyshevSolver *solver = mfn->data;
  double tolerance = MAX(mfn->tol, TIGHTEST_TOLERANCE);
  /* The input's components along the null vector, which the exponential leaves unchanged. */
  double null_part[SKETCH_WIDTH] = {0};
  const double none[SKETCH_WIDTH] = {0};
  double stage = tau;
  double shrinkage = 1;
  for (double left = tau; left > 0;) {
    ChebyshevSeries series;
    Moments moments;
    double along[SKETCH_WIDTH];
    double gain = 0;
    bool late = false;
    TRY(expand(op, stage, &pool, &series));
    double norm = load(op, y, solver->block[0], left == tau ? null_part : along);
    if (norm == 0) {
      store(op, solver->block[0], none, 0, null_part, y);
      break;
    }
    TRY_PETSC(op->graph->comm, sum_series(mfn, op, &series, tolerance, &gain, &moments, &late));
    if (!isfinite(gain))
      TRY(FAIL(BALCUT_UNMET, "the weights span too wide a range for the heat kernel"));
    pool_free(&pool);
    if (!late && gain * tolerance < ROUNDING && stage * MOST_STAGES > tau && stage * op->top > 1) {
      stage /= 4;
      continue;
    }
    shrinkage *= gain * exp(-stage * series.low);
    left -= stage;
    if (left > 0 && (late || shrinkage < VANISHED || deadline_near(op->deadline, op->graph->comm, 0)))
      left = 0;
    store(op, solver->series, moments.mean, norm * exp(-stage * series.low), left > 0 ? none : null_part, y);
    /* The stages so far have damped most of the spectrum, so the next can be longer. */
    stage = MIN(left, 3 * stage);
  }
done:
  pool_free(&pool);
  return status;
}

/* Collective. Applies the exponential of a general matrix to y, and records the outcome in the MFN. */
static Status exponentiate_matrix(MFN mfn, int width, double tau, double *y)
{
  ChebyshevSolver *solver = mfn->data;
  SeriesOutcome outcome;
  Status status = series_apply(solver->matrix, width, tau, mfn->tol, solver->work, y, &outcome);
  mfn->its = (PetscInt)outcome.terms;
  mfn->errest = outcome.error;
  mfn->reason = outcome.converged ? MFN_CONVERGED_TOL : MFN_DIVERGED_BREAKDOWN;
  return status == BALCUT_OK ? petsc_status(MFNMonitor(mfn, mfn->its, mfn->errest)) : status;
}

static PetscErrorCode solve(MFN mfn, Vec input, Vec output)
{
  PetscFunctionBeginUser;
  ChebyshevSolver *solver = mfn->data;
  Operator *op;
  PetscScalar inner;
  PetscScalar outer;
  PetscBool exponential;
  PetscInt width;
  PetscCall(MatGetBlockSize(mfn->A, &width));
  PetscCall(operator_of_mat(mfn->A, &op));
  PetscCall(FNGetScale(mfn->fn, &inner, &outer));
  PetscCall(PetscObjectTypeCompare((PetscObject)mfn->fn, FNEXP, &exponential));
  PetscCheck(exponential && inner <= 0, PetscObjectComm((PetscObject)mfn), PETSC_ERR_ARG_WRONG,
             "MFN type chebyshev computes only exp(-tau A) with tau >= 0");
  if (input != output)
    PetscCall(VecCopy(input, output));
  if (op && solver->kernel)
    op->kernel = solver->kernel;
  PetscScalar *y;
  PetscCall(VecGetArray(output, &y));
  mfn->reason = MFN_CONVERGED_TOL;
  Status status = op ? exponentiate(mfn, op, -inner, y) : exponentiate_matrix(mfn, (int)width, -inner, y);
  PetscCall(VecRestoreArray(output, &y));
  PetscCall(petsc_code(status));
  PetscCall(VecScale(output, outer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode set_up(MFN mfn)
{
  PetscFunctionBeginUser;
  ChebyshevSolver *solver = mfn->data;
  Operator *op;
  PetscInt width;
  PetscCall(operator_of_mat(mfn->A, &op));
  PetscCall(MatGetBlockSize(mfn->A, &width));
  PetscCall(symmetric_of_mat(mfn->A, &solver->matrix));
  pool_free(&solver->pool);
  mfn->ncv = TERMS_AT_ONCE;
  mfn->max_it = INT32_MAX;
  if (solver->matrix) {
    solver->work = POOL_NEW(&solver->pool, double, SERIES_WORK_BLOCKS *(int64_t)solver->matrix->rows *width);
    PetscFunctionReturn(petsc_code(pool_agree(&solver->pool, solver->matrix->comm)));
  }
  PetscCheck(op && width == SKETCH_WIDTH, PetscObjectComm((PetscObject)mfn), PETSC_ERR_ARG_WRONG,
             "MFN type chebyshev needs a balcut operator of block size %d", SKETCH_WIDTH);
  for (int i = 0; i < 2; i++)
    solver->block[i] = POOL_NEW(&solver->pool, float, op->lines *SKETCH_WIDTH);
  solver->series = POOL_NEW(&solver->pool, float, (int64_t)op->graph->owned *SKETCH_WIDTH);
  solver->terms = POOL_NEW(&solver->pool, struct StepTerms, op->rows);
  PetscFunctionReturn(petsc_code(pool_agree(&solver->pool, op->graph->comm)));
}

PetscErrorCode chebyshev_choose_kernel(MFN mfn)
{
  PetscFunctionBeginUser;
  ChebyshevSolver *solver = mfn->data;
  char name[32];
  PetscBool given;
  PetscCall(PetscOptionsGetString(NULL, ((PetscObject)mfn)->prefix, "-mfn_chebyshev_kernel", name,
                                  sizeof name, &given));
  if (!given)
    PetscFunctionReturn(PETSC_SUCCESS);
  int index = 0;
  while (kernel_available(index) && strcmp(kernel_available(index)->name, name) != 0)
    index++;
  solver->kernel = kernel_available(index);
  PetscCheck(solver->kernel, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG,
             "-mfn_chebyshev_kernel %s: this processor runs nothing beyond %s; the kernels are plain, avx2 "
             "and avx512",
             name, kernel_available(0)->name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode view(MFN mfn, PetscViewer viewer)
{
  PetscFunctionBeginUser;
  const ChebyshevSolver *solver = mfn->data;
  PetscBool text;
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &text));
  if (text)
    PetscCall(PetscViewerASCIIPrintf(viewer, "kernel: %s\n",
                                     (solver->kernel ? solver->kernel : kernel_available(0))->name));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode destroy(MFN mfn)
{
  PetscFunctionBeginUser;
  pool_free(&((ChebyshevSolver *)mfn->data)->pool);
  PetscCall(PetscFree(mfn->data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode create(MFN mfn)
{
  PetscFunctionBeginUser;
  ChebyshevSolver *solver;
  PetscCall(PetscNew(&solver));
  mfn->data = solver;
  mfn->ops->solve = solve;
  mfn->ops->setup = set_up;
  mfn->ops->view = view;
  mfn->ops->destroy = destroy;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode chebyshev_register(void)
{
  PetscFunctionBeginUser;
  PetscCall(MFNInitializePackage());
  PetscCall(MFNRegister(MFNCHEBYSHEV, create));
  PetscFunctionReturn(PETSC_SUCCESS);
}
