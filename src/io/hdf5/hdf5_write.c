/* The writing half of hdf5_file.h. */
#include "io/hdf5/hdf5_file.h"

#include "base/compression.h"
#include "comm/exchange.h"

enum {
  METADATA_BYTES = 1 << 14, /* more than the metadata of any of our files takes */
  GZIP_GROWTH = 64,         /* incompressible data grows by less than one part in this many */
  BLOCK_TAG = 3,
  MOST_WRITE_BYTES = 1 << 30 /* MPI-IO counts in ints */
};

/* Records a failure if the result of an HDF5 call is negative, and returns the result. */
static hid_t checked(Hdf5Writer *file, hid_t result)
{
  file->failed |= result < 0;
  return result;
}

/* Creation settings without time stamps, so that the same content gives the same bytes. */
static hid_t settings_without_times(hid_t class)
{
  hid_t settings = H5Pcreate(class);
  (void)H5Pset_obj_track_times(settings, false);
  return settings;
}

/* HDF5 cannot recover from a failure to close a file, so the disk is tested for enough room before HDF5
 * starts. */
static Status create(MPI_Comm comm, const char *path, int64_t data_bytes, bool compressed, Hdf5Writer *file)
{
  int ranks;
  MPI_Comm_size(comm, &ranks);
  *file = (Hdf5Writer){.compressed = compressed};
  (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  Status status = output_begin_shared(comm, path, data_bytes + METADATA_BYTES, &file->output);
  if (status != BALCUT_OK)
    return status;
  hid_t creation = settings_without_times(H5P_FILE_CREATE);
  hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  /* From version 1.8 of the file format on, metadata has checksums. HDF5 may crash on damaged metadata that
   * has none. */
  checked(file, H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
  file->sends_to_root = compressed && file->output.rank > 0;
  if (ranks > 1 && !compressed)
    checked(file, H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL));
  if (!file->sends_to_root)
    file->id = checked(file, H5Fcreate(file->output.temporary, H5F_ACC_TRUNC, creation, access));
  (void)H5Pclose(access);
  (void)H5Pclose(creation);
  status = status_agree(
      comm, file->failed
                ? FAIL(BALCUT_FAILED,
                       "cannot write %s: HDF5 could not create it; do all ranks see its folder?", path)
                : BALCUT_OK);
  return status == BALCUT_OK ? status : output_end(&file->output, status);
}

Status hdf5_create(MPI_Comm comm, const char *path, int64_t data_bytes, Hdf5Writer *file)
{
  return create(comm, path, data_bytes, false, file);
}

Status hdf5_create_compressed(MPI_Comm comm, const char *path, int64_t data_bytes, Hdf5Writer *file)
{
  return create(comm, path, data_bytes + data_bytes / GZIP_GROWTH + METADATA_BYTES, true, file);
}

void hdf5_add_group(Hdf5Writer *file, const char *name)
{
  if (file->sends_to_root)
    return;
  hid_t settings = settings_without_times(H5P_GROUP_CREATE);
  checked(file, H5Gclose(H5Gcreate2(file->id, name, H5P_DEFAULT, settings, H5P_DEFAULT)));
  (void)H5Pclose(settings);
}

static void close_dataset(Hdf5Writer *file)
{
  if (file->dataset > 0)
    checked(file, H5Dclose(file->dataset));
  file->dataset = 0;
}

void hdf5_add_dataset(Hdf5Writer *file, const char *name, hid_t type, int64_t length)
{
  close_dataset(file);
  hsize_t size = (hsize_t)length;
  hid_t space = H5Screate_simple(1, &size, NULL);
  hid_t settings = settings_without_times(H5P_DATASET_CREATE);
  if (file->compressed && length > 0) {
    hsize_t chunk = MIN(size, COMPRESSED_CHUNK_BYTES / MAX(H5Tget_size(type), 1));
    checked(file, H5Pset_chunk(settings, 1, &chunk));
    checked(file, H5Pset_shuffle(settings));
    checked(file, H5Pset_deflate(settings, COMPRESSION_LEVEL));
  } else {
    (void)H5Pset_alloc_time(settings, H5D_ALLOC_TIME_EARLY);
    (void)H5Pset_fill_time(settings, H5D_FILL_TIME_NEVER);
  }
  file->dataset = checked(file, H5Dcreate2(file->id, name, type, space, H5P_DEFAULT, settings, H5P_DEFAULT));
  (void)H5Pclose(settings);
  (void)H5Sclose(space);
}

void hdf5_add_number(Hdf5Writer *file, const char *object, const char *name, hid_t type, const void *value)
{
  if (file->sends_to_root)
    return;
  hid_t space = H5Screate(H5S_SCALAR);
  hid_t owner = H5Oopen(file->id, object, H5P_DEFAULT);
  hid_t attribute = H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  checked(file, H5Awrite(attribute, type, value));
  checked(file, H5Aclose(attribute));
  checked(file, H5Oclose(owner));
  (void)H5Sclose(space);
}

hid_t hdf5_string_type(size_t bytes)
{
  hid_t type = H5Tcopy(H5T_C_S1);
  (void)H5Tset_size(type, MAX(bytes, 1));
  (void)H5Tset_strpad(type, H5T_STR_NULLPAD);
  (void)H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

void hdf5_add_text(Hdf5Writer *file, const char *object, const char *name, const char *text)
{
  hid_t type = hdf5_string_type(strlen(text));
  hdf5_add_number(file, object, name, type, text);
  (void)H5Tclose(type);
}

void hdf5_add_version(Hdf5Writer *file, const char *object)
{
  int64_t version = HDF5_FORMAT_VERSION;
  hdf5_add_number(file, object, "format_version", H5T_NATIVE_INT64, &version);
}

void hdf5_write(Hdf5Writer *file, hid_t type, int64_t first, int64_t count, const void *values)
{
  size_t item_bytes = MAX(H5Tget_size(type), 1);
  int64_t most = (int64_t)(MOST_WRITE_BYTES / item_bytes);
  for (int64_t at = 0; at < count && !file->failed; at += most) {
    hsize_t start = (hsize_t)(first + at);
    hsize_t size = (hsize_t)MIN(most, count - at);
    hid_t memory = H5Screate_simple(1, &size, NULL);
    hid_t space = H5Dget_space(file->dataset);
    checked(file, H5Sselect_hyperslab(space, H5S_SELECT_SET, &start, NULL, &size, NULL));
    checked(file, H5Dwrite(file->dataset, type, memory, space, H5P_DEFAULT,
                           (const char *)values + (size_t)at * item_bytes));
    (void)H5Sclose(space);
    (void)H5Sclose(memory);
  }
}

/* On rank 0: receives the other ranks' blocks in rank order and writes them from item `at` on. Each rank ends
 * its part with an empty block. */
static void receive_stream(Hdf5Writer *file, hid_t type, int64_t at, void *block)
{
  int ranks;
  MPI_Comm_size(file->output.comm, &ranks);
  for (int r = 1; r < ranks;) {
    MPI_Status arrival;
    int bytes = 0;
    MPI_Recv(block, HDF5_BLOCK_BYTES, MPI_BYTE, r, BLOCK_TAG, file->output.comm, &arrival);
    MPI_Get_count(&arrival, MPI_BYTE, &bytes);
    int64_t count = bytes / (int64_t)MAX(H5Tget_size(type), 1);
    hdf5_write(file, type, at, count, block);
    at += count;
    r += bytes == 0;
  }
}

void hdf5_add_stream(Hdf5Writer *file, const Hdf5Stream *stream, void *block)
{
  MPI_Comm comm = file->output.comm;
  int64_t item_bytes = (int64_t)MAX(H5Tget_size(stream->memory_type), 1);
  int64_t length = all_sum_count(comm, stream->count);
  int64_t through = 0;
  MPI_Scan(&stream->count, &through, 1, MPI_INT64_T, MPI_SUM, comm);
  if (!file->sends_to_root)
    hdf5_add_dataset(file, stream->name, stream->file_type, length);
  for (int64_t at = 0; at < stream->count;) {
    int64_t count = MIN(HDF5_BLOCK_BYTES / item_bytes, stream->count - at);
    stream->fill(stream->context, at, count, block);
    if (file->sends_to_root)
      MPI_Ssend(block, (int)(count * item_bytes), MPI_BYTE, 0, BLOCK_TAG, comm);
    else
      hdf5_write(file, stream->memory_type, through - stream->count + at, count, block);
    at += count;
  }
  if (file->sends_to_root)
    MPI_Ssend(block, 0, MPI_BYTE, 0, BLOCK_TAG, comm);
  else if (file->compressed)
    receive_stream(file, stream->memory_type, stream->count, block);
}

/* The flush makes every rank sync its own writes. The fsync that rank 0 does later would not reach data that
 * is cached on other nodes. */
Status hdf5_finish(Hdf5Writer *file)
{
  close_dataset(file);
  if (!file->sends_to_root) {
    checked(file, H5Fflush(file->id, H5F_SCOPE_GLOBAL));
    checked(file, H5Fclose(file->id));
  }
  return output_end(
      &file->output,
      file->failed ? FAIL(BALCUT_FAILED, "cannot write %s: HDF5 failed; is the disk full?", file->output.path)
                   : BALCUT_OK);
}
