/* The lower bound for a graph's operator. A small graph goes to a dense eigensolver. For any other, this file
 * supplies the steps of the Lanczos recurrence, from which lanczos.c proves the bound. */
#include "linalg/eigen/eigen_bound.h"

#include "base/petsc.h"
#include "base/random.h"
#include "control/events.h"
#include "graph/gather.h"
#include "linalg/dense.h"
#include "linalg/eigen/lanczos.h"

#include <float.h>
#include <math.h>

/* Collective. Returns an upper bound on the rounding error of one Lanczos step, divided by the operator's
 * unit. It follows from the longest chain of additions in any sum of a product or a reduction. */
static double rounding_error(const Operator *op, const EigenBoundGoal *goal)
{
  const Graph *graph = op->graph;
  Arc longest = 0;
  for (Local v = 0; v < graph->owned; v++)
    longest = MAX(longest, graph_row_length(graph, v));
  double chain = all_max(graph->comm, (double)longest + op->batches) + KERNEL_ROWS + graph->ranks;
  return (goal->checking ? 1 : PROVER_CAUTION) * 4 * DBL_EPSILON * chain * op->top / op->unit;
}

/* Collective. Subtracts along * current from `next`, and shift[c] from its column c. Returns the new norm. */
static double orthogonalise(const Operator *op, const double *current, double along, const double *shift,
                            double *next)
{
  double norm2 = 0;
  Local owned = op->graph->owned;
  for (Local v = 0; v < owned; v += MIN(KERNEL_ROWS, owned - v)) {
    size_t at = (size_t)v * EIGEN_WIDTH;
    norm2 += op->kernel->orthogonalise(MIN(KERNEL_ROWS, owned - v), op->mu + v, current + at, along, shift,
                                       next + at);
  }
  return sqrt(all_sum(op->graph->comm, norm2));
}

/* Collective. Draws the starting block P G, in the walk form of kernel.h, and returns its norm. */
static double draw_block(const Operator *op, uint64_t seed, double *block)
{
  const Graph *graph = op->graph;
  double mean[EIGEN_WIDTH] = {0};
  for (Local v = 0; v < graph->owned; v++) {
    double *row = block + (size_t)v * EIGEN_WIDTH;
    if (op->mu[v] <= 0)
      continue;
    random_normals(random_at(seed, (uint64_t)(graph->first + v)), EIGEN_WIDTH, row);
    double root = sqrt(op->mu[v]);
    for (int c = 0; c < EIGEN_WIDTH; c++) {
      mean[c] += op->is_signed ? 0 : root * row[c];
      row[c] /= root;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, mean, EIGEN_WIDTH, MPI_DOUBLE, MPI_SUM, graph->comm);
  return orthogonalise(op, block, 0, mean, block);
}

static void visit(const Kernel *kernel, const KernelRows *rows, void *step)
{
  kernel->lanczos(rows, step);
}

/* The two latest Lanczos blocks, which are stored without normalisation, and their norms. */
typedef struct {
  double *current;
  double *previous;
  double norm;
  double previous_norm; /* 0 before the first step */
  Operator *op;
} LanczosBlocks;

static Status lanczos_step(void *context, double *entry, double *coupling)
{
  LanczosBlocks *blocks = context;
  Operator *op = blocks->op;
  LanczosStep step = {.scale = 1 / blocks->norm,
                      .carry = blocks->previous_norm > 0 ? blocks->norm / blocks->previous_norm : 0,
                      .current = blocks->current,
                      .previous = blocks->previous};
  Status status = status_agree(
      op->graph->comm, petsc_status(operator_product(op, LINES_OF_DOUBLES, blocks->current, visit, &step)));
  if (status != BALCUT_OK)
    return status;
  MPI_Allreduce(MPI_IN_PLACE, &step.sums, sizeof step.sums / sizeof(double), MPI_DOUBLE, MPI_SUM,
                op->graph->comm);
  double diagonal = 0;
  for (int c = 0; c < EIGEN_WIDTH; c++)
    diagonal += step.sums.product[c] / blocks->norm;
  double along = diagonal / blocks->norm;
  double shift[EIGEN_WIDTH];
  for (int c = 0; c < EIGEN_WIDTH; c++)
    shift[c] = op->is_signed ? 0 : step.sums.mean[c] - along * step.sums.current_mean[c];
  double norm = orthogonalise(op, blocks->current, along, shift, blocks->previous);
  *blocks = (LanczosBlocks){blocks->previous, blocks->current, norm, blocks->norm, op};
  *entry = diagonal;
  *coupling = norm;
  return BALCUT_OK;
}

static Status sparse_lower_bound(Operator *op, const EigenBoundGoal *goal, EigenBound *result)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  int64_t entries = op->lines * EIGEN_WIDTH;
  LanczosBlocks blocks = {
      .current = POOL_ZERO(&pool, double, entries), .previous = POOL_ZERO(&pool, double, entries), .op = op};
  TRY(pool_agree(&pool, op->graph->comm));
  blocks.norm = draw_block(op, goal->seed, blocks.current);
  Lanczos lanczos = {.comm = op->graph->comm,
                     .step = lanczos_step,
                     .context = &blocks,
                     .columns = EIGEN_WIDTH,
                     .norm = blocks.norm,
                     .unit = op->unit,
                     .top = op->top / op->unit,
                     .rounding = rounding_error(op, goal),
                     .discount = goal->checking ? 0 : EIGEN_PROVER_DISCOUNT};
  TRY(lanczos_lower_bound(&lanczos, goal, result));
done:
  pool_free(&pool);
  return status;
}

