/* METIS and Chaco: a header `n m [fmt [ncon]]`, then a line for each vertex with its neighbours, counted
 * from 1. The digits of fmt say whether a line starts with a size, then ncon weights, and whether each
 * neighbour is followed by the edge's weight. */
#include "io/formats.h"

#include "base/exchange.h"
#include "base/progress.h"
#include "graph/spread.h"
#include "io/text_writer.h"

#include <math.h>

enum { MOST_CONSTRAINTS = 1 << 10 };

typedef struct {
  int64_t line;
  Global vertices;
  int64_t edges;
  bool has_sizes;
  int64_t vertex_weights; /* on each line */
  bool has_edge_weights;
} Header;

typedef struct {
  Header header;
  const ReadOptions *options;
  int64_t rows; /* so far, over all ranks */
  ArcList arcs;
  Buffer weighed; /* vertices, in step with their weights */
  Buffer vertex_weight;
} Reader;

/* Leaves `lines` after the header. */
static Status parse_header(const Input *input, Lines *lines, Header *header)
{
  Span line;
  Span field[MOST_FIELDS];
  int64_t number[4] = {0, 0, 0, 0};
  if (!lines_next_content(lines, &line))
    return FAIL(BALCUT_BAD_INPUT, "%s has no METIS header: it is empty or holds only comments", input->path);
  int count = line_split(line, BLANKS, field);
  bool valid = count >= 2 && count <= 4;
  for (int i = 0; valid && i < count; i++)
    valid = span_to_integer(field[i], &number[i]) && number[i] >= 0;
  if (!valid)
    return FAIL_AT(
        input, lines->number,
        "'%s' is not a METIS header 'vertices edges [fmt [ncon]]'; for an edge list use -format edgelist",
        span_show(line).text);
  int64_t code = number[2];
  if (code / 100 > 1 || code / 10 % 10 > 1 || code % 10 > 1)
    return FAIL_AT(input, lines->number, "the METIS fmt code %lld is not three digits of 0 or 1",
                   (long long)code);
  bool has_vertex_weights = code / 10 % 10;
  if (number[3] > (has_vertex_weights ? MOST_CONSTRAINTS : 1))
    return FAIL_AT(input, lines->number, "%lld weights a vertex do not fit the fmt code %03lld",
                   (long long)number[3], (long long)code);
  *header = (Header){.line = lines->number,
                     .vertices = number[0],
                     .edges = number[1],
                     .has_sizes = code / 100,
                     .vertex_weights = has_vertex_weights ? MAX(1, number[3]) : 0,
                     .has_edge_weights = code % 10};
  return BALCUT_OK;
}

/* A short file must have no loop and agree with both counts of its header. The start of a long one must have
 * valid rows that differ in length or are longer than an edge list's. */
bool metis_recognize(const Input *input)
{
  enum { WIDEST_EDGE_LIST = 4 };
  Lines lines = input->head;
  Header header = {0};
  if (parse_header(input, &lines, &header) != BALCUT_OK || header.edges == 0)
    return false;
  int64_t leading = header.has_sizes + header.vertex_weights;
  int64_t rows = 0;
  int64_t entries = 0;
  int64_t shortest = INT64_MAX;
  int64_t longest = 0;
  Span line;
  while (lines_next(&lines, &line) && (input->head_is_whole || lines.at < lines.end)) {
    if (line_is_comment(line))
      continue;
    int64_t words = 0;
    for (Span word; line_next_word(&line, &word); words++) {
      Global neighbor = 0;
      if (words < leading || (header.has_edge_weights && (words - leading) % 2))
        continue;
      if (!span_to_integer(word, &neighbor) || neighbor < 1 || neighbor > header.vertices ||
          (neighbor == rows + 1 && input->head_is_whole))
        return false;
      entries++;
    }
    if (++rows > header.vertices && words > 0)
      return false;
    shortest = words > 0 ? MIN(shortest, words) : shortest;
    longest = MAX(longest, words);
  }
  if (input->head_is_whole)
    return rows >= header.vertices && entries % 2 == 0 && entries / 2 == header.edges;
  return longest > WIDEST_EDGE_LIST || (longest > 2 && shortest < longest);
}

