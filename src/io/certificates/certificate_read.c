/* The reader of certificate_file.h. The static functions do not communicate, and may fail on one rank alone.
 */
#include "io/certificates/certificate_file.h"

#include "base/memory.h"
#include "comm/spread.h"
#include "io/certificates/certificate_digest.h"
#include "io/certificates/certificate_storage.h"
#include "io/certificates/certificate_types.h"

#include <math.h>

static void *field_at(void *record, size_t offset)
{
  return (char *)record + offset;
}

static Status recognise_kind(CertificateFile *file, const CertificateFormat *const *formats, int count)
{
  const Hdf5Reader *hdf5 = &file->hdf5;
  if (!hdf5_has_attribute(hdf5, "/", "format_version") || !hdf5_has_attribute(hdf5, "/", "claim"))
    return FAIL(BALCUT_BAD_INPUT, "%s is not a certificate: it lacks the attribute format_version or claim",
                hdf5->path);
  for (int kind = 0; kind < count; kind++) {
    int claim;
    if (hdf5_read_choice(hdf5, "/", "claim", formats[kind]->claims, &claim) == BALCUT_OK) {
      file->kind = kind;
      file->format = formats[kind];
      return BALCUT_OK;
    }
  }
  /* The last attempt has left a message that shows the unknown claim. */
  return BALCUT_BAD_INPUT;
}

static Status check_version(CertificateFile *file)
{
  const CertificateFormat *format = file->format;
  double version = 0;
  Status status = hdf5_read_number(&file->hdf5, "/", "format_version", H5T_NATIVE_DOUBLE, &version);
  if (status != BALCUT_OK)
    return status;
  if (format->oldest_version == format->version && version != format->version)
    return FAIL(BALCUT_BAD_INPUT, "%s has format_version %g, but this program reads only version %d",
                file->hdf5.path, version, format->version);
  if (!(version >= format->oldest_version && version <= format->version && version == floor(version)))
    return FAIL(BALCUT_BAD_INPUT, "%s has format_version %g, but this program reads only versions %d to %d",
                file->hdf5.path, version, format->oldest_version, format->version);
  file->version = (int)version;
  if (file->version >= DIGEST_REQUIRED_VERSION && !hdf5_has_attribute(&file->hdf5, "/", "digest"))
    return REJECT("it has no digest, which format_version %d requires", file->version);
  return BALCUT_OK;
}

Status certificate_file_open(MPI_Comm comm, const char *path, const CertificateFormat *const *formats,
                             int count, CertificateFile *file)
{
  Status status = BALCUT_OK;
  *file = (CertificateFile){.comm = comm};
  TRY(hdf5_open(comm, path, &file->hdf5));
  TRY(status_agree(comm, recognise_kind(file, formats, count)));
  TRY(status_agree(comm, certificate_check_storage(&file->hdf5)));
  TRY(status_agree(comm, check_version(file)));
done:
  return status;
}

void certificate_file_close(CertificateFile *file)
{
  hdf5_close(&file->hdf5);
}

/* HDF5 would truncate a fraction that is read as an integer, and the digest would not show the edit. */
static Status check_whole(const CertificateFile *file, const FormatAttribute *attribute)
{
  double value = 0;
  Status status =
      hdf5_read_number(&file->hdf5, attribute->object, attribute->name, H5T_NATIVE_DOUBLE, &value);
  if (status == BALCUT_OK && !(isfinite(value) && value == floor(value)))
    return FAIL(BALCUT_BAD_INPUT, "%s: the attribute %s is not a whole number", file->hdf5.path,
                attribute->name);
  return status;
}

static Status read_attribute(const CertificateFile *file, const FormatAttribute *attribute, void *record)
{
  void *field = field_at(record, attribute->offset);
  bool optional = attribute->presence == OMITTED_AT_DEFAULT ||
                  (attribute->presence == OPTIONAL_IN_VERSION_1 && file->version == 1);
  if (optional && !hdf5_has_attribute(&file->hdf5, attribute->object, attribute->name)) {
    if (attribute->type == ATTRIBUTE_REAL)
      *(double *)field = attribute->default_real;
    return BALCUT_OK;
  }
  if (attribute->type == ATTRIBUTE_CHOICE)
    return hdf5_read_choice(&file->hdf5, attribute->object, attribute->name, attribute->choices, field);
  Status status = attribute->type == ATTRIBUTE_REAL ? BALCUT_OK : check_whole(file, attribute);
  if (status != BALCUT_OK)
    return status;
  return hdf5_read_number(&file->hdf5, attribute->object, attribute->name,
                          attribute_hdf5_type(attribute->type), field);
}

