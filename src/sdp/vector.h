/* Arrays by constraint of a program. */
#ifndef BALCUT_SDP_VECTOR_H
#define BALCUT_SDP_VECTOR_H

#include "sdp/sdp.h"

#include <string.h>

/* Collective. */
static inline double vector_dot(const SdpProgram *program, const double *x, const double *y)
{
  double sum = 0;
  for (Local j = 0; j < program->constraints; j++)
    sum += x[j] * y[j];
  return all_sum(program->comm, sum);
}

/* sum <- x + scale y. It may be either of them. */
static inline void vector_sum(const SdpProgram *program, const double *x, double scale, const double *y,
                              double *sum)
{
  for (Local j = 0; j < program->constraints; j++)
    sum[j] = x[j] + scale * y[j];
}

static inline void vector_copy(const SdpProgram *program, const double *from, double *to)
{
  memcpy(to, from, (size_t)program->constraints * sizeof *to);
}

#endif
