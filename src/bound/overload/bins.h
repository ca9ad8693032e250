/* The bins of a histogram of numbers that are not negative. A bin is a run of doubles that agree in all but
 * their last `shift` bits, so an octave has 2^(52 - shift) bins. */
#ifndef BALCUT_BOUND_OVERLOAD_BINS_H
#define BALCUT_BOUND_OVERLOAD_BINS_H

#include <stdint.h>
#include <string.h>

static inline int64_t bin_of(double number, int shift)
{
  int64_t bits;
  memcpy(&bits, &number, sizeof bits);
  return bits >> shift;
}

/* Returns the least number in a bin. */
static inline double bin_start(int64_t bin, int shift)
{
  int64_t bits = bin << shift;
  double number;
  memcpy(&number, &bits, sizeof number);
  return number;
}

#endif
