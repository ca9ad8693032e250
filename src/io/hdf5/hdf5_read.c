/* The reading half of hdf5_file.h. */
#include "io/hdf5/hdf5_file.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  LONGEST_CHOICE = 64,
  NAMES_PER_READ = 1 << 10,
  /* A dataset with more items than this that takes no room in the file is taken never to have been
   * written. */
  MOST_UNSTORED = 1 << 20
};

/* An open dataset or attribute. An id that could not be opened is negative. HDF5 calls fail cleanly on such
 * an id, so it need not be checked at every step. */
typedef struct {
  hid_t id;
  hid_t type;
  hid_t space;
} Hdf5Item;

static Hdf5Item open_dataset(const Hdf5Reader *file, const char *name)
{
  hid_t id = H5Dopen2(file->id, name, H5P_DEFAULT);
  return (Hdf5Item){id, H5Dget_type(id), H5Dget_space(id)};
}

static Hdf5Item open_attribute(const Hdf5Reader *file, const char *object, const char *name)
{
  hid_t id = H5Aopen_by_name(file->id, object, name, H5P_DEFAULT, H5P_DEFAULT);
  return (Hdf5Item){id, H5Aget_type(id), H5Aget_space(id)};
}

static void close_item(Hdf5Item item)
{
  (void)H5Sclose(item.space);
  (void)H5Tclose(item.type);
  (void)H5Idec_ref(item.id);
}

/* Enumerations count as integers, because h5py stores booleans as enumerations. */
static bool is_of_kind(hid_t type, Hdf5Kind kind)
{
  H5T_class_t class = H5Tget_class(type);
  if (kind == HDF5_STRINGS || kind == HDF5_COMPLEX)
    return class == (kind == HDF5_STRINGS ? H5T_STRING : H5T_COMPOUND);
  return class == H5T_INTEGER || class == H5T_ENUM || (class == H5T_FLOAT && kind == HDF5_NUMBERS);
}

static Status open_locally(Hdf5Reader *file)
{
  struct stat facts;
  if (stat(file->path, &facts) != 0 || access(file->path, R_OK) != 0)
    return FAIL(BALCUT_BAD_INPUT, "cannot read %s: %s", file->path, strerror(errno));
  hid_t settings = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  /* Parallel file systems often have no locks, and a reader needs none. */
  (void)H5Pset_file_locking(settings, false, true);
#endif
  hid_t id = S_ISREG(facts.st_mode) ? H5Fopen(file->path, H5F_ACC_RDONLY, settings) : -1;
  (void)H5Pclose(settings);
  if (id < 0)
    return FAIL(BALCUT_BAD_INPUT, "%s is not an HDF5 file, or is truncated or damaged", file->path);
  file->id = id;
  return BALCUT_OK;
}

