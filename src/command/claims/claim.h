/* Describes the claim of a cut or a decomposition, so that the solver and `verify` use the same words and
 * report keys. */
#ifndef BALCUT_COMMAND_CLAIMS_CLAIM_H
#define BALCUT_COMMAND_CLAIMS_CLAIM_H

#include "command/run/run.h"
#include "decompose/decomposition.h"

/* Puts a cut, its lower bound and any overlap claim into the summary and the report. The cut's figures come
 * from `cut`, which has been recounted from the labels. Takes constant time and does not communicate. */
void claim_describe(Run *run, const Certificate *certificate, CutCount cut, MeasureKind measure);

/* Collective. Puts a decomposition into the summary and the report. If the report's tables are wanted, the
 * figures of up to 250,000 clusters are gathered on rank 0; that can fail for lack of memory. The time is
 * linear in the clusters. */
Status claim_describe_clusters(Run *run, const Decomposition *decomposition);

/* Puts the gap, which is the cut's value over the lower bound, into the report. The summary shows it rounded
 * up, and only if it is finite. Takes constant time and does not communicate. */
void claim_describe_gap(Run *run, double gap);

typedef struct {
  char text[80];
} BoundNote;

/* Returns what the summary says after a bound: its kind in brackets, and the probability that it is false
 * unless that is 0. Takes constant time. */
BoundNote claim_bound_note(const Certificate *certificate);

#endif
