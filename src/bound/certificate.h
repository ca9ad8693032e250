/* A certificate holds a cut, a lower bound on the conductance of balanced cuts, and the data that prove the
 * bound. This file defines it and its verifier. docs/certificates.md has the mathematics. */
#ifndef BALCUT_BOUND_CERTIFICATE_H
#define BALCUT_BOUND_CERTIFICATE_H

#include "bound/electrical/claim.h"
#include "bound/flow/demand_graph.h"
#include "bound/routing/routing.h"
#include "bound/spectral/tempering.h"
#include "graph/recount.h"

typedef enum {
  /* `side` is a cut of the stated weight and conductance, and no balanced cut has a conductance below the
   * bound. `side` is balanced too, or has at least DECISION_BALANCE_SHARE of the balance if gamma is set. */
  CLAIM_CUT,
  /* The stated numbers and the bound hold as for CLAIM_CUT, but `side` need not be balanced. In addition,
   * beta is gamma on side 1 and 0 elsewhere, which proves that side 1 overlaps every sparse set. */
  CLAIM_OVERLAP
} ClaimKind;

/* Decision mode may return a cut that has only this share of the requested balance. */
#define DECISION_BALANCE_SHARE 0.25

/* In an overlap certificate, alpha must be at least this share of gamma. */
#define OVERLAP_ALPHA_SHARE 0.8

/* A prover multiplies its bound by this before stating it, so that a verifier whose rounding differs still
 * reaches the stated bound. */
#define BOUND_ROUNDING (1 - 1e-7)

typedef enum { BOUND_NONE, BOUND_SPECTRAL, BOUND_ROUTING, BOUND_FLOW, BOUND_ELECTRICAL } BoundKind;

/* The name of each BoundKind in reports and files, followed by NULL. */
extern const char *const BOUND_NAMES[];

typedef struct {
  uint64_t graph_checksum;
  uint64_t measure_checksum;
  Global vertices;

  ClaimKind claim;
  /* The bound holds for all cuts whose smaller side has at least this share b of the measure. May be 0. */
  double balance;
  double gamma;       /* decision mode's parameter, or 0 */
  double cut_weight;  /* of `side` */
  double conductance; /* of `side`; infinite if a side is empty, as it may be under CLAIM_OVERLAP */
  double cut_balance; /* of `side` */
  /* By owned vertex and ghost. 1 marks the smaller side or, in a digraph, the side that the counted arcs
   * leave. */
  Side *side;

  BoundKind kind;
  double lower_bound; /* 0 under BOUND_NONE */
  /* For spectral and flow bounds: a lower bound on the least eigenvalue of A(beta). For a flow bound, A is
   * the operator of the demand graph. */
  double alpha;
  double *beta;        /* for spectral and flow bounds: the penalties, by owned vertex */
  Tempering tempering; /* for spectral bounds: alpha and beta belong to the graph that it gives */
  /* The prover's sum of the probabilities of failure of all bounds on eigenvalues that it tried. It is not
   * stored in a file, since a verifier has its own. */
  double failure_probability;
  RoutingClaim routing;
  FlowClaim flow;
  ElectricalClaim electrical;
  Pool pool; /* owns the arrays */
} Certificate;

/* What the verifier found by its own computation. */
typedef struct {
  CutCount cut;
  double lower_bound;
  double failure_probability; /* the probability of accepting a false claim; 0 if no randomness was used */
  int64_t matvecs;
} Verdict;

/* Returns the probability, over the prover's seed, that the bound which it has stated is false. Takes
 * constant time. */
static inline double certificate_failure_probability(const Certificate *certificate)
{
  bool rests_on_eigenvalue = certificate->kind == BOUND_SPECTRAL || certificate->kind == BOUND_FLOW;
  return rests_on_eigenvalue && certificate->alpha > 0 ? certificate->failure_probability : 0;
}

/* Returns whether a claimed sum equals the recounted one, up to the rounding that another order of the terms
 * can cause. Takes constant time. */
bool certificate_agrees(double claimed, double counted);

/* Collective. Records which graph the certificate is about: fills in the two checksums and the number of
 * vertices. Takes one pass over this rank's arcs and a few reductions. */
void certificate_record_checksums(Certificate *certificate, const Graph *graph);

/* Collective. Fails with BALCUT_UNMET unless the graph has this number of vertices and these checksums. Costs
 * as much as certificate_record_checksums(). */
Status certificate_check_identity(const Graph *graph, Global vertices, uint64_t of_graph,
                                  uint64_t of_measure);

/* Collective. Checks every part of the claim against the graph, whose measure must be set, and writes what it
 * computed to `verdict`. Fails with BALCUT_UNMET and the reason if a part does not hold. `seed` must be the
 * same on all ranks, and unknown to the certificate's author.
 *
 * Checking the cut takes a few passes over the arcs. A spectral bound adds one eigen_bound_find(), and a
 * routing bound one routing_verify(), and an electrical one one electrical_verify(). A flow bound adds one
 * demand_graph_replay(), which gathers the graph on rank 0, and one eigen_bound_find() on the demand
 * graph. */
Status certificate_verify(const Graph *graph, const Certificate *certificate, uint64_t seed,
                          Verdict *verdict);

/* Collective. Does the same, but copies the graph for a routing bound only if that fits in `gather_bytes`. */
Status certificate_verify_within(const Graph *graph, const Certificate *certificate, uint64_t seed,
                                 double gather_bytes, Verdict *verdict);

#endif
