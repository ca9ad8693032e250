/* Graphs in HDF5: compressed rows in the group /graph. */
#include "io/formats.h"

#include "base/exchange.h"
#include "graph/spread.h"
#include "io/hdf5_file.h"

#include <math.h>

static const char GROUP[] = "/graph";
static const char INDPTR[] = "/graph/indptr";
static const char INDICES[] = "/graph/indices";
static const char WEIGHTS[] = "/graph/weights";
static const char VERTEX_WEIGHTS[] = "/graph/vertex_weights";
static const char VERTEX_IDS[] = "/graph/vertex_ids";

/* Arrays that are computed on their way to the file go through a block of this size. */
enum { BLOCK_BYTES = 1 << 22, BLOCK_ITEMS = BLOCK_BYTES / sizeof(int64_t) };

typedef struct {
  Hdf5Reader file;
  Global vertices;
  int64_t arcs;
  bool has_weights;
  bool has_vertex_weights;
  bool has_ids;
  bool has_names;
  bool directed;
} Source;

static Status check_length(const Source *source, const char *dataset, Hdf5Kind kind, int64_t expected,
                           const char *what)
{
  int64_t length = 0;
  Status status = hdf5_length(&source->file, dataset, kind, &length);
  if (status == BALCUT_OK && length != expected)
    return FAIL(BALCUT_BAD_INPUT, "%s: %s has %lld entries for %lld %s", source->file.path, dataset,
                (long long)length, (long long)expected, what);
  return status;
}

static Status examine(Source *source, WeightRule rule)
{
  Status status = BALCUT_OK;
  const Hdf5Reader *file = &source->file;
  if (!hdf5_has(file, GROUP))
    return FAIL(BALCUT_BAD_INPUT, "%s has no group %s with the datasets indptr and indices", file->path,
                GROUP);
  TRY(hdf5_check_version(file, GROUP));
  TRY(hdf5_length(file, INDPTR, HDF5_INTEGERS, &source->vertices));
  if (source->vertices-- == 0)
    return FAIL(BALCUT_BAD_INPUT, "%s: %s is empty; it needs an entry more than there are vertices",
                file->path, INDPTR);
  TRY(hdf5_length(file, INDICES, HDF5_INTEGERS, &source->arcs));
  if (rule != WEIGHTS_PATTERN && !hdf5_has(file, WEIGHTS) && hdf5_has(file, "/graph/data"))
    return FAIL(BALCUT_BAD_INPUT, "%s: name /graph/data %s if it holds the weights, or use -weights pattern",
                file->path, WEIGHTS);
  source->has_weights = rule != WEIGHTS_PATTERN && hdf5_has(file, WEIGHTS);
  if (source->has_weights)
    TRY(check_length(source, WEIGHTS, HDF5_NUMBERS, source->arcs, "indices"));
  source->has_vertex_weights = hdf5_has(file, VERTEX_WEIGHTS);
  if (source->has_vertex_weights)
    TRY(check_length(source, VERTEX_WEIGHTS, HDF5_NUMBERS, source->vertices, "vertices"));
  source->has_ids = hdf5_has(file, VERTEX_IDS);
  int64_t strings = 0;
  source->has_names =
      source->has_ids && hdf5_length(file, VERTEX_IDS, HDF5_STRINGS, &strings) == BALCUT_OK && strings > 0;
  if (source->has_ids)
    TRY(check_length(source, VERTEX_IDS, source->has_names ? HDF5_STRINGS : HDF5_INTEGERS, source->vertices,
                     "vertices"));
  double directed = 0;
  source->directed =
      hdf5_read_number(file, GROUP, "directed", H5T_NATIVE_DOUBLE, &directed) == BALCUT_OK && directed != 0;
done:
  return status;
}

