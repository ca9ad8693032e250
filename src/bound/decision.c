#include "bound/decision.h"

const char *const OUTCOME_NAMES[] = {
    [OUTCOME_CUT] = "cut", [OUTCOME_CERTIFICATE] = "certificate", [OUTCOME_UNDECIDED] = "undecided"};

/* A cut at the threshold stays within it when its sums are taken in another order. */
static const double MARGIN = 1e-9;

double decision_threshold(const Graph *graph, double gamma)
{
  return sqrt(2 * gamma * graph->volume / graph->total);
}

Outcome decision_outcome(const Graph *graph, const Certificate *certificate, CutCount cut)
{
  if (certificate->claim == CLAIM_OVERLAP)
    return OUTCOME_CERTIFICATE;
  if (certificate->gamma == 0)
    return OUTCOME_CUT;
  bool is_sparse = cut_conductance(cut) <= decision_threshold(graph, certificate->gamma) * (1 + MARGIN);
  return is_sparse ? OUTCOME_CUT : OUTCOME_UNDECIDED;
}
