/* The kernels' one source. A file includes it after defining VECTOR_BYTES, TARGET, KERNEL and KERNEL_NAME. */
#include "sketch/kernel.h"

typedef float Floats __attribute__((vector_size(VECTOR_BYTES), may_alias, aligned(4)));
typedef double Doubles __attribute__((vector_size(VECTOR_BYTES), may_alias, aligned(8)));

enum { PARTS = 64 / VECTOR_BYTES }; /* vectors in a cache line */

#define INLINE TARGET __attribute__((always_inline)) static inline
#define EACH_PART _Pragma("GCC unroll 4") for (int p = 0; p < PARTS; p++)
#define WEIGHT(Scalar, j) (weighted ? (Scalar)weight[j] : 1) /* the compiler drops a product with 1 */

/* The weighted sum of a row's neighbours, in two chains that hide the latency of an addition. */
#define DEFINE_GATHER(name, Vector, Scalar)                                                                  \
  INLINE void name(const Vector *block, const Local *neighbor, bool weighted, const double *weight,          \
                   Local length, Vector sum[PARTS])                                                          \
  {                                                                                                          \
    Vector other[PARTS];                                                                                     \
    EACH_PART sum[p] = other[p] = (Vector){0};                                                               \
    Local j = 0;                                                                                             \
    for (; j + 1 < length; j += 2) {                                                                         \
      const Vector *first = block + (size_t)neighbor[j] * PARTS;                                             \
      const Vector *second = block + (size_t)neighbor[j + 1] * PARTS;                                        \
      EACH_PART sum[p] += WEIGHT(Scalar, j) * first[p];                                                      \
      EACH_PART other[p] += WEIGHT(Scalar, j + 1) * second[p];                                               \
    }                                                                                                        \
    if (j < length) {                                                                                        \
      const Vector *last = block + (size_t)neighbor[j] * PARTS;                                              \
      EACH_PART sum[p] += WEIGHT(Scalar, j) * last[p];                                                       \
    }                                                                                                        \
    EACH_PART sum[p] += other[p];                                                                            \
  }

DEFINE_GATHER(gather_floats, Floats, float)
DEFINE_GATHER(gather_doubles, Doubles, double)

INLINE void chebyshev_rows(const KernelRows *rows, ChebyshevStep *step, bool weighted, bool accumulate)
{
  const ChebyshevStep given = *step;
  const KernelRows in = *rows;
  const Floats *current = (const Floats *)given.current;
  const Floats *mean = (const Floats *)given.mean;
  const Floats *previous_mean = (const Floats *)given.previous_mean;
  Floats penalised[PARTS] = {0};
  Arc arc = 0;
  for (Local i = 0; i < in.count; i++) {
    Floats sum[PARTS];
    gather_floats(current, in.neighbor + arc, weighted, weighted ? in.weight + arc : NULL, in.length[i], sum);
    arc += in.length[i];
    struct RowTerms terms = in.terms[i];
    double shift = given.scale * (given.center - terms.penalty);
    float on_own = (float)(shift - given.scale * terms.rate);
    float on_sum = (float)(given.scale * terms.pull);
    float on_mean = (float)shift;
    float share = (float)(terms.mu * terms.penalty);
    size_t at = (size_t)in.vertex[i] * PARTS;
    EACH_PART
    {
      Floats own = current[at + (size_t)p];
      Floats *previous = (Floats *)given.previous + at + p;
      Floats old = *previous;
      Floats next = on_sum * sum[p] + ((on_own * own - on_mean * mean[p]) - (old - previous_mean[p]));
      *previous = next;
      penalised[p] += share * next;
      if (accumulate)
        ((Floats *)given.series)[at + (size_t)p] +=
            given.coefficient[0] * old + given.coefficient[1] * own + given.coefficient[2] * next;
    }
  }
  enum { LANES = SKETCH_WIDTH / PARTS };
  EACH_PART for (int lane = 0; lane < LANES; lane++) step->penalised[p * LANES + lane] += penalised[p][lane];
}

TARGET static void chebyshev(const KernelRows *rows, ChebyshevStep *step)
{
  if (rows->weight && step->series)
    chebyshev_rows(rows, step, true, true);
  else if (rows->weight)
    chebyshev_rows(rows, step, true, false);
  else if (step->series)
    chebyshev_rows(rows, step, false, true);
  else
    chebyshev_rows(rows, step, false, false);
}

INLINE void lanczos_rows(const KernelRows *rows, LanczosStep *step, bool weighted)
{
  const KernelRows in = *rows;
  const Doubles *current = (const Doubles *)step->current;
  Doubles *previous = (Doubles *)step->previous;
  const double scale = step->scale;
  const double carry = step->carry;
  Doubles product[PARTS] = {0};
  Doubles mean[PARTS] = {0};
  Doubles current_mean[PARTS] = {0};
  Arc arc = 0;
  for (Local i = 0; i < in.count; i++) {
    Doubles sum[PARTS];
    gather_doubles(current, in.neighbor + arc, weighted, weighted ? in.weight + arc : NULL, in.length[i],
                   sum);
    arc += in.length[i];
    struct RowTerms terms = in.terms[i];
    double on_own = scale * (terms.rate + terms.penalty);
    double on_sum = scale * terms.pull;
    size_t at = (size_t)in.vertex[i] * PARTS;
    EACH_PART
    {
      Doubles own = current[at + (size_t)p];
      Doubles next = on_own * own - on_sum * sum[p];
      if (previous) {
        next -= carry * previous[at + (size_t)p];
        previous[at + (size_t)p] = next;
      }
      product[p] += terms.mu * own * next;
      mean[p] += terms.mu * next;
      current_mean[p] += terms.mu * own;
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
  EACH_PART for (int lane = 0; lane < FLOOR_WIDTH / PARTS; lane++) sum += squares[p][lane];
  return sum;
}

const Kernel KERNEL = {KERNEL_NAME, chebyshev, lanczos, orthogonalise};
