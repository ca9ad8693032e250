#include "bound/kway/parts_proof.h"

#include "comm/exchange.h"

#include <math.h>

/* The flows are exact. What is rounded are the sums of loads and credits over the rounds, and the sum of the
 * excess over a rank's edges, of which there are fewer than 2^31. Their relative errors add up to less than
 * this. */
static const double ROUNDING_MARGIN = 5e-7;

/* Far beyond what a prover needs, and small enough that nothing overflows or underflows. */
enum { MOST_MASS_EXPONENT = 400 };
static const double LEAST_DECAY = 0.25;
static const double LEAST_CONGESTION = 1e-200;

Status parts_proof_replay(const PartsProof *proof, int64_t round, Funnels *funnels, FunnelOutcome *outcome)
{
  int64_t first = round > 0 ? proof->end[round - 1] : 0;
  RoundRules rules = {proof->power[round], proof->base[round], proof->offset[round], proof->decay[round],
                      proof->tolerance[round]};
  int count = (int)(proof->end[round] - first);
  Status status = funnels_route(funnels, rules, proof->root + first, count, INFINITY, outcome);
  for (int i = 0; i < count && status == BALCUT_OK; i++)
    if (outcome[i].credit == 0)
      status = REJECT("the ball of root %lld fits into one part", (long long)(first + i));
  return status;
}

double parts_bound_of(double credit, double excess, double congestion, int margins)
{
  /* A credit below one unit of mass has decayed, and may have lost its precision. */
  return credit >= 1 ? MAX(credit * (1 - margins * ROUNDING_MARGIN) - excess, 0) / congestion : 0;
}

bool parts_cuts_are_whole(const Graph *graph)
{
  bool fractions = false;
  for (Arc a = 0; graph->weight && a < graph->offset[graph->owned] && !fractions; a++)
    fractions = graph->weight[a] != floor(graph->weight[a]);
  return !all_any(graph->comm, fractions);
}

double parts_round_bound(const Graph *graph, double bound)
{
  return parts_cuts_are_whole(graph) ? ceil(bound) : bound;
}

static bool is_within(int64_t value, int64_t least, int64_t most)
{
  return value >= least && value <= most;
}

static bool is_positive(double value)
{
  return value > 0 && isfinite(value);
}

static Status check_rounds(const Graph *graph, const PartsProof *proof)
{
  for (int64_t r = 0, first = 0; r < proof->rounds; first = proof->end[r++]) {
    if (!is_within(proof->end[r], first + 1, MIN(first + FUNNELS_PER_ROUND, proof->roots)))
      return REJECT("round %lld must have from 1 to %d roots", (long long)r, FUNNELS_PER_ROUND);
    if (!(is_positive(proof->power[r]) && is_positive(proof->base[r]) && isfinite(proof->offset[r]) &&
          proof->decay[r] >= LEAST_DECAY && proof->decay[r] <= 1 &&
          is_within(proof->tolerance[r], 1, DETOUR_UNITS)))
      return REJECT("the power, base, offset, decay or tolerance of round %lld is out of range",
                    (long long)r);
  }
  for (int64_t i = 0; i < proof->roots; i++)
    if (!is_within(proof->root[i], 0, graph->vertices - 1))
      return REJECT("root %lld is not a vertex", (long long)i);
  return BALCUT_OK;
}

Status parts_proof_check(const Graph *graph, const PartsProof *proof)
{
  FunnelShape shape = proof->shape;
  if (proof->recipe != FUNNEL_RECIPE)
    return REJECT("its funnels follow recipe %lld, which this version does not know",
                  (long long)proof->recipe);
  if (!is_within(shape.branches, 1, MIN(shape.shrink, MOST_BRANCHES)) || shape.core < 1 ||
      shape.least_arcs < 1)
    return REJECT("the shape of its funnels is out of range");
  if (!is_within(proof->mass_exponent, -MOST_MASS_EXPONENT, MOST_MASS_EXPONENT) ||
      !(ldexp(graph->total, (int)proof->mass_exponent) < ldexp(1, MASS_BITS + 1)))
    return REJECT("its mass_exponent is out of range");
  if (!(proof->congestion >= LEAST_CONGESTION && isfinite(proof->congestion)))
    return REJECT("its congestion is out of range");
  return check_rounds(graph, proof);
}

/* Collective. */
static double sum_excess(const Funnels *funnels, double congestion)
{
  const FunnelGraph *graph = &funnels->graph;
  double excess = 0;
  for (int32_t e = 0; graph->worker == 0 && e < funnel_graph_own_edges(graph); e++)
    excess += MAX(funnels->load[e] - congestion * (graph->weight ? graph->weight[e] : 1), 0);
  return all_sum(funnels->comm, excess);
}

Status parts_proof_verify(const Graph *graph, double limit, const PartsProof *proof, double cap_bytes,
                          double *bound)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Funnels funnels = {0};
  TRY(parts_proof_check(graph, proof));
  FunnelOutcome *outcome = POOL_NEW(&pool, FunnelOutcome, FUNNELS_PER_ROUND);
  TRY(pool_agree(&pool, graph->comm));
  TRY(funnels_create(graph, limit, (int)proof->mass_exponent, proof->shape, cap_bytes, &funnels));
  for (int64_t round = 0; round < proof->rounds; round++)
    TRY(parts_proof_replay(proof, round, &funnels, outcome));
  double excess = sum_excess(&funnels, proof->congestion);
  *bound = parts_round_bound(graph, parts_bound_of(funnels.credit, excess, proof->congestion, 1));
done:
  funnels_free(&funnels);
  pool_free(&pool);
  return status;
}
