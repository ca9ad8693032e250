#include "io/checkpoint_file.h"

#include "base/random.h"
#include "base/sort.h"
#include "comm/spread.h"
#include "io/hdf5/hdf5_file.h"

#include <stdio.h>

/* Each field is a dataset in one of these groups, which its FieldPlace selects. */
static const char *const GROUPS[FIELD_PLACES] = {"/shared", "/by_vertex", "/root", "/spread"};
static const char *const CONTENTS[] = {"checkpoint", NULL};

/* Version 2 adds the group /spread. A checkpoint that needs none is written as version 1, which release 0.1.0
 * reads. */
enum { FIRST_VERSION = 1, SPREAD_VERSION = 2 };
enum { PATH_BYTES = 16 + FIELD_NAME_BYTES, FIELD_METADATA_BYTES = 1024 };

static hid_t native_type(FieldType type)
{
  const hid_t types[FIELD_TYPES] = {H5T_NATIVE_INT8, H5T_NATIVE_INT32, H5T_NATIVE_INT64, H5T_NATIVE_DOUBLE,
                                    H5T_NATIVE_INT16};
  return types[type];
}

/* The number of groups in a file of this version. */
static FieldPlace places_of(int64_t version)
{
  return version == SPREAD_VERSION ? FIELD_PLACES : FIELD_SPREAD;
}

static const char *path_of(const Field *field, char *path)
{
  (void)snprintf(path, PATH_BYTES, "%.12s/%.*s", GROUPS[field->place], FIELD_NAME_BYTES, field->name);
  return path;
}

/* The index in the field's dataset at which this rank's slice starts. */
static Global first_of(const Graph *graph, const Field *field)
{
  Global first = field->place == FIELD_BY_VERTEX ? graph->first : 0;
  if (field->place == FIELD_SPREAD)
    spread_evenly(graph->comm, field->count, &first);
  return first;
}

/* The number of the field's items that this rank writes and hashes. */
static int64_t own_length(const Graph *graph, const Field *field)
{
  Global first;
  if (field->place == FIELD_SPREAD)
    return spread_evenly(graph->comm, field->count, &first);
  return field->place == FIELD_BY_VERTEX ? graph->owned : graph->rank == 0 ? field->count : 0;
}

/* Item i of the field as 64 bits, for hashing. */
static uint64_t bits_at(const Field *field, int64_t i)
{
  switch (field->type) {
  case FIELD_INT8:
    return ((const uint8_t *)field->values)[i];
  case FIELD_INT16:
    return ((const uint16_t *)field->values)[i];
  case FIELD_INT32:
    return ((const uint32_t *)field->values)[i];
  case FIELD_INT64:
    return ((const uint64_t *)field->values)[i];
  default:
    return sort_key_of(((const double *)field->values)[i]);
  }
}

/* Collective. The digest is a sum of one hash for each item, so it depends neither on the number of ranks nor
 * on the order of the fields. */
static uint64_t digest_of(const Graph *graph, uint64_t seed, const Field *fields, int count)
{
  uint64_t sum = 0;
  for (const Field *field = fields; field < fields + count; field++) {
    uint64_t stream = random_at(seed, field->type);
    for (const char *letter = field->name; *letter; letter++)
      stream = random_at(stream, (unsigned char)*letter);
    sum += graph->rank == 0 ? stream : 0;
    Global first = first_of(graph, field);
    int64_t length = own_length(graph, field);
    for (int64_t i = 0; i < length; i++)
      sum += random_mix(random_at(stream, (uint64_t)(first + i)) ^ bits_at(field, i));
  }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, graph->comm);
  return sum;
}

uint64_t checkpoint_file_hash_graph(const LoadedGraph *loaded)
{
  Field weights = KEPT_BY_VERTEX("vertex weights", FIELD_DOUBLE, loaded->vertex_weight);
  return graph_checksum(&loaded->graph) + digest_of(&loaded->graph, 0, &weights, weights.values != NULL);
}

Status checkpoint_file_write(const Graph *graph, uint64_t graph_hash, const char *path,
                             const Checkpoint *checkpoint)
{
  const Field *end = checkpoint->field + checkpoint->fields;
  int64_t bytes = 0;
  for (const Field *field = checkpoint->field; field < end; field++)
    bytes += FIELD_METADATA_BYTES + (field->place == FIELD_BY_VERTEX ? graph->vertices : field->count) *
                                        (int64_t)field_item_bytes(field->type);
  int64_t version = FIRST_VERSION;
  for (const Field *field = checkpoint->field; field < end; field++)
    version = field->place == FIELD_SPREAD ? SPREAD_VERSION : version;
  uint64_t digest = digest_of(graph, graph_hash, checkpoint->field, checkpoint->fields);
  Hdf5Writer file;
  Status status = hdf5_create(graph->comm, path, bytes, &file);
  if (status != BALCUT_OK)
    return status;
  hdf5_add_number(&file, "/", "format_version", H5T_NATIVE_INT64, &version);
  hdf5_add_text(&file, "/", "content", CONTENTS[0]);
  hdf5_add_number(&file, "/", "graph_checksum", H5T_NATIVE_UINT64, &graph_hash);
  hdf5_add_number(&file, "/", "digest", H5T_NATIVE_UINT64, &digest);
  for (FieldPlace place = 0; place < places_of(version); place++)
    hdf5_add_group(&file, GROUPS[place]);
  for (const Field *field = checkpoint->field; field < end; field++) {
    char dataset[PATH_BYTES];
    hdf5_add_dataset(&file, path_of(field, dataset), native_type(field->type),
                     field->place == FIELD_BY_VERTEX ? graph->vertices : field->count);
    hdf5_write(&file, native_type(field->type), first_of(graph, field), own_length(graph, field),
               field->values);
  }
  return hdf5_finish(&file);
}

