/* A partition into any number of parts together with a lower bound on the cut weight, and the check of both.
 */
#ifndef BALCUT_BOUND_KWAY_PARTS_CERTIFICATE_H
#define BALCUT_BOUND_KWAY_PARTS_CERTIFICATE_H

#include "bound/electrical/claim.h"
#include "bound/kway/parts_proof.h"

typedef enum { PARTS_UNPROVED, PARTS_ROUTED, PARTS_ELECTRICAL } PartsBoundKind;

/* The name of each PartsBoundKind in reports and files, followed by NULL. */
extern const char *const PARTS_BOUND_NAMES[];

typedef struct {
  uint64_t graph_checksum;
  uint64_t measure_checksum;
  Global vertices;

  int64_t parts;
  double *limit;  /* by part: the most measure that it may have */
  int32_t *label; /* by owned vertex */
  double cut_weight;

  double lower_bound; /* on the cut weight of every partition that keeps the limits */
  PartsBoundKind kind;
  PartsProof proof;           /* for PARTS_ROUTED */
  ElectricalClaim electrical; /* for PARTS_ELECTRICAL */
  Pool pool;                  /* owns the arrays, unless they are borrowed */
} PartsCertificate;

/* Collective. Sets the checksums and the number of vertices. Takes one pass over the graph. */
void parts_certificate_identify(PartsCertificate *certificate, const Graph *graph);

/* Returns the greatest of the limits, which is all that the bound uses of them. Takes time linear in the
 * parts. */
double parts_certificate_limit(const PartsCertificate *certificate);

/* Collective. Returns the goal of electrical flows for parts of at most this measure, which must be positive.
 * Takes one pass over the arcs. */
ElectricalGoal parts_electrical_goal(const Graph *graph, double limit);

/* Collective. Checks an untrusted certificate: it is of this graph, the labels make non-empty parts that keep
 * the limits and cut the stated weight, and the proof gives the stated bound. Otherwise it fails with
 * BALCUT_UNMET and the reason. Costs a recount and one parts_proof_verify() or electrical_verify(). */
Status parts_certificate_verify(const Graph *graph, const PartsCertificate *certificate, double cap_bytes);

#endif
