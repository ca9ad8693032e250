#include "command/run/run.h"

#include "control/deadline.h"
#include "control/events.h"
#include "control/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void run_end_phase(Run *run, Phase phase)
{
  double now = MPI_Wtime();
  run->seconds[phase] += now - run->phase_started;
  run->phase_started = now;
}

void run_begin_writing(void)
{
  status_allow_stop(false);
  events_enter_stage(LOG_WRITE);
  progress_say(PROGRESS_STEP, "writing the results");
}

bool run_report_timed_out(Run *run, bool hurried)
{
  bool timed_out = deadline_was_reached(run->comm) || hurried;
  report_flag(&run->report, "timed_out", timed_out);
  return timed_out;
}

void run_say(Run *run, const char *topic, const char *format, ...)
{
  char line[SUMMARY_BYTES];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  size_t used = strlen(run->summary);
  if (snprintf(run->summary + used, sizeof run->summary - used, "%-12s %s\n", topic, line) < 0)
    run->summary[used] = '\0';
}

const char *measure_name(MeasureKind measure)
{
  return MEASURE_NAMES[measure];
}

void run_describe_graph(Run *run, const char *path)
{
  const Graph *graph = &run->loaded.graph;
  Global edges = graph_count_edges(graph);
  const char *kind = run->loaded.negative ? "signed " : graph_is_weighted(graph) ? "weighted " : "";
  run_say(run, "graph", "%.*s: %lld vertices, %lld %s%s", PATH_SHOWN, path, (long long)graph->vertices,
          (long long)edges, kind, graph->forward ? "arcs" : "edges");
  report_count(&run->report, "vertices", graph->vertices);
  report_count(&run->report, "edges", edges);
  if (graph->forward) {
    report_count(&run->report, "arcs", edges);
    report_flag(&run->report, "directed", true);
  }
}

ReadOptions run_read_options(const Run *run, WeightRule weights)
{
  return (ReadOptions){.format = run->options.format,
                       .dataset = run->options.dataset,
                       .encoding = run->options.encoding,
                       .weights = weights,
                       .directed = run->options.directed,
                       .signed_weights = run->options.signed_weights || run->command == COMMAND_MAXCUT ||
                                         run->command == COMMAND_UNCUT};
}

void run_describe_cut(Run *run, CutCount cut, MeasureKind measure)
{
  double conductance = cut_conductance(cut);
  run_say(run, "cut weight", "%.12g", cut.weight);
  if (isfinite(conductance))
    run_say(run, "conductance", "%.6g", conductance);
  else
    run_say(run, "conductance", "none: one side is empty or weighs nothing");
  run_say(run, "balance", "%.6g of the %s on the smaller side", cut_balance(cut), measure_name(measure));
  report_text(&run->report, "measure", measure_name(measure));
  report_number(&run->report, "cut_weight", cut.weight);
  report_number(&run->report, "conductance", conductance);
  report_number(&run->report, "balance", cut_balance(cut));
}

SearchOptions run_search_options(const Run *run)
{
  const Options *options = &run->options;
  return (SearchOptions){.preset = (Preset)options->preset,
                         .start = (Start)MAX(options->proposer, 0),
                         .refine = (Refine)MAX(options->refine, 0),
                         .single_level = options->single_level,
                         .gather_bytes = 1e6 * options->gather_limit};
}
