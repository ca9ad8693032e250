/* A floor under the conductance of every cut of a graph, balanced or not. */
#ifndef BALCUT_BOUND_EXPANSION_H
#define BALCUT_BOUND_EXPANSION_H

#include "graph/graph.h"

/* Graphs up to this size have all their cuts counted. */
enum { EXHAUSTIVE_VERTICES = 13 };

typedef struct {
  double wanted; /* work stops once the bound has reached this, or cannot */
  bool checking; /* a verifier's bound; any other is set a little lower, so that a verifier can reach it */
  uint64_t seed;
} ExpansionGoal;

typedef struct {
  double bound;
  double failure_probability;
  int64_t products;
} Expansion;

/* Collective. The graph is connected, and each vertex's measure is at least its degree; so no conductance is
 * above 1, which is the bound of a single vertex. Tries the cheapest proofs first. */
Status expansion_prove(const Graph *graph, const ExpansionGoal *goal, Expansion *expansion);

/* For a graph on one rank, of 2 to EXHAUSTIVE_VERTICES vertices: a floor under its conductance that is exact
 * but for rounding. Gives side 1 of a sparsest cut as bits. */
double expansion_by_counting(const Graph *graph, uint32_t *sparsest);

#endif
