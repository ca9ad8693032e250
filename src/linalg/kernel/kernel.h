/* The inner loops of the linear algebra. They multiply the operator's packed rows with a block that has one
 * cache line for each vertex, and apply the surrounding recurrence in the same pass.
 * Each loop is compiled for several instruction sets, and all versions give bitwise identical results. */
#ifndef BALCUT_LINALG_KERNEL_KERNEL_H
#define BALCUT_LINALG_KERNEL_KERNEL_H

#include "base/types.h"

enum {
  SKETCH_WIDTH = 16, /* the floats in a cache line, and the columns of the sketch */
  EIGEN_WIDTH = 8,   /* the doubles in a cache line, and the columns of a Lanczos block */
  /* The kernels prefetch this many arcs and rows ahead, so the arrays `neighbor` and `position` need that
   * many spare entries at their ends. */
  ARCS_AHEAD = 128,
  ROWS_AHEAD = 24,
  /* The most rows in one call. Partial sums are added to the caller's doubles at the end of each call, which
   * limits their rounding error. */
  KERNEL_ROWS = 1024
};

/* Where a vertex's line starts in a block, in units of 8 bytes. An x86 address can be scaled by 8 at no
 * cost. */
typedef uint32_t LinePosition;
enum { POSITION_BYTES = 8, POSITIONS_PER_LINE = 64 / POSITION_BYTES };

/* A batch of the operator's rows in walk form. This form acts on x = y / sqrt(mu) instead of y, so that
 *
 *     (Ax)_v = (diagonal + penalty) x_v - off_diagonal * (sum over neighbours u of weight * x_u).
 *
 * All arcs of a row then share one factor, and an unweighted graph needs no number for each arc. */
typedef struct {
  Local count;
  Local first; /* the number of rows in earlier batches */
  const LinePosition *position;
  const uint32_t *length;
  const LinePosition *neighbor; /* the neighbours of all rows, one row after another */
  const double *weight;         /* by arc, or NULL if all weights are 1 */
  const struct RowTerms {
    double diagonal;
    double off_diagonal;
    double penalty;
    double mu;
  } * terms;
} KernelRows;

/* The arguments of one Chebyshev step, which overwrites `previous` with the new block:
 *
 *     new = own_factor * current + sum_factor * (weighted sum of current over the neighbours)
 *           + mean_factor * mean - constant - previous. */
typedef struct {
  const struct StepTerms {
    float own_factor;
    float sum_factor;
    float mean_factor;
    float penalty_share;
  } * terms;      /* by row, over all batches */
  bool penalised; /* false if mean_factor and penalty_share are zero in every row */
  float *current;
  float *previous;
  float mean[SKETCH_WIDTH];
  float constant[SKETCH_WIDTH];
  /* Unless this is NULL, the previous, current and new blocks are added to it, multiplied by coefficient[0],
   * [1] and [2]. */
  float *series;
  float coefficient[3];
  double penalty_sum[SKETCH_WIDTH]; /* the sum over the rows of penalty_share * new is added to this */
} ChebyshevStep;

/* For each column of a block x, the sums over the vertices of mu * x, mu * x^2 and mu * beta * x. */
typedef struct {
  double mean[SKETCH_WIDTH];
  double square[SKETCH_WIDTH];
  double penalty[SKETCH_WIDTH];
} Moments;

/* The arguments of one Lanczos step, which overwrites `previous` with new = scale * A current - carry *
 * previous, and adds to the sums. If `previous` is NULL, only the sums are computed. */
typedef struct {
  double scale;
  double carry;
  const double *current;
  double *previous;
  struct LanczosSums {
    /* By column, the sums over the vertices of mu * current * new, mu * new and mu * current. */
    double product[EIGEN_WIDTH];
    double mean[EIGEN_WIDTH];
    double current_mean[EIGEN_WIDTH];
  } sums;
} LanczosStep;

/* The arguments of one step of projected gradient descent with momentum. With x = scale * current and p =
 * previous_scale * previous, it overwrites `previous` with
 *
 *     new = x + momentum * (x - p) + length * mobility * (multiplier * x + force - N x),
 *
 * where each row is then scaled so that its squared norm lies between `inner` and `outer`. A row's penalty is
 * the number by which `multiplier` would have to be lower to have that effect. */
typedef struct {
  struct DescentTerms {
    float diagonal;     /* that of the row, times its mobility */
    float off_diagonal; /* likewise */
    float mobility;
    float mass; /* mu / mobility */
    float mu;
    /* The row's momentum is multiplied by this. It is 1 over the factor by which the last step scaled the row
     * up, or else 1. Without it, rows on the inner radius would swing ever more widely. */
    float brake;
    float penalty; /* a running mean, in which the step's own penalty gets the share `freshness` */
  } * terms;       /* by row, over all batches */
  float *current;
  float *previous;
  float scale;
  float previous_scale;
  float momentum;
  float length;
  float multiplier;
  float inner;
  float outer;
  /* A row stays below `inner` rather than get a lower penalty than this, or be divided by less than that. */
  float least_penalty;
  float least_shrink;
  float freshness;
  float force[SKETCH_WIDTH];
  /* The step adds to these sums over the rows, in which each term is multiplied by mu. */
  struct DescentSums {
    double mean[SKETCH_WIDTH]; /* new */
    double energy;             /* x . N x */
    double radius2;            /* |new|^2 */
    double virial;             /* penalty * |new|^2 */
    double inward;             /* the penalty, where it is positive */
    double outward;            /* minus the penalty, where it is negative */
  } sums;
} DescentStep;

/* The loops for one instruction set. None communicates, and each takes time linear in the rows and arcs that
 * it is given. */
typedef struct {
  const char *name;
  void (*chebyshev)(const KernelRows *rows, ChebyshevStep *step);
  void (*lanczos)(const KernelRows *rows, LanczosStep *step);
  void (*descend)(const KernelRows *rows, DescentStep *step);
  /* Subtracts along * current from `next`, and shift[c] from its column c, on `count` vertices. Returns the
   * sum of mu * |next|^2. */
  double (*orthogonalise)(Local count, const double *mu, const double *current, double along,
                          const double *shift, double *next);
  void (*moments)(Local count, const double *mu, const double *beta, const float *block, Moments *sums);
} Kernel;

/* Returns the kernel of the given index among those that this processor can run, with the fastest at index 0.
 * Returns NULL past the last. Takes constant time. */
const Kernel *kernel_available(int index);

extern const Kernel kernel_plain;
extern const Kernel kernel_avx2;
extern const Kernel kernel_avx512;

#endif