Status hdf5_open(MPI_Comm comm, const char *path, Hdf5Reader *file)
{
  *file = (Hdf5Reader){.path = path};
  (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  return status_agree(comm, open_locally(file));
}

void hdf5_close(Hdf5Reader *file)
{
  if (file->id > 0)
    (void)H5Fclose(file->id);
  file->id = 0;
}

bool hdf5_has(const Hdf5Reader *file, const char *object)
{
  return H5Lexists(file->id, object, H5P_DEFAULT) > 0;
}

bool hdf5_has_attribute(const Hdf5Reader *file, const char *object, const char *name)
{
  return H5Aexists_by_name(file->id, object, name, H5P_DEFAULT) > 0;
}

Status hdf5_length(const Hdf5Reader *file, const char *dataset, Hdf5Kind kind, int64_t *length)
{
  static const char *const KINDS[] = {"integers", "numbers", "strings", "complex numbers"};
  Status status = BALCUT_OK;
  Hdf5Item item = open_dataset(file, dataset);
  *length = H5Sget_simple_extent_npoints(item.space);
  if (item.id < 0)
    status = FAIL(BALCUT_BAD_INPUT, "%s has no dataset %s", file->path, dataset);
  else if (H5Sget_simple_extent_ndims(item.space) != 1 || *length < 0)
    status = FAIL(BALCUT_BAD_INPUT, "%s: %s is not one-dimensional", file->path, dataset);
  else if (*length > 0 && !is_of_kind(item.type, kind))
    status = FAIL(BALCUT_BAD_INPUT, "%s: %s does not hold %s", file->path, dataset, KINDS[kind]);
  else if (*length > MOST_UNSTORED && H5Dget_storage_size(item.id) == 0)
    status = FAIL(BALCUT_BAD_INPUT, "%s: %s claims %lld entries but stores none", file->path, dataset,
                  (long long)*length);
  close_item(item);
  return status;
}

/* HDF5 calls this when a conversion would change a value. By default it would silently clip or truncate the
 * value; for integer targets this aborts the read instead. */
static H5T_conv_ret_t refuse_clipping(H5T_conv_except_t kind, hid_t from, hid_t to, void *source,
                                      void *target, void *clipped)
{
  (void)from;
  (void)source;
  (void)target;
  if (kind == H5T_CONV_EXCEPT_PRECISION || H5Tget_class(to) != H5T_INTEGER)
    return H5T_CONV_UNHANDLED;
  *(bool *)clipped = true;
  return H5T_CONV_ABORT;
}

Status hdf5_read(const Hdf5Reader *file, const char *dataset, hid_t type, int64_t first, int64_t count,
                 void *values)
{
  if (count == 0)
    return BALCUT_OK;
  bool clipped = false;
  hsize_t start = (hsize_t)first;
  hsize_t size = (hsize_t)count;
  Hdf5Item item = open_dataset(file, dataset);
  hid_t memory = H5Screate_simple(1, &size, NULL);
  hid_t transfer = H5Pcreate(H5P_DATASET_XFER);
  bool done = H5Pset_type_conv_cb(transfer, refuse_clipping, &clipped) >= 0 &&
              H5Sselect_hyperslab(item.space, H5S_SELECT_SET, &start, NULL, &size, NULL) >= 0 &&
              H5Dread(item.id, type, memory, item.space, transfer, values) >= 0;
  (void)H5Pclose(transfer);
  (void)H5Sclose(memory);
  close_item(item);
  if (clipped)
    return FAIL(BALCUT_BAD_INPUT, "%s: %s holds a value that is no %s %d-bit integer", file->path, dataset,
                H5Tget_sign(type) == H5T_SGN_NONE ? "unsigned" : "signed", 8 * (int)H5Tget_size(type));
  if (!done)
    return FAIL(BALCUT_BAD_INPUT,
                "%s: cannot read %s: it is damaged, or compressed with a filter other than gzip", file->path,
                dataset);
  return BALCUT_OK;
}

bool hdf5_is_narrow(const Hdf5Reader *file, const char *dataset)
{
  Hdf5Item item = open_dataset(file, dataset);
  bool narrow = H5Tequal(item.type, H5T_NATIVE_INT32) > 0;
  close_item(item);
  return narrow;
}

Status hdf5_read_indices(const Hdf5Reader *file, const char *dataset, int64_t first, int64_t count,
                         int64_t *values)
{
  if (!hdf5_is_narrow(file, dataset))
    return hdf5_read(file, dataset, H5T_NATIVE_INT64, first, count, values);
  /* HDF5's own conversion from 32 to 64 bits is several times slower than this. The integers are read into
   * the upper half of `values` and widened from the front, so none is overwritten before it has been
   * copied. */
  enum { BATCH = 256 };
  int32_t batch[BATCH];
  char *upper = (char *)values + (size_t)count * sizeof *batch;
  Status status = hdf5_read(file, dataset, H5T_NATIVE_INT32, first, count, upper);
  for (int64_t at = 0; status == BALCUT_OK && at < count; at += BATCH) {
    int64_t size = MIN(BATCH, count - at);
    memcpy(batch, upper + (size_t)at * sizeof *batch, (size_t)size * sizeof *batch);
    for (int64_t i = 0; i < size; i++)
      values[at + i] = batch[i];
  }
  return status;
}

/* HDF5 matches the members of a compound type by name. MATLAB calls the two parts real and imag, and h5py
 * calls them r and i, so the names are copied from the file. */
hid_t hdf5_complex_type(const Hdf5Reader *file, const char *dataset)
{
  Hdf5Item item = open_dataset(file, dataset);
  bool is_pair = H5Tget_class(item.type) == H5T_COMPOUND && H5Tget_nmembers(item.type) == 2;
  hid_t type = is_pair ? H5Tcreate(H5T_COMPOUND, 2 * sizeof(double)) : -1;
  for (unsigned part = 0; is_pair && part < 2; part++) {
    char *name = H5Tget_member_name(item.type, part);
    (void)H5Tinsert(type, name, part * sizeof(double), H5T_NATIVE_DOUBLE);
    (void)H5free_memory(name);
  }
  close_item(item);
  return type;
}

/* Checks the string `text`, which ends at a terminator or after `room` bytes, and appends it to `names`. */
static Status add_name(const Hdf5Reader *file, const char *dataset, int64_t index, const char *text,
                       size_t room, Keys *names)
{
  char name[LONGEST_NAME + 1];
  size_t length = text ? strnlen(text, room) : 0;
  if (length == 0 || length > LONGEST_NAME || memchr(text, '\n', length) || memchr(text, '\r', length) ||
      is_blank(text[0]) || is_blank(text[length - 1]))
    return FAIL(BALCUT_BAD_INPUT,
                "%s: %s[%lld] is empty, has over %d bytes, a line break, or a blank at an end", file->path,
                dataset, (long long)index, LONGEST_NAME);
  memcpy(name, text, length);
  name[length] = '\0';
  keys_add(names, name);
  return BALCUT_OK;
}

Status hdf5_read_names(const Hdf5Reader *file, const char *dataset, int64_t first, int64_t count, Keys *names)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Hdf5Item item = open_dataset(file, dataset);
  bool variable = H5Tis_variable_str(item.type) > 0;
  hid_t type = H5Tcopy(item.type);
  (void)H5Tset_strpad(type, H5T_STR_NULLPAD);
  size_t width = variable ? sizeof(char *) : H5Tget_size(type);
  void *block = pool_allocate(&pool, MIN(count, NAMES_PER_READ), width, true);
  TRY(pool_check(&pool));
  for (int64_t at = first; at < first + count && status == BALCUT_OK; at += NAMES_PER_READ) {
    int64_t batch = MIN(NAMES_PER_READ, first + count - at);
    TRY(hdf5_read(file, dataset, type, at, batch, block));
    for (int64_t i = 0; i < batch; i++) {
      char *text = variable ? ((char **)block)[i] : (char *)block + (size_t)i * width;
      if (status == BALCUT_OK)
        status = add_name(file, dataset, at + i, text, variable ? LONGEST_NAME + 1 : width, names);
      if (variable)
        (void)H5free_memory(text);
    }
  }
done:
  (void)H5Tclose(type);
  close_item(item);
  pool_free(&pool);
  return status;
}

