/* Edge lists: a line for each edge, with its two ends as integer ids or names, and perhaps a weight. */
#include "io/formats.h"

#include "base/exchange.h"
#include "base/progress.h"
#include "io/edge_layout.h"
#include "io/renumber.h"
#include "io/text_writer.h"

typedef struct {
  EdgeLayout layout;
  const ReadOptions *options;
  ArcList arcs;
  NameSet names;
  bool saw_weight;
} Reader;

/* The value of the key `weight` in a Python dictionary. */
static bool find_weight_attribute(Span attributes, Span *value)
{
  static const char KEY[] = "weight";
  const int64_t length = sizeof KEY - 1;
  for (const char *at = attributes.at + 1; attributes.end - at > length; at++) {
    if ((at[-1] != '\'' && at[-1] != '"') || memcmp(at, KEY, (size_t)length) != 0)
      continue;
    const char *colon = at + length;
    while (colon < attributes.end && (*colon == at[-1] || is_blank(*colon)))
      colon++;
    if (at[length] != at[-1] || colon == attributes.end || *colon != ':')
      continue;
    value->at = value->end = skip_blanks(colon + 1, attributes.end);
    /* NumPy prints np.float64(2.5). */
    for (; value->end < attributes.end && !strchr(",}) ", *value->end); value->end++)
      if (*value->end == '(')
        value->at = value->end + 1;
    return true;
  }
  return false;
}

static Status parse_weight(Reader *reader, Span field, double *weight)
{
  const EdgeLayout *layout = &reader->layout;
  if (layout->weight == WEIGHT_NONE) {
    if (span_to_real(field, ';', weight))
      return FAIL(BALCUT_BAD_INPUT,
                  "this edge has a weight, but the first edges have none; -weights pattern ignores weights");
    return BALCUT_OK;
  }
  if (layout->weight == WEIGHT_ATTRIBUTES) {
    if (span_length(field) < 2 || *field.at != '{' || field.end[-1] != '}')
      return FAIL(BALCUT_BAD_INPUT, "expected attributes in braces, not '%s'", span_show(field).text);
    if (!find_weight_attribute(field, &field))
      return BALCUT_OK;
  }
  reader->saw_weight = true;
  return weight_parse(field, layout->separator, reader->options, weight);
}

/* Blanks leave no trace of an empty field, so under them all lines must be equally wide. */
static Status check_width(const EdgeLayout *layout, Span line, int count)
{
  if (count == UNCLOSED_QUOTE)
    return FAIL(BALCUT_BAD_INPUT, "a quote is not closed at the end of its field, on the same line");
  if (count <= MAX(layout->end_column[0], layout->end_column[1]))
    return FAIL(BALCUT_BAD_INPUT, "expected a source and a target in '%s'", span_show(line).text);
  if (layout->separator == BLANKS ? count != layout->columns : layout->has_header && count > layout->columns)
    return FAIL(BALCUT_BAD_INPUT, "%d columns, where the %s has %d%s", count,
                layout->has_header ? "header" : "first edge", layout->columns,
                layout->has_header ? "" : "; for a METIS file use -format metis");
  return BALCUT_OK;
}

static Status parse_edge(Reader *reader, Span line)
{
  Status status = BALCUT_OK;
  const EdgeLayout *layout = &reader->layout;
  Span field[MOST_FIELDS];
  Global end[2] = {0, 0};
  double weight = 1;
  int count = line_split(line, layout->separator, field);
  TRY(check_width(layout, line, count));
  for (int i = 0; i < 2; i++) {
    Span id = field[layout->end_column[i]];
    if (layout->has_names)
      TRY(name_set_add(&reader->names, id, &end[i]));
    else if (!span_to_integer(id, &end[i]))
      return FAIL(BALCUT_BAD_INPUT,
                  "the id '%s' is not a 64-bit integer; -format names reads all ids as names",
                  span_show(id).text);
  }
  int column = layout->weight_column;
  if (reader->options->weights != WEIGHTS_PATTERN && column >= 0 &&
      (column < count || layout->weight != WEIGHT_NONE))
    TRY(parse_weight(reader, column < count ? field[column] : (Span){line.at, line.at}, &weight));
  arc_list_add(&reader->arcs, end[0], end[1], weight);
done:
  return status;
}

/* In a table of names, `#topic,user` is an edge. */
static bool is_comment(const EdgeLayout *layout, Span line)
{
  if (!line_is_comment(line))
    return false;
  return !layout->has_names || layout->separator == BLANKS || span_length(line) < 2 || is_blank(line.at[1]) ||
         !memchr(line.at, layout->separator, (size_t)span_length(line));
}

