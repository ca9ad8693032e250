#include "io/formats.h"

#include "base/progress.h"
#include "graph/spread.h"

#include <math.h>
#include <stdio.h>

Status weight_accept(const ReadOptions *options, double *weight)
{
  if (!isfinite(*weight))
    return FAIL(BALCUT_BAD_INPUT, "the weight is %s; -weights pattern ignores weights",
                isnan(*weight) ? "NaN" : "infinite");
  if (options->weights != WEIGHTS_FILE)
    *weight = fabs(*weight);
  if (*weight < 0 && !options->signed_weights)
    return FAIL(BALCUT_BAD_INPUT, "the weight %g is negative; use -weights abs or -weights pattern", *weight);
  return BALCUT_OK;
}

Status weight_parse(Span field, char separator, const ReadOptions *options, double *weight)
{
  if (span_to_real(field, separator, weight))
    return weight_accept(options, weight);
  if (field.at == field.end)
    return FAIL(BALCUT_BAD_INPUT, "the weight is missing; -weights pattern ignores weights");
  if (span_to_real(field, ';', weight))
    return FAIL(BALCUT_BAD_INPUT,
                "the comma in the weight '%s' may mark decimals or thousands; write a point or none",
                span_show(field).text);
  return FAIL(BALCUT_BAD_INPUT, "the weight '%s' is not a plain number; -weights pattern ignores weights",
              span_show(field).text);
}

Status weight_accept_complex(const ReadOptions *options, double real, double imaginary, double *weight)
{
  if (options->weights == WEIGHTS_FILE)
    return FAIL(BALCUT_BAD_INPUT, "the matrix has complex weights; use -weights abs or -weights pattern");
  *weight = hypot(real, imaginary);
  return weight_accept(options, weight);
}

Status vertex_parse(Span field, const char *what, Global base, Global vertices, Global *vertex)
{
  if (!span_to_integer(field, vertex) || *vertex < base || *vertex - base >= vertices)
    return FAIL(BALCUT_BAD_INPUT, "the %s '%s' is not a vertex from %lld to %lld", what,
                span_show(field).text, (long long)base, (long long)(vertices - 1 + base));
  *vertex -= base;
  return BALCUT_OK;
}

Status vertex_weight_parse(Span field, const char *what, double *weight)
{
  if (!span_to_real(field, BLANKS, weight) || !isfinite(*weight) || *weight < 0)
    return FAIL(BALCUT_BAD_INPUT, "the vertex %s '%s' is not a finite number of at least 0", what,
                span_show(field).text);
  return BALCUT_OK;
}

void vertex_weights_add(VertexWeights *weights, Global vertex, double weight)
{
  buffer_append(&weights->vertex, &vertex, sizeof vertex);
  buffer_append(&weights->weight, &weight, sizeof weight);
}

void vertex_weights_free(VertexWeights *weights)
{
  buffer_free(&weights->vertex);
  buffer_free(&weights->weight);
}

Status vertex_weights_attach(const VertexWeights *weights, LoadedGraph *loaded)
{
  Status status = BALCUT_OK;
  const Graph *graph = &loaded->graph;
  loaded->vertex_weight = POOL_NEW(&loaded->pool, double, graph->owned);
  TRY(pool_agree(&loaded->pool, graph->comm));
  TRY(pool_agree(&weights->vertex.pool, graph->comm));
  TRY(pool_agree(&weights->weight.pool, graph->comm));
  for (Local v = 0; v < graph->owned; v++)
    loaded->vertex_weight[v] = 1;
  TRY(spread_scattered(graph->comm, graph->range, weights->vertex.size / (int64_t)sizeof(Global),
                       (const Global *)weights->vertex.bytes, MPI_DOUBLE, weights->weight.bytes,
                       loaded->vertex_weight));
done:
  return status;
}

static Status report_build(const Assembly *assembly, Status built, const Graph *graph)
{
  enum { LINE_BYTES = 512 };
  const char *path = assembly->input->path;
  const BuildCounts *counts = &assembly->counts;
  bool lists_both_ways = assembly->listing == LISTS_BOTH_WAYS;
  Global base = assembly->base;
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
      {"dropped", counts->zero_weights, graph->forward && assembly->listing != LISTS_EDGES ? "arc" : "edge",
       " of weight 0"},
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

static BuildRules rules_of(const Assembly *assembly, LoadedGraph *loaded)
{
  Direction directed = assembly->listing == LISTS_EDGES ? DIRECTION_BOTH
                       : assembly->transposed           ? DIRECTION_REVERSED
                                                        : DIRECTION_KEPT;
  return (BuildRules){.direction = assembly->options->directed ? directed : DIRECTION_NONE,
                      .sign_pool = assembly->options->signed_weights ? &loaded->pool : NULL};
}

Status assemble_arcs(Assembly *assembly, Global vertices, ArcList *arcs, LoadedGraph *loaded)
{
  BuildRules rules = rules_of(assembly, loaded);
  Status built =
      graph_build_under(assembly->input->comm, vertices, arcs, &rules, &loaded->graph, &assembly->counts);
  loaded->negative = rules.negative;
  loaded->base = assembly->base;
  return report_build(assembly, built, &loaded->graph);
}

Status assemble_rows(Assembly *assembly, GraphRows *rows, LoadedGraph *loaded)
{
  BuildRules rules = rules_of(assembly, loaded);
  Status built =
      graph_build_from_rows(assembly->input->comm, rows, &rules, &loaded->graph, &assembly->counts);
  loaded->negative = rules.negative;
  loaded->base = assembly->base;
  return report_build(assembly, built, &loaded->graph);
}