static Status check_attribute(const Hdf5Reader *file, Hdf5Item item, const char *name, Hdf5Kind kind)
{
  if (item.id < 0)
    return FAIL(BALCUT_BAD_INPUT, "%s has no attribute %s", file->path, name);
  if (H5Sget_simple_extent_npoints(item.space) != 1 || !is_of_kind(item.type, kind))
    return FAIL(BALCUT_BAD_INPUT, "%s: the attribute %s is not one %s", file->path, name,
                kind == HDF5_STRINGS ? "string" : "number");
  return BALCUT_OK;
}

Status hdf5_read_number(const Hdf5Reader *file, const char *object, const char *name, hid_t type, void *value)
{
  Hdf5Item item = open_attribute(file, object, name);
  Status status = check_attribute(file, item, name, HDF5_NUMBERS);
  if (type == H5T_NATIVE_UINT64 && H5Tget_class(item.type) == H5T_INTEGER &&
      H5Tget_sign(item.type) == H5T_SGN_2)
    type = H5T_NATIVE_INT64;
  if (status == BALCUT_OK && H5Aread(item.id, type, value) < 0)
    status = FAIL(BALCUT_BAD_INPUT, "%s: the attribute %s is damaged", file->path, name);
  close_item(item);
  return status;
}

/* Opens the object's attribute of this name, or else its member dataset of this name. */
static Hdf5Item open_either(const Hdf5Reader *file, const char *object, const char *name)
{
  if (hdf5_has_attribute(file, object, name))
    return open_attribute(file, object, name);
  hid_t group = H5Oopen(file->id, object, H5P_DEFAULT);
  Hdf5Item item = open_dataset(&(Hdf5Reader){.id = group}, name);
  (void)H5Oclose(group);
  return item;
}