/* Computes the least eigenvalue of A by a dense solver, from gathered copies of the operator's data. The
 * eigenvalues of the null vector and of the vertices without mass are moved to the top of the spectrum, so
 * that they do not count. */
static Status least_eigenvalue(const Operator *op, const Graph *whole, const bool *negative, const double *mu,
                               const double *beta, double *least)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  size_t n = (size_t)whole->owned;
  double *matrix = POOL_ZERO(&pool, double, n *n);
  double *values = POOL_NEW(&pool, double, n);
  TRY(pool_check(&pool));
  for (size_t i = 0; i < n; i++) {
    double *row = matrix + i * n;
    for (size_t j = 0; j <= i && !op->is_signed; j++)
      row[j] = sqrt(mu[i]) * sqrt(mu[j]) * (op->top + op->penalty_mass - beta[i] - beta[j]) / op->unit;
    row[i] += mu[i] > 0 ? whole->degree[i] / whole->volume / mu[i] + beta[i] / op->unit : op->top / op->unit;
    for (Arc a = whole->offset[i]; a < whole->offset[i + 1]; a++)
      row[whole->neighbor[a]] -= operator_attraction(op, whole, negative, a) / whole->volume /
                                 (sqrt(mu[i]) * sqrt(mu[whole->neighbor[a]]));
  }
  TRY(dense_eigen((int)n, matrix, false, values));
  *least = values[0] * op->unit;
done:
  pool_free(&pool);
  return status;
}

static Status dense_lower_bound(const Operator *op, const EigenBoundGoal *goal, EigenBound *result)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = op->graph;
  Graph whole = {0};
  Received mu;
  Received beta;
  Received negative = {0};
  double least = 0;
  TRY(graph_gather(graph, 0, (double)EIGEN_DENSE_VERTICES * EIGEN_DENSE_VERTICES * 2 * sizeof(double),
                   &whole));
  TRY(exchange_gather(graph->comm, 0, op->mu, graph->owned, sizeof(double), &pool, &mu));
  TRY(exchange_gather(graph->comm, 0, op->beta, graph->owned, sizeof(double), &pool, &beta));
  if (op->negative)
    TRY(exchange_gather(graph->comm, 0, op->negative, graph->offset[graph->owned], sizeof(bool), &pool,
                        &negative));
  TRY(status_agree(graph->comm, graph->rank == 0 ? least_eigenvalue(op, &whole, negative.items, mu.items,
                                                                    beta.items, &least)
                                                 : BALCUT_OK));
  MPI_Bcast(&least, 1, MPI_DOUBLE, 0, graph->comm);
  /* LAPACK's eigenvalues are exact for a matrix that differs from ours by a modest multiple of n rounding
   * errors. */
  double error = (goal->checking ? 1 : PROVER_CAUTION) * 64 * DBL_EPSILON * (double)graph->vertices * op->top;
  result->lower = least > error ? least - error : 0;
  result->estimate = MAX(least, 0);
done:
  graph_free(&whole);
  pool_free(&pool);
  return status;
}

Status eigen_bound_find(Operator *op, const EigenBoundGoal *goal, EigenBound *result)
{
  EVENT_SCOPE(EVENT_EIGEN_BOUND);
  *result = (EigenBound){.estimate = op->top};
  if (!isfinite(op->top))
    return BALCUT_OK;
  return op->graph->vertices <= EIGEN_DENSE_VERTICES ? dense_lower_bound(op, goal, result)
                                                     : sparse_lower_bound(op, goal, result);
}
