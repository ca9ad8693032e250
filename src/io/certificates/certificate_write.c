/* The writer of certificate_file.h. */
#include "io/certificates/certificate_file.h"

#include "comm/exchange.h"
#include "io/certificates/certificate_digest.h"
#include "io/certificates/certificate_types.h"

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

/* Collective. */
static void add_dataset(Hdf5Writer *file, const FormatDataset *dataset, const CertificateSubject *subject,
                        const void *record)
{
  DatasetSlice slice = format_own_slice(dataset, subject, record);
  EntryHdf5Types types = entry_hdf5_types(dataset->type);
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
  Hdf5Writer file;
  Status status = check_caps(format, &subject, path, record);
  if (status == BALCUT_OK)
    status = hdf5_create(subject.comm, path, count_data_bytes(format, &subject, record), &file);
  if (status != BALCUT_OK)
    return status;
  int64_t version = format->version_of_proof ? format_least_version(format, record) : format->version;
  hdf5_add_number(&file, "/", "format_version", H5T_NATIVE_INT64, &version);
  for (const FormatGroup *group = format->groups; group->path; group++)
    if (format_applies(group->when, record))
      hdf5_add_group(&file, group->path);
  for (const FormatDataset *dataset = format->datasets; dataset->path; dataset++)
    if (format_applies(dataset->when, record))
      add_dataset(&file, dataset, &subject, record);
  for (const FormatAttribute *attribute = format->attributes; attribute->name; attribute++)
    if (format_stores_attribute(attribute, record))
      add_attribute(&file, attribute, record);
  uint64_t digest = certificate_digest(format, (int)version, &subject, record);
  hdf5_add_number(&file, "/", "digest", H5T_NATIVE_UINT64, &digest);
  return hdf5_finish(&file);
}
