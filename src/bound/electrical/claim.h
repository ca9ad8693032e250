/* What a certificate stores about an electrical routing. docs/proof-electrical.md has the theorem. */
#ifndef BALCUT_BOUND_ELECTRICAL_CLAIM_H
#define BALCUT_BOUND_ELECTRICAL_CLAIM_H

#include "graph/graph.h"

enum {
  MOST_REGION_LEVELS = 8,
  MOST_COLUMNS = 1024,    /* the limit on the sum of the fan-outs, which bounds the work of a check */
  MOST_LEAVES = 1 << 23,  /* the limit on their product, which bounds the memory that every rank needs */
  SMALL_LEAVES = 1 << 12, /* a tree with more leaves than this may have at most one for each vertex */
  LEFT_OUT = -1,          /* the leaf of a vertex that the routing does not use */
  CODES_PER_OCTAVE = 1024 /* an edge's conductance is its weight times 2^(-code / CODES_PER_OCTAVE) */
};

/* What a routing bounds: the conductance of a balanced cut, or the cut weight of a partition. */
typedef struct {
  double balance;    /* of the cuts; unused for partitions */
  double part_limit; /* the most measure that a part may have, or 0 for cuts */
  bool rounds_up;    /* every cut weight of a partition is a whole number */
} ElectricalGoal;

/* The regions form a tree. Its top is the set of all vertices that are not left out, and a region at level l
 * has fan_out[l] children, of which some may be empty. The leaves are numbered from left to right. */
typedef struct {
  /* The share of the throughput that the prover has set aside for the residuals of a solver. It only tells
   * a verifier how accurately to solve at first. */
  double tolerance;

  int64_t levels;
  /* The flows start from the regions of this level, which are the *sources*. For a cut it is 0. */
  int64_t first_level;
  int32_t *fan_out; /* by level, on every rank: a positive multiple of 8 */
  int32_t *leaf;    /* by owned vertex: the leaf that it lies in, or LEFT_OUT */
  /* By owned vertex: its weight as a root, which is 0 for most vertices. A leaf has one root at most. */
  double *root_weight;

  /* The edges (u, v) with u < v are sorted by u and then by v. This rank has the codes of `own_edges`
   * consecutive ones, from `first_edge` on. */
  int64_t edges;
  Global first_edge;
  Local own_edges;
  uint16_t *code;
} ElectricalClaim;

#endif
