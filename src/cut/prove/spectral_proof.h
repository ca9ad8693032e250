/* The spectral bound of a graph as a whole: what it is likely to give, and its proof. */
#ifndef BALCUT_CUT_PROVE_SPECTRAL_PROOF_H
#define BALCUT_CUT_PROVE_SPECTRAL_PROOF_H

#include "bound/certificate.h"
#include "control/checkpoint.h"
#include "cut/prove/penalties.h"

/* Collective. Estimates the bound that spectral_prove() would give, from the degrees, the conductance and the
 * budget alone. It gives 0 or nearly 0 for large meshes, roads and web crawls. It is too low for a graph that
 * consists of a few expanders, whose least eigenvalue stands alone. `side` is the best cut known, by owned
 * vertex and ghost. Takes no product: one pass over the vertices, and up to four over the arcs. */
double spectral_forecast(const Graph *graph, const Side *side, const PenaltySearch *search);

/* Estimates the products that spectral_prove() makes. It reads only the graph's totals, and takes constant
 * time. */
double spectral_likely_products(const Graph *graph, const PenaltySearch *search);

/* Returns whether spectral_prove() expects enough products to reorder the graph first. It reads only the
 * graph's totals, and takes constant time. */
bool spectral_reorders(const Graph *graph, const PenaltySearch *search);

typedef struct {
  PenaltyProof proof; /* the best bound that was proved, with the rounds and the risk of all attempts */
  int64_t products;   /* that were made */
  double cost;        /* those products, and all other work as products of the same time */
} SpectralOutcome;

/* Collective. Proves a spectral bound, and stores it in the certificate if it beats the one there. It tempers
 * the graph if its weights are skewed, and reorders it if that pays; search->products covers both. It ends
 * early once the penalties' search shows that it cannot beat the certificate's bound or search->rival. In any
 * case it adds to the certificate's probability of failure. The memory is that of a copy of the graph, an
 * operator and penalties_prove(), and is freed on return. */
Status spectral_prove(const Graph *graph, const Side *side, const PenaltySearch *search,
                      Certificate *certificate, SpectralOutcome *outcome);

/* Collective. Returns whether the edges' weights, or the ratios of degree to measure, span so many orders of
 * magnitude that a bound without tempering is likely to be poor. Takes one pass over the arcs. */
bool spectral_finds_skew(const Graph *graph);

/* Saves the certificate's tempering and its probability of failure by checkpoint_copy(), or restores them if
 * `recall` is set. A checkpoint without them changes nothing. Takes constant time. */
void spectral_exchange_state(Checkpoint *checkpoint, bool recall, Certificate *certificate);

#endif