/* Reads and checks the offsets of `count` rows from `first` into a new block of the pool. */
static Status read_offsets(const Source *source, Global first, int64_t count, Pool *pool, int64_t **result)
{
  Status status = BALCUT_OK;
  const char *path = source->file.path;
  int64_t *offset = *result = POOL_NEW(pool, int64_t, count + 1);
  TRY(pool_check(pool));
  TRY(hdf5_read(&source->file, INDPTR, H5T_NATIVE_INT64, first, count + 1, offset));
  if (first == 0 && offset[0] != 0)
    return FAIL(BALCUT_BAD_INPUT, "%s: %s starts at %lld, not at 0", path, INDPTR, (long long)offset[0]);
  for (int64_t v = 1; v <= count; v++)
    if (offset[v] < offset[v - 1])
      return FAIL(BALCUT_BAD_INPUT, "%s: %s[%lld] is %lld, less than the %lld before it", path, INDPTR,
                  (long long)first + v, (long long)offset[v], (long long)offset[v - 1]);
  if (first + count == source->vertices && offset[count] != source->arcs)
    return FAIL(BALCUT_BAD_INPUT, "%s: %s ends at %lld, but %s has %lld entries", path, INDPTR,
                (long long)offset[count], INDICES, (long long)source->arcs);
done:
  return status;
}

static Status read_rows(const Source *source, const ReadOptions *options, Global first, GraphRows *rows)
{
  Status status = BALCUT_OK;
  const Hdf5Reader *file = &source->file;
  TRY(read_offsets(source, first, rows->count, &rows->pool, &rows->offset));
  int64_t before = rows->offset[0];
  for (Local v = 0; v <= rows->count; v++)
    rows->offset[v] -= before;
  Arc arcs = rows->offset[rows->count];
  rows->target = POOL_NEW(&rows->pool, Global, arcs);
  rows->weight = source->has_weights ? POOL_NEW(&rows->pool, double, arcs) : NULL;
  TRY(pool_check(&rows->pool));
  TRY(hdf5_read(file, INDICES, H5T_NATIVE_INT64, before, arcs, rows->target));
  if (rows->weight)
    TRY(hdf5_read(file, WEIGHTS, H5T_NATIVE_DOUBLE, before, arcs, rows->weight));
  for (Arc a = 0; a < arcs; a++) {
    if (rows->target[a] < 0 || rows->target[a] >= source->vertices)
      return FAIL(BALCUT_BAD_INPUT, "%s: %s[%lld] is %lld, not a vertex from 0 to %lld", file->path, INDICES,
                  (long long)before + a, (long long)rows->target[a], (long long)source->vertices - 1);
    if (rows->weight && weight_accept(options, &rows->weight[a]) != BALCUT_OK)
      return FAIL(BALCUT_BAD_INPUT, "%s: %s[%lld]: %s", file->path, WEIGHTS, (long long)before + a,
                  status_message());
  }
done:
  return status;
}

static Status read_vertex_weights(const Source *source, LoadedGraph *loaded)
{
  Status status = BALCUT_OK;
  const Graph *graph = &loaded->graph;
  double *weight = loaded->vertex_weight = POOL_NEW(&loaded->pool, double, graph->owned);
  TRY(pool_check(&loaded->pool));
  TRY(hdf5_read(&source->file, VERTEX_WEIGHTS, H5T_NATIVE_DOUBLE, graph->first, graph->owned, weight));
  for (Local v = 0; v < graph->owned; v++)
    if (!isfinite(weight[v]) || weight[v] < 0)
      return FAIL(BALCUT_BAD_INPUT, "%s: %s[%lld] is %g, not a finite number of at least 0",
                  source->file.path, VERTEX_WEIGHTS, (long long)graph->first + v, weight[v]);
done:
  return status;
}

/* Collective. Ids that ascend are distinct without a sort. */
static bool ids_ascend(const LoadedGraph *loaded)
{
  const Graph *graph = &loaded->graph;
  int64_t last = graph->owned > 0 ? loaded->id[graph->owned - 1] : INT64_MIN;
  int64_t before = INT64_MIN;
  MPI_Exscan(&last, &before, 1, MPI_INT64_T, MPI_MAX, graph->comm);
  bool ascend = graph->first == 0 || graph->owned == 0 || before < loaded->id[0];
  for (Local v = 1; v < graph->owned; v++)
    ascend &= loaded->id[v - 1] < loaded->id[v];
  return !all_any(graph->comm, !ascend);
}

