/* The source that all kernels share. Each kernel's file includes kernel.h, defines VECTOR_BYTES, TARGET,
 * KERNEL and KERNEL_NAME, and then includes this one. */

#include <float.h>
#include <math.h>

typedef float Floats __attribute__((vector_size(VECTOR_BYTES), may_alias, aligned(4)));
typedef double Doubles __attribute__((vector_size(VECTOR_BYTES), may_alias, aligned(8)));

enum { PARTS = 64 / VECTOR_BYTES }; /* vectors in a cache line */

#define INLINE TARGET __attribute__((always_inline)) static inline
#define LINE(Vector, block, position) ((Vector *)((char *)(block) + (size_t)(position)*POSITION_BYTES))
#define WEIGHT(Scalar, j) (weighted ? (Scalar)weight[j] : 1) /* the compiler drops a product with 1 */

/* Defines a function that computes the weighted sum of the lines of a row's neighbours. It keeps two
 * independent partial sums, to hide the latency of an addition. */
#define DEFINE_GATHER(name, Vector, Scalar)                                                                  \
  INLINE void name(const Scalar *block, const LinePosition *neighbor, bool weighted, const double *weight,   \
                   size_t length, Vector sum[PARTS])                                                         \
  {                                                                                                          \
    Vector other[PARTS];                                                                                     \
    EACH_PART sum[p] = other[p] = (Vector){0};                                                               \
    size_t j = length % 2;                                                                                   \
    if (j) {                                                                                                 \
      __builtin_prefetch(LINE(Vector, block, neighbor[ARCS_AHEAD]));                                         \
      EACH_PART sum[p] = WEIGHT(Scalar, 0) * LINE(Vector, block, neighbor[0])[p];                            \
    }                                                                                                        \
    for (; j < length; j += 2) {                                                                             \
      __builtin_prefetch(LINE(Vector, block, neighbor[j + ARCS_AHEAD]));                                     \
      __builtin_prefetch(LINE(Vector, block, neighbor[j + ARCS_AHEAD + 1]));                                 \
      EACH_PART sum[p] += WEIGHT(Scalar, j) * LINE(Vector, block, neighbor[j])[p];                           \
      EACH_PART other[p] += WEIGHT(Scalar, j + 1) * LINE(Vector, block, neighbor[j + 1])[p];                 \
    }                                                                                                        \
    EACH_PART sum[p] += other[p];                                                                            \
  }

DEFINE_GATHER(gather_floats, Floats, float)
DEFINE_GATHER(gather_doubles, Doubles, double)

INLINE void chebyshev_rows(const KernelRows *rows, ChebyshevStep *step, bool weighted, bool accumulate,
                           bool penalised)
{
  const KernelRows in = *rows;
  const float *current = step->current;
  float *previous = step->previous;
  float *series = step->series;
  const float coefficient[3] = {step->coefficient[0], step->coefficient[1], step->coefficient[2]};
  const struct StepTerms *terms = step->terms + in.first;
  Floats mean[PARTS];
  Floats constant[PARTS];
  Floats penalty_sum[PARTS];
  EACH_PART
  {
    mean[p] = ((const Floats *)step->mean)[p];
    constant[p] = ((const Floats *)step->constant)[p];
    penalty_sum[p] = (Floats){0};
  }
  size_t arc = 0;
  for (Local i = 0; i < in.count; i++) {
    LinePosition ahead = in.position[i + ROWS_AHEAD];
    __builtin_prefetch(LINE(Floats, previous, ahead));
    __builtin_prefetch(LINE(Floats, current, ahead));
    if (accumulate)
      __builtin_prefetch(LINE(Floats, series, ahead));
    Floats sum[PARTS];
    gather_floats(current, in.neighbor + arc, weighted, weighted ? in.weight + arc : NULL, in.length[i], sum);
    arc += in.length[i];
    const struct StepTerms row = terms[i];
    const LinePosition position = in.position[i];
    EACH_PART
    {
      Floats own = LINE(Floats, current, position)[p];
      Floats old = LINE(Floats, previous, position)[p];
      Floats rest = row.own_factor * own - (old + constant[p]);
      if (penalised)
        rest += row.mean_factor * mean[p];
      Floats next = row.sum_factor * sum[p] + rest;
      LINE(Floats, previous, position)[p] = next;
      if (penalised)
        penalty_sum[p] += row.penalty_share * next;
      if (accumulate)
        LINE(Floats, series, position)
      [p] += coefficient[0] * old + coefficient[1] * own + coefficient[2] * next;
    }
  }
  float total[SKETCH_WIDTH];
  EACH_PART((Floats *)total)[p] = penalty_sum[p];
  for (int c = 0; c < SKETCH_WIDTH; c++)
    step->penalty_sum[c] += total[c];
}

/* The flags are tested here and in chebyshev(), outside the loop. The compiler then makes a copy of the loop
 * for each combination, with no tests inside. */
