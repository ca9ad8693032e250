/* `verify`: recognises the kind of a certificate, and hands it to that kind's verifier. */
#include "comm/exchange.h"
#include "command/commands/performers.h"
#include "command/verify/verifier.h"
#include "io/certificates/cut_format.h"
#include "io/certificates/decomposition_format.h"
#include "io/certificates/maxcut_format.h"
#include "io/certificates/partition_format.h"
#include "io/certificates/sdp_format.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Every kind of certificate that the program knows. */
static const struct {
  const CertificateFormat *format;
  Verifier *verify;
  bool about_program; /* it is checked against -problem, and not against -graph */
} KINDS[] = {
    {&CUT_FORMAT, verify_cut, false},       {&DECOMPOSITION_FORMAT, verify_decomposition, false},
    {&MAXCUT_FORMAT, verify_maxcut, false}, {&PARTITION_FORMAT, verify_partition, false},
    {&SDP_FORMAT, verify_sdp, true},
};
enum { KIND_COUNT = sizeof KINDS / sizeof *KINDS };

/* Collective. Draws a seed from the operating system, so that the certificate's author cannot have known
 * it. */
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

/* Collective. Opens -certificate, and fails unless the options give the subject that its kind is about. */
static Status open_certificate(const Run *run, CertificateFile *file)
{
  const char *path = run->options.certificate;
  const CertificateFormat *formats[KIND_COUNT];
  for (int kind = 0; kind < KIND_COUNT; kind++)
    formats[kind] = KINDS[kind].format;
  Status status = certificate_file_open(run->comm, path, formats, KIND_COUNT, file);
  if (status != BALCUT_OK)
    return status;
  if (run->options.problem && !KINDS[file->kind].about_program)
    return FAIL(BALCUT_BAD_INPUT, "%s is not a certificate of sdp; one about a graph needs -graph", path);
  if (!run->options.problem && KINDS[file->kind].about_program)
    return FAIL(BALCUT_BAD_INPUT, "%s is a certificate of sdp, which needs -problem and not -graph", path);
  return BALCUT_OK;
}

static void describe_acceptance(Run *run, Acceptance acceptance, uint64_t seed)
{
  WeightRule weights = acceptance.weights;
  double failure_probability = acceptance.failure_probability;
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

Status command_verify(Run *run)
{
  Status status = BALCUT_OK;
  CertificateFile file = {0};
  const Options *options = &run->options;
  if (!options->graph == !options->problem)
    return FAIL(BALCUT_BAD_INPUT, "verify needs -graph FILE or -problem FILE%s; see -help",
                options->graph ? ", not both" : "");
  uint64_t seed;
  Acceptance acceptance;
  TRY(draw_fresh_seed(run, &seed));
  TRY(open_certificate(run, &file));
  TRY(KINDS[file.kind].verify(run, &file, seed, &acceptance));
  /* The digest is checked last, so that a false claim is rejected with the reason why it is false. */
  TRY(certificate_file_check_digest(&file));
  describe_acceptance(run, acceptance, seed);
done:
  certificate_file_close(&file);
  if (status == BALCUT_UNMET)
    status_describe("%s is rejected: %s", options->certificate, status_message());
  return status;
}
