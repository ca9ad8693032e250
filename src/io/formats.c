#include "io/formats.h"

#include "base/progress.h"

#include <math.h>
#include <stdio.h>

Status weight_accept(WeightRule rule, double *weight)
{
  if (!isfinite(*weight))
    return FAIL(BALCUT_BAD_INPUT, "the weight is %s; -weights pattern ignores weights",
                isnan(*weight) ? "NaN" : "infinite");
  if (*weight < 0 && rule == WEIGHTS_FILE)
    return FAIL(BALCUT_BAD_INPUT, "the weight %g is negative; use -weights abs or -weights pattern", *weight);
  *weight = fabs(*weight);
  return BALCUT_OK;
}

Status weight_parse(Span field, char separator, WeightRule rule, double *weight)
{
  if (span_to_real(field, separator, weight))
    return weight_accept(rule, weight);
  if (field.at == field.end)
    return FAIL(BALCUT_BAD_INPUT, "the weight is missing; -weights pattern ignores weights");
  if (span_to_real(field, ';', weight))
    return FAIL(BALCUT_BAD_INPUT,
                "the comma in the weight '%s' may mark decimals or thousands; write a point or none",
                span_show(field).text);
  return FAIL(BALCUT_BAD_INPUT, "the weight '%s' is not a plain number; -weights pattern ignores weights",
              span_show(field).text);
}

Status report_build(const char *path, Status built, const Graph *graph, const BuildCounts *counts,
                    bool lists_both_ways, Global base)
{
  enum { LINE_BYTES = 512 };
  if (built != BALCUT_OK)
    return built == BALCUT_BAD_INPUT ? FAIL(built, "%s: %s", path, status_message()) : built;
  /* A list with every edge in one direction, or every edge in both, has lost nothing. */
  int64_t two_way = graph->arcs / 2 + counts->zero_weights - counts->one_way;
  const struct {
    const char *verb;
    int64_t count;
    const char *noun;
    const char *rest;
  } parts[] = {
      {"dropped", counts->loops, "self-loop", ""},
      {"merged", counts->repeats, "repeated arc", ""},
      {"merged", counts->one_way > 0 && !lists_both_ways ? two_way : 0, "pair", " of opposite arcs"},
      {"kept the heavier direction of", counts->unequal, "edge", ""},
      {"dropped", counts->zero_weights, "edge", " of weight 0"},
  };
  char line[LINE_BYTES] = "";
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
    if (parts[i].count > 0)
      (void)snprintf(line + strlen(line), sizeof line - strlen(line), "%s%s %lld %s%s%s", *line ? ", " : "",
                     parts[i].verb, (long long)parts[i].count, parts[i].noun, parts[i].count > 1 ? "s" : "",
                     parts[i].rest);
  if (*line)
    progress_say(PROGRESS_NOTICE, "%s: %s", path, line);
  if (lists_both_ways && counts->one_way > 0)
    progress_say(PROGRESS_NOTICE, "%s: added the missing reverse of %lld arc%s, the first being %lld -> %lld",
                 path, (long long)counts->one_way, counts->one_way > 1 ? "s" : "",
                 (long long)counts->first_one_way[0] + base, (long long)counts->first_one_way[1] + base);
  return BALCUT_OK;
}
