/* A histogram of the edges' congestion. The prover reads from it the bound that the funnels prove so far, and
 * the scale of the next lengths. */
#ifndef BALCUT_BOUND_KWAY_CONGESTION_PROFILE_H
#define BALCUT_BOUND_KWAY_CONGESTION_PROFILE_H

#include "bound/kway/funnels.h"

enum { PROFILE_BINS = 1536 };

/* The bins are a few thousandths wide, and lie around the best congestion. The first and the last also take
 * all that is beyond them. */
typedef struct {
  double congestion; /* the threshold that gives the best bound, as in PartsProof; 0 while there is no load */
  double bound;
  double mean; /* the edges' load over their weight */
  int64_t first_bin;
  struct {
    double edges;
    double weight;
    double load;
  } bin[PROFILE_BINS];
} CongestionProfile;

/* Collective. Updates the profile, which is zeroed at first, to the funnels' loads. Takes one pass over the
 * edges and one reduction, or a few if the best congestion has moved far. */
void profile_update(const Funnels *funnels, CongestionProfile *profile);

/* Returns the `offset` with which lengths of this power and base give the graph about this volume. That is
 * the sum over the edges of weight times length, over BALL_RADIUS. Takes constant time. */
double profile_offset(const CongestionProfile *profile, RoundRules rules, double volume);

#endif
