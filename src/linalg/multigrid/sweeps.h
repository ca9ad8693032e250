/* The inner loops of the multigrid solver. They work on BLOCK_WIDTH right-hand sides at once, which lie side
 * by side in one SIMD vector for each vertex. Each is compiled for several instruction sets, and all versions
 * give the same bits. None communicates, and each takes one pass over this rank's vertices or arcs. L is the
 * circuit's Laplacian, and an array that L is applied to must have its ghosts filled in. */
#ifndef BALCUT_LINALG_MULTIGRID_SWEEPS_H
#define BALCUT_LINALG_MULTIGRID_SWEEPS_H

#include "linalg/multigrid/circuit.h"

enum { BLOCK_WIDTH = 8 };

/* One vertex's values in all columns of a block. */
typedef float Lanes __attribute__((vector_size(BLOCK_WIDTH * sizeof(float)), aligned(4)));
typedef double WideLanes __attribute__((vector_size(BLOCK_WIDTH * sizeof(double)), aligned(8)));
typedef int32_t LaneBits __attribute__((vector_size(BLOCK_WIDTH * sizeof(int32_t))));

#define LANES_ABS(lanes) ((Lanes)((LaneBits)(lanes)&INT32_MAX))
#define LANES_WIDEN(lanes) __builtin_convertvector(lanes, WideLanes)
#define LANES_NARROW(wide) __builtin_convertvector(wide, Lanes)

/* A sweep asks for the neighbours' values this many arcs before it needs them. */
enum { ARCS_EARLY = 96 };

/* Returns the array of neighbours, shifted by `ahead` arcs unless row v would then reach outside it. */
__attribute__((always_inline)) static inline const Local *look_ahead(const Arc *offset, const Local *neighbor,
                                                                     Local rows, Local v, Arc ahead)
{
  bool inside = ahead > 0 ? offset[v + 1] + ahead <= offset[rows] : offset[v] + ahead >= 0;
  return neighbor + (inside ? ahead : 0);
}

/* Returns the sum over the columns. */
__attribute__((always_inline)) static inline float lanes_sum(const Lanes *lanes)
{
  typedef float Half __attribute__((vector_size(sizeof(Lanes) / 2)));
  const Lanes x = *lanes;
  Half half = (Half){x[0], x[1], x[2], x[3]} + (Half){x[4], x[5], x[6], x[7]};
  half += (Half){half[2], half[3], half[0], half[1]};
  return half[0] + half[1];
}

/* Sets z to the result of one Gauss-Seidel sweep on L z = r from z = 0, ghosts included. */
void sweep_forward(const Circuit *circuit, const Lanes *r, Lanes *z);

/* Improves z by one Gauss-Seidel sweep in the opposite order. */
void sweep_backward(const Circuit *circuit, const Lanes *r, Lanes *z);

/* Adds each vertex's residual r - L z to its parent's entry of `coarse`. */
void sweep_restrict(const Circuit *circuit, const Lanes *r, const Lanes *z, const Local *parent,
                    Lanes *coarse);

/* Adds its parent's entry of `coarse` to each vertex's z. */
void sweep_prolong(Local count, const Local *parent, const Lanes *coarse, Lanes *z);

/* Writes the columns' inner products of a and b to `product`. */
void sweep_dot(Local count, const Lanes *a, const Lanes *b, WideLanes *product);

/* Sets p = z - beta p. */
void sweep_turn(Local count, const Lanes *z, const Lanes *beta, Lanes *p);

/* Sets q = L p, and writes the inner products of p with q and with r to products[0] and [1]. */
void sweep_product(const Circuit *circuit, const Lanes *p, const Lanes *r, Lanes *q, WideLanes products[2]);

/* Sets x = keep x + alpha p, where `keep` is 0 or 1. */
void sweep_advance(Local count, bool keep, const Lanes *alpha, const Lanes *p, Lanes *x);

/* Adds alpha p to x in double precision. */
void sweep_advance_wide(Local count, const Lanes *alpha, const Lanes *p, WideLanes *x);

/* Subtracts alpha q from r, and returns the sum of the absolute values of the new r. */
double sweep_reduce(Local count, const Lanes *alpha, const Lanes *q, Lanes *r);

#endif
