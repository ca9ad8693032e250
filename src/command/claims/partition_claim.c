#include "command/claims/partition_claim.h"

#include "base/rounding.h"
#include "command/claims/claim.h"

void claim_describe_cut_weight(Run *run, double cut_weight)
{
  double fraction = cut_fraction(&run->loaded.graph, cut_weight);
  run_say(run, "cut weight", "%.12g, which is %.4g%% of all", cut_weight, 100 * fraction);
  report_number(&run->report, "cut_weight", cut_weight);
  report_number(&run->report, "cut_fraction", fraction);
}

void claim_describe_parts_bound(Run *run, const PartsCertificate *certificate)
{
  const char *name = PARTS_BOUND_NAMES[certificate->kind];
  double limit = parts_certificate_limit(certificate);
  if (certificate->kind == PARTS_UNPROVED && certificate->cut_weight > 0)
    run_say(run, "lower bound", "none");
  else
    run_say(run, "lower bound", "%.12g for the cut weight of every partition with no part above %.12g (%s)",
            round_down(certificate->lower_bound, 12), round_down(limit, 12), name);
  claim_describe_gap(run,
                     certificate->cut_weight > 0 ? certificate->cut_weight / certificate->lower_bound : 1);
  report_number(&run->report, "lower_bound", certificate->lower_bound);
  report_text(&run->report, "bound_kind", name);
  report_number(&run->report, "part_limit", limit);
}
