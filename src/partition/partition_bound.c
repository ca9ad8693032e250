/* A lower bound on the cut weight of a partition. For more than two parts it comes from src/bound/kway.
 *
 * Of two parts, each must hold at least one vertex, and at least what the other part's limit leaves over. So
 * the lighter part of every allowed partition weighs at least some s. Such a partition is a cut of balance s
 * / total, and its weight is at least s times the lower bound on the conductance of those cuts. */
#include "bound/kway/parts_schedule.h"
#include "partition/balance_constraints.h"
#include "partition/partition.h"

#include <string.h>

Status partition_certify(const Graph *graph, const Partition *partition, const CutOptions *options,
                         CutResult *proof, double *lower_bound)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const double *limit = partition->constraints.limit;
  *proof = (CutResult){0};
  Side *side = POOL_NEW(&pool, Side, graph_span(graph));
  TRY(pool_agree(&pool, graph->comm));
  if (!partition_can_certify(graph, partition))
    TRY(FAIL(BALCUT_UNMET,
             "there is nothing to certify: a bound needs two parts of positive weight, and an edge"));
  for (Local v = 0; v < graph->owned; v++)
    side[v] = (Side)partition->label[v];
  CutCount cut;
  TRY(graph_recount(graph, side, &cut));
  double lightest = lightest_measure(graph);
  double least = MAX(graph->total - MAX(limit[0], limit[1]), lightest);
  CutOptions request = *options;
  /* The partition's own balance can be below least / total only by rounding. */
  request.balance = MIN(least / graph->total, cut_balance(cut));
  TRY(cut_certify(graph, &request, side, partition->work, proof));

  Certificate *certificate = &proof->certificate;
  memcpy(certificate->side, side, (size_t)graph_span(graph));
  *lower_bound =
      parts_round_bound(graph, certificate->lower_bound * request.balance * graph->total * BOUND_ROUNDING);
done:
  pool_free(&pool);
  return status;
}

/* Collective. `label` is by owned vertex. */
static Status count_cut_edges(const Graph *graph, const int32_t *label, double *edges)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  int32_t *part = POOL_NEW(&pool, int32_t, graph_span(graph));
  TRY(pool_agree(&pool, graph->comm));
  memcpy(part, label, (size_t)graph->owned * sizeof *part);
  TRY(graph_share(graph, MPI_INT, part));
  int64_t arcs = 0;
  for (Local v = 0; v < graph->owned; v++)
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
      arcs += part[graph->neighbor[a]] != part[v];
  *edges = (double)all_sum_count(graph->comm, arcs) / 2;
done:
  pool_free(&pool);
  return status;
}

Status partition_certify_parts(const Graph *graph, const Partition *partition, const CutOptions *options,
                               PartsCertificate *certificate)
{
  Status status = BALCUT_OK;
  const BalanceConstraints *constraints = &partition->constraints;
  *certificate = (PartsCertificate){.parts = constraints->count, .cut_weight = partition->cut_weight};
  certificate->limit = POOL_NEW(&certificate->pool, double, constraints->count);
  TRY(pool_agree(&certificate->pool, graph->comm));
  certificate->label = partition->label;
  /* The recount allows fractional weights this much more. */
  for (int p = 0; p < constraints->count; p++)
    certificate->limit[p] = constraints->limit[p] * (constraints->whole ? 1 : 1 + BALANCE_SLACK);
  PartsGoal goal = {.limit = parts_certificate_limit(certificate),
                    .cut_weight = partition->cut_weight,
                    .work =
                        options->bound == EFFORT_TIGHT ? INFINITY : parts_quick_work(graph, partition->work),
                    .cap_bytes = parts_cap_bytes(options->search.gather_bytes),
                    .seed = options->seed,
                    .deadline = deadline_in(options->time_limit),
                    .checkpoint = options->search.checkpoint};
  if (options->bound != EFFORT_NONE && goal.cut_weight > 0 && goal.limit < graph->total) {
    TRY(count_cut_edges(graph, partition->label, &goal.cut_edges));
    TRY(parts_prove(graph, &goal, partition->work, certificate));
  }
done:
  return status;
}
