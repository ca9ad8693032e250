/* k parts within their limits, with few edges between them: what the `partition` command runs. */
#ifndef BALCUT_PARTITION_PARTITION_H
#define BALCUT_PARTITION_PARTITION_H

#include "bound/kway/parts_certificate.h"
#include "cut/cut.h"
#include "partition/refine/kway_state.h"

typedef struct {
  int64_t parts;        /* at least 1 */
  const double *shares; /* by part: positive relative weights. NULL for equal ones. */
  double imbalance;
  bool connected; /* whether every part must be connected */
  SearchOptions search;
  uint64_t seed;
  double time_limit;      /* seconds, or 0 for none */
  Checkpoint *checkpoint; /* may be NULL; the checkpoint in `search` must be NULL */
} PartitionOptions;

typedef struct {
  BalanceConstraints constraints;
  int32_t *label; /* by owned vertex */
  /* Recounted from the labels. */
  double cut_weight;
  double *weight;   /* by part */
  double imbalance; /* the most by which a part exceeds its target, as a share of that */

  Global culprit; /* after a failure: the vertex that no part can hold, or -1 */
  int cycles;
  int64_t rounds;  /* of the multiplicative-weights loop, in all bisections */
  int64_t matvecs; /* products of the operator with a block of vectors, in all bisections */
  double work;     /* as SearchRecord counts it */
  bool timed_out;
  Pool pool; /* owns the arrays; the caller frees it, also on failure */
} Partition;

/* Collective. Divides the graph into exactly so many non-empty parts, balanced in its measure under the rule
 * of balance_constraints.h. Otherwise it fails with BALCUT_UNMET, and the message says whether no such
 * partition exists or none was found. SLEPc must be initialised. The cost is that of kway_search(). */
Status partition_solve(const Graph *graph, const PartitionOptions *options, Partition *partition);

/* Collective. For a partition into two parts, proves a lower bound on the cut weight of all partitions within
 * its limits. `proof` gets the bound on conductance from which that follows, with the labels as its sides;
 * the caller frees its pool, also on failure. The balance in `options` is not read. Fails with BALCUT_UNMET
 * unless partition_can_certify(). The cost is that of cut_certify(). */
Status partition_certify(const Graph *graph, const Partition *partition, const CutOptions *options,
                         CutResult *proof, double *lower_bound);

/* Collective. For any number of parts, fills `certificate` with the partition and a lower bound on the cut
 * weight of all partitions within its limits. It borrows the labels, and is not yet identified with the
 * graph. The caller frees its pool, also on failure. Of the options it reads the bound, the seed, the time
 * limit, and the search's cap and checkpoint. The cost is that of parts_game_play(). A quick bound has a
 * budget in proportion to the search's work. */
Status partition_certify_parts(const Graph *graph, const Partition *partition, const CutOptions *options,
                               PartsCertificate *certificate);

/* Whether the partition is a cut that has a conductance: two parts of positive weight, in a graph with an
 * edge. */
static inline bool partition_can_certify(const Graph *graph, const Partition *partition)
{
  return partition->constraints.count == 2 && graph->arcs > 0 && partition->weight[0] > 0 &&
         partition->weight[1] > 0;
}

#endif