/* Collective. */
static Status read_ids(const Source *source, LoadedGraph *loaded)
{
  Status status = BALCUT_OK;
  const Graph *graph = &loaded->graph;
  Pool pool = {0};
  Keys keys = {0};
  if (source->has_names) {
    TRY(status_agree(graph->comm,
                     hdf5_read_names(&source->file, VERTEX_IDS, graph->first, graph->owned, &keys)));
  } else {
    loaded->id = POOL_NEW(&loaded->pool, int64_t, graph->owned);
    TRY(pool_agree(&loaded->pool, graph->comm));
    TRY(status_agree(graph->comm, hdf5_read(&source->file, VERTEX_IDS, H5T_NATIVE_INT64, graph->first,
                                            graph->owned, loaded->id)));
    if (ids_ascend(loaded))
      goto done;
    keys_add_vertices(&keys, loaded, 0);
  }
  Global distinct = 0;
  Global *number = POOL_NEW(&pool, Global, keys.count);
  TRY(pool_agree(&pool, graph->comm));
  TRY(keys_number(graph->comm, &keys, number, &distinct, NULL));
  if (distinct != graph->vertices)
    TRY(FAIL(BALCUT_BAD_INPUT, "%s: %s has only %lld distinct entries for %lld vertices", source->file.path,
             VERTEX_IDS, (long long)distinct, (long long)graph->vertices));
  if (source->has_names)
    TRY(keys_attach(&keys, true, loaded));
done:
  keys_free(&keys);
  pool_free(&pool);
  return status;
}

/* An even share of indptr tells which slices balance the nonzeros; each rank then reads only its own. */
Status hdf5_graph_read(Input *input, const ReadOptions *options, LoadedGraph *loaded)
{
  Status status = BALCUT_OK;
  MPI_Comm comm = input->comm;
  Pool pool = {0};
  Source source = {0};
  GraphRows rows = {0};
  TRY(hdf5_open(comm, input->path, &source.file));
  TRY(status_agree(comm, examine(&source, options->weights)));
  Global share = source.vertices / input->ranks + 1;
  Global first = MIN(source.vertices, share * input->rank);
  Global count = MIN(share, source.vertices - first);
  TRY(spread_check_share(share));
  Global *range = POOL_NEW(&pool, Global, input->ranks + 1);
  int64_t *offset = NULL;
  TRY(status_agree(comm, read_offsets(&source, first, count, &pool, &offset)));
  TRY(spread_by_cost(comm, count, offset, range));
  pool_release(&pool, offset);
  rows.count = (Local)(range[input->rank + 1] - range[input->rank]);
  TRY(status_agree(comm, read_rows(&source, options, range[input->rank], &rows)));
  Assembly assembly = {input, options, .listing = source.directed ? LISTS_ARCS : LISTS_BOTH_WAYS};
  TRY(assemble_rows(&assembly, &rows, loaded));
  if (source.has_vertex_weights)
    TRY(status_agree(comm, read_vertex_weights(&source, loaded)));
  if (source.has_ids)
    TRY(read_ids(&source, loaded));
done:
  hdf5_close(&source.file);
  pool_free(&rows.pool);
  pool_free(&pool);
  return status;
}

/* Writes the heads, or else the weights, of this rank's arcs from position `at`. */
static void write_arcs(Hdf5Writer *file, const LoadedGraph *loaded, bool heads, int64_t at, void *block)
{
  const Graph *graph = &loaded->graph;
  Arc arcs = graph->offset[graph->owned];
  for (Arc a = 0; a < arcs;) {
    int64_t count = 0;
    for (; a < arcs && count < BLOCK_ITEMS; a++) {
      double weight = loaded_weight(loaded, a);
      if (weight != 0 && heads)
        ((int64_t *)block)[count++] = graph_global(graph, graph->neighbor[a]);
      else if (weight != 0)
        ((double *)block)[count++] = weight;
    }
    hdf5_write(file, heads ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE, at, count, block);
    at += count;
  }
}

static Arc count_out_arcs(const Graph *graph, Local v)
{
  Arc count = graph_row_length(graph, v);
  for (Arc a = graph->offset[v]; graph->forward && a < graph->offset[v + 1]; a++)
    count -= graph->forward[a] == 0;
  return count;
}

