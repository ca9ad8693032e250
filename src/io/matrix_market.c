/* Matrix Market's coordinate format: a banner, a line `rows columns entries`, then `row column [value]`. */
#include "io/formats.h"

#include "base/exchange.h"

#include <math.h>

/* A size line that claims more vertices than this beyond what its entries can touch is taken for damage. */
enum { MOST_ISOLATED = 1 << 24 };

typedef struct {
  Global vertices;
  int64_t entries;
  int values; /* after the two indices: 2 for a complex number */
  const ReadOptions *options;
  bool is_general;
  ArcList arcs;
} Reader;

/* Finds the banner, and gives the words after its first. */
static bool find_banner(const Input *input, Lines *lines, Span *banner)
{
  *lines = input->head;
  while (lines_next(lines, banner) && (line_is_blank(*banner) || line_is_comment(*banner))) {
    Span word;
    while (banner->at < banner->end && (*banner->at == '%' || is_blank(*banner->at)))
      banner->at++;
    if (line_next_word(banner, &word) && span_is_one_of(word, "matrixmarket"))
      return true;
  }
  return false;
}

bool matrix_market_recognize(const Input *input)
{
  Lines lines;
  Span banner;
  return find_banner(input, &lines, &banner);
}

static Status parse_header(const Input *input, Lines *lines, Reader *reader)
{
  Span line;
  Span field[MOST_FIELDS];
  if (!find_banner(input, lines, &line))
    return FAIL_AT(input, 1, "the Matrix Market banner is missing; for an edge list use -format edgelist");
  if (line_split(line, BLANKS, field) != 4 || !span_is_one_of(field[0], "matrix") ||
      !span_is_one_of(field[1], "coordinate") ||
      !span_is_one_of(field[2], "pattern integer real double complex") ||
      !span_is_one_of(field[3], "general symmetric skewsymmetric hermitian"))
    return FAIL_AT(input, lines->number,
                   "Matrix Market%s is not supported, only 'matrix coordinate FIELD SYMMETRY'",
                   span_show(line).text);
  reader->values = !span_is_one_of(field[2], "pattern") + span_is_one_of(field[2], "complex");
  reader->is_general = span_is_one_of(field[3], "general");
  bool skew = span_is_one_of(field[3], "skewsymmetric");
  if (reader->options->weights == WEIGHTS_FILE && (reader->values == 2 || skew))
    return FAIL_AT(input, lines->number, "the matrix has %s weights; use -weights abs or -weights pattern",
                   skew ? "negative" : "complex");
  int64_t columns = 0;
  if (!lines_next_content(lines, &line) || line_split(line, BLANKS, field) != 3 ||
      !span_to_integer(field[0], &reader->vertices) || !span_to_integer(field[1], &columns) ||
      !span_to_integer(field[2], &reader->entries) || columns < 0 || reader->entries < 0)
    return FAIL_AT(input, lines->number, "expected the sizes 'rows columns entries'");
  if (columns != reader->vertices)
    return FAIL_AT(input, lines->number, "the matrix is %lld by %lld, but a graph's is square",
                   (long long)reader->vertices, (long long)columns);
  if ((reader->vertices - MOST_ISOLATED) / 2 > reader->entries)
    return FAIL_AT(input, lines->number, "%lld vertices for %lld entries would leave over %d isolated",
                   (long long)reader->vertices, (long long)reader->entries, MOST_ISOLATED);
  return BALCUT_OK;
}

static Status parse_entry(Reader *reader, Span line)
{
  Status status = BALCUT_OK;
  Span field[MOST_FIELDS];
  Global end[2] = {0, 0};
  double value[2] = {1, 0};
  if (line_split(line, BLANKS, field) != 2 + reader->values)
    return FAIL(BALCUT_BAD_INPUT, "'%s' does not have the %d fields that the banner promises",
                span_show(line).text, 2 + reader->values);
  for (int i = 0; i < 2; i++)
    if (!span_to_integer(field[i], &end[i]) || end[i] < 1 || end[i] > reader->vertices)
      return FAIL(BALCUT_BAD_INPUT, "the index '%s' is not from 1 to %lld", span_show(field[i]).text,
                  (long long)reader->vertices);
  for (int i = 0; reader->arcs.weighted && i < MIN(reader->values, 2); i++)
    TRY(weight_parse(field[2 + i], BLANKS, reader->options, &value[i]));
  arc_list_add(&reader->arcs, end[0] - 1, end[1] - 1,
               reader->values == 2 ? hypot(value[0], value[1]) : value[0]);
done:
  return status;
}

static Status parse_chunk(const Input *input, Lines chunk, void *context)
{
  Reader *reader = context;
  Span line;
  while (lines_next_content(&chunk, &line)) {
    Status status = parse_entry(reader, line);
    if (status != BALCUT_OK)
      return input_locate(input, chunk.number, status);
  }
  return pool_check(&reader->arcs.pool);
}

Status matrix_market_read(Input *input, const ReadOptions *options, LoadedGraph *loaded)
{
  Status status = BALCUT_OK;
  Reader reader = {.options = options};
  Lines head;
  TRY(parse_header(input, &head, &reader));
  reader.arcs.weighted = reader.values > 0 && options->weights != WEIGHTS_PATTERN;
  TRY(input_scan(input, head.number, parse_chunk, &reader));
  int64_t entries = all_sum_count(input->comm, reader.arcs.count);
  if (entries != reader.entries)
    TRY(FAIL_AT(input, head.number, "%lld entries are claimed, but the file has %lld%s",
                (long long)reader.entries, (long long)entries,
                entries < reader.entries ? ": it is truncated" : ""));
  Assembly assembly = {input, options, reader.is_general ? LISTS_ARCS : LISTS_EDGES, .base = 1};
  TRY(assemble_arcs(&assembly, reader.vertices, &reader.arcs, loaded));
done:
  pool_free(&reader.arcs.pool);
  return status;
}