static Status parse_vertex_fields(Reader *reader, Global vertex, Span *line)
{
  const Header *header = &reader->header;
  for (int64_t i = header->has_sizes ? -1 : 0; i < header->vertex_weights; i++) {
    const char *what = i < 0 ? "size" : "weight";
    Span word;
    double value = 0;
    if (!line_next_word(line, &word))
      return FAIL(BALCUT_BAD_INPUT, "vertex %lld lacks a %s, which the header's fmt code promises",
                  (long long)vertex + 1, what);
    if (!span_to_real(word, BLANKS, &value) || !isfinite(value) || value < 0)
      return FAIL(BALCUT_BAD_INPUT, "the vertex %s '%s' is not a finite number of at least 0", what,
                  span_show(word).text);
    if (i == 0) {
      buffer_append(&reader->weighed, &vertex, sizeof vertex);
      buffer_append(&reader->vertex_weight, &value, sizeof value);
    }
  }
  return BALCUT_OK;
}

static Status parse_row(Reader *reader, Global vertex, Span line)
{
  Status status = BALCUT_OK;
  const Header *header = &reader->header;
  Span word;
  if (vertex >= header->vertices && line_next_word(&line, &word))
    return FAIL(BALCUT_BAD_INPUT,
                "more rows than the header's %lld vertices; for an edge list use -format edgelist",
                (long long)header->vertices);
  if (vertex < header->vertices)
    TRY(parse_vertex_fields(reader, vertex, &line));
  while (line_next_word(&line, &word) && *word.at != '%' && *word.at != '#') {
    Global neighbor = 0;
    double weight = 1;
    if (!span_to_integer(word, &neighbor) || neighbor < 1 || neighbor > header->vertices)
      return FAIL(BALCUT_BAD_INPUT, "the neighbour '%s' is not a vertex from 1 to %lld", span_show(word).text,
                  (long long)header->vertices);
    if (header->has_edge_weights && !line_next_word(&line, &word))
      return FAIL(BALCUT_BAD_INPUT, "the neighbour %lld lacks its edge weight", (long long)neighbor);
    if (reader->arcs.weighted)
      TRY(weight_parse(word, BLANKS, reader->options, &weight));
    arc_list_add(&reader->arcs, vertex, neighbor - 1, weight);
  }
done:
  return status;
}

static Status parse_chunk(const Input *input, Lines chunk, void *context)
{
  Reader *reader = context;
  Span line;
  int64_t rows = 0;
  for (Lines ahead = chunk; lines_next(&ahead, &line);)
    rows += !line_is_comment(line);
  Global vertex = input_number(input, rows, &reader->rows);
  while (lines_next(&chunk, &line)) {
    Status status = line_is_comment(line) ? BALCUT_OK : parse_row(reader, vertex++, line);
    if (status != BALCUT_OK)
      return input_locate(input, chunk.number, status);
  }
  return pool_check(&reader->arcs.pool);
}

/* Collective. */
static Status attach_vertex_weights(const Reader *reader, LoadedGraph *loaded)
{
  Status status = BALCUT_OK;
  const Graph *graph = &loaded->graph;
  loaded->vertex_weight = POOL_NEW(&loaded->pool, double, graph->owned);
  TRY(pool_agree(&loaded->pool, graph->comm));
  TRY(pool_agree(&reader->weighed.pool, graph->comm));
  TRY(pool_agree(&reader->vertex_weight.pool, graph->comm));
  TRY(spread_scattered(graph->comm, graph->range, reader->weighed.size / (int64_t)sizeof(Global),
                       (const Global *)reader->weighed.bytes, MPI_DOUBLE, reader->vertex_weight.bytes,
                       loaded->vertex_weight));
done:
  return status;
}

