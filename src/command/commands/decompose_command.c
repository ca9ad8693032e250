/* `decompose`: runs the decomposition into clusters of proved conductance, and describes and writes its
 * result. */

#include "command/claims/claim.h"
#include "command/commands/performers.h"
#include "command/run/graph_input.h"
#include "command/run/outputs.h"
#include "command/run/picture.h"
#include "command/run/resume.h"
#include "decompose/decompose.h"
#include "io/certificates/certificate_file.h"
#include "io/certificates/decomposition_format.h"

/* Collective. */
static void describe_recursion(Run *run, const DecomposeRecord *record)
{
  run_say(run, "recursion", "depth %d: %lld balanced cuts, %lld peelings, %lld clusters merged back",
          record->recursion.depth, (long long)record->balanced_cuts, (long long)record->peelings,
          (long long)record->merges);
  if (run_report_timed_out(run, record->timed_out))
    run_say(run, "note",
            "stopped at the time limit; %lld vertices of unproved pieces are clusters of their own",
            (long long)record->singletons);
  report_count(&run->report, "depth", record->recursion.depth);
  report_count(&run->report, "balanced_cuts", record->balanced_cuts);
  report_count(&run->report, "peelings", record->peelings);
  report_count(&run->report, "merges", record->merges);
  report_number(&run->report, "load_imbalance", record->recursion.load_imbalance);
  report_count(&run->report, "rounds", record->rounds);
  report_count(&run->report, "matvecs", record->products);
}

Status command_decompose(Run *run)
{
  Status status = BALCUT_OK;
  Decomposition decomposition = {0};
  DecomposeRecord record;
  const Options *options = &run->options;
  const Graph *graph = &run->loaded.graph;
  TRY(run_read_graph(run, (WeightRule)options->weights, MEASURE_VOLUME));
  DecomposeOptions request = {options->phi, run_search_options(run), (uint64_t)options->seed,
                              resume_checkpoint(run), options->time_limit};
  TRY(decompose(graph, &request, &decomposition, &record));
  run_end_phase(run, PHASE_SOLVE);
  run_begin_writing();
  TRY(claim_describe_clusters(run, &decomposition));
  describe_recursion(run, &record);
  if (options->certificate)
    TRY(certificate_file_write(
        &DECOMPOSITION_FORMAT, certificate_subject_of_graph(graph), options->certificate,
        &(StoredDecomposition){decomposition, .weights = (WeightRule)options->weights}));
  TRY(output_labels(run, options->out, decomposition.label));
  if (options->plot)
    TRY(picture_parts(run, decomposition.label, decomposition.cut_weight, &decomposition));
  run_end_phase(run, PHASE_WRITE);
done:
  pool_free(&decomposition.pool);
  return status;
}
