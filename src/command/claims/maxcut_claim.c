#include "command/claims/maxcut_claim.h"

#include "base/rounding.h"
#include "command/claims/claim.h"
#include "command/run/outputs.h"
#include "command/run/resume.h"
#include "io/certificates/certificate_file.h"
#include "maxcut/search/maxcut_search.h"

enum { DIGITS = 8 };

MaxcutOptions maxcut_request(Run *run)
{
  const Options *options = &run->options;
  return (MaxcutOptions){.bound = (BoundEffort)options->bound,
                         .preset = (Preset)options->preset,
                         .gather_bytes = 1e6 * options->gather_limit,
                         .time_limit = options->time_limit,
                         .seed = (uint64_t)options->seed,
                         .checkpoint = resume_checkpoint(run)};
}

static void describe_cut(Run *run, const MaxcutProof *proof, SignedCount count, bool optimal)
{
  double gap = count.uncut == 0 ? 1 : count.cut > 0 ? proof->most_cut / count.cut : INFINITY;
  run_say(run, "cut weight", "%.12g", count.cut);
  run_say(run, "upper bound", "%.*g for every cut (%s)", DIGITS, round_up(proof->most_cut, DIGITS),
          proof->kind == PROOF_NONE ? "all positive weight" : PROOF_NAMES[proof->kind]);
  if (!optimal && isfinite(gap))
    run_say(run, "gap", "%.*g: the optimum is at most this factor above the cut", DIGITS - 3,
            round_up(gap, DIGITS - 3));
  report_number(&run->report, "upper_bound", proof->most_cut);
  report_number(&run->report, "gap", gap);
}

static void describe_uncut(Run *run, const MaxcutProof *proof, SignedCount count, bool optimal)
{
  double gap = count.uncut == 0 ? 1 : count.uncut / proof->least_uncut;
  run_say(run, "uncut weight", "%.12g; the cut weighs %.12g", count.uncut, count.cut);
  if (proof->kind == PROOF_NONE && count.uncut > 0)
    run_say(run, "lower bound", "none");
  else
    run_say(run, "lower bound", "%.*g for every cut (%s)", DIGITS, round_down(proof->least_uncut, DIGITS),
            PROOF_NAMES[proof->kind]);
  if (!optimal)
    claim_describe_gap(run, gap);
  report_number(&run->report, "lower_bound", proof->least_uncut);
  report_number(&run->report, "gap", gap);
}

void maxcut_describe(Run *run, MaxcutClaim claim, const MaxcutProof *proof, SignedCount count)
{
  double edges = run->loaded.graph.volume / 2;
  bool optimal = maxcut_is_optimal(count, proof->least_uncut);
  report_text(&run->report, "outcome", "cut");
  report_number(&run->report, "cut_weight", count.cut);
  report_number(&run->report, "uncut_weight", count.uncut);
  report_number(&run->report, "cut_fraction", edges > 0 ? 1 - count.uncut / edges : 0);
  (claim == ABOUT_MAXCUT ? describe_cut : describe_uncut)(run, proof, count, optimal);
  if (optimal)
    run_say(run, "gap", "none: %s",
            count.uncut == 0 ? "nothing is left uncut" : "the weights are whole, so no cut is better");
  report_text(&run->report, "bound_kind", PROOF_NAMES[proof->kind]);
  report_flag(&run->report, "optimal", optimal);
}

Status maxcut_deliver(Run *run, MaxcutClaim claim, const MaxcutResult *result)
{
  Status status = BALCUT_OK;
  const Options *options = &run->options;
  const Graph *graph = &run->loaded.graph;
  run_begin_writing();
  run_end_phase(run, PHASE_SOLVE);
  run->seconds[PHASE_SOLVE] -= result->bound_seconds;
  run->seconds[PHASE_BOUND] = result->bound_seconds;
  maxcut_describe(run, claim, &result->proof, result->count);
  if (run_report_timed_out(run, result->timed_out))
    run_say(run, "note", "hurried by the time limit; the bound holds all the same");
  report_count(&run->report, "rounds", result->relax.rounds);
  report_count(&run->report, "matvecs", result->relax.products);
  report_count(&run->report, "sweeps", result->sweeps);

  if (options->certificate)
    TRY(certificate_file_write(&MAXCUT_FORMAT, certificate_subject_of_graph(graph), options->certificate,
                               &(StoredMaxcut){result->proof, claim, (WeightRule)options->weights}));
  TRY(output_sides(run, result->proof.side));
  run_end_phase(run, PHASE_WRITE);
done:
  return status;
}
