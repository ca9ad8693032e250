#include "base/exchange.h"
#include "claim.h"
#include "io/decomposition_file.h"
#include "io/labels.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Collective. A seed that the certificate's author cannot have known. */
static Status draw_fresh_seed(const Run *run, uint64_t *seed)
{
  Status status = BALCUT_OK;
  *seed = 0;
  if (run->rank == 0 && getentropy(seed, sizeof *seed) != 0)
    status = FAIL(BALCUT_FAILED, "the system gives no random seed: %s", strerror(errno));
  *seed >>= 1; /* to fit the report's signed integers */
  exchange_broadcast(run->comm, 0, seed, sizeof *seed);
  return status_agree(run->comm, status);
}

static Status compare_setting(const Options *options, CertificateSetting setting)
{
  if (options->measure != CHOICE_ABSENT && options->measure != (int)setting.measure)
    return FAIL(BALCUT_UNMET, "its claim is about -measure %s", measure_name(setting.measure));
  if (options->weights != CHOICE_ABSENT && options->weights != (int)setting.weights)
    return FAIL(BALCUT_UNMET, "its claim is about -weights %s", weight_rule_name(setting.weights));
  return BALCUT_OK;
}

/* Collective. The certificate's labels are its sides, or else `cluster`. */
static Status compare_labels(const Run *run, const Side *side, const int32_t *cluster)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  int32_t *label = POOL_NEW(&pool, int32_t, run->loaded.graph.owned);
  TRY(pool_agree(&pool, run->comm));
  TRY(labels_read(&run->loaded, run->options.labels, label));
  int64_t differences = 0;
  for (Local v = 0; v < run->loaded.graph.owned; v++)
    differences += label[v] != (cluster ? cluster[v] : side && side[v]);
  differences = all_sum_count(run->comm, differences);
  if (differences > 0)
    status = FAIL(BALCUT_UNMET, "%s differs from the certificate in %lld label%s", run->options.labels,
                  (long long)differences, differences > 1 ? "s" : "");
done:
  pool_free(&pool);
  return status;
}

static void describe_verdict(Run *run, double failure_probability, WeightRule weights, uint64_t seed)
{
  const char *subject = run->options.labels ? "the labels and all of the above" : "all of the above";
  const char *rule = weights == WEIGHTS_FILE ? "" : " under -weights ";
  const char *rule_name = weights == WEIGHTS_FILE ? "" : weight_rule_name(weights);
  if (failure_probability > 0)
    run_say(run, "verified", "%s%s%s; a false claim passes with probability at most %.2g", subject, rule,
            rule_name, failure_probability);
  else
    run_say(run, "verified", "%s%s%s, without randomness: failure probability 0", subject, rule, rule_name);
  report_count(&run->report, "seed", (int64_t)seed);
  report_flag(&run->report, "verified", true);
  report_number(&run->report, "failure_probability", failure_probability);
}

static Status verify_cut(Run *run, uint64_t seed)
{
  Status status = BALCUT_OK;
  Certificate certificate = {0};
  const char *path = run->options.certificate;
  CertificateSetting setting;
  DigestState digest;
  TRY(certificate_file_read_setting(run->comm, path, &setting));
  TRY(compare_setting(&run->options, setting));
  run->options.directed = setting.directed;
  TRY(run_read_graph(run, setting.weights, setting.measure));
  TRY(certificate_file_read(&run->loaded.graph, path, &certificate, &digest));
  run_lap(run, PHASE_READ);

  Verdict verdict;
  TRY(certificate_verify(&run->loaded.graph, &certificate, seed, &verdict));
  run_lap(run, PHASE_BOUND);
  if (run->options.labels)
    TRY(compare_labels(run, certificate.side, NULL));
  run_lap(run, PHASE_READ);
  /* Last, so that a false claim is rejected with the reason why it is false. */
  if (digest == DIGEST_DIFFERS)
    TRY(FAIL(BALCUT_UNMET, "its digest shows that it was changed after it was written"));
  claim_describe(run, &certificate, verdict.cut, setting.measure);
  describe_verdict(run, verdict.failure_probability, setting.weights, seed);
  report_count(&run->report, "matvecs", verdict.matvecs);
done:
  pool_free(&certificate.pool);
  return status;
}

static Status verify_decomposition(Run *run, WeightRule weights, uint64_t seed)
{
  Status status = BALCUT_OK;
  Decomposition decomposition = {0};
  double failure_probability = 0;
  TRY(compare_setting(&run->options, (CertificateSetting){.measure = MEASURE_VOLUME, .weights = weights}));
  TRY(run_read_graph(run, weights, MEASURE_VOLUME));
  TRY(decomposition_file_read(&run->loaded.graph, run->options.certificate, &decomposition));
  if (run->options.labels)
    TRY(compare_labels(run, NULL, decomposition.label));
  run_lap(run, PHASE_READ);
  TRY(decomposition_verify(&run->loaded.graph, &decomposition, seed, &failure_probability));
  run_lap(run, PHASE_BOUND);
  TRY(claim_describe_clusters(run, &decomposition));
  describe_verdict(run, failure_probability, weights, seed);
done:
  pool_free(&decomposition.pool);
  return status;
}

Status command_verify(Run *run)
{
  Status status = BALCUT_OK;
  const char *path = run->options.certificate;
  uint64_t seed;
  bool of_decomposition = false;
  WeightRule weights = WEIGHTS_FILE;
  TRY(draw_fresh_seed(run, &seed));
  TRY(decomposition_file_recognise(run->comm, path, &of_decomposition, &weights));
  TRY(of_decomposition ? verify_decomposition(run, weights, seed) : verify_cut(run, seed));
done:
  if (status == BALCUT_UNMET)
    status_describe("%s is rejected: %s", path, status_message());
  return status;
}
