/* The writer of certificate_file.h. */
#include "io/certificates/certificate_file.h"

#include "comm/exchange.h"
#include "io/certificates/certificate_digest.h"
#include "io/certificates/certificate_types.h"

#include <string.h>

/* Collective. The size of all datasets in the file. */
static int64_t count_data_bytes(const CertificateFormat *format, const CertificateSubject *subject,
                                const void *record)
{
  int64_t bytes = 0;
  for (const FormatDataset *dataset = format->datasets; dataset->path; dataset++)
    if (format_applies(dataset->when, record))
      bytes += format_own_slice(dataset, subject, record).count *
               (int64_t)H5Tget_size(entry_hdf5_types(dataset->type).in_file);
  return all_sum_count(subject->comm, bytes);
}

static bool is_compressed(const CertificateFormat *format, const void *record)
{
  for (const FormatDataset *dataset = format->datasets; dataset->path; dataset++)
    if (dataset->compresses_file && format_applies(dataset->when, record))
      return true;
  return false;
}

typedef struct {
  const char *bytes;
  size_t entry_bytes;
} EntrySource;

static void copy_entries(void *context, int64_t first, int64_t count, void *block)
{
  const EntrySource *source = context;
  memcpy(block, source->bytes + (size_t)first * source->entry_bytes, (size_t)count * source->entry_bytes);
}

/* Collective. `block` is the scratch space that a compressed file needs. */
static void add_dataset(Hdf5Writer *file, const FormatDataset *dataset, const CertificateSubject *subject,
                        const void *record, void *block)
{
  DatasetSlice slice = format_own_slice(dataset, subject, record);
  EntryHdf5Types types = entry_hdf5_types(dataset->type);
  if (file->compressed) {
    EntrySource source = {slice.entries, H5Tget_size(types.in_memory)};
    Hdf5Stream stream = {dataset->path, types.in_file, types.in_memory, slice.count, copy_entries, &source};
    hdf5_add_stream(file, &stream, block);
    return;
  }
  hdf5_add_dataset(file, dataset->path, types.in_file, all_sum_count(subject->comm, slice.count));
  hdf5_write(file, types.in_memory, slice.first, slice.count, slice.entries);
}

/* Collective. */
static void add_attribute(Hdf5Writer *file, const FormatAttribute *attribute, const void *record)
{
  if (attribute->type == ATTRIBUTE_CHOICE)
    hdf5_add_text(file, attribute->object, attribute->name, format_choice_text(attribute, record));
  else
    hdf5_add_number(file, attribute->object, attribute->name, attribute_hdf5_type(attribute->type),
                    (const char *)record + attribute->offset);
}

/* Collective. A file that the reader would refuse for its length is not written at all. */
static Status check_caps(const CertificateFormat *format, const CertificateSubject *subject, const char *path,
                         const void *record)
{
  for (const FormatDataset *dataset = format->datasets; dataset->path; dataset++) {
    if (!format_applies(dataset->when, record) || !dataset->extent ||
        dataset->extent->placement == HELD_BY_RANK_0)
      continue;
    int64_t length = all_sum_count(subject->comm, format_own_slice(dataset, subject, record).count);
    if ((double)length > format_most_entries(dataset->extent, subject))
      return FAIL(BALCUT_UNMET, "cannot write %s: %s has %lld entries, which is too many for this %s", path,
                  dataset->path, (long long)length, subject->noun);
  }
  return BALCUT_OK;
}

Status certificate_file_write(const CertificateFormat *format, CertificateSubject subject, const char *path,
                              const void *record)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Hdf5Writer file;
  bool compressed = is_compressed(format, record);
  char *block = compressed ? POOL_NEW(&pool, char, HDF5_BLOCK_BYTES) : NULL;
  TRY(pool_agree(&pool, subject.comm));
  TRY(check_caps(format, &subject, path, record));
  int64_t bytes = count_data_bytes(format, &subject, record);
  TRY((compressed ? hdf5_create_compressed : hdf5_create)(subject.comm, path, bytes, &file));
  int64_t version = format->version_of_proof ? format_least_version(format, record) : format->version;
  hdf5_add_number(&file, "/", "format_version", H5T_NATIVE_INT64, &version);
  for (const FormatGroup *group = format->groups; group->path; group++)
    if (format_applies(group->when, record))
      hdf5_add_group(&file, group->path);
  for (const FormatDataset *dataset = format->datasets; dataset->path; dataset++)
    if (format_applies(dataset->when, record))
      add_dataset(&file, dataset, &subject, record, block);
  for (const FormatAttribute *attribute = format->attributes; attribute->name; attribute++)
    if (format_stores_attribute(attribute, record))
      add_attribute(&file, attribute, record);
  uint64_t digest = certificate_digest(format, (int)version, &subject, record);
  hdf5_add_number(&file, "/", "digest", H5T_NATIVE_UINT64, &digest);
  status = hdf5_finish(&file);
done:
  pool_free(&pool);
  return status;
}
