#include "bound/overload/overload.h"

#include "base/types.h"

#include <float.h>

/* The relative error of a sum of 2^31 terms on each rank, and of all that follows, is below this. */
static const double MARGIN = 5e-7;
static const double PROVING_MARGIN = 1.5e-6;
/* A verifier's peak may be a little higher than the prover's, and its lowest bins with it. So the prover does
 * not use this many. */
enum { SPARE_BINS = 64 };

void overload_start(Overload *overload, double peak)
{
  memset(overload, 0, sizeof *overload);
  overload->peak = peak;
  overload->first_bin = bin_of(peak, OVERLOAD_SHIFT) - (OVERLOAD_BINS - 1);
}

void overload_sum(Overload *overload, MPI_Comm comm)
{
  MPI_Allreduce(MPI_IN_PLACE, overload->bin, 2 * OVERLOAD_BINS, MPI_DOUBLE, MPI_SUM, comm);
}

double overload_bound(const Overload *overload, double throughput, double side, OverloadRole role)
{
  const double margin = role == OVERLOAD_PROVING ? PROVING_MARGIN : MARGIN;
  const int lowest = role == OVERLOAD_PROVING ? SPARE_BINS : 0;
  double best = throughput / overload->peak;
  double demand = throughput * side;
  double load = 0;
  double weight = 0;
  /* Beside a demand this large, a load that has underflowed is within the margin. */
  bool has_range = demand >= DBL_MIN / (DBL_EPSILON * DBL_EPSILON) && overload->first_bin > OVERLOAD_BINS;
  /* The bound rises as the threshold falls, until the edges above it could carry the whole demand. */
  for (int bin = OVERLOAD_BINS - 1; has_range && bin >= lowest && load < demand; bin--) {
    load += overload->bin[bin].load;
    weight += overload->bin[bin].weight;
    double congestion = bin_start(overload->first_bin + bin, OVERLOAD_SHIFT);
    double excess = load - congestion * weight + margin * (2 * load + demand);
    best = MAX(best, (throughput - excess / side) / congestion);
  }
  return best;
}