static void write_rows(Hdf5Writer *file, const LoadedGraph *loaded, bool weighted, hid_t index_type,
                       int64_t *block)
{
  const Graph *graph = &loaded->graph;
  Arc arcs = 0;
  for (Local v = 0; v < graph->owned; v++)
    arcs += count_out_arcs(graph, v);
  int64_t before = 0;
  MPI_Scan(&arcs, &before, 1, MPI_INT64_T, MPI_SUM, graph->comm);
  before -= arcs;
  hdf5_add_dataset(file, INDPTR, H5T_STD_I64LE, graph->vertices + 1);
  int64_t offsets = (int64_t)graph->owned + (graph->rank == graph->ranks - 1);
  int64_t offset = before;
  for (int64_t at = 0; at < offsets; at += BLOCK_ITEMS) {
    int64_t count = MIN(BLOCK_ITEMS, offsets - at);
    for (int64_t i = 0; i < count; i++) {
      block[i] = offset;
      offset += at + i < graph->owned ? count_out_arcs(graph, (Local)(at + i)) : 0;
    }
    hdf5_write(file, H5T_NATIVE_INT64, graph->first + at, count, block);
  }
  Global total = all_sum_count(graph->comm, arcs);
  hdf5_add_dataset(file, INDICES, index_type, total);
  write_arcs(file, loaded, true, before, block);
  if (weighted) {
    hdf5_add_dataset(file, WEIGHTS, H5T_IEEE_F64LE, total);
    write_arcs(file, loaded, false, before, block);
  }
}

/* Padded to one width, as parallel HDF5 cannot write strings of variable length. */
static void write_names(Hdf5Writer *file, const LoadedGraph *loaded, int64_t width, char *block)
{
  const Graph *graph = &loaded->graph;
  hid_t type = hdf5_string_type((size_t)width);
  hdf5_add_dataset(file, VERTEX_IDS, type, graph->vertices);
  for (int64_t at = 0; at < graph->owned; at += BLOCK_BYTES / width) {
    int64_t count = MIN(BLOCK_BYTES / width, graph->owned - at);
    for (int64_t i = 0; i < count; i++)
      (void)strncpy(block + i * width, loaded->names + loaded->name_start[at + i], (size_t)width);
    hdf5_write(file, type, graph->first + at, count, block);
  }
  (void)H5Tclose(type);
}

Status hdf5_graph_write(const LoadedGraph *loaded, const char *path)
{
  Status status = BALCUT_OK;
  const Graph *graph = &loaded->graph;
  Pool pool = {0};
  void *block = pool_allocate(&pool, BLOCK_BYTES, 1, false);
  TRY(pool_agree(&pool, graph->comm));
  int64_t id_bytes = loaded->id ? (int64_t)sizeof *loaded->id : 0;
  for (Local v = 0; loaded->names && v < graph->owned; v++)
    id_bytes = MAX(id_bytes, loaded->name_start[v + 1] - loaded->name_start[v] - 1);
  MPI_Allreduce(MPI_IN_PLACE, &id_bytes, 1, MPI_INT64_T, MPI_MAX, graph->comm);
  bool weighted = loaded_is_weighted(loaded);
  bool narrow = graph->vertices <= INT32_MAX;
  int64_t arc_bytes =
      (int64_t)((narrow ? sizeof(int32_t) : sizeof(int64_t)) + (weighted ? sizeof(double) : 0));
  int64_t vertex_bytes = (int64_t)(sizeof(int64_t) + (loaded->vertex_weight ? sizeof(double) : 0)) + id_bytes;
  Hdf5Writer file;
  TRY(hdf5_create(graph->comm, path, graph->arcs * arc_bytes + graph->vertices * vertex_bytes, &file));
  int64_t directed = graph->forward != NULL;
  hdf5_add_group(&file, GROUP);
  hdf5_add_version(&file, GROUP);
  hdf5_add_number(&file, GROUP, "directed", H5T_NATIVE_INT64, &directed);
  write_rows(&file, loaded, weighted, narrow ? H5T_STD_I32LE : H5T_STD_I64LE, block);
  if (loaded->vertex_weight) {
    hdf5_add_dataset(&file, VERTEX_WEIGHTS, H5T_IEEE_F64LE, graph->vertices);
    hdf5_write(&file, H5T_NATIVE_DOUBLE, graph->first, graph->owned, loaded->vertex_weight);
  }
  if (loaded->names) {
    write_names(&file, loaded, MAX(id_bytes, 1), block);
  } else if (loaded->id) {
    hdf5_add_dataset(&file, VERTEX_IDS, H5T_STD_I64LE, graph->vertices);
    hdf5_write(&file, H5T_NATIVE_INT64, graph->first, graph->owned, loaded->id);
  }
  TRY(hdf5_finish(&file));
done:
  pool_free(&pool);
  return status;
}
