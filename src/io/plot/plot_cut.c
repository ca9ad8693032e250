/* The picture of a cut: the progress of the search, the sweep profile and the embedding, side by side. */

#include "base/rounding.h"
#include "io/plot/plot.h"
#include "io/plot/svg.h"

#include <float.h>
#include <stdio.h>

enum { LINE_BYTES = 256 };

/* The axes of the embedding leave out points that lie more than this many standard deviations from the mean
 * of their side. */
static const double OUTLYING = 3;
/* The axis leaves out early lower bounds below this fraction of the final one, which would squeeze the rest
 * of the curve flat. */
static const double EARLY_BOUND_SHARE = 0.1;

/* Draws the best cut, or the best bound, as a step curve over time. A search may record cuts that it does not
 * keep in the end, so no value is drawn as better than the final `result`. */
static void draw_series(Svg *svg, const History *history, HistoryKind kind, double result, const char *colour)
{
  const struct Series *series = &history->series[kind];
  double time[HISTORY_MARKS + 1];
  double value[HISTORY_MARKS + 1];
  for (int i = 0; i < series->count; i++) {
    time[i] = series->time[i];
    value[i] = kind == HISTORY_CUT ? MAX(series->value[i], result) : MIN(series->value[i], result);
  }
  time[series->count] = history->seconds;
  value[series->count] = result;
  svg_curve(svg, series->count + 1, time, value, colour, true);
  for (int i = 0; i <= series->count; i++)
    svg_dot(svg, time[i], value[i], i < series->count ? 2 : 4, colour, 1);
}

static void draw_history(Svg *svg, const Certificate *certificate, const History *history)
{
  bool bounded = certificate->kind != BOUND_NONE;
  Axis x = axis_create("seconds", false);
  Axis y = axis_create("conductance", true);
  axis_include(&x, 0);
  axis_include(&x, history->seconds);
  axis_include(&y, certificate->conductance);
  if (bounded)
    axis_include(&y, certificate->lower_bound);
  for (int i = 0; i < history->series[HISTORY_CUT].count; i++)
    axis_include(&y, history->series[HISTORY_CUT].value[i]);
  if (history->series[HISTORY_BOUND].count > 0)
    axis_include(&y,
                 MAX(history->series[HISTORY_BOUND].value[0], EARLY_BOUND_SHARE * certificate->lower_bound));
  axis_finish(&x);
  axis_finish(&y);
  svg_panel(svg, "Cut and bound", x, y);
  if (isfinite(certificate->conductance)) {
    draw_series(svg, history, HISTORY_CUT, certificate->conductance, SVG_ORANGE);
    svg_legend(svg, SVG_ORANGE, certificate->claim == CLAIM_OVERLAP ? "the set" : "best cut so far");
  }
  if (!bounded)
    return;
  draw_series(svg, history, HISTORY_BOUND, certificate->lower_bound, SVG_GREEN);
  svg_legend(svg, SVG_GREEN, "proved lower bound");
}

static void draw_profile(Svg *svg, const Certificate *certificate, double labelled,
                         const EmbeddingSample *sample)
{
  Axis x = {.label = "share of the measure swept", .low = 0, .high = 1};
  Axis y = axis_create("conductance", true);
  axis_include(&y, certificate->conductance);
  if (certificate->lower_bound > 0)
    axis_include(&y, certificate->lower_bound);
  for (int i = 0; i < sample->points; i++)
    axis_include(&y, sample->conductance[i]);
  axis_finish(&y);
  svg_panel(svg, "Sweep profile", x, y);
  svg_shade(svg, 0, certificate->balance);
  svg_shade(svg, 1 - certificate->balance, 1);
  svg_curve(svg, sample->points, sample->share, sample->conductance, SVG_BLUE, false);
  svg_legend(svg, SVG_BLUE, "sweep cuts%s", certificate->balance > 0 ? "; shaded are unbalanced" : "");
  if (isfinite(certificate->conductance)) {
    svg_dot(svg, labelled, certificate->conductance, 4, SVG_ORANGE, 1);
    svg_legend(svg, SVG_ORANGE, "the result");
  }
  if (certificate->lower_bound > 0) {
    svg_horizontal_line(svg, certificate->balance, 1 - certificate->balance, certificate->lower_bound,
                        SVG_GREEN);
    svg_legend(svg, SVG_GREEN, "proved lower bound");
  }
}

