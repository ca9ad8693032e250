#include "bound/kway/parts_certificate.h"

#include "bound/certificate.h"
#include "bound/electrical/electrical.h"
#include "comm/exchange.h"
#include "graph/part_count.h"

#include <math.h>

/* Sums that are taken in different orders must agree to this share. */
static const double AGREEMENT = 1e-9;

const char *const PARTS_BOUND_NAMES[] = {
    [PARTS_UNPROVED] = "none", [PARTS_ROUTED] = "routing", [PARTS_ELECTRICAL] = "electrical", NULL};

void parts_certificate_identify(PartsCertificate *certificate, const Graph *graph)
{
  Certificate sums = {0};
  certificate_record_checksums(&sums, graph);
  certificate->graph_checksum = sums.graph_checksum;
  certificate->measure_checksum = sums.measure_checksum;
  certificate->vertices = sums.vertices;
}

double parts_certificate_limit(const PartsCertificate *certificate)
{
  double limit = 0;
  for (int64_t p = 0; p < certificate->parts; p++)
    limit = MAX(limit, certificate->limit[p]);
  return limit;
}

ElectricalGoal parts_electrical_goal(const Graph *graph, double limit)
{
  return (ElectricalGoal){.part_limit = limit, .rounds_up = parts_cuts_are_whole(graph)};
}

/* Collective. */
static Status check_graph(const Graph *graph, const PartsCertificate *certificate)
{
  Status status = certificate_check_identity(graph, certificate->vertices, certificate->graph_checksum,
                                             certificate->measure_checksum);
  if (status != BALCUT_OK)
    return status;
  if (certificate->parts < 1 || certificate->parts > INT32_MAX)
    return REJECT("it has the limits of %lld parts", (long long)certificate->parts);
  return graph_check_range(graph);
}

/* Collective. */
static Status check_labels(const Graph *graph, const PartsCertificate *certificate)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const int32_t *label = certificate->label;
  int parts = (int)certificate->parts;
  double *weight = POOL_ZERO(&pool, double, parts);
  TRY(pool_agree(&pool, graph->comm));
  bool is_stray = false;
  for (Local v = 0; v < graph->owned; v++)
    is_stray |= label[v] < 0 || label[v] >= parts;
  if (all_any(graph->comm, is_stray))
    TRY(REJECT("a label is not one of its %d parts", parts));
  for (Local v = 0; v < graph->owned; v++)
    weight[label[v]] += graph->measure[v];
  MPI_Allreduce(MPI_IN_PLACE, weight, parts, MPI_DOUBLE, MPI_SUM, graph->comm);
  for (int p = 0; p < parts; p++)
    if (!(weight[p] <= certificate->limit[p] * (1 + AGREEMENT)))
      TRY(REJECT("part %d weighs %.12g, and its limit is %.12g", p, weight[p], certificate->limit[p]));
  PartCount count;
  TRY(graph_count_parts(graph, label, graph->measure, &count));
  if (count.parts != parts)
    TRY(REJECT("only %lld of its %d parts have a vertex", (long long)count.parts, parts));
  if (!(fabs(count.cut_weight - certificate->cut_weight) <= AGREEMENT * count.cut_weight))
    TRY(REJECT("the labels cut a weight of %.12g, not %.12g", count.cut_weight, certificate->cut_weight));
done:
  pool_free(&pool);
  return status;
}

Status parts_certificate_verify(const Graph *graph, const PartsCertificate *certificate, double cap_bytes)
{
  Status status = BALCUT_OK;
  double bound = 0;
  TRY(check_graph(graph, certificate));
  TRY(check_labels(graph, certificate));
  double limit = parts_certificate_limit(certificate);
  if (certificate->kind == PARTS_ROUTED)
    TRY(parts_proof_verify(graph, limit, &certificate->proof, cap_bytes, &bound));
  if (certificate->kind == PARTS_ELECTRICAL && limit > 0 && graph->arcs > 0)
    TRY(electrical_verify(graph, parts_electrical_goal(graph, limit), &certificate->electrical,
                          certificate->lower_bound, &bound));
  if (!(certificate->lower_bound >= 0 && certificate->lower_bound <= bound))
    TRY(REJECT("it proves a lower bound of %.12g, not %.12g", bound, certificate->lower_bound));
done:
  return status;
}