static Status parse_chunk(const Input *input, Lines chunk, void *context)
{
  Reader *reader = context;
  Span line;
  while (lines_next(&chunk, &line)) {
    Status status =
        line_is_blank(line) || is_comment(&reader->layout, line) ? BALCUT_OK : parse_edge(reader, line);
    if (status != BALCUT_OK)
      return input_locate(input, chunk.number, status);
  }
  return pool_check(&reader->arcs.pool);
}

/* Collective. Refuses a file whose first line reads as well as the counts `n m` of the rest. */
static Status refuse_counts_line(const Input *input, const Reader *reader)
{
  const ArcList *arcs = &reader->arcs;
  Lines lines = input->head;
  Span line;
  Span field[MOST_FIELDS];
  Global vertices = 0;
  int64_t edges = 0;
  if (reader->layout.has_names || reader->layout.has_header || !lines_next_content(&lines, &line) ||
      line_split(line, reader->layout.separator, field) != 2 || !span_to_integer(field[0], &vertices) ||
      !span_to_integer(field[1], &edges) || edges < 2 || edges != all_sum_count(input->comm, arcs->count) - 1)
    return BALCUT_OK;
  int64_t beyond = 0;
  for (int64_t i = 0; i < arcs->count; i++)
    beyond += MAX(arcs->tail[i], arcs->head[i]) > vertices;
  if (all_sum_count(input->comm, beyond) > (edges > vertices))
    return BALCUT_OK;
  return FAIL_AT(input, lines.number,
                 "'%s' may be the counts of vertices and edges; put # before it if so, or use -format "
                 "edgelist if it is an edge",
                 span_show(line).text);
}

/* Collective. One name saved in two encodings would be two vertices. */
static void say_foreign_names(const Input *input, const Keys *names)
{
  int64_t foreign = 0;
  for (int64_t i = 0; i < names->count; i++)
    foreign += !text_is_utf8(keys_at(names, i));
  foreign = all_sum_count(input->comm, foreign);
  if (foreign > 0)
    progress_say(PROGRESS_NOTICE, "%s: names that are not UTF-8 (%lld) are compared and kept byte for byte",
                 input->path, (long long)foreign);
}

static Status read_edges(Input *input, const ReadOptions *options, bool force_names, LoadedGraph *loaded)
{
  Status status = BALCUT_OK;
  MPI_Comm comm = input->comm;
  Reader reader = {.options = options};
  Keys in_order = {0};
  TRY(edge_layout_find(input, force_names, &reader.layout));
  reader.arcs.weighted = reader.layout.weight != WEIGHT_NONE && options->weights != WEIGHTS_PATTERN;
  TRY(input_scan(input, reader.layout.skipped, parse_chunk, &reader));
  if (!options->format)
    TRY(refuse_counts_line(input, &reader));
  if (!all_any(comm, reader.saw_weight)) {
    pool_release(&reader.arcs.pool, reader.arcs.weight);
    reader.arcs.weight = NULL;
    reader.arcs.weighted = false;
  }
  Global vertices = 0;
  TRY(renumber_arcs(comm, &reader.arcs, reader.layout.has_names ? &reader.names : NULL, &vertices,
                    &in_order));
  name_set_free(&reader.names);
  TRY(assemble_arcs(&(Assembly){input, options, .listing = LISTS_ARCS}, vertices, &reader.arcs, loaded));
  if (reader.layout.has_names)
    say_foreign_names(input, &in_order);
  TRY(keys_attach(&in_order, reader.layout.has_names, loaded));
done:
  pool_free(&reader.arcs.pool);
  name_set_free(&reader.names);
  keys_free(&in_order);
  return status;
}

Status edge_list_read(Input *input, const ReadOptions *options, LoadedGraph *loaded)
{
  return read_edges(input, options, false, loaded);
}

Status name_list_read(Input *input, const ReadOptions *options, LoadedGraph *loaded)
{
  return read_edges(input, options, true, loaded);
}

