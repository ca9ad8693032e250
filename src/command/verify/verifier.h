/* The verifiers, one for each kind of certificate, and the checks that they share.
 *
 * A verifier is collective. It reads the graph or the program and the open certificate, checks the claim by
 * its own computation, and puts the claim into the summary and the report. It rejects a certificate by
 * failing with BALCUT_UNMET and the reason. The caller has recognised the file's kind and version, and checks
 * the digest afterwards. The cost is that of the mathematical check, which docs/certificates.md and the
 * commands' pages describe. */
#ifndef BALCUT_COMMAND_VERIFY_VERIFIER_H
#define BALCUT_COMMAND_VERIFY_VERIFIER_H

#include "command/run/run.h"
#include "io/certificates/certificate_file.h"

/* What a verifier tells about a claim that it has accepted. */
typedef struct {
  double failure_probability; /* the chance that a false claim was accepted */
  WeightRule weights;         /* the rule under which the graph was read */
} Acceptance;

/* `seed` must be the same on all ranks, and unknown to the certificate's author. */
typedef Status Verifier(Run *run, CertificateFile *file, uint64_t seed, Acceptance *acceptance);

Verifier verify_cut;           /* for CUT_FORMAT */
Verifier verify_decomposition; /* for DECOMPOSITION_FORMAT */
Verifier verify_maxcut;        /* for MAXCUT_FORMAT */
Verifier verify_partition;     /* for PARTITION_FORMAT */
Verifier verify_sdp;           /* for SDP_FORMAT, against -problem */

/* Collective. Reads the graph with the weights and the measure that the certificate states, as
 * run_read_graph() does. Fails with BALCUT_UNMET if -measure or -weights asks for others. */
Status verify_read_graph(Run *run, WeightRule weights, MeasureKind measure);

/* Collective. Reads the file of -labels, and fails with BALCUT_UNMET unless it equals the certificate's
 * labels. Those are given by owned vertex, as `cluster` or, if that is NULL, as `side`. Needs 4 bytes for
 * each owned vertex, besides what reading the file takes. */
Status verify_labels(const Run *run, const Side *side, const int32_t *cluster);

#endif
