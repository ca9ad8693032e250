#include "bound/kway/congestion_profile.h"

#include "bound/kway/parts_proof.h"
#include "bound/overload/bins.h"

#include <math.h>

/* This gives 128 bins to an octave. Most edges are below the best congestion, so three quarters of the bins
 * are too. */
enum { BIN_SHIFT = 45 };
/* The least and the greatest bin that may be the first. They hold congestions of about 1e-150 and 1e150. */
enum { LOWEST_BIN = (1023 - 500) << (52 - BIN_SHIFT), HIGHEST_BIN = (1023 + 500) << (52 - BIN_SHIFT) };
enum { OFFSET_STEPS = 8 };

/* Collective. The copies all have the same loads, so each worker counts a slice of the edges. */
static void fill_bins(const Funnels *funnels, CongestionProfile *profile)
{
  const FunnelGraph *graph = &funnels->graph;
  int64_t edges = funnel_graph_own_edges(graph);
  int64_t first_bin = profile->first_bin;
  memset(profile->bin, 0, sizeof profile->bin);
  for (int64_t e = edges * graph->worker / graph->workers, end = edges * (graph->worker + 1) / graph->workers;
       e < end; e++) {
    double load = funnels->load[e];
    int64_t bin = bin_of(graph->weight ? load / graph->weight[e] : load, BIN_SHIFT) - first_bin;
    bin = MIN(MAX(bin, 0), PROFILE_BINS - 1);
    profile->bin[bin].edges++;
    profile->bin[bin].weight += graph->weight ? graph->weight[e] : 1;
    profile->bin[bin].load += load;
  }
  MPI_Allreduce(MPI_IN_PLACE, profile->bin, 3 * PROFILE_BINS, MPI_DOUBLE, MPI_SUM, funnels->comm);
  double load = 0;
  double weight = 0;
  for (int b = 0; b < PROFILE_BINS; b++) {
    load += profile->bin[b].load;
    weight += profile->bin[b].weight;
  }
  profile->mean = load / weight;
}

/* The bound rises as the threshold falls, until the edges above it carry the credit. Takes the better end of
 * the bin in which that happens, and returns that bin. If it is the first or the last, the best threshold may
 * be beyond the bins. */
static int choose_threshold(double credit, CongestionProfile *profile)
{
  double load = 0;
  double weight = 0;
  int bin = PROFILE_BINS - 1;
  profile->bound = 0;
  for (; bin > 0; bin--) {
    load += profile->bin[bin].load;
    weight += profile->bin[bin].weight;
    double congestion = bin_start(profile->first_bin + bin, BIN_SHIFT);
    /* The difference is rounded relative to the load, so that is raised by the margin that a credit loses. */
    double excess = 2 * load - parts_bound_of(load, 0, 1, 1) - congestion * weight;
    double bound = parts_bound_of(credit, excess, congestion, 2);
    if (bound >= profile->bound) {
      profile->bound = bound;
      profile->congestion = congestion;
    }
    if (load >= credit)
      break;
  }
  return bin;
}

void profile_update(const Funnels *funnels, CongestionProfile *profile)
{
  int64_t low = LOWEST_BIN;
  int64_t high = HIGHEST_BIN;
  int64_t first = bin_of(profile->congestion > 0 ? profile->congestion : 1, BIN_SHIFT) - PROFILE_BINS * 3 / 4;
  /* The bins move by steps that double until they have passed the threshold, and then by bisection. */
  for (int64_t step = PROFILE_BINS - 2;; step *= 2) {
    profile->first_bin = first = MIN(MAX(first, low), high);
    fill_bins(funnels, profile);
    if (funnels->credit == 0)
      return;
    int bin = choose_threshold(funnels->credit, profile);
    if (bin == 0)
      high = first - 1;
    else if (bin == PROFILE_BINS - 1)
      low = first + 1;
    if ((bin > 0 && bin < PROFILE_BINS - 1) || low > high)
      return;
    step = MIN(step, (high - low) / 2 + 1);
    first += bin == 0 ? -step : step;
  }
}

double profile_offset(const CongestionProfile *profile, RoundRules rules, double volume)
{
  double power[PROFILE_BINS];
  double level = linear_log2(profile->congestion + rules.base);
  double sum = 0;
  for (int b = 0; b < PROFILE_BINS; b++) {
    double congestion = profile->bin[b].edges > 0 ? profile->bin[b].load / profile->bin[b].weight : 0;
    double exponent = rules.power * (linear_log2(congestion + rules.base) - level);
    power[b] = profile->bin[b].edges > 0 ? profile->bin[b].edges * linear_exp2(MIN(exponent, 200)) : 0;
    sum += congestion <= profile->congestion ? power[b] : profile->bin[b].edges;
  }
  /* No length exceeds BALL_RADIUS, so a bin's volume is at most its weight. The factor that allows for this
   * is found by iteration. */
  double factor = volume / MAX(sum, 1);
  for (int step = 0; step < OFFSET_STEPS; step++) {
    double reached = 0;
    for (int b = 0; b < PROFILE_BINS; b++)
      reached += MIN(factor * power[b], profile->bin[b].weight);
    factor *= MIN(volume / reached, 4);
  }
  return linear_log2(factor * BALL_RADIUS) - rules.power * level;
}
