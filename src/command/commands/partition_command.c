/* `partition`: divides the graph into k parts, proves a lower bound, and describes and writes the result. */

#include "base/rounding.h"
#include "command/claims/claim.h"
#include "command/claims/partition_claim.h"
#include "command/commands/performers.h"
#include "command/run/graph_input.h"
#include "command/run/outputs.h"
#include "command/run/picture.h"
#include "command/run/resume.h"
#include "control/progress.h"
#include "io/certificates/certificate_file.h"
#include "io/certificates/partition_format.h"
#include "partition/partition.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The table of parts is limited because rank 0 builds the report in memory. */
enum { MOST_REPORTED_PARTS = 250000 };

static Status parse_targets(const char *text, Pool *pool, PartitionOptions *request)
{
  int64_t count = 1;
  for (const char *c = text; *c; c++)
    count += *c == ',';
  if (request->parts > 0 && request->parts != count)
    return FAIL(BALCUT_BAD_INPUT, "-targets lists %lld weights, but -parts is %lld", (long long)count,
                (long long)request->parts);
  double *shares = POOL_NEW(pool, double, count);
  if (!shares)
    return pool_check(pool);
  for (int64_t p = 0; p < count; p++) {
    char *end;
    shares[p] = strtod(text, &end);
    if (!(shares[p] > 0 && isfinite(shares[p])) || (*end != ',' && *end != '\0'))
      return FAIL(BALCUT_BAD_INPUT, "-targets takes positive numbers with commas between, not '%.*s'",
                  (int)MIN(strcspn(text, ","), 40), text);
    text = end + 1;
  }
  request->parts = count;
  request->shares = shares;
  return BALCUT_OK;
}

static Status read_request(const Run *run, Pool *pool, PartitionOptions *request)
{
  Status status = BALCUT_OK;
  const Options *options = &run->options;
  *request = (PartitionOptions){.parts = options->parts,
                                .imbalance = options->imbalance,
                                .connected = options->connected,
                                .search = run_search_options(run),
                                .seed = (uint64_t)options->seed};
  if (options->targets)
    TRY(parse_targets(options->targets, pool, request));
  if (request->parts == 0)
    return FAIL(BALCUT_BAD_INPUT, "partition needs -parts K or -targets");
done:
  return status;
}

/* Collective. Returns `failure`, with a message that also names the vertex that fits into no part. The vertex
 * is named as the graph's file names it. */
static Status name_unplaced_vertex(const Run *run, Global culprit, Status failure)
{
  enum { NAME_BYTES = 96, MESSAGE_BYTES = 256 };
  const LoadedGraph *loaded = &run->loaded;
  Global v = culprit - loaded->graph.first;
  if (v < 0 || v >= loaded->graph.owned)
    return status_agree(run->comm, BALCUT_OK);
  char name[NAME_BYTES];
  char cause[MESSAGE_BYTES];
  (void)snprintf(cause, sizeof cause, "%s", status_message());
  if (loaded->names)
    (void)snprintf(name, sizeof name, "'%.80s'", loaded->names + loaded->name_start[v]);
  else if (loaded->id)
    (void)snprintf(name, sizeof name, "%lld", (long long)loaded->id[v]);
  else
    (void)snprintf(name, sizeof name, "%lld (counted from 1)", (long long)culprit + 1);
  return status_agree(run->comm, FAIL(failure, "vertex %s fits no part: %s", name, cause));
}

static void describe_partition(Run *run, const Partition *partition)
{
  static const char *const COLUMNS[] = {"weight", "target", "limit"};
  const BalanceConstraints *constraints = &partition->constraints;
  Report *report = &run->report;
  run_say(run, "parts", "%d%s; imbalance %.6g", constraints->count,
          run->options.connected ? ", each connected" : "", partition->imbalance);
  report_count(report, "parts", constraints->count);
  claim_describe_cut_weight(run, partition->cut_weight);
  report_number(report, "imbalance", partition->imbalance);
  report_number(report, "requested_imbalance", run->options.imbalance);
  report_flag(report, "connected", run->options.connected);
  report_count(report, "cycles", partition->cycles);
  report_count(report, "rounds", partition->rounds);
  report_count(report, "matvecs", partition->matvecs);
  if (run_wants_tables(run) && constraints->count > MOST_REPORTED_PARTS)
    progress_say(PROGRESS_NOTICE, "the report leaves out the table of so many parts");
  else if (run_wants_tables(run))
    report_table(report, "part_weights", run->rank == 0 ? constraints->count : 0, 3, COLUMNS,
                 (const double *[]){partition->weight, constraints->target, constraints->limit});
}