Status certificate_file_read_attributes(const CertificateFile *file, void *record)
{
  Status status = BALCUT_OK;
  for (const FormatAttribute *attribute = file->format->attributes; attribute->name; attribute++)
    if (format_applies(attribute->when, record))
      TRY(read_attribute(file, attribute, record));
  int least_version = format_least_version(file->format, record);
  if (file->version < least_version)
    TRY(FAIL(BALCUT_BAD_INPUT, "%s has format_version %d, but what it holds needs version %d",
             file->hdf5.path, file->version, least_version));
done:
  return status_agree(file->comm, status);
}

static Status check_attribute_rule(const FormatAttribute *attribute, const CertificateSubject *subject,
                                   const void *field)
{
  if (attribute->rule == MUST_BE_POSITIVE && !(*(const double *)field > 0))
    return REJECT("its %s is not positive", attribute->name);
  if (attribute->rule == MUST_BE_SUBJECT_ITEMS && *(const int64_t *)field != subject->items)
    return REJECT("it is about another %s: it has %lld %s, and this one %lld", subject->noun,
                  (long long)*(const int64_t *)field, subject->item_noun, (long long)subject->items);
  if (attribute->rule == MUST_BE_SUBJECT_CHECKSUM && *(const uint64_t *)field != subject->checksum)
    return REJECT("it is about another %s: the checksums differ", subject->noun);
  return BALCUT_OK;
}

/* The state of certificate_file_read_datasets(). */
typedef struct {
  const Hdf5Reader *hdf5;
  const CertificateFormat *format;
  const CertificateSubject *subject;
  int rank;
  Pool *pool;
  void *record;
  double rank_0_bytes; /* needed by the extents HELD_BY_RANK_0 that have been measured so far */
} DatasetReader;

/* Fails unless the dataset is a vector of the right class. Sides and whole reals may be stored as any number.
 */
static Status read_length(const DatasetReader *reader, const FormatDataset *dataset, int64_t *length)
{
  bool integral =
      dataset->type != ENTRY_SIDE && H5Tget_class(entry_hdf5_types(dataset->type).in_memory) == H5T_INTEGER;
  return hdf5_length(reader->hdf5, dataset->path, integral ? HDF5_INTEGERS : HDF5_NUMBERS, length);
}

/* Checks the length of an extent's first dataset, and sets the extent's fields in the record. */
static Status measure_extent(DatasetReader *reader, const FormatDataset *dataset, int64_t length)
{
  const FormatExtent *extent = dataset->extent;
  const CertificateSubject *subject = reader->subject;
  if (extent->placement != HELD_BY_RANK_0 && (double)length > format_most_entries(extent, subject))
    return REJECT("%s has %lld entries, which is too many for this %s", dataset->path, (long long)length,
                  subject->noun);
  if (extent->placement == SPREAD_OVER_RANKS) {
    int64_t count = spread_evenly(subject->comm, length, field_at(reader->record, extent->first_offset));
    if (count > INT32_MAX)
      return FAIL(BALCUT_FAILED, "%s: %s has %lld entries, and needs more ranks", reader->hdf5->path,
                  dataset->path, (long long)length);
    *(Local *)field_at(reader->record, extent->count_offset) = (Local)count;
  } else if (extent->placement == HELD_BY_RANK_0) {
    reader->rank_0_bytes += (double)length * extent->bytes_per_entry;
    if (reader->rank_0_bytes > reader->format->most_rank_0_bytes)
      return REJECT("%s is longer than any that this program writes", dataset->path);
  }
  if (extent->placement != HELD_BY_RANK_0 || extent->length_on_all_ranks || reader->rank == 0)
    *(int64_t *)field_at(reader->record, extent->length_offset) = length;
  return BALCUT_OK;
}

static Status check_shape(DatasetReader *reader, const FormatDataset *dataset)
{
  Status status = BALCUT_OK;
  const CertificateSubject *subject = reader->subject;
  int64_t length = 0;
  TRY(read_length(reader, dataset, &length));
  if (!dataset->extent) {
    if (length != subject->items)
      return REJECT("it is about another %s: %s has %lld entries, and the %s %lld %s", subject->noun,
                    dataset->path, (long long)length, subject->noun, (long long)subject->items,
                    subject->item_noun);
    return BALCUT_OK;
  }
  const FormatDataset *first = reader->format->datasets;
  while (first->extent != dataset->extent || !format_applies(first->when, reader->record))
    first++;
  if (first == dataset)
    return measure_extent(reader, dataset, length);
  int64_t first_length = 0;
  TRY(read_length(reader, first, &first_length));
  if (length != first_length)
    return REJECT("%s and %s differ in length", first->path, dataset->path);
done:
  return status;
}