/* Nothing is allocated by the header's counts until the file has shown that many rows. */
Status metis_read(Input *input, const ReadOptions *options, LoadedGraph *loaded)
{
  Status status = BALCUT_OK;
  Reader reader = {.options = options};
  const Header *header = &reader.header;
  Lines head = input->head;
  TRY(parse_header(input, &head, &reader.header));
  if (input->plain_size >= 0 && header->vertices > input->plain_size)
    TRY(FAIL_AT(input, header->line,
                "the header claims %lld vertices, which a file of %lld bytes cannot hold: it is wrong, or "
                "the file is truncated",
                (long long)header->vertices, (long long)input->plain_size));
  reader.arcs.weighted = header->has_edge_weights && options->weights != WEIGHTS_PATTERN;
  TRY(input_scan(input, header->line, parse_chunk, &reader));
  if (reader.rows < header->vertices)
    TRY(FAIL_AT(input, header->line,
                "the header claims %lld vertices, but the file ends after %lld rows: it is truncated",
                (long long)header->vertices, (long long)reader.rows));
  int64_t entries = all_sum_count(input->comm, reader.arcs.count);
  Assembly assembly = {input, options, LISTS_BOTH_WAYS, .base = 1};
  TRY(assemble_arcs(&assembly, header->vertices, &reader.arcs, loaded));
  BuildCounts counts = assembly.counts;
  bool last_row_is_short = counts.one_way > 0 && counts.first_one_way[1] == header->vertices - 1;
  if (input->ends_mid_line && entries / 2 < header->edges && last_row_is_short && entries != header->edges)
    TRY(FAIL_AT(input, header->line,
                "the header claims %lld edges, but the file ends inside the last row: it is truncated",
                (long long)header->edges));
  if (loaded->graph.arcs / 2 + counts.zero_weights != header->edges &&
      !(options->directed && entries == header->edges))
    progress_say(PROGRESS_NOTICE, "%s: the header claims %lld edges, but the rows hold %lld", input->path,
                 (long long)header->edges, (long long)loaded->graph.arcs / 2 + counts.zero_weights);
  if (header->vertex_weights > 1)
    progress_say(PROGRESS_NOTICE,
                 "%s: of the %lld weights of each vertex only the first is kept and can be balanced",
                 input->path, (long long)header->vertex_weights);
  if (header->vertex_weights > 0)
    TRY(attach_vertex_weights(&reader, loaded));
done:
  pool_free(&reader.arcs.pool);
  buffer_free(&reader.weighed);
  buffer_free(&reader.vertex_weight);
  return status;
}

static bool fit_gpmetis(const double *weight, int64_t count)
{
  for (int64_t i = 0; weight && i < count; i++)
    if (weight[i] != floor(weight[i]) || weight[i] > INT32_MAX)
      return false;
  return true;
}

static void put_row(TextWriter *writer, const LoadedGraph *loaded, Local v, bool weighted)
{
  bool started = loaded->vertex_weight != NULL;
  const Graph *graph = &loaded->graph;
  if (loaded->vertex_weight)
    text_put_real(writer, loaded->vertex_weight[v]);
  for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++) {
    if (graph_forward(graph, a) == 0)
      continue;
    if (started)
      text_put_char(writer, ' ');
    started = true;
    text_put_integer(writer, graph_global(graph, graph->neighbor[a]) + 1);
    if (weighted) {
      text_put_char(writer, ' ');
      text_put_real(writer, loaded_weight(loaded, a));
    }
  }
  text_put_char(writer, '\n');
}

Status metis_write(const LoadedGraph *loaded, const char *path)
{
  Status status = BALCUT_OK;
  const Graph *graph = &loaded->graph;
  TextWriter writer;
  bool weighted = loaded_is_weighted(loaded);
  Global edges = graph->forward ? graph_count_forward(graph) : graph->arcs / 2;
  TRY(text_writer_begin(graph->comm, path, &writer));
  if (graph->rank == 0) {
    static const char *const CODES[2][2] = {{"\n", " 001\n"}, {" 010\n", " 011\n"}};
    text_put_integer(&writer, graph->vertices);
    text_put_char(&writer, ' ');
    text_put_integer(&writer, edges);
    text_put_string(&writer, CODES[loaded->vertex_weight != NULL][weighted]);
  }
  for (Local v = 0; v < graph->owned; v++)
    put_row(&writer, loaded, v, weighted);
  TRY(text_writer_end(&writer));
  if (loaded->id || loaded->names)
    progress_say(PROGRESS_NOTICE,
                 "%s: METIS holds no vertex %s; the vertices are numbered from 1 in their order", path,
                 loaded->names ? "names" : "ids");
  bool fit = fit_gpmetis(graph->weight, graph->offset[graph->owned]) &&
             fit_gpmetis(loaded->vertex_weight, graph->owned);
  if (graph->forward)
    progress_say(PROGRESS_NOTICE, "%s: the rows list arcs in one direction, so gpmetis cannot read it", path);
  else if (all_any(graph->comm, !fit) || loaded->negative)
    progress_say(PROGRESS_NOTICE,
                 "%s: not all weights are positive 32-bit integers, so gpmetis cannot read it", path);
done:
  return status;
}
