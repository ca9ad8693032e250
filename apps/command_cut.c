#include "base/progress.h"
#include "claim.h"
#include "cut/cut.h"
#include "io/labels.h"

/* Collective. */
static Status write_sides(const Run *run, const Side *side)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  int32_t *label = POOL_NEW(&pool, int32_t, run->loaded.graph.owned);
  TRY(pool_agree(&pool, run->comm));
  for (Local v = 0; v < run->loaded.graph.owned; v++)
    label[v] = side[v] != 0;
  TRY(labels_write(&run->loaded, run->options.out, label));
done:
  pool_free(&pool);
  return status;
}

static void describe_search(Run *run, const CutResult *result)
{
  const Certificate *certificate = &result->certificate;
  if (result->timed_out)
    run_say(run, "note", "stopped at the time limit; the bound holds all the same");
  else if (run->options.bound == EFFORT_QUICK && certificate->lower_bound == 0 && certificate->cut_weight > 0)
    run_say(run, "note", "a bound of 0 proves nothing; -bound tight works longer on it");
  report_number(&run->report, "sweep_conductance", result->sweep_conductance);
  report_count(&run->report, "rounds", result->rounds);
  report_count(&run->report, "matvecs", result->matvecs);
  report_count(&run->report, "trees", result->trees);
  report_flag(&run->report, "timed_out", result->timed_out);
}

static Status find_cut(Run *run, double balance)
{
  Status status = BALCUT_OK;
  CutResult result = {0};
  const Options *options = &run->options;
  const Graph *graph = &run->loaded.graph;
  CertificateSetting setting = {.measure = (MeasureKind)options->measure,
                                .weights = (WeightRule)options->weights};
  CutOptions request = {.balance = balance,
                        .gamma = options->gamma,
                        .search = run_search_options(run),
                        .bound = (BoundEffort)options->bound,
                        .seed = (uint64_t)options->seed,
                        .time_limit = options->time_limit};
  TRY(run_read_graph(run, setting.weights, setting.measure));

  TRY(cut_solve(graph, &request, &result));
  run_lap(run, PHASE_SOLVE);
  run->seconds[PHASE_SOLVE] = result.solve_seconds;
  run->seconds[PHASE_BOUND] = result.bound_seconds;
  CutCount cut;
  TRY(graph_recount(graph, result.certificate.side, &cut));
  claim_describe(run, &result.certificate, cut, setting.measure);
  describe_search(run, &result);

  if (options->certificate || options->out)
    progress_say(PROGRESS_STEP, "writing the results");
  if (options->certificate)
    TRY(certificate_file_write(graph, options->certificate, &result.certificate, setting));
  if (options->out)
    TRY(write_sides(run, result.certificate.side));
  run_lap(run, PHASE_WRITE);
done:
  pool_free(&result.certificate.pool);
  return status;
}

Status command_cut(Run *run)
{
  return find_cut(run, run->options.balance);
}

Status command_sparsest(Run *run)
{
  return find_cut(run, 0);
}