static Status damaged(const char *path)
{
  return FAIL(BALCUT_BAD_INPUT, "%s is damaged, or is no checkpoint; remove it to start afresh", path);
}

/* The FieldType of the dataset's items, or FIELD_TYPES if they have none of those types. */
static FieldType stored_type(const Hdf5Reader *file, const char *dataset)
{
  hid_t id = H5Dopen2(file->id, dataset, H5P_DEFAULT);
  hid_t stored = H5Dget_type(id);
  FieldType type = 0;
  while (type < FIELD_TYPES && (H5Tget_class(stored) != H5Tget_class(native_type(type)) ||
                                H5Tget_size(stored) != field_item_bytes(type)))
    type++;
  (void)H5Tclose(stored);
  (void)H5Dclose(id);
  return type;
}

/* Adds a field to the checkpoint from the dataset that comes `index`-th, by name, in the group of `place`. */
static Status read_field(const Hdf5Reader *file, const Graph *graph, FieldPlace place, hsize_t index,
                         Checkpoint *checkpoint)
{
  Field like = {.place = place};
  bool by_vertex = place == FIELD_BY_VERTEX;
  char dataset[PATH_BYTES];
  int64_t length;
  if (H5Lget_name_by_idx(file->id, GROUPS[place], H5_INDEX_NAME, H5_ITER_INC, index, like.name,
                         sizeof like.name, H5P_DEFAULT) <= 0 ||
      hdf5_length(file, path_of(&like, dataset), HDF5_NUMBERS, &length) != BALCUT_OK)
    return damaged(file->path);
  like.type = stored_type(file, dataset);
  like.count = by_vertex ? 0 : length;
  hsize_t file_bytes = 0;
  (void)H5Fget_filesize(file->id, &file_bytes);
  if (like.type == FIELD_TYPES || (by_vertex && length != graph->vertices) || (hsize_t)length > file_bytes ||
      checkpoint->fields == CHECKPOINT_FIELDS)
    return damaged(file->path);
  const Field *field = checkpoint_make_room(checkpoint, &like);
  if (!field)
    return pool_check(&checkpoint->pool);
  if (hdf5_read(file, dataset, native_type(field->type), first_of(graph, field),
                field_length(checkpoint, field), field->values) != BALCUT_OK)
    return damaged(file->path);
  return BALCUT_OK;
}

static Status read_version(const Hdf5Reader *file, int64_t *version)
{
  double stated = FIRST_VERSION;
  if (hdf5_has_attribute(file, "/", "format_version") &&
      hdf5_read_number(file, "/", "format_version", H5T_NATIVE_DOUBLE, &stated) != BALCUT_OK)
    return damaged(file->path);
  if (stated != FIRST_VERSION && stated != SPREAD_VERSION)
    return FAIL(BALCUT_BAD_INPUT, "%s has format_version %g, but this program reads only versions %d and %d",
                file->path, stated, FIRST_VERSION, SPREAD_VERSION);
  *version = (int64_t)stated;
  return BALCUT_OK;
}

/* Checks the file's attributes, reads all its fields, and gives the stored digest for the caller to
 * compare. */
static Status read_content(const Hdf5Reader *file, const Graph *graph, uint64_t graph_hash, uint64_t *digest,
                           Checkpoint *checkpoint)
{
  Status status = BALCUT_OK;
  int content;
  int64_t version = FIRST_VERSION;
  uint64_t stored_hash;
  if (hdf5_read_choice(file, "/", "content", CONTENTS, &content) != BALCUT_OK)
    return damaged(file->path);
  TRY(read_version(file, &version));
  if (hdf5_read_number(file, "/", "graph_checksum", H5T_NATIVE_UINT64, &stored_hash) != BALCUT_OK ||
      hdf5_read_number(file, "/", "digest", H5T_NATIVE_UINT64, digest) != BALCUT_OK)
    return damaged(file->path);
  if (stored_hash != graph_hash)
    return FAIL(BALCUT_BAD_INPUT, "%s is the checkpoint of another graph; remove it to start afresh",
                file->path);
  for (FieldPlace place = 0; place < places_of(version); place++) {
    H5G_info_t group;
    if (H5Gget_info_by_name(file->id, GROUPS[place], &group, H5P_DEFAULT) < 0)
      return damaged(file->path);
    for (hsize_t i = 0; i < group.nlinks; i++)
      TRY(read_field(file, graph, place, i, checkpoint));
  }
done:
  return status;
}

Status checkpoint_file_read(const Graph *graph, uint64_t graph_hash, const char *path, Checkpoint *checkpoint)
{
  Status status = BALCUT_OK;
  Hdf5Reader file;
  uint64_t digest = 0;
  TRY(hdf5_open(graph->comm, path, &file));
  TRY(status_agree(graph->comm, read_content(&file, graph, graph_hash, &digest, checkpoint)));
  if (digest != digest_of(graph, graph_hash, checkpoint->field, checkpoint->fields))
    status = damaged(path);
done:
  hdf5_close(&file);
  return status;
}
