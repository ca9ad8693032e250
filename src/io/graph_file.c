#include "io/graph_file.h"

#include "base/exchange.h"
#include "io/formats.h"
#include "io/text_writer.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

enum { LIST_BYTES = 256 };

typedef struct {
  const char *name;
  const char *aliases;
  const char *title;
  const char *suffixes;
  bool (*recognize)(const Input *input);
  GraphReader *read;
  GraphWriter *write;
} Format;

static bool is_hdf5(const Input *input)
{
  return input->is_hdf5;
}

/* The first line that is no comment is `p KIND n m`. */
static bool is_dimacs(const Input *input)
{
  Lines lines = input->head;
  Span line;
  Span field[MOST_FIELDS];
  int64_t number;
  while (lines_next_content(&lines, &line)) {
    int count = line_split(line, BLANKS, field);
    if (count == 0 || (*line.at == 'c' && (span_length(line) == 1 || is_blank(line.at[1]))))
      continue;
    return count == 4 && span_is_one_of(field[0], "p") && span_to_integer(field[2], &number);
  }
  return false;
}

/* Whether the first lines hold these many integers each, as in "23". */
static bool starts_with_shape(const Input *input, const char *shape)
{
  Lines lines = input->head;
  Span line;
  Span field[MOST_FIELDS];
  int64_t number;
  for (; *shape; shape++)
    if (!lines_next_content(&lines, &line) || line_split(line, BLANKS, field) != *shape - '0' ||
        !span_to_integer(field[0], &number))
      return false;
  return true;
}

static bool is_scotch(const Input *input)
{
  return starts_with_shape(input, "122") && *input->head.at == '0';
}

static bool is_gset(const Input *input)
{
  return !path_has_suffix(input->path, ".graph .metis") && starts_with_shape(input, "23333");
}

static bool is_markup(const Input *input)
{
  static const char *const STARTS[] = {"<?xml",   "<graphml", "<gexf",   "<!DOCTYPE", "<html",   "{\"",
                                       "{\n",     "[\n",      "[{",      "[[",        "graph [", "graph\n[",
                                       "graph {", "digraph ", "strict ", "*Vertices"};
  for (size_t i = 0; i < sizeof STARTS / sizeof *STARTS; i++)
    if ((size_t)(input->head.end - input->head.at) >= strlen(STARTS[i]) &&
        strncasecmp(input->head.at, STARTS[i], strlen(STARTS[i])) == 0)
      return true;
  return false;
}

/* Content is tried in this order, and then the suffixes. Formats without a reader are here so that they are
 * refused, and not taken for edge lists. */
static const Format FORMATS[] = {
    {"hdf5", "h5", "HDF5", ".h5 .hdf5", is_hdf5, hdf5_graph_read, hdf5_graph_write},
    {"mtx", "mm matrixmarket", "Matrix Market", ".mtx .mm", matrix_market_recognize, matrix_market_read,
     NULL},
    {"metis", "chaco graph", "METIS", ".graph .metis .mgraph .chaco", metis_recognize, metis_read,
     metis_write},
    {"dimacs", "", "DIMACS", ".gr .col", is_dimacs, NULL, NULL},
    {"scotch", "grf", "Scotch", ".grf", is_scotch, NULL, NULL},
    {"gset", "", "Gset", ".gset", is_gset, NULL, NULL},
    {"markup", "", "XML, JSON, GML, DOT or Pajek", ".graphml .gexf .json .gml .dot", is_markup, NULL, NULL},
    {"edgelist", "edges el snap konect txt", "edge list", ".txt .edges .edgelist .el", NULL, edge_list_read,
     edge_list_write},
    {"csv", "", "CSV", ".csv", NULL, edge_list_read, csv_write},
    {"tsv", "", "TSV", ".tsv", NULL, edge_list_read, tsv_write},
    {"names", "", "edge list of names", "", NULL, name_list_read, NULL},
};
static const Format *const FORMATS_END = FORMATS + sizeof FORMATS / sizeof *FORMATS;

static const char *const WEIGHT_RULES[] = {
    [WEIGHTS_FILE] = "file", [WEIGHTS_PATTERN] = "pattern", [WEIGHTS_ABS] = "abs"};

const char *weight_rule_name(WeightRule rule)
{
  return WEIGHT_RULES[rule];
}

Status weight_rule_parse(const char *name, WeightRule *rule)
{
  for (size_t i = 0; i < sizeof WEIGHT_RULES / sizeof *WEIGHT_RULES; i++)
    if (strcmp(name, WEIGHT_RULES[i]) == 0) {
      *rule = (WeightRule)i;
      return BALCUT_OK;
    }
  return FAIL(BALCUT_BAD_INPUT, "-weights takes file, pattern or abs, not '%s'", name);
}

