/* The verifier of a partition with a lower bound on its cut weight. */
#include "command/claims/partition_claim.h"
#include "command/verify/verifier.h"
#include "io/certificates/partition_format.h"

Status verify_partition(Run *run, CertificateFile *file, uint64_t seed, Acceptance *acceptance)
{
  (void)seed;
  Status status = BALCUT_OK;
  const Graph *graph = &run->loaded.graph;
  StoredPartition stored = {0};
  PartsCertificate *certificate = &stored.certificate;
  TRY(certificate_file_read_attributes(file, &stored));
  TRY(verify_read_graph(run, stored.weights, MEASURE_VERTICES));
  TRY(certificate_file_read_datasets(file, certificate_subject_of_graph(graph), &certificate->pool, &stored));
  if (run->options.labels)
    TRY(verify_labels(run, NULL, certificate->label));
  run_end_phase(run, PHASE_READ);

  TRY(parts_certificate_verify(graph, certificate, parts_cap_bytes(run->options.gather_limit * 1e6)));
  run_end_phase(run, PHASE_BOUND);
  run_say(run, "parts", "%lld, each within its limit", (long long)certificate->parts);
  report_count(&run->report, "parts", certificate->parts);
  claim_describe_cut_weight(run, certificate->cut_weight);
  claim_describe_parts_bound(run, certificate);
  *acceptance = (Acceptance){.weights = stored.weights};
done:
  pool_free(&certificate->pool);
  return status;
}