/* Collective. The keys of the ghosts, which ask their owners in ascending order. */
static Status fetch_ghost_keys(const LoadedGraph *loaded, Keys *ghosts)
{
  Status status = BALCUT_OK;
  const Graph *graph = &loaded->graph;
  Pool pool = {0};
  Keys answers = {0};
  int64_t *start = POOL_ZERO(&pool, int64_t, graph->ranks + 1);
  TRY(pool_agree(&pool, graph->comm));
  for (Local i = 0; i < graph->ghosts; i++)
    start[range_owner(graph->range, graph->ranks, graph->ghost[i]) + 1]++;
  for (int r = 0; r < graph->ranks; r++)
    start[r + 1] += start[r];
  Received asked;
  TRY(exchange_items(graph->comm, graph->ghost, start, sizeof(Global), &pool, &asked));
  for (int r = 0; r < graph->ranks; r++) {
    for (int64_t i = asked.start[r]; i < asked.start[r + 1]; i++) {
      Global v = ((const Global *)asked.items)[i] - graph->first;
      if (loaded->names)
        keys_add(&answers, loaded->names + loaded->name_start[v]);
      else
        keys_add_id(&answers, loaded->id[v]);
    }
    start[r + 1] = answers.text.size;
  }
  TRY(status_agree(graph->comm, keys_check(&answers)));
  Received text;
  TRY(exchange_items(graph->comm, answers.text.bytes, start, 1, &pool, &text));
  const char *key = text.items;
  for (Local i = 0; i < graph->ghosts; i++, key += strlen(key) + 1)
    keys_add(ghosts, key);
  TRY(status_agree(graph->comm, keys_check(ghosts)));
done:
  keys_free(&answers);
  pool_free(&pool);
  return status;
}

static void put_edge(TextWriter *writer, const LoadedGraph *loaded, const Keys *ghosts, char separator,
                     Local tail, Local head, const double *weight)
{
  const Graph *graph = &loaded->graph;
  text_put_vertex(writer, loaded, tail);
  text_put_char(writer, separator);
  if (head < graph->owned)
    text_put_vertex(writer, loaded, head);
  else if (loaded->names)
    text_put_name(writer, keys_at(ghosts, head - graph->owned));
  else
    text_put_integer(writer, loaded->id ? key_to_id(keys_at(ghosts, head - graph->owned))
                                        : graph_global(graph, head));
  if (weight) {
    text_put_char(writer, separator);
    text_put_real(writer, *weight);
  }
  text_put_char(writer, '\n');
}

/* Each edge, or each arc of a digraph, once. Names always get a header, without which their first line could
 * be one. */
static Status write_edges(const LoadedGraph *loaded, const char *path, char separator)
{
  Status status = BALCUT_OK;
  const Graph *graph = &loaded->graph;
  Keys ghosts = {0};
  TextWriter writer;
  bool weighted = loaded_is_weighted(loaded);
  if (loaded->names || loaded->id)
    TRY(fetch_ghost_keys(loaded, &ghosts));
  TRY(text_writer_begin(graph->comm, path, &writer));
  if (graph->rank == 0 && (separator != BLANKS || loaded->names))
    for (const char *at = weighted ? "source target weight\n" : "source target\n"; *at; at++)
      text_put_char(&writer, *at == ' ' ? separator : *at);
  int64_t isolated = 0;
  for (Local v = 0; v < graph->owned; v++) {
    if (graph->offset[v] == graph->offset[v + 1]) {
      put_edge(&writer, loaded, &ghosts, separator, v, v, weighted ? &(double){0} : NULL);
      isolated++;
    }
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++) {
      double weight = loaded_weight(loaded, a);
      if (graph->forward ? weight != 0 : graph_global(graph, graph->neighbor[a]) > graph->first + v)
        put_edge(&writer, loaded, &ghosts, separator, v, graph->neighbor[a], weighted ? &weight : NULL);
    }
  }
  TRY(text_writer_end(&writer));
  isolated = all_sum_count(graph->comm, isolated);
  if (isolated > 0)
    progress_say(PROGRESS_NOTICE,
                 "%s: isolated vertices (%lld) are written as self-loops, so that they stay vertices", path,
                 (long long)isolated);
  if (loaded->vertex_weight)
    progress_say(PROGRESS_NOTICE, "%s: an edge list holds no vertex weights; they are left out", path);
done:
  keys_free(&ghosts);
  return status;
}

Status edge_list_write(const LoadedGraph *loaded, const char *path)
{
  return write_edges(loaded, path, BLANKS);
}

Status csv_write(const LoadedGraph *loaded, const char *path)
{
  return write_edges(loaded, path, ',');
}

Status tsv_write(const LoadedGraph *loaded, const char *path)
{
  return write_edges(loaded, path, '\t');
}