/* Widens the axis to hold the points of one side, except for outliers. */
static void include_side(const EmbeddingSample *sample, Side side, bool vertical, Axis *axis)
{
  double count = 0;
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < sample->points; i++) {
    double value = vertical ? sample->point[i].y : sample->point[i].x;
    double member = sample->point[i].side == side;
    count += member;
    sum += member * value;
    squares += member * value * value;
  }
  double mean = sum / MAX(count, 1);
  double reach = OUTLYING * sqrt(MAX(squares / MAX(count, 1) - mean * mean, 0)) + FLT_EPSILON * fabs(mean);
  for (int i = 0; i < sample->points; i++) {
    double value = vertical ? sample->point[i].y : sample->point[i].x;
    if (sample->point[i].side == side && fabs(value - mean) <= reach)
      axis_include(axis, value);
  }
}

static void draw_embedding(Svg *svg, const Graph *graph, double labelled, const EmbeddingSample *sample)
{
  enum { FEW = 100 };
  Axis x = axis_create("along the sweep", false);
  Axis y = axis_create("widest axis across it", false);
  for (Side side = 0; side < 2; side++) {
    include_side(sample, side, false, &x);
    include_side(sample, side, true, &y);
  }
  axis_finish(&x);
  axis_finish(&y);
  svg_panel(svg, "Heat-kernel embedding", x, y);
  for (int i = 0; i < sample->points; i++) {
    SamplePoint point = sample->point[i];
    svg_dot(svg, point.x, point.y, sample->points < FEW ? 4 : 2, point.side ? SVG_ORANGE : SVG_BLUE, 0.5);
  }
  if (labelled > 0)
    svg_legend(svg, SVG_ORANGE, "label 1");
  svg_legend(svg, SVG_BLUE, "label 0");
  svg_legend(svg, "none", "a sample of %d of %lld %s", sample->points, (long long)sample->embedded,
             sample->embedded < graph->vertices ? "clusters" : "vertices");
}

static void describe_bound(const Certificate *certificate, char *text, size_t bytes)
{
  char which[LINE_BYTES / 4] = "";
  if (certificate->balance > 0)
    (void)snprintf(which, sizeof which, " of balance at least %g", certificate->balance);
  if (certificate->lower_bound > 0)
    (void)snprintf(text, bytes, "no cut%s is below %.4g (%s bound)", which,
                   round_down(certificate->lower_bound, 4), BOUND_NAMES[certificate->kind]);
  else
    (void)snprintf(text, bytes, certificate->conductance == 0 ? "no cut is sparser" : "no lower bound");
}

static void describe_result(const Certificate *certificate, Outcome outcome, double labelled, char *text,
                            size_t bytes)
{
  char decision[LINE_BYTES / 4] = "";
  char bound[LINE_BYTES / 2];
  describe_bound(certificate, bound, sizeof bound);
  if (certificate->gamma > 0)
    (void)snprintf(decision, sizeof decision, "Outcome at γ = %g: %s%s. ", certificate->gamma,
                   outcome == OUTCOME_UNDECIDED ? "" : "a ", OUTCOME_NAMES[outcome]);
  if (certificate->claim == CLAIM_OVERLAP)
    (void)snprintf(text, bytes, "%sIts set holds %.3g of the measure; %s", decision, labelled, bound);
  else
    (void)snprintf(text, bytes, "%sConductance %.4g at balance %.3g; %s", decision, certificate->conductance,
                   certificate->cut_balance, bound);
}

Status plot_cut(Plot plot, const Certificate *certificate, Outcome outcome, double labelled,
                const History *history, const EmbeddingSample *sample)
{
  Svg svg = {0};
  if (plot.graph->rank == 0) {
    char subtitle[2 * LINE_BYTES];
    describe_result(certificate, outcome, labelled, subtitle, sizeof subtitle);
    svg_begin(&svg, 3, plot.title, subtitle);
    draw_history(&svg, certificate, history);
    draw_profile(&svg, certificate, labelled, sample);
    draw_embedding(&svg, plot.graph, labelled, sample);
  }
  return svg_write(plot.graph->comm, plot.path, &svg);
}
