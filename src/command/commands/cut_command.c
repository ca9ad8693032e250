/* `cut` and `sparsest`: turn the options into a request for cut_solve(), and describe and write its
 * result. */

#include "command/claims/claim.h"
#include "command/commands/performers.h"
#include "command/run/graph_input.h"
#include "command/run/outputs.h"
#include "command/run/picture.h"
#include "command/run/resume.h"
#include "control/progress.h"
#include "cut/cut.h"
#include "cut/semirandom/reroute.h"
#include "io/certificates/certificate_file.h"

/* Reports the work of the semirandom method, which carves balls. */
static void describe_balls(Run *run, const SemirandomRecord *record)
{
  static const char *const KEYS[ANSWERS] = {[ANSWER_RADIUS] = "branches.radius",
                                            [ANSWER_EDGES] = "branches.edges",
                                            [ANSWER_FLOW] = "branches.flow",
                                            [ANSWER_TRIANGLE] = "branches.triangle",
                                            [ANSWER_CARVE] = "branches.carve"};
  static const char *const COLUMNS[SCALE_FIGURES] = {[SCALE_DELTA] = "delta",
                                                     [SCALE_EDGES] = "edges",
                                                     [SCALE_BALLS] = "balls",
                                                     [SCALE_SEPARATED_BALLS] = "separated_balls",
                                                     [SCALE_CARVED_VERTICES] = "carved_vertices",
                                                     [SCALE_LONG_EDGES] = "long_edges",
                                                     [SCALE_BOUNDARY_EDGES] = "boundary_edges",
                                                     [SCALE_EDGES_REMOVED] = "edges_removed",
                                                     [SCALE_CONDUCTANCE] = "conductance"};
  const double *column[SCALE_FIGURES];
  for (ScaleFigure figure = 0; figure < SCALE_FIGURES; figure++)
    column[figure] = record->figure[figure];
  report_count(&run->report, "descents", record->descents);
  report_count(&run->report, "flows", record->tally.flows);
  for (BallAnswer answer = 0; answer < ANSWERS; answer++)
    report_count(&run->report, KEYS[answer], record->tally.answer[answer]);
  report_table(&run->report, "scales", record->scales, SCALE_FIGURES, COLUMNS, column);
}

static void describe_flows(Run *run, const CutResult *result)
{
  static const char *const KEYS[BRANCHES] = {[BRANCH_RADIUS] = "branches.radius",
                                             [BRANCH_BALL] = "branches.ball",
                                             [BRANCH_FLOW] = "branches.flow",
                                             [BRANCH_CUT] = "branches.cut",
                                             [BRANCH_PATHS] = "branches.paths"};
  const FlowRecord *record = &result->flow;
  report_count(&run->report, "flows", record->flows);
  for (OracleBranch branch = 0; branch < BRANCHES; branch++)
    report_count(&run->report, KEYS[branch], record->branch[branch]);
  if (!run->options.directed)
    return;
  report_count(&run->report, "strong_components", record->strong_components);
  if (result->certificate.cut_weight == 0)
    run_say(
        run, "note",
        "the graph is not strongly connected (%lld strong components): no arc leads from label 1 to label 0",
        (long long)record->strong_components);
}

static void describe_method(Run *run, Method method, const CutResult *result)
{
  static const char *const METHODS[] = {[METHOD_HEAT] = "heat",
                                        [METHOD_FLOW] = "flow",
                                        [METHOD_CHAIN] = "chain",
                                        [METHOD_MULTIFLOW] = "multiflow",
                                        [METHOD_SEMIRANDOM] = "semirandom"};
  report_text(&run->report, "method", METHODS[method]);
  if (method == METHOD_HEAT && result->balls.descents > 0)
    run_say(run, "note", "this cut is from -method semirandom, which -preset strong also tries");
  if (method == METHOD_SEMIRANDOM || result->balls.descents > 0)
    describe_balls(run, &result->balls);
  else if (method != METHOD_HEAT)
    describe_flows(run, result);
}

/* Gives a notice if the semirandom method must do without flows, because they would exceed -gather_limit. */
static void warn_of_flow_cap(const Graph *graph, const CutOptions *request)
{
  double bytes = reroute_flow_bytes(graph);
  double cap = semirandom_flow_cap(&request->search);
  if (request->method == METHOD_SEMIRANDOM && bytes > cap)
    progress_say(
        PROGRESS_NOTICE,
        "the feedback is by triangles alone: a flow needs %.0f MB on rank 0, and may use %g (-gather_limit)",
        ceil(bytes / 1e6), cap / 1e6);
}

/* Collective. */
static void describe_search(Run *run, const CutResult *result)
{
  const Certificate *certificate = &result->certificate;
  bool unproved = certificate->lower_bound == 0 && certificate->cut_weight > 0;
  if (run_report_timed_out(run, result->timed_out))
    run_say(run, "note", "stopped at the time limit; the bound holds all the same");
  else if (run->options.directed && run->options.bound != EFFORT_NONE && unproved &&
           result->flow.strong_components > 1)
    run_say(run, "note",
            "a bound of 0 proves nothing; flows there and back stay inside the %lld strong components",
            (long long)result->flow.strong_components);
  else if (run->options.bound == EFFORT_QUICK && unproved)
    run_say(run, "note", "a bound of 0 proves nothing; -bound tight works longer on it");
  report_number(&run->report, "sweep_conductance", result->sweep_conductance);
  report_count(&run->report, "rounds", result->rounds);
  report_count(&run->report, "matvecs", result->matvecs);
  report_count(&run->report, "trees", result->trees);
}

/* Collective. Performs either command. `sparsest` asks for a balance of 0. */
static Status find_cut(Run *run, double balance)
{
  Status status = BALCUT_OK;
  CutResult result = {0};
  History history = {0};
  const Options *options = &run->options;
  const Graph *graph = &run->loaded.graph;
  MeasureKind measure = (MeasureKind)options->measure;
  WeightRule weights = (WeightRule)options->weights;
  Method usual = options->directed ? METHOD_FLOW : METHOD_HEAT;
  CutOptions request = {.balance = balance,
                        .gamma = options->gamma,
                        .method = options->method == CHOICE_ABSENT ? usual : (Method)options->method,
                        .search = run_search_options(run),
                        .bound = (BoundEffort)options->bound,
                        .seed = (uint64_t)options->seed};
  TRY(cut_check_options(&request, options->directed));
  TRY(run_read_graph(run, weights, measure));

  request.time_limit = options->time_limit;
  request.search.checkpoint = resume_checkpoint(run);
  warn_of_flow_cap(graph, &request);
  history_begin(&history);
  TRY(cut_solve(graph, &request, &result));
  history_end(&history);
  run_begin_writing();
  run_end_phase(run, PHASE_SOLVE);
  run->seconds[PHASE_SOLVE] = result.solve_seconds;
  run->seconds[PHASE_BOUND] = result.bound_seconds;
  CutCount cut;
  TRY(graph_recount(graph, result.certificate.side, &cut));
  claim_describe(run, &result.certificate, cut, measure);
  report_number(&run->report, "failure_probability", certificate_failure_probability(&result.certificate));
  describe_search(run, &result);
  describe_method(run, request.method, &result);

  if (options->certificate)
    TRY(certificate_file_write(&CUT_FORMAT, certificate_subject_of_graph(graph), options->certificate,
                               &(StoredCut){result.certificate, measure, weights, options->directed}));
  TRY(output_sides(run, result.certificate.side));
  if (options->plot)
    TRY(picture_cut(run, &result.certificate, cut, &history));
  run_end_phase(run, PHASE_WRITE);
done:
  history_end(&history);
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
