/* Random numbers as pure functions of a key, so that they do not depend on how vertices are spread over
 * ranks. */
#ifndef BALCUT_BASE_RANDOM_H
#define BALCUT_BASE_RANDOM_H

#include "base/types.h"

#define RANDOM_STRIDE UINT64_C(0x9e3779b97f4a7c15)

/* A bijection of 64-bit words with full avalanche: the SplitMix64 finaliser. */
static inline uint64_t random_mix(uint64_t x)
{
  x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
  x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
  return x ^ (x >> 31);
}

/* The word at `index` of the stream `seed`. It also serves as the seed of a stream of its own. */
static inline uint64_t random_at(uint64_t seed, uint64_t index)
{
  return random_mix(random_mix(seed + RANDOM_STRIDE) + (index + 1) * RANDOM_STRIDE);
}

/* The next word of a sequential stream. */
static inline uint64_t random_next(uint64_t *state)
{
  *state += RANDOM_STRIDE;
  return random_mix(*state);
}

/* Uniform in (0, 1). */
static inline double random_unit(uint64_t word)
{
  return ((double)(word >> 12) + 0.5) * 0x1p-52;
}

/* Uniform in [0, bound), for bound far below 2^52. */
static inline int64_t random_below(uint64_t word, int64_t bound)
{
  return (int64_t)(random_unit(word) * (double)bound);
}

/* Fills `values` with independent standard normal numbers, determined by the seed. */
void random_normals(uint64_t seed, int count, double *values);

/* Puts 0 .. count - 1 into `order`, shuffled. */
void random_permutation(uint64_t seed, Local count, Local *order);

#endif
