#include "linalg/multigrid/sweeps.h"

#include <string.h>

/* Sums in single precision are added to their totals after this many vertices, which limits their error. */
enum { CHUNK = 256 };

#define INLINE __attribute__((always_inline)) static inline

/* Sets z[v] so that row v of L z = r holds. Two partial sums hide the latency of an addition. */
INLINE void relax(const Circuit *circuit, const Lanes *r, Lanes *z, Local v, Arc ahead)
{
  const Local *later = look_ahead(circuit->offset, circuit->neighbor, circuit->owned, v, ahead);
  const Local *neighbor = circuit->neighbor;
  const float *conductance = circuit->conductance;
  Lanes sum = r[v];
  Lanes other = {0};
  Arc a = circuit->offset[v];
  const Arc end = circuit->offset[v + 1];
  for (; a + 1 < end; a += 2) {
    __builtin_prefetch(z + later[a]);
    __builtin_prefetch(z + later[a + 1]);
    sum += conductance[a] * z[neighbor[a]];
    other += conductance[a + 1] * z[neighbor[a + 1]];
  }
  if (a < end) {
    __builtin_prefetch(z + later[a]);
    sum += conductance[a] * z[neighbor[a]];
  }
  z[v] = circuit->inverse_degree[v] * (sum + other);
}

/* Writes row v of L x to `outflow`. Differences are taken first, so that the rounding error is relative to
 * the flows, which on a large mesh are far smaller than the potentials. */
INLINE void sum_outflow(const Circuit *circuit, const Lanes *x, Local v, Lanes *outflow)
{
  const Local *later = look_ahead(circuit->offset, circuit->neighbor, circuit->owned, v, ARCS_EARLY);
  const Local *neighbor = circuit->neighbor;
  const float *conductance = circuit->conductance;
  const Lanes own = x[v];
  Lanes sum = {0};
  Lanes other = {0};
  Arc a = circuit->offset[v];
  const Arc end = circuit->offset[v + 1];
  for (; a + 1 < end; a += 2) {
    __builtin_prefetch(x + later[a]);
    __builtin_prefetch(x + later[a + 1]);
    sum += conductance[a] * (own - x[neighbor[a]]);
    other += conductance[a + 1] * (own - x[neighbor[a + 1]]);
  }
  if (a < end) {
    __builtin_prefetch(x + later[a]);
    sum += conductance[a] * (own - x[neighbor[a]]);
  }
  *outflow = sum + other;
}

FOR_EACH_PROCESSOR void sweep_forward(const Circuit *circuit, const Lanes *r, Lanes *z)
{
  const Circuit rows = *circuit;
  memset(z, 0, (size_t)(rows.owned + rows.ghosts) * sizeof *z);
  for (Local v = 0; v < rows.owned; v++)
    relax(&rows, r, z, v, ARCS_EARLY);
}

FOR_EACH_PROCESSOR void sweep_backward(const Circuit *circuit, const Lanes *r, Lanes *z)
{
  const Circuit rows = *circuit;
  for (Local v = rows.owned - 1; v >= 0; v--)
    relax(&rows, r, z, v, -ARCS_EARLY);
}

FOR_EACH_PROCESSOR void sweep_restrict(const Circuit *circuit, const Lanes *r, const Lanes *z,
                                       const Local *parent, Lanes *coarse)
{
  const Circuit rows = *circuit;
  for (Local v = 0; v < rows.owned; v++) {
    if (parent[v] == NO_PARENT)
      continue;
    Lanes outflow;
    sum_outflow(&rows, z, v, &outflow);
    coarse[parent[v]] += r[v] - outflow;
  }
}

FOR_EACH_PROCESSOR void sweep_prolong(Local count, const Local *parent, const Lanes *coarse, Lanes *z)
{
  for (Local v = 0; v < count; v++)
    if (parent[v] != NO_PARENT)
      z[v] += coarse[parent[v]];
}

FOR_EACH_PROCESSOR void sweep_dot(Local count, const Lanes *a, const Lanes *b, WideLanes *product)
{
  *product = (WideLanes){0};
  for (Local v = 0; v < count;) {
    Lanes sum = {0};
    for (Local end = v + MIN(CHUNK, count - v); v < end; v++)
      sum += a[v] * b[v];
    *product += LANES_WIDEN(sum);
  }
}

FOR_EACH_PROCESSOR void sweep_turn(Local count, const Lanes *z, const Lanes *beta, Lanes *p)
{
  const Lanes factor = *beta;
  for (Local v = 0; v < count; v++)
    p[v] = z[v] - factor * p[v];
}

FOR_EACH_PROCESSOR void sweep_product(const Circuit *circuit, const Lanes *p, const Lanes *r, Lanes *q,
                                      WideLanes products[2])
{
  const Circuit rows = *circuit;
  products[0] = products[1] = (WideLanes){0};
  for (Local v = 0; v < rows.owned;) {
    Lanes with_q = {0};
    Lanes with_r = {0};
    for (Local end = v + MIN(CHUNK, rows.owned - v); v < end; v++) {
      Lanes outflow;
      sum_outflow(&rows, p, v, &outflow);
      with_q += p[v] * outflow;
      with_r += p[v] * r[v];
      q[v] = outflow;
    }
    products[0] += LANES_WIDEN(with_q);
    products[1] += LANES_WIDEN(with_r);
  }
}

FOR_EACH_PROCESSOR void sweep_advance(Local count, bool keep, const Lanes *alpha, const Lanes *p, Lanes *x)
{
  const Lanes factor = *alpha;
  for (Local v = 0; keep && v < count; v++)
    x[v] += factor * p[v];
  for (Local v = 0; !keep && v < count; v++)
    x[v] = factor * p[v];
}

FOR_EACH_PROCESSOR void sweep_advance_wide(Local count, const Lanes *alpha, const Lanes *p, WideLanes *x)
{
  const WideLanes factor = LANES_WIDEN(*alpha);
  for (Local v = 0; v < count; v++)
    x[v] += factor * LANES_WIDEN(p[v]);
}

FOR_EACH_PROCESSOR double sweep_reduce(Local count, const Lanes *alpha, const Lanes *q, Lanes *r)
{
  const Lanes factor = *alpha;
  double total = 0;
  for (Local v = 0; v < count;) {
    Lanes sum = {0};
    for (Local end = v + MIN(CHUNK, count - v); v < end; v++) {
      r[v] -= factor * q[v];
      sum += LANES_ABS(r[v]);
    }
    for (int j = 0; j < BLOCK_WIDTH; j++)
      total += sum[j];
  }
  return total;
}