/* Reads the sides as doubles, so that no other value can be rounded or clipped to 0 or 1. */
static Status read_sides(const DatasetReader *reader, const FormatDataset *dataset, DatasetSlice slice,
                         Side *side)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  double *label = POOL_NEW(&pool, double, slice.count);
  TRY(pool_check(&pool));
  TRY(hdf5_read(reader->hdf5, dataset->path, H5T_NATIVE_DOUBLE, slice.first, slice.count, label));
  for (int64_t v = 0; v < slice.count; v++) {
    if (label[v] != 0 && label[v] != 1)
      TRY(REJECT("%s[%lld] is %g, not 0 or 1", dataset->path, (long long)(slice.first + v), label[v]));
    side[v] = label[v] == 1;
  }
done:
  pool_free(&pool);
  return status;
}

static Status check_entries(const DatasetReader *reader, const FormatDataset *dataset, const void *entries,
                            int64_t count)
{
  Status status = BALCUT_OK;
  for (int64_t i = 0; dataset->must_be_finite && i < count; i++)
    if (!isfinite(dataset->type == ENTRY_FLOAT32 ? (double)((const float *)entries)[i]
                                                 : ((const double *)entries)[i]))
      return REJECT("%s has an entry that is not finite", dataset->path);
  if (dataset->ends_of && reader->rank == 0) {
    int64_t length = 0;
    TRY(hdf5_length(reader->hdf5, dataset->ends_of, HDF5_NUMBERS, &length));
    if (length != (count > 0 ? ((const int64_t *)entries)[count - 1] : 0))
      return REJECT("the last of %s is not the length of %s", dataset->path, dataset->ends_of);
  }
done:
  return status;
}

static Status read_entries(const DatasetReader *reader, const FormatDataset *dataset)
{
  Status status = BALCUT_OK;
  DatasetSlice slice = format_slice(dataset, reader->subject, reader->record);
  hid_t type = entry_hdf5_types(dataset->type).in_memory;
  bool sides = dataset->type == ENTRY_SIDE;
  void *entries = pool_allocate(reader->pool, sides ? graph_span(reader->subject->graph) : slice.count,
                                H5Tget_size(type), sides);
  TRY(pool_check(reader->pool));
  memcpy(field_at(reader->record, dataset->offset), (const void *)&entries, sizeof entries);
  TRY(sides ? read_sides(reader, dataset, slice, entries)
            : hdf5_read(reader->hdf5, dataset->path, type, slice.first, slice.count, entries));
  TRY(check_entries(reader, dataset, entries, slice.count));
done:
  return status;
}

/* All lengths are checked before anything is allocated, so a damaged length cannot ask for more memory than
 * the subject's size, or the format's limit for rank 0, allows. */
static Status check_and_read(DatasetReader *reader)
{
  Status status = BALCUT_OK;
  const CertificateFormat *format = reader->format;
  for (const FormatAttribute *attribute = format->attributes; attribute->name; attribute++)
    if (format_applies(attribute->when, reader->record))
      TRY(check_attribute_rule(attribute, reader->subject, field_at(reader->record, attribute->offset)));
  for (const FormatDataset *dataset = format->datasets; dataset->path; dataset++)
    if (format_applies(dataset->when, reader->record))
      TRY(check_shape(reader, dataset));
  if (reader->rank == 0 && reader->rank_0_bytes > 0)
    TRY(memory_check_node(reader->rank_0_bytes, "the certificate's flows"));
  for (const FormatDataset *dataset = format->datasets; dataset->path; dataset++)
    if (format_applies(dataset->when, reader->record))
      TRY(read_entries(reader, dataset));
done:
  return status;
}

static bool digest_allows(const CertificateFile *file, uint64_t actual)
{
  uint64_t stated = 0;
  if (!hdf5_has_attribute(&file->hdf5, "/", "digest"))
    return file->version < DIGEST_REQUIRED_VERSION;
  return hdf5_read_number(&file->hdf5, "/", "digest", H5T_NATIVE_UINT64, &stated) == BALCUT_OK &&
         stated == actual;
}

Status certificate_file_read_datasets(CertificateFile *file, CertificateSubject subject, Pool *pool,
                                      void *record)
{
  Status status = BALCUT_OK;
  DatasetReader reader = {
      .hdf5 = &file->hdf5, .format = file->format, .subject = &subject, .pool = pool, .record = record};
  MPI_Comm_rank(subject.comm, &reader.rank);
  TRY(status_agree(subject.comm, check_and_read(&reader)));
  for (const FormatDataset *dataset = file->format->datasets; dataset->path; dataset++)
    if (dataset->type == ENTRY_SIDE && format_applies(dataset->when, record))
      TRY(graph_share(subject.graph, MPI_SIGNED_CHAR, *(Side **)field_at(record, dataset->offset)));
  file->unchanged = digest_allows(file, certificate_digest(file->format, file->version, &subject, record));
done:
  return status;
}

Status certificate_file_check_digest(const CertificateFile *file)
{
  return status_agree(file->comm, file->unchanged
                                      ? BALCUT_OK
                                      : REJECT("its digest shows that it was changed after it was written"));
}