static const Format *format_named(const char *name)
{
  Span span = {name, name + strlen(name)};
  for (const Format *format = FORMATS; format < FORMATS_END; format++)
    if (span_is_one_of(span, format->name) || span_is_one_of(span, format->aliases))
      return format;
  return NULL;
}

static const Format *format_of_suffix(const char *path)
{
  for (const Format *format = FORMATS; format < FORMATS_END; format++)
    if (path_has_suffix(path, format->suffixes))
      return format;
  return NULL;
}

static const Format *format_of_input(const Input *input)
{
  for (const Format *format = FORMATS; format < FORMATS_END; format++)
    if (format->recognize && format->recognize(input))
      return format;
  const Format *hinted = format_of_suffix(input->path);
  return hinted ? hinted : format_named("edgelist");
}

/* Adds the formats that would do to the recorded message. */
static void list_formats(bool writable)
{
  char list[LIST_BYTES] = "";
  for (const Format *format = FORMATS; format < FORMATS_END; format++) {
    if (writable ? !format->write : !format->read)
      continue;
    size_t used = strlen(list);
    (void)snprintf(list + used, sizeof list - used, writable ? "%s%s (%.*s)" : "%s%s%.*s", used ? ", " : "",
                   format->name, writable ? (int)strcspn(format->suffixes, " ") : 0, format->suffixes);
  }
  status_describe("%s; the formats are %s", status_message(), list);
}

static Status find_reader(const Input *input, const char *name, const Format **found)
{
  const Format *format = name ? format_named(name) : format_of_input(input);
  *found = format;
  if (!format || !format->read) {
    if (format)
      status_describe("%s: the %s format is not supported", input->path, format->title);
    else
      status_describe("-format %s is unknown", name);
    list_formats(false);
    return BALCUT_BAD_INPUT;
  }
  if (input->is_hdf5 != (format->read == hdf5_graph_read))
    return FAIL(BALCUT_BAD_INPUT, input->is_hdf5 ? "%s is an HDF5 file, not %s" : "%s is not an %s file",
                input->path, format->title);
  return BALCUT_OK;
}

static Status find_writer(const char *path, const char *name, const Format **found)
{
  const Format *format = name ? format_named(name) : format_of_suffix(path);
  *found = format;
  if (!format || !format->write) {
    if (format)
      status_describe("cannot write %s: writing %s is not supported", path, format->title);
    else if (name)
      status_describe("cannot write %s: the format '%s' is unknown", path, name);
    else
      status_describe("cannot write %s: its name tells no format", path);
    list_formats(true);
    return BALCUT_BAD_INPUT;
  }
  if (format->write == hdf5_graph_write && path_is_gzipped(path))
    return FAIL(BALCUT_BAD_INPUT, "cannot write %s: only text formats can be gzipped", path);
  return BALCUT_OK;
}

/* Collective. */
static Status check_vertex_weights(const LoadedGraph *loaded, const char *path)
{
  double sum = 0;
  for (Local v = 0; v < loaded->graph.owned; v++)
    sum += loaded->vertex_weight[v];
  if (!isfinite(all_sum(loaded->graph.comm, sum)))
    return FAIL(BALCUT_BAD_INPUT, "%s: the sum of the vertex weights overflows; scale them down", path);
  return BALCUT_OK;
}

Status graph_file_read(MPI_Comm comm, const char *path, const ReadOptions *options, LoadedGraph *loaded)
{
  Status status = BALCUT_OK;
  Input input;
  const Format *format = NULL;
  *loaded = (LoadedGraph){0};
  TRY(input_open(comm, path, &input));
  TRY(find_reader(&input, options->format, &format));
  TRY(format->read(&input, options, loaded));
  if (loaded->vertex_weight)
    TRY(check_vertex_weights(loaded, path));
  loaded->format = format->name;
done:
  input_close(&input);
  if (status != BALCUT_OK)
    loaded_graph_free(loaded);
  return status;
}

Status graph_file_check_writer(const char *path, const char *format)
{
  const Format *found = NULL;
  return find_writer(path, format, &found);
}

Status graph_file_write(const LoadedGraph *loaded, const char *path, const char *format)
{
  const Format *found = NULL;
  Status status = find_writer(path, format, &found);
  return status == BALCUT_OK ? found->write(loaded, path) : status;
}

bool loaded_is_weighted(const LoadedGraph *loaded)
{
  return loaded->negative || graph_is_weighted(&loaded->graph);
}

void loaded_graph_free(LoadedGraph *loaded)
{
  graph_free(&loaded->graph);
  pool_free(&loaded->pool);
  *loaded = (LoadedGraph){0};
}
