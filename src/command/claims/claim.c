#include "command/claims/claim.h"

#include "base/rounding.h"
#include "bound/decision.h"
#include "comm/exchange.h"
#include "control/progress.h"

#include <stdio.h>

/* The table of clusters is limited because rank 0 builds the report in memory, at about 500 bytes for each
 * cluster. */
enum { MOST_REPORTED_CLUSTERS = 250000 };

/* Rounds down to the six digits that "%.6g" prints, so that the printed number is still a lower bound. */
static double shown_lower_bound(double number)
{
  return round_down(number, 6);
}

void claim_describe_gap(Run *run, double gap)
{
  enum { DIGITS = 4 };
  if (isfinite(gap))
    run_say(run, "gap", "%.*g: the optimum is at most this factor below the cut", DIGITS,
            round_up(gap, DIGITS));
  report_number(&run->report, "gap", gap);
}

/* Returns the largest factor by which the cut's conductance can exceed the optimum. It is NaN if the cut
 * lacks the balance for which the bound holds, and infinite if only the bound is 0. */
static double gap_of(const Certificate *certificate, CutCount cut)
{
  if (!cut_is_balanced(cut, certificate->balance))
    return NAN;
  if (cut.weight == 0)
    return 1;
  return certificate->lower_bound > 0 ? cut_conductance(cut) / certificate->lower_bound : INFINITY;
}

BoundNote claim_bound_note(const Certificate *certificate)
{
  BoundNote note;
  const char *kind = BOUND_NAMES[certificate->kind];
  double probability = certificate_failure_probability(certificate);
  if (probability > 0)
    snprintf(note.text, sizeof note.text, "(%s), false with probability at most %.3g", kind, probability);
  else
    snprintf(note.text, sizeof note.text, "(%s)", kind);
  return note;
}

static void describe_bound(Run *run, const Certificate *certificate, CutCount cut)
{
  double gap = gap_of(certificate, cut);
  if (certificate->kind == BOUND_NONE && cut.weight > 0)
    run_say(run, "lower bound", "none");
  else
    run_say(run, "lower bound", "%.6g for every cut of balance at least %.15g %s",
            shown_lower_bound(certificate->lower_bound), certificate->balance,
            claim_bound_note(certificate).text);
  claim_describe_gap(run, gap);
  report_number(&run->report, "requested_balance", certificate->balance);
  report_number(&run->report, "lower_bound", certificate->lower_bound);
  report_text(&run->report, "bound_kind", BOUND_NAMES[certificate->kind]);
  if (certificate->kind == BOUND_SPECTRAL)
    report_number(&run->report, "alpha", certificate->alpha);
}

static void describe_decision(Run *run, const Certificate *certificate, CutCount cut, Outcome outcome)
{
  report_number(&run->report, "gamma", certificate->gamma);
  if (outcome == OUTCOME_UNDECIDED) {
    run_say(run, "outcome",
            "undecided at gamma %g: found neither a certificate nor a cut of conductance %.6g or less",
            certificate->gamma, decision_threshold(&run->loaded.graph, certificate->gamma));
    return;
  }
  if (outcome == OUTCOME_CUT) {
    run_say(run, "outcome", "at gamma %g, a cut of balance %.6g (%g was asked)", certificate->gamma,
            cut_balance(cut), certificate->balance);
    return;
  }
  run_say(run, "outcome",
          "a certificate: the set S of label 1%s meets every sparse set. For each C with mu(C) <= 1/2,",
          cut.measure[1] > 0 ? "" : ", here empty,");
  run_say(run, "", "mu(S & C)/mu(C) >= (alpha - 2 phi(C))/gamma - mu(S), with alpha %.6g, gamma %g",
          shown_lower_bound(certificate->alpha), certificate->gamma);
}

void claim_describe(Run *run, const Certificate *certificate, CutCount cut, MeasureKind measure)
{
  Outcome outcome = decision_outcome(&run->loaded.graph, certificate, cut);
  report_text(&run->report, "outcome", OUTCOME_NAMES[outcome]);
  if (certificate->gamma > 0)
    describe_decision(run, certificate, cut, outcome);
  run_describe_cut(run, cut, measure);
  describe_bound(run, certificate, cut);
}

/* Collective. Gathers the figures of all clusters on rank 0, and adds them to the report as a table. */
static Status report_clusters(Run *run, const Decomposition *decomposition)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const double *columns[CLUSTER_FIGURES];
  for (int i = 0; i < CLUSTER_FIGURES; i++) {
    Received all;
    TRY(exchange_gather(run->comm, 0, decomposition->figure[i], decomposition->count, sizeof(double), &pool,
                        &all));
    columns[i] = all.items;
  }
  report_table(&run->report, "clusters", run->rank == 0 ? decomposition->clusters : 0, CLUSTER_FIGURES,
               CLUSTER_FIGURE_NAMES, columns);
done:
  pool_free(&pool);
  return status;
}

Status claim_describe_clusters(Run *run, const Decomposition *decomposition)
{
  const Graph *graph = &run->loaded.graph;
  double least_bound = INFINITY;
  double largest = 0;
  for (Local c = 0; c < decomposition->count; c++) {
    least_bound = MIN(least_bound, decomposition->figure[CLUSTER_BOUND][c]);
    largest = MAX(largest, decomposition->figure[CLUSTER_SIZE][c]);
  }
  least_bound = -all_max(run->comm, -least_bound);
  double fraction = cut_fraction(graph, decomposition->cut_weight);
  run_say(run, "clusters", "%lld; the largest has %.0f vertices", (long long)decomposition->clusters,
          all_max(run->comm, largest));
  run_say(run, "cut weight", "%.12g, which is %.4g%% of all", decomposition->cut_weight, 100 * fraction);
  run_say(run, "lower bound", "%.6g for the conductance inside every cluster; phi is %g",
          shown_lower_bound(least_bound), decomposition->phi);
  report_number(&run->report, "phi", decomposition->phi);
  report_count(&run->report, "parts", decomposition->clusters);
  report_number(&run->report, "cut_weight", decomposition->cut_weight);
  report_number(&run->report, "cut_fraction", fraction);
  report_number(&run->report, "lower_bound", least_bound);
  if (run_wants_tables(run) && decomposition->clusters > MOST_REPORTED_CLUSTERS)
    progress_say(PROGRESS_NOTICE, "the report leaves out the table of so many clusters; -certificate has it");
  else if (run_wants_tables(run))
    return report_clusters(run, decomposition);
  return BALCUT_OK;
}
