/* The verifier of a cut with a lower bound on conductance. */
#include "command/claims/claim.h"
#include "command/verify/verifier.h"

Status verify_cut(Run *run, CertificateFile *file, uint64_t seed, Acceptance *acceptance)
{
  Status status = BALCUT_OK;
  const Graph *graph = &run->loaded.graph;
  StoredCut stored = {0};
  Certificate *certificate = &stored.certificate;
  TRY(certificate_file_read_attributes(file, &stored));
  run->options.directed = stored.directed != 0;
  TRY(verify_read_graph(run, stored.weights, stored.measure));
  TRY(certificate_file_read_datasets(file, certificate_subject_of_graph(graph), &certificate->pool, &stored));
  run_end_phase(run, PHASE_READ);

  Verdict verdict;
  double limit = run->options.gather_limit;
  TRY(certificate_verify_within(graph, certificate, seed, limit > 0 ? limit * 1e6 : ROUTING_GATHER_BYTES,
                                &verdict));
  run_end_phase(run, PHASE_BOUND);
  if (run->options.labels)
    TRY(verify_labels(run, certificate->side, NULL));
  run_end_phase(run, PHASE_READ);
  claim_describe(run, certificate, verdict.cut, stored.measure);
  report_count(&run->report, "matvecs", verdict.matvecs);
  *acceptance = (Acceptance){verdict.failure_probability, stored.weights};
done:
  pool_free(&certificate->pool);
  return status;
}
