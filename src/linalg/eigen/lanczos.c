/* A probabilistic lower bound on the least eigenvalue, from the Lanczos method.
 *
 * The Ritz values of Lanczos approach the least eigenvalue from above, so they prove nothing. The
 * coefficients of the recurrence do prove a lower bound, if the starting vector is random:
 *
 * 1. Draw a Gaussian block G, and treat it as one long vector.
 * 2. Run j steps of Lanczos from G, without reorthogonalisation. They give A V = V T + b v e_j' + F, where T
 *    is tridiagonal, b is the last off-diagonal coefficient, and the columns F_i of F are rounding errors.
 * 3. By bisection, find the largest x below T's spectrum that the following test excludes. That is the bound.
 * 4. Go on with more steps until the caller's goal is met.
 *
 * The test. Suppose that z is a unit eigenvector of A whose eigenvalue x lies below T's spectrum, and let y =
 * (T - x)^-1 e_1. Multiplying the Lanczos relation by z' on the left and by y on the right gives
 *
 *     |z'G| / |G|  <=  b |y_j| + max |F_i| * sum |y_i|.
 *
 * This holds even if V has lost its orthogonality. The right side grows with x. Now let z belong to the least
 * eigenvalue. Since G is Gaussian, |z'G|^2 has a chi-squared distribution, with one degree of freedom for
 * each column. Assume that it is not below that distribution's EIGEN_FAILURE_PROBABILITY quantile. Then
 * wherever the inequality would force it below the quantile, A has no eigenvalue at or below x. That one
 * assumption covers every j and x, so the method may stop at any step without raising the probability of
 * failure.
 *
 * The approach is that of the paper below. Here the start is a block, and rounding errors are part of the
 * bound.
 *
 * Reference: J. L. M. van Dorsselaer, M. E. Hochstenbach and H. A. van der Vorst, "Computing probabilistic
 * bounds for extreme eigenvalues of symmetric matrices with the Lanczos method", SIAM Journal on Matrix
 * Analysis and Applications 22(3), 2000. */
#include "linalg/eigen/lanczos.h"

#include "base/pool.h"
#include "control/progress.h"

#include <float.h>
#include <math.h>

enum {
  BISECTIONS = 60,
  /* The bound is recomputed each time the number of steps has grown by one part in this many. */
  CHECK_SHARE = 24
};
/* The relative precision of a bisection. A shifted spectrum needs the square of this, because the eigenvalue
 * may be far smaller than the shift. */
static const double RESOLUTION = 1e-7;
/* Lanczos gives up once rounding errors take this share of the overlap that the test allows. */
static const double STALLED = 0.999;

/* The Lanczos matrix T, with all numbers divided by the operator's unit. coupling[i] is the entry between
 * rows i and i + 1; the last one is the b of the derivation above. `least_overlap` is the value that |z'G| /
 * |G| exceeds, except with the probability of failure. */
typedef struct {
  int64_t steps;
  double *diagonal;
  double *coupling;
  double *pivot;
  double rounding; /* an upper bound on each |F_i| */
  double least_overlap;
  double resolution; /* of a bisection, relative to its result */
} Tridiagonal;

/* Computes the pivots of T - x, from the last row to the first. Returns whether all are positive, which means
 * that x is below T's spectrum. */
static bool factor(const Tridiagonal *t, double x)
{
  for (int64_t i = t->steps - 1; i >= 0; i--) {
    t->pivot[i] =
        t->diagonal[i] - x - (i + 1 < t->steps ? t->coupling[i] * t->coupling[i] / t->pivot[i + 1] : 0);
    if (!(t->pivot[i] > 0))
      return false;
  }
  return true;
}

/* The two terms on the right side of the test. */
typedef struct {
  double residual;
  double rounding;
} Overlap;

/* Evaluates the right side of the test at the x for which factor() has last succeeded. */
static Overlap most_overlap(const Tridiagonal *t)
{
  double residual = 1;
  double sum = 0;
  for (int64_t i = 0; i < t->steps; i++) {
    double y = residual / t->pivot[i];
    sum += y;
    residual = y * t->coupling[i];
  }
  return (Overlap){residual, t->rounding * sum};
}

