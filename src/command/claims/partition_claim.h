/* Describes the claim of a partition, so that the solver and `verify` use the same words and report keys. The
 * functions do not communicate. */
#ifndef BALCUT_COMMAND_CLAIMS_PARTITION_CLAIM_H
#define BALCUT_COMMAND_CLAIMS_PARTITION_CLAIM_H

#include "bound/kway/parts_certificate.h"
#include "command/run/run.h"

/* Puts the weight between the parts into the summary and the report. Takes constant time. */
void claim_describe_cut_weight(Run *run, double cut_weight);

/* Puts the lower bound, the limit for which it holds and the gap into the summary and the report. Takes time
 * linear in the parts. */
void claim_describe_parts_bound(Run *run, const PartsCertificate *certificate);

#endif
