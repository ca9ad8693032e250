/* The steps that `sdp`, its verifier and the library's semidefinite programs have in common. A function that
 * is not marked collective does not communicate, and takes constant time. */
#ifndef BALCUT_COMMAND_CLAIMS_SDP_CLAIM_H
#define BALCUT_COMMAND_CLAIMS_SDP_CLAIM_H

#include "command/run/run.h"
#include "io/certificates/sdp_format.h"

/* Collective. Reads the file of -problem, and puts the program's size into the summary and the report. It
 * costs and fails as sdpa_read() does. Call sparse_free() afterwards, also after a failure. */
Status program_read(Run *run, SparseProgram *sparse);

/* Puts the certificate's upper bound into the summary and the report. `trace` is the range of traces for
 * which the bound was proved. */
void program_describe_claim(Run *run, const SdpCertificate *certificate, SdpTrace trace);

/* Collective. Puts the primal solution, the gap and the reason why the solver ended into the summary and the
 * report. Takes one reduction. */
void program_describe_result(Run *run, const SdpResult *result);

/* Collective. Copies this rank's parts of the dual vector and the primal factor into the run's outputs, as
 * the arrays "dual" and "factor". Fails if any rank runs out of memory. */
Status program_keep_outputs(Run *run, const SdpProgram *program, const SdpResult *result);

#endif
