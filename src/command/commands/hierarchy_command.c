/* `hierarchy`: builds a cluster tree, and writes the tree and the flat labels taken from its top. */

#include "command/commands/performers.h"
#include "command/run/graph_input.h"
#include "command/run/outputs.h"
#include "command/run/picture.h"
#include "command/run/resume.h"
#include "graph/part_count.h"
#include "hierarchy/hierarchy.h"
#include "io/tree_file.h"

static Status check_outputs(const Options *options)
{
  if (options->out && !options->parts)
    return FAIL(BALCUT_BAD_INPUT, "-out writes flat labels, and needs -parts; -tree writes the tree");
  return options->tree ? tree_file_check_name(options->tree) : BALCUT_OK;
}

static void describe_tree(Run *run, const HierarchyRecord *record, int64_t depth)
{
  const Graph *graph = &run->loaded.graph;
  Report *report = &run->report;
  double share = graph->arcs > 0 ? record->cost / (graph->volume / 2) / (double)graph->vertices : 0;
  run_say(run, "cost", "%.15g (Dasgupta); the mean edge is cut in a cluster of %.4g%% of the vertices",
          record->cost, 100 * share);
  run_say(run, "tree", "depth %lld; %lld balanced cuts gave the cost %.15g, before local search",
          (long long)depth, (long long)record->cuts, record->first_cost);
  if (run_report_timed_out(run, record->timed_out))
    run_say(run, "note", "stopped at the time limit; the tree is whole all the same");
  report_number(report, "dasgupta_cost", record->cost);
  report_number(report, "normalized_cost", share);
  report_number(report, "first_cost", record->first_cost);
  report_count(report, "depth", depth);
  report_count(report, "balanced_cuts", record->cuts);
  report_count(report, "sweeps", record->sweeps);
  report_count(report, "rounds", record->rounds);
  report_count(report, "matvecs", record->products);
}

/* Collective. Recounts and describes the flat clustering that -parts asks for. */
static Status describe_parts(Run *run, const int32_t *label)
{
  const Graph *graph = &run->loaded.graph;
  PartCount count;
  Status status = graph_count_parts(graph, label, NULL, &count);
  if (status != BALCUT_OK)
    return status;
  double fraction = cut_fraction(graph, count.cut_weight);
  run_say(run, "parts", "%lld; the largest has %.4g%% of the vertices", (long long)count.parts,
          100 * (1 + count.imbalance) / (double)count.parts);
  run_say(run, "cut weight", "%.12g, which is %.4g%% of all", count.cut_weight, 100 * fraction);
  report_count(&run->report, "parts", count.parts);
  report_number(&run->report, "imbalance", count.imbalance);
  report_number(&run->report, "cut_weight", count.cut_weight);
  report_number(&run->report, "cut_fraction", fraction);
  return BALCUT_OK;
}

/* Collective. Keeps this rank's rows of SciPy's linkage matrix for the caller. */
static Status output_linkage(Run *run, const Linkage *linkage)
{
  enum { COLUMNS = 4 };
  double *row;
  Status status = output_array(run, "linkage", COLUMNS * (int64_t)linkage->rows, &row);
  for (Local i = 0; status == BALCUT_OK && i < linkage->rows; i++) {
    *row++ = (double)linkage->child[0][i];
    *row++ = (double)linkage->child[1][i];
    *row++ = linkage->height[i];
    *row++ = (double)linkage->size[i];
  }
  return status;
}

Status command_hierarchy(Run *run)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  LeafOrder leaf_order = {0};
  Linkage linkage = {0};
  HierarchyRecord record;
  const Options *options = &run->options;
  const Graph *graph = &run->loaded.graph;
  TRY(check_outputs(options));
  TRY(run_read_graph(run, (WeightRule)options->weights, MEASURE_VOLUME));
  if (options->parts > MIN(graph->vertices, INT32_MAX))
    return FAIL(BALCUT_UNMET, "cannot make %lld parts of %lld vertices", (long long)options->parts,
                (long long)graph->vertices);
  HierarchyOptions request = {(Method)options->method, run_search_options(run), (uint64_t)options->seed,
                              resume_checkpoint(run), options->time_limit};
  TRY(hierarchy_build(graph, &request, &leaf_order, &record));
  run_end_phase(run, PHASE_SOLVE);
  run_begin_writing();
  TRY(linkage_create(&leaf_order, &linkage));
  describe_tree(run, &record, linkage.depth);
  int32_t *label = POOL_NEW(&pool, int32_t, graph->owned);
  TRY(pool_agree(&pool, run->comm));
  if (options->parts) {
    TRY(linkage_label(&linkage, (int32_t)options->parts, label));
    TRY(describe_parts(run, label));
  }
  if (options->tree)
    TRY(tree_file_write(&run->loaded, options->tree, &linkage, record.cost));
  if (options->parts)
    TRY(output_labels(run, options->out, label));
  if (run->keeps_outputs)
    TRY(output_linkage(run, &linkage));
  if (options->plot)
    TRY(picture_tree(run, &leaf_order, record.cost));
  run_end_phase(run, PHASE_WRITE);
done:
  pool_free(&linkage.pool);
  leaf_order_free(&leaf_order);
  pool_free(&pool);
  return status;
}
