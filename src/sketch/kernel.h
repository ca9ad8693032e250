/* The inner loops: products of packed rows with a block of one cache line a vertex, fused with the recurrence
 * around them. Each exists for several instruction sets, which give the same bits. */
#ifndef BALCUT_SKETCH_KERNEL_H
#define BALCUT_SKETCH_KERNEL_H

#include "base/types.h"

enum {
  SKETCH_WIDTH = 16, /* floats in a cache line: the columns of the sketch */
  FLOOR_WIDTH = 8,   /* doubles in a cache line: the columns of the eigenvalue floor */
  KERNEL_ROWS = 1024 /* rows in one call; sums are carried to the caller's doubles no later than this */
};

/* Rows of the operator in walk form, (Ax)_v = (rate + penalty) x_v - pull * (sum of weight * x_neighbour),
 * where x = y / sqrt(mu). An unweighted graph then needs no number for each arc. */
typedef struct {
  Local count;
  const Local *vertex;
  const Local *length;
  const Local *neighbor; /* the rows one after another */
  const double *weight;  /* NULL where all are 1 */
  const struct RowTerms {
    double rate;
    double pull;
    double penalty;
    double mu;
  } * terms;
} KernelRows;

/* previous <- scale (center - A)(current - mean) - (previous - previous_mean) */
typedef struct {
  double scale;
  double center;
  const float *current;
  float *previous;
  float mean[SKETCH_WIDTH];
  float previous_mean[SKETCH_WIDTH];
  float *series; /* unless NULL, gains coefficient[0, 1, 2] times the previous, current and new block */
  float coefficient[3];
  double penalised[SKETCH_WIDTH]; /* gains the sum of mu * penalty * new row */
} ChebyshevStep;

/* previous <- scale A current - carry previous. Where `previous` is NULL, only the sums are computed. */
typedef struct {
  double scale;
  double carry;
  const double *current;
  double *previous;
  struct LanczosSums {
    double product[FLOOR_WIDTH]; /* sums under mu: of current * new, of new, and of current */
    double mean[FLOOR_WIDTH];
    double current_mean[FLOOR_WIDTH];
  } sums;
} LanczosStep;

typedef struct {
  const char *name;
  void (*chebyshev)(const KernelRows *rows, ChebyshevStep *step);
  void (*lanczos)(const KernelRows *rows, LanczosStep *step);
  /* next <- next - along * current - shift, on `count` vertices; returns the sum of mu * |next|^2 */
  double (*orthogonalise)(Local count, const double *mu, const double *current, double along,
                          const double *shift, double *next);
} Kernel;

/* The kernels that this processor can run, fastest first, then NULL. */
const Kernel *kernel_available(int index);

extern const Kernel kernel_plain;
extern const Kernel kernel_avx2;
extern const Kernel kernel_avx512;

#endif
