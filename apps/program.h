/* What `sdp` and its verification share. */
#ifndef BALCUT_APPS_PROGRAM_H
#define BALCUT_APPS_PROGRAM_H

#include "io/sdp_file.h"
#include "run.h"

/* Collective. Reads -problem, and puts its size into the summary and the report. sparse_free() follows, also
 * after a failure. */
Status program_read(Run *run, SparseProgram *sparse);

/* Puts the certificate's claim there. `trace` is the range that it rests on. */
void program_describe_claim(Run *run, const SdpCertificate *certificate, SdpTrace trace);

#endif
