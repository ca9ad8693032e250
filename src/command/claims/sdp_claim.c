#include "command/claims/sdp_claim.h"

#include "base/rounding.h"
#include "command/run/outputs.h"
#include "control/progress.h"
#include "io/formats/sdpa.h"

#include <math.h>

Status program_read(Run *run, SparseProgram *sparse)
{
  const char *path = run->options.problem;
  progress_say(PROGRESS_STEP, "reading %s", path);
  Status status = sdpa_read(run->comm, path, sparse);
  if (status != BALCUT_OK)
    return status;
  run_say(run, "problem", "%.*s: order %lld in %lld block%s, %lld constraint%s, %lld entries", PATH_SHOWN,
          path, (long long)sparse->order, (long long)sparse->blocks, sparse->blocks == 1 ? "" : "s",
          (long long)sparse->constraints, sparse->constraints == 1 ? "" : "s", (long long)sparse->entries);
  /* Every report has `vertices` and `edges`, so here they repeat the order and the number of entries. */
  report_count(&run->report, "vertices", sparse->order);
  report_count(&run->report, "edges", sparse->entries);
  report_count(&run->report, "order", sparse->order);
  report_count(&run->report, "blocks", sparse->blocks);
  report_count(&run->report, "constraints", sparse->constraints);
  report_count(&run->report, "entries", sparse->entries);
  return BALCUT_OK;
}

void program_describe_claim(Run *run, const SdpCertificate *certificate, SdpTrace trace)
{
  bool assumed = isfinite(certificate->assumed_trace);
  bool fixed = !assumed && sdp_trace_is_fixed(trace);
  /* The bound depends on the assumed trace only if the lower bound on the eigenvalue is negative. Otherwise
   * S(y) is positive semidefinite, and a larger trace only lowers the bound. */
  bool conditional = assumed && certificate->dual.lower < 0;
  run_say(run, "trace", "%s%.7g, %s", fixed ? "" : "at most ",
          fixed || assumed ? trace.most : round_up(trace.most, 7),
          assumed ? "as assumed" : "by the constraints");
  run_say(run, "upper bound", "%.9g%s", round_up(certificate->dual.bound, 9),
          conditional ? ", among solutions of such a trace"
          : assumed   ? ", whatever the trace"
                      : "");
  report_number(&run->report, "trace_bound", trace.most);
  report_text(&run->report, "trace_kind", assumed ? "assumed" : fixed ? "fixed" : "bounded");
  report_number(&run->report, "upper_bound", certificate->dual.bound);
  report_text(&run->report, "bound_kind", "dual");
  report_flag(&run->report, "bound_needs_trace", conditional);
}

void program_describe_result(Run *run, const SdpResult *result)
{
  const SdpPrimal *primal = &result->primal;
  bool converged = result->end == SDP_CONVERGED;
  bool late = result->end == SDP_OUT_OF_TIME;
  run_say(run, "primal", "value %.9g, infeasibility %.2g, trace %.7g, rank %d", primal->value,
          primal->infeasibility, primal->trace, primal->rank);
  run_say(run, "gap", "%.2g", result->gap);
  if (converged)
    run_say(run, "converged", "to the accuracy %g in %lld round%s", run->options.accuracy,
            (long long)result->rounds, result->rounds > 1 ? "s" : "");
  else
    run_say(run, "note", "not converged to the accuracy %g: %s after %lld round%s; the bound holds",
            run->options.accuracy,
            late                               ? "stopped at the time limit"
            : result->end == SDP_ORACLE_FAILED ? "the oracle had no answer"
                                               : "stalled",
            (long long)result->rounds, result->rounds > 1 ? "s" : "");
  report_text(&run->report, "outcome", "certificate");
  report_flag(&run->report, "converged", converged);
  run_report_timed_out(run, late);
  report_number(&run->report, "accuracy", run->options.accuracy);
  report_number(&run->report, "gap", result->gap);
  report_number(&run->report, "primal_value", primal->value);
  report_number(&run->report, "primal_infeasibility", primal->infeasibility);
  report_number(&run->report, "primal_trace", primal->trace);
  report_count(&run->report, "primal_rank", primal->rank);
  report_number(&run->report, "failure_probability", result->dual.failure_probability);
  report_count(&run->report, "rounds", result->rounds);
  report_count(&run->report, "matvecs", result->products);
}

Status program_keep_outputs(Run *run, const SdpProgram *program, const SdpResult *result)
{
  Status status = BALCUT_OK;
  const SdpPrimal *primal = &result->primal;
  double *dual;
  double *factor;
  TRY(output_array(run, "dual", program->constraints, &dual));
  TRY(output_array(run, "factor", (int64_t)program->rows * primal->rank, &factor));
  for (Local j = 0; j < program->constraints; j++)
    dual[j] = result->dual.y[j];
  for (int64_t v = 0; v < program->rows; v++)
    for (int c = 0; c < primal->rank; c++)
      *factor++ = primal->factor[v * primal->width + c];
done:
  return status;
}