INLINE void chebyshev_penalised_or_not(const KernelRows *rows, ChebyshevStep *step, bool weighted,
                                       bool accumulate)
{
  if (step->penalised)
    chebyshev_rows(rows, step, weighted, accumulate, true);
  else
    chebyshev_rows(rows, step, weighted, accumulate, false);
}

TARGET static void chebyshev(const KernelRows *rows, ChebyshevStep *step)
{
  if (rows->weight && step->series)
    chebyshev_penalised_or_not(rows, step, true, true);
  else if (rows->weight)
    chebyshev_penalised_or_not(rows, step, true, false);
  else if (step->series)
    chebyshev_penalised_or_not(rows, step, false, true);
  else
    chebyshev_penalised_or_not(rows, step, false, false);
}

INLINE void lanczos_rows(const KernelRows *rows, LanczosStep *step, bool weighted)
{
  const KernelRows in = *rows;
  const double *current = step->current;
  double *previous = step->previous;
  const double scale = step->scale;
  const double carry = step->carry;
  Doubles product[PARTS] = {0};
  Doubles mean[PARTS] = {0};
  Doubles current_mean[PARTS] = {0};
  size_t arc = 0;
  for (Local i = 0; i < in.count; i++) {
    LinePosition ahead = in.position[i + ROWS_AHEAD];
    __builtin_prefetch(LINE(Doubles, current, ahead));
    if (previous)
      __builtin_prefetch(LINE(Doubles, previous, ahead));
    Doubles sum[PARTS];
    gather_doubles(current, in.neighbor + arc, weighted, weighted ? in.weight + arc : NULL, in.length[i],
                   sum);
    arc += in.length[i];
    const struct RowTerms terms = in.terms[i];
    const LinePosition position = in.position[i];
    double own_factor = scale * (terms.diagonal + terms.penalty);
    double sum_factor = scale * terms.off_diagonal;
    EACH_PART
    {
      Doubles own = LINE(Doubles, current, position)[p];
      Doubles next = own_factor * own - sum_factor * sum[p];
      if (previous) {
        next -= carry * LINE(Doubles, previous, position)[p];
        LINE(Doubles, previous, position)[p] = next;
      }
      Doubles share = terms.mu * own;
      product[p] += share * next;
      mean[p] += terms.mu * next;
      current_mean[p] += share;
    }
  }
  EACH_PART
  {
    ((Doubles *)step->sums.product)[p] += product[p];
    ((Doubles *)step->sums.mean)[p] += mean[p];
    ((Doubles *)step->sums.current_mean)[p] += current_mean[p];
  }
}

TARGET static void lanczos(const KernelRows *rows, LanczosStep *step)
{
  if (rows->weight)
    lanczos_rows(rows, step, true);
  else
    lanczos_rows(rows, step, false);
}

typedef float Quad __attribute__((vector_size(16), may_alias, aligned(4)));

