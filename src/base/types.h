/* Index types. They do not depend on the width of PetscInt. */
#ifndef BALCUT_BASE_TYPES_H
#define BALCUT_BASE_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef int64_t Global; /* a vertex of the whole graph */
typedef int32_t Local;  /* a vertex as one rank numbers it: its own first, then its ghosts */
typedef int64_t Arc;    /* a position in one rank's adjacency arrays */
typedef int8_t Side;    /* 0 or 1: the side of a cut */

#define LOCAL_MAX INT32_MAX

/* Both evaluate an argument twice. */
#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif

/* Compiles a function for each instruction set, and lets the loader choose. All give the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

/* Declares a function that only prefetches. GCC takes one for useless, and drops each call that it has not
 * inlined early. */
#define PREFETCHER __attribute__((always_inline)) static inline void

/* Over the vectors that make up one line; the file that uses it says how many PARTS there are. */
#define EACH_PART _Pragma("GCC unroll 4") for (int p = 0; p < PARTS; p++)

#endif
