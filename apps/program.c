#include "program.h"

#include "base/progress.h"
#include "io/sdpa.h"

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
  /* All reports have these two. */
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
  /* S(y) is then positive semidefinite, and a larger trace only lowers the bound. */
  bool conditional = assumed && certificate->dual.floor < 0;
  run_say(run, "trace", "%s%.7g, %s", fixed ? "" : "at most ", trace.most,
          assumed ? "as assumed" : "by the constraints");
  run_say(run, "upper bound", "%.9g%s", certificate->dual.bound,
          conditional ? ", among solutions of such a trace"
          : assumed   ? ", whatever the trace"
                      : "");
  report_number(&run->report, "trace_bound", trace.most);
  report_text(&run->report, "trace_kind", assumed ? "assumed" : fixed ? "fixed" : "bounded");
  report_number(&run->report, "upper_bound", certificate->dual.bound);
  report_text(&run->report, "bound_kind", "dual");
  report_flag(&run->report, "bound_needs_trace", conditional);
}