/* Returns the sum of a line's entries. The order of the additions does not depend on the vectors' width. */
INLINE float line_sum(const Floats line[PARTS])
{
  const Quad *quad = (const Quad *)line;
  Quad sum = (quad[0] + quad[2]) + (quad[1] + quad[3]);
  return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/* A descent works on this many rows at a time, which stay in the first-level cache. It first moves them all,
 * and then scales them all, so that no row waits for the square root of the row before. */
enum { DESCENT_ROWS = 64 };

/* By row: its squared norm after the move, and its step's length times its mobility. */
typedef struct {
  float radius2[DESCENT_ROWS];
  float stride[DESCENT_ROWS];
} MovedRows;

/* Moves `count` rows from row `first` on. Returns the arc after their last. */
INLINE size_t move_rows(const KernelRows *rows, Local first, Local count, size_t arc, DescentStep *step,
                        bool weighted, MovedRows *moved_rows)
{
  const KernelRows in = *rows;
  const float *current = step->current;
  float *previous = step->previous;
  const struct DescentTerms *terms = step->terms + in.first;
  const float scale = step->scale;
  const float momentum = step->momentum;
  const float previous_scale = step->previous_scale;
  const float length = step->length;
  const float push = length * scale;
  const float grow = push * step->multiplier;
  Floats force[PARTS];
  Floats energy[PARTS] = {0};
  EACH_PART force[p] = step->length * ((const Floats *)step->force)[p];
  for (Local i = first; i < first + count; i++) {
    __builtin_prefetch(LINE(Floats, previous, in.position[i + ROWS_AHEAD]));
    __builtin_prefetch(LINE(Floats, current, in.position[i + ROWS_AHEAD]));
    Floats sum[PARTS];
    gather_floats(current, in.neighbor + arc, weighted, weighted ? in.weight + arc : NULL, in.length[i], sum);
    arc += in.length[i];
    const struct DescentTerms row = terms[i];
    float keep = (1 + momentum * row.brake) * scale + grow * row.mobility;
    float forget = momentum * row.brake * previous_scale;
    Floats squares[PARTS];
    EACH_PART
    {
      Floats own = LINE(Floats, current, in.position[i])[p];
      Floats *next = LINE(Floats, previous, in.position[i]) + p;
      Floats slope = row.diagonal * own - row.off_diagonal * sum[p];
      Floats moved = keep * own + (row.mobility * force[p] - forget * *next) - push * slope;
      energy[p] += row.mass * own * slope;
      squares[p] = moved * moved;
      *next = moved;
    }
    moved_rows->radius2[i - first] = line_sum(squares);
    moved_rows->stride[i - first] = length * row.mobility;
  }
  step->sums.energy += scale * scale * line_sum(energy);
  return arc;
}

/* Scales the moved rows into the shell, and adds their terms to the sums. */
INLINE void scale_rows(const KernelRows *rows, Local first, Local count, DescentStep *step,
                       const MovedRows *moved)
{
  const float least_penalty = step->least_penalty;
  const float least_shrink = step->least_shrink;
  const LinePosition *position = rows->position + first;
  struct DescentTerms *terms = step->terms + rows->first + first;
  float *block = step->previous;
  const float inner = step->inner;
  const float outer = step->outer;
  const float freshness = step->freshness;
  float shrink[DESCENT_ROWS];
  float factor[DESCENT_ROWS];
  float penalty[DESCENT_ROWS];
  for (int i = 0; i < DESCENT_ROWS; i++) {
    float wanted = MIN(MAX(moved->radius2[i], inner), outer);
    float least = MAX(1 + moved->stride[i] * least_penalty, least_shrink);
    shrink[i] = MAX(sqrtf(moved->radius2[i] / wanted), least);
    factor[i] = 1 / shrink[i];
    penalty[i] = (shrink[i] - 1) / (moved->stride[i] + FLT_MIN);
  }
  Floats mean[PARTS] = {0};
  Quad sums = {0};
  for (Local i = 0; i < count; i++) {
    struct DescentTerms *row = terms + i;
    float share = row->mu * penalty[i];
    float reached = moved->radius2[i] * factor[i] * factor[i];
    row->brake = MIN(shrink[i], 1);
    row->penalty += freshness * (penalty[i] - row->penalty);
    sums += (Quad){row->mu * reached, share * reached, share, fabsf(share)};
    EACH_PART
    {
      Floats next = factor[i] * LINE(Floats, block, position[i])[p];
      LINE(Floats, block, position[i])[p] = next;
      mean[p] += row->mu * next;
    }
  }
  for (int c = 0; c < SKETCH_WIDTH; c++)
    step->sums.mean[c] += ((const float *)mean)[c];
  step->sums.radius2 += sums[0];
  step->sums.virial += sums[1];
  step->sums.inward += (sums[3] + sums[2]) / 2;
  step->sums.outward += (sums[3] - sums[2]) / 2;
}

TARGET static void descend(const KernelRows *rows, DescentStep *step)
{
  MovedRows moved = {0};
  size_t arc = 0;
  for (Local first = 0; first < rows->count; first += DESCENT_ROWS) {
    Local count = MIN(DESCENT_ROWS, rows->count - first);
    arc = rows->weight ? move_rows(rows, first, count, arc, step, true, &moved)
                       : move_rows(rows, first, count, arc, step, false, &moved);
    scale_rows(rows, first, count, step, &moved);
  }
}

TARGET static double orthogonalise(Local count, const double *mu, const double *current, double along,
                                   const double *shift, double *next)
{
  Doubles squares[PARTS] = {0};
  for (Local v = 0; v < count; v++) {
    if (mu[v] <= 0)
      continue;
    const Doubles *own = (const Doubles *)current + (size_t)v * PARTS;
    Doubles *row = (Doubles *)next + (size_t)v * PARTS;
    EACH_PART
    {
      Doubles value = row[p] - along * own[p] - ((const Doubles *)shift)[p];
      row[p] = value;
      squares[p] += mu[v] * value * value;
    }
  }
  double sum = 0;
  EACH_PART for (int lane = 0; lane < EIGEN_WIDTH / PARTS; lane++) sum += squares[p][lane];
  return sum;
}

TARGET static void moments(Local count, const double *mu, const double *beta, const float *block,
                           Moments *sums)
{
  Moments own = *sums;
  for (Local v = 0; v < count; v++) {
    _Pragma("GCC unroll 1") for (int c = 0; c < SKETCH_WIDTH; c++)
    {
      double value = block[(size_t)v * SKETCH_WIDTH + (size_t)c];
      own.mean[c] += mu[v] * value;
      own.square[c] += mu[v] * value * value;
      own.penalty[c] += mu[v] * value * beta[v];
    }
  }
  *sums = own;
}

const Kernel KERNEL = {KERNEL_NAME, chebyshev, lanczos, descend, orthogonalise, moments};
