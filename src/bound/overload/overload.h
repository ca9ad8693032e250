/* Lets a routing overload a few edges.
 *
 * Suppose that flows carry at least `demand` across a cut. For any threshold k, the cut's edges carry at most
 * k times their weight, plus the *excess*: the sum over all edges of their loads beyond k times their weight.
 * So the cut weighs at least (demand - excess) / k. The peak congestion has no excess, but a lower threshold
 * gives a better bound if only a few edges come near the peak. This module finds the best threshold. */
#ifndef BALCUT_BOUND_OVERLOAD_OVERLOAD_H
#define BALCUT_BOUND_OVERLOAD_OVERLOAD_H

#include "bound/overload/bins.h"

#include <mpi.h>

/* These give 256 bins to an octave, and thresholds of down to 2^-16 of the peak. */
enum { OVERLOAD_SHIFT = 44, OVERLOAD_BINS = 4096 };

/* A prover states a little less than it could, so that a verifier with other rounding errors gets no less. */
typedef enum { OVERLOAD_VERIFYING, OVERLOAD_PROVING } OverloadRole;

/* A histogram of the edges by congestion, which is load over weight. */
typedef struct {
  double peak;
  int64_t first_bin;
  struct {
    double weight;
    double load;
  } bin[OVERLOAD_BINS];
} Overload;

/* Empties the histogram. `peak` is the same on all ranks, and no congestion exceeds it. */
void overload_start(Overload *overload, double peak);

/* Counts an edge, whose congestion is from 0 to the peak. A rank may count up to 2^31 of them. */
static inline void overload_add(Overload *overload, double congestion, double weight)
{
  int64_t bin = bin_of(congestion, OVERLOAD_SHIFT) - overload->first_bin;
  if (bin >= 0 && bin < OVERLOAD_BINS) {
    overload->bin[bin].weight += weight;
    overload->bin[bin].load += congestion * weight;
  }
}

/* Collective. Sums the ranks' histograms, by one reduction of 64 kB. */
void overload_sum(Overload *overload, MPI_Comm comm);

/* Returns the largest (throughput - excess / side) / threshold, for flows that carry `throughput` times the
 * mass of a cut's smaller side across it. That mass is at least `side`; if this is 0, the threshold is the
 * peak. The excess is raised by its possible rounding error. Takes constant time. */
double overload_bound(const Overload *overload, double throughput, double side, OverloadRole role);

#endif