static void describe_bound(Run *run, double cut_weight, double lower_bound, const Certificate *certificate)
{
  BoundKind kind = certificate->kind;
  double gap = cut_weight > 0 ? cut_weight / lower_bound : 1;
  if (kind == BOUND_NONE && cut_weight > 0)
    run_say(run, "lower bound", "none");
  else
    run_say(run, "lower bound", "%.12g for the cut weight of every partition this balanced %s",
            round_down(lower_bound, 12), claim_bound_note(certificate).text);
  claim_describe_gap(run, gap);
  report_number(&run->report, "lower_bound", lower_bound);
  report_text(&run->report, "bound_kind", BOUND_NAMES[kind]);
  report_number(&run->report, "failure_probability", certificate_failure_probability(certificate));
}

/* Two parts are proved as a cut is, and any other number by funnels or electrical flows. */
typedef struct {
  CutResult of_cut;
  PartsCertificate of_parts;
} Proof;

/* Collective. Proves and describes a lower bound. */
static Status prove_partition(Run *run, const Partition *partition, Proof *proof)
{
  Status status = BALCUT_OK;
  const Options *options = &run->options;
  const Graph *graph = &run->loaded.graph;
  double left = MAX(options->time_limit - run->seconds[PHASE_SOLVE], DBL_MIN);
  CutOptions request = {.search = run_search_options(run),
                        .bound = (BoundEffort)options->bound,
                        .seed = (uint64_t)options->seed,
                        .time_limit = options->time_limit > 0 ? left : 0};
  request.search.checkpoint = resume_checkpoint(run);
  if (partition->constraints.count == 2) {
    double lower_bound = 0;
    if (options->certificate || (request.bound != EFFORT_NONE && partition_can_certify(graph, partition)))
      TRY(partition_certify(graph, partition, &request, &proof->of_cut, &lower_bound));
    describe_bound(run, partition->cut_weight, lower_bound, &proof->of_cut.certificate);
  } else {
    TRY(partition_certify_parts(graph, partition, &request, &proof->of_parts));
    claim_describe_parts_bound(run, &proof->of_parts);
    report_number(&run->report, "failure_probability", 0);
  }
  run_end_phase(run, PHASE_BOUND);
done:
  return status;
}

/* Collective. */
static Status write_certificate(const Run *run, int64_t parts, const Proof *proof)
{
  const Graph *graph = &run->loaded.graph;
  CertificateSubject subject = certificate_subject_of_graph(graph);
  WeightRule weights = (WeightRule)run->options.weights;
  if (parts == 2)
    return certificate_file_write(&CUT_FORMAT, subject, run->options.certificate,
                                  &(StoredCut){proof->of_cut.certificate, MEASURE_VERTICES, weights, false});
  StoredPartition stored = {.certificate = proof->of_parts, .weights = weights};
  parts_certificate_identify(&stored.certificate, graph);
  return certificate_file_write(&PARTITION_FORMAT, subject, run->options.certificate, &stored);
}

Status command_partition(Run *run)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Partition partition = {0};
  Proof proof = {0};
  const Options *options = &run->options;
  Graph *graph = &run->loaded.graph;
  WeightRule weights = (WeightRule)options->weights;
  PartitionOptions request;
  TRY(status_agree(run->comm, read_request(run, &pool, &request)));
  TRY(run_read_graph(run, weights, MEASURE_VERTICES));
  bool has_weight = graph->total > 0 || graph->vertices == 0;
  if (!has_weight) {
    progress_say(PROGRESS_NOTICE, "all vertex weights are 0, so the numbers of vertices are balanced");
    TRY(graph_set_measure(graph, NULL));
  }

  request.time_limit = options->time_limit * SEARCH_TIME_SHARE[options->bound];
  request.checkpoint = resume_checkpoint(run);
  status = partition_solve(graph, &request, &partition);
  TRY(partition.culprit >= 0 ? name_unplaced_vertex(run, partition.culprit, status) : status);
  run_end_phase(run, PHASE_SOLVE);
  describe_partition(run, &partition);
  /* The graph's measure then differs from the one that `verify` would use. */
  if (options->certificate && !has_weight)
    TRY(FAIL(BALCUT_UNMET, "there is nothing to certify: all vertex weights are 0"));
  TRY(prove_partition(run, &partition, &proof));
  run_begin_writing();
  if (run_report_timed_out(run, partition.timed_out || proof.of_cut.timed_out))
    run_say(run, "note", "stopped at the time limit");

  if (options->certificate)
    TRY(write_certificate(run, request.parts, &proof));
  TRY(output_labels(run, options->out, partition.label));
  if (options->plot)
    TRY(picture_parts(run, partition.label, partition.cut_weight, NULL));
  run_end_phase(run, PHASE_WRITE);
done:
  pool_free(&proof.of_cut.certificate.pool);
  pool_free(&proof.of_parts.pool);
  pool_free(&partition.pool);
  pool_free(&pool);
  return status;
}
