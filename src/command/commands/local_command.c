/* `local`: searches near one vertex, and describes the sparse set or the mixing bound that results. */

#include "base/rounding.h"
#include "command/commands/performers.h"
#include "command/run/graph_input.h"
#include "command/run/outputs.h"
#include "cut/local/local.h"
#include "io/vertex_lookup.h"

/* Collective. */
static void describe_set(Run *run, const LocalSet *set)
{
  int64_t size = all_sum_count(run->comm, set->members);
  run_say(run, "set", "%lld vertices of volume %.12g, the start among them", (long long)size,
          set->count.measure[1]);
  report_text(&run->report, "outcome", "cut");
  report_count(&run->report, "size", size);
  report_number(&run->report, "volume", set->count.measure[1]);
  run_describe_cut(run, set->count, MEASURE_VOLUME);
}

static void describe_bound(Run *run, const LocalResult *result)
{
  double least = cut_conductance(result->set.count);
  double ratio = result->bound * run->loaded.graph.volume;
  if (isfinite(least))
    run_say(run, "set", "none found below conductance %g; the least seen is %.6g", run->options.phi, least);
  else
    run_say(run, "set", "none found below conductance %g", run->options.phi);
  run_say(run, "bound", "after %lld or more steps, no vertex has a probability above %.4g times its degree",
          (long long)result->steps, round_up(result->bound, 4));
  run_say(run, "", "that is %.4g times the stationary one; false with probability at most %g",
          round_up(ratio, 4), LOCAL_FAILURE_PROBABILITY);
  report_text(&run->report, "outcome", "certificate");
  report_text(&run->report, "bound_kind", "mixing");
  report_number(&run->report, "upper_bound", result->bound);
  report_number(&run->report, "mixing_ratio", ratio);
  report_number(&run->report, "failure_probability", LOCAL_FAILURE_PROBABILITY);
  report_number(&run->report, "least_conductance", least);
}

/* Collective. */
static void describe_walks(Run *run, const LocalResult *result)
{
  int64_t moves = all_sum_count(run->comm, result->work.moves);
  run_say(run, "walks", "%lld of up to %lld steps, in %lld moves; %lld sweeps%s", (long long)result->walks,
          (long long)result->steps, (long long)moves, (long long)result->sweeps,
          run_report_timed_out(run, result->timed_out) ? "; stopped at the time limit" : "");
  report_number(&run->report, "phi", run->options.phi);
  report_count(&run->report, "walks", result->walks);
  report_count(&run->report, "steps", result->steps);
  report_count(&run->report, "moves", moves);
  report_count(&run->report, "crossings", all_sum_count(run->comm, result->work.crossings));
  report_count(&run->report, "sweeps", result->sweeps);
  report_count(&run->report, "swept_arcs", all_sum_count(run->comm, result->swept_arcs));
}

/* Collective. Delivers labels that are 1 on the set. If no set was found, all are 0. */
static Status output_set(Run *run, const LocalResult *result)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  int32_t *label = POOL_ZERO(&pool, int32_t, run->loaded.graph.owned);
  TRY(pool_agree(&pool, run->comm));
  for (Local i = 0; result->found && i < result->set.members; i++)
    label[result->set.member[i]] = 1;
  TRY(output_labels(run, run->options.out, label));
done:
  pool_free(&pool);
  return status;
}

Status command_local(Run *run)
{
  Status status = BALCUT_OK;
  LocalResult result = {0};
  const Options *options = &run->options;
  const Graph *graph = &run->loaded.graph;
  LocalOptions request = {.phi = options->phi,
                          .walks = options->walks,
                          .steps = options->steps,
                          .may_end_early = options->steps == 0,
                          .seed = (uint64_t)options->seed};
  if (options->walks > WALKS_MAX_COUNT)
    TRY(FAIL(BALCUT_BAD_INPUT, "-walks takes at most 10^15, not %lld", (long long)options->walks));
  TRY(run_read_graph(run, (WeightRule)options->weights, MEASURE_VOLUME));
  status = vertex_lookup(&run->loaded, options->start, &request.start);
  if (status != BALCUT_OK)
    TRY(FAIL(status, "-start: %s", status_message()));
  TRY(graph_check_range(graph));
  DegreeRange degrees = local_degree_range(graph);
  run_end_phase(run, PHASE_READ);

  request.deadline = deadline_in(options->time_limit);
  TRY(local_cut(graph, degrees, &request, &result));
  run_end_phase(run, PHASE_SOLVE);
  run_begin_writing();
  report_count(&run->report, "start_index", request.start);
  if (result.found)
    describe_set(run, &result.set);
  else
    describe_bound(run, &result);
  describe_walks(run, &result);
  if (options->out || run->keeps_outputs)
    TRY(output_set(run, &result));
  run_end_phase(run, PHASE_WRITE);
done:
  pool_free(&result.set.pool);
  return status;
}