static bool read_whole(Hdf5Item item, hid_t type, void *values)
{
  if (H5Iget_type(item.id) == H5I_ATTR)
    return H5Aread(item.id, type, values) >= 0;
  return H5Dread(item.id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
}

void hdf5_find_text(const Hdf5Reader *file, const char *object, const char *name, char *text, size_t room)
{
  Hdf5Item item = open_either(file, object, name);
  hid_t type = H5Tcopy(item.type);
  char *variable = NULL;
  *text = '\0';
  if (H5Sget_simple_extent_npoints(item.space) == 1 && is_of_kind(type, HDF5_STRINGS)) {
    if (H5Tis_variable_str(type) > 0)
      (void)snprintf(text, room, "%s", read_whole(item, type, (void *)&variable) && variable ? variable : "");
    else if (H5Tset_size(type, room) >= 0 && H5Tset_strpad(type, H5T_STR_NULLTERM) >= 0)
      (void)read_whole(item, type, text);
  }
  text[room - 1] = '\0';
  (void)H5free_memory(variable);
  (void)H5Tclose(type);
  close_item(item);
}

bool hdf5_find_pair(const Hdf5Reader *file, const char *object, const char *name, int64_t *pair)
{
  Hdf5Item item = open_either(file, object, name);
  bool found = H5Sget_simple_extent_npoints(item.space) == 2 && read_whole(item, H5T_NATIVE_INT64, pair);
  close_item(item);
  return found;
}

Status hdf5_read_choice(const Hdf5Reader *file, const char *object, const char *name,
                        const char *const *choices, int *choice)
{
  char text[LONGEST_CHOICE];
  Hdf5Item item = open_attribute(file, object, name);
  Status status = check_attribute(file, item, name, HDF5_STRINGS);
  close_item(item);
  if (status != BALCUT_OK)
    return status;
  hdf5_find_text(file, object, name, text, sizeof text);
  for (*choice = 0; choices[*choice] && strcmp(choices[*choice], text) != 0;)
    ++*choice;
  if (!choices[*choice])
    return FAIL(BALCUT_BAD_INPUT, "%s: the attribute %s has the unknown value '%s'", file->path, name,
                span_show((Span){text, text + strlen(text)}).text);
  return BALCUT_OK;
}

Status hdf5_check_version(const Hdf5Reader *file, const char *object)
{
  double version = HDF5_FORMAT_VERSION;
  Status status = hdf5_has_attribute(file, object, "format_version")
                      ? hdf5_read_number(file, object, "format_version", H5T_NATIVE_DOUBLE, &version)
                      : BALCUT_OK;
  if (status == BALCUT_OK && version != HDF5_FORMAT_VERSION)
    return FAIL(BALCUT_BAD_INPUT, "%s has format_version %g, but this program reads only version %d",
                file->path, version, HDF5_FORMAT_VERSION);
  return status;
}