/* Returns whether the test derived above rules out every eigenvalue at or below x. */
static bool excludes(const Tridiagonal *t, double x)
{
  if (!factor(t, x))
    return false;
  Overlap overlap = most_overlap(t);
  return overlap.residual + overlap.rounding < t->least_overlap;
}

/* Returns whether rounding errors alone keep the test from passing much above x. More steps are then of no
 * use, since they only raise that term. */
static bool is_stalled(const Tridiagonal *t, double x)
{
  return !factor(t, x) || most_overlap(t).rounding >= STALLED * t->least_overlap;
}

/* Finds the largest x in [0, high] that passes a test, given that every smaller x passes too. Returns 0 if
 * none does. The result is rounded up for factor(), which locates the least Ritz value, and down
 * otherwise. */
static double bisect(const Tridiagonal *t, bool (*passes)(const Tridiagonal *, double), double high)
{
  double low = 0;
  if (!passes(t, 0))
    return 0;
  for (int i = 0; i < BISECTIONS && high - low > t->resolution * high; i++) {
    double middle = (low + high) / 2;
    if (passes(t, middle))
      low = middle;
    else
      high = middle;
  }
  return passes == factor ? high : low;
}

static Status make_room(Tridiagonal *t, int64_t steps, Pool *pool, MPI_Comm comm)
{
  t->diagonal = POOL_RESIZE(pool, t->diagonal, double, steps);
  t->coupling = POOL_RESIZE(pool, t->coupling, double, steps);
  t->pivot = POOL_RESIZE(pool, t->pivot, double, steps);
  return pool_agree(pool, comm);
}

/* Returns a lower bound on the EIGEN_FAILURE_PROBABILITY quantile of the chi-squared distribution with
 * `columns` degrees of freedom. With 2k degrees of freedom, P(chi^2 <= q) <= (q / 2)^k / k!. */
static double least_quantile(int columns)
{
  double factorial = 1;
  for (int k = 2; k <= columns / 2; k++)
    factorial *= k;
  return 2 * pow(factorial * EIGEN_FAILURE_PROBABILITY, 2.0 / columns);
}

Status lanczos_lower_bound(const Lanczos *lanczos, const EigenBoundGoal *goal, EigenBound *result)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  MPI_Comm comm = lanczos->comm;
  double unit = lanczos->unit;
  double origin = lanczos->origin;
  Tridiagonal t = {.rounding = lanczos->rounding,
                   .least_overlap = sqrt(least_quantile(lanczos->columns)) / lanczos->norm,
                   .resolution = origin == 0 ? RESOLUTION : RESOLUTION * RESOLUTION};
  /* A coupling below this means that the Krylov space is exhausted. The next block would consist mostly of
   * rounding errors. */
  double breakdown = sqrt(DBL_EPSILON) * 1e-2 * lanczos->top;
  result->failure_probability = EIGEN_FAILURE_PROBABILITY;
  for (bool finished = goal->products < 1; !finished;) {
    int64_t until = MIN(goal->products, t.steps + 4 + t.steps / CHECK_SHARE);
    TRY(make_room(&t, until, &pool, comm));
    while (t.steps < until && !finished) {
      TRY(lanczos->step(lanczos->context, &t.diagonal[t.steps], &t.coupling[t.steps]));
      finished = !(t.coupling[t.steps++] > breakdown);
    }
    double ritz = bisect(&t, factor, t.diagonal[0] + t.rounding);
    double excluded = bisect(&t, excludes, ritz);
    double lower = origin + unit * excluded * (1 - lanczos->discount);
    result->lower = MAX(result->lower, lower);
    result->estimate = origin + unit * ritz;
    progress_say(PROGRESS_STEP, "least eigenvalue between %.4g and %.4g after %lld products", result->lower,
                 result->estimate, (long long)t.steps);
    finished |= t.steps == goal->products || result->lower >= goal->enough ||
                result->estimate < MAX(goal->useless, origin + unit * t.rounding) ||
                result->lower - origin >= (1 - goal->closeness) * unit * ritz - goal->distance;
    finished |= is_stalled(&t, excluded);
    finished |= deadline_near(goal->deadline, comm, 0);
    TRY(status_agree(comm, BALCUT_OK)); /* fails if a stop has been requested */
  }
done:
  pool_free(&pool);
  return status;
}
