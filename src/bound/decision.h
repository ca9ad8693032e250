/* The outcome of a cut's certificate. It is not stored, but follows from the claim, so that the solver and
 * the verifier cannot differ about it. */
#ifndef BALCUT_BOUND_DECISION_H
#define BALCUT_BOUND_DECISION_H

#include "bound/certificate.h"

typedef enum {
  OUTCOME_CUT,         /* in decision mode, a cut within decision_threshold(); otherwise any cut */
  OUTCOME_CERTIFICATE, /* a set that overlaps every sparse set */
  OUTCOME_UNDECIDED    /* decision mode has neither, and the labels are the best cut that it saw */
} Outcome;

/* The name of each Outcome in reports. */
extern const char *const OUTCOME_NAMES[];

/* Returns the highest conductance at which a cut answers the question for gamma: sqrt(2 gamma) if the measure
 * is the degree. Takes constant time and does not communicate. */
double decision_threshold(const Graph *graph, double gamma);

/* Returns the outcome of a certificate whose labels give `cut`. Takes constant time and does not
 * communicate. */
Outcome decision_outcome(const Graph *graph, const Certificate *certificate, CutCount cut);

#endif
