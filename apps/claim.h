/* What a certificate claims, in the words and keys that `cut` and `verify` share. */
#ifndef BALCUT_APPS_CLAIM_H
#define BALCUT_APPS_CLAIM_H

#include "run.h"

/* Puts the cut, as recounted, the bound and any overlap claim into the summary and the report. */
void claim_describe(Run *run, const Certificate *certificate, CutCount cut, MeasureKind measure);

#endif
