/* The digest is a sum modulo 2^64, with one term for each attribute and one for each entry of each dataset. A
 * term hashes the value together with its name and its index in the whole dataset, so any rank can add it, in
 * any order. Existing files depend on every detail of this file. */
#include "io/certificates/certificate_digest.h"

#include "base/random.h"
#include "base/sort.h"

static uint64_t hash_text(const char *text)
{
  uint64_t hash = 0;
  for (; *text; text++)
    hash = random_at(hash, (unsigned char)*text);
  return hash;
}

static uint64_t entry_bits(EntryType type, const void *entries, int64_t i)
{
  switch (type) {
  case ENTRY_SIDE:
    return (uint64_t)((const Side *)entries)[i];
  case ENTRY_UINT8:
    return ((const uint8_t *)entries)[i];
  case ENTRY_UINT16:
    return ((const uint16_t *)entries)[i];
  case ENTRY_FLOAT32:
    return sort_key_of((double)((const float *)entries)[i]);
  case ENTRY_INT32:
    return (uint64_t)((const int32_t *)entries)[i];
  case ENTRY_INT64:
    return (uint64_t)((const int64_t *)entries)[i];
  default:
    return sort_key_of(((const double *)entries)[i]);
  }
}

static uint64_t hash_slice(const FormatDataset *dataset, DatasetSlice slice)
{
  uint64_t seed = hash_text(dataset->path);
  uint64_t sum = 0;
  for (int64_t i = 0; i < slice.count; i++) {
    uint64_t index = (uint64_t)(slice.first + i);
    uint64_t key = dataset->index_is_unmixed ? seed + index : random_at(seed, index);
    sum += random_at(key, entry_bits(dataset->type, slice.entries, i));
  }
  return sum;
}

static uint64_t hash_attribute(const FormatAttribute *attribute, const void *record)
{
  uint64_t bits;
  if (attribute->type == ATTRIBUTE_CHOICE)
    bits = hash_text(format_choice_text(attribute, record));
  else
    memcpy(&bits, (const char *)record + attribute->offset, sizeof bits);
  return random_at(hash_text(attribute->name), bits);
}

uint64_t certificate_digest(const CertificateFormat *format, int version, const CertificateSubject *subject,
                            const void *record)
{
  uint64_t sum = 0;
  for (const FormatDataset *dataset = format->datasets; dataset->path; dataset++)
    if (format_applies(dataset->when, record))
      sum += hash_slice(dataset, format_own_slice(dataset, subject, record));
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, subject->comm);
  for (const FormatAttribute *attribute = format->attributes; attribute->name; attribute++)
    if (format_stores_attribute(attribute, record))
      sum += hash_attribute(attribute, record);
  if (version >= DIGEST_REQUIRED_VERSION)
    sum += random_at(hash_text("format_version"), (uint64_t)version);
  return sum;
}
