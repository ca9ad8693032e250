/* A floor under the conductance of every cut of a graph, balanced or not. */
#ifndef BALCUT_BOUND_EXPANSION_H
#define BALCUT_BOUND_EXPANSION_H

#include "graph/graph.h"

/* Graphs up to this size have all their cuts counted. */
enum { EXHAUSTIVE_VERTICES = 13 };
enum { EXPANSION_MOST_ROUNDS = 1024 };

typedef struct {
  double wanted;  /* work stops once the bound has reached this, or cannot */
  int64_t rounds; /* of routing, at most; a verifier allows EXPANSION_MOST_ROUNDS */
  bool checking;  /* a verifier's bound; any other is set a little lower, so that a verifier can reach it */
  uint64_t seed;
  double gather_bytes; /* a cap on the router below the usual one, or 0 */
} ExpansionGoal;

typedef struct {
  double bound;
  double failure_probability;
  int64_t products;
} Expansion;

/* Collective. The graph is connected, and each vertex's measure is at least its degree; so no conductance is
 * above 1, which is the bound of a single vertex. Tries the cheapest proofs first: the lightest edge,
 * counting, the spectrum, then routing. */
Status expansion_prove(const Graph *graph, const ExpansionGoal *goal, Expansion *expansion);

/* Collective. The last of those alone; raises `expansion` where it can. Its trees depend on nothing but the
 * graph, so a verifier grows the same ones. */
Status expansion_by_routing(const Graph *graph, const ExpansionGoal *goal, Expansion *expansion);

/* Whether that many rounds are at all likely to prove `wanted`. */
bool expansion_can_route(const Graph *graph, const ExpansionGoal *goal);

/* For a graph on one rank, of 2 to EXHAUSTIVE_VERTICES vertices: a floor under its conductance that is exact
 * but for rounding. Gives side 1 of a sparsest cut as bits. */
double expansion_by_counting(const Graph *graph, uint32_t *sparsest);

#endif
