#include "io/certificates/certificate_format.h"

#include <string.h>

CertificateSubject certificate_subject_of_graph(const Graph *graph)
{
  return (CertificateSubject){.comm = graph->comm,
                              .noun = "graph",
                              .item_noun = "vertices",
                              .items = graph->vertices,
                              .first = graph->first,
                              .owned = graph->owned,
                              .graph = graph};
}

static const void *field_at(const void *record, size_t offset)
{
  return (const char *)record + offset;
}

bool format_applies(const FormatCondition *when, const void *record)
{
  for (; when; when = when->also) {
    const void *field = field_at(record, when->offset);
    if ((when->is_count ? *(const int64_t *)field : *(const int *)field) != when->value)
      return false;
  }
  return true;
}

static bool has_default(const FormatAttribute *attribute, const void *record)
{
  const void *field = field_at(record, attribute->offset);
  if (attribute->type == ATTRIBUTE_REAL)
    return *(const double *)field == attribute->default_real;
  return attribute->type == ATTRIBUTE_CHOICE ? *(const int *)field == 0 : *(const int64_t *)field == 0;
}

bool format_stores_attribute(const FormatAttribute *attribute, const void *record)
{
  return format_applies(attribute->when, record) &&
         !(attribute->presence == OMITTED_AT_DEFAULT && has_default(attribute, record));
}

const char *format_choice_text(const FormatAttribute *attribute, const void *record)
{
  return attribute->choices[*(const int *)field_at(record, attribute->offset)];
}

int format_least_version(const CertificateFormat *format, const void *record)
{
  int version = format->version_of_proof ? format->version_of_proof(record) : format->oldest_version;
  for (const FormatAttribute *attribute = format->attributes; attribute->name; attribute++)
    if (format_stores_attribute(attribute, record))
      version = MAX(version, attribute->since_version);
  return version;
}

double format_most_entries(const FormatExtent *extent, const CertificateSubject *subject)
{
  ExtentCap cap = extent->cap;
  if (cap.per_item == 0 && cap.per_arc == 0 && cap.fixed == 0)
    return (double)subject->items;
  double arcs = cap.per_arc > 0 ? (double)subject->graph->arcs : 0;
  return cap.per_item * (double)subject->items + cap.per_arc * arcs + cap.fixed;
}

static bool is_rank_0(const CertificateSubject *subject)
{
  int rank;
  MPI_Comm_rank(subject->comm, &rank);
  return rank == 0;
}

DatasetSlice format_slice(const FormatDataset *dataset, const CertificateSubject *subject, const void *record)
{
  const FormatExtent *extent = dataset->extent;
  DatasetSlice slice = {subject->first, subject->owned, NULL};
  memcpy((void *)&slice.entries, field_at(record, dataset->offset), sizeof slice.entries);
  if (extent && extent->placement == SPREAD_OVER_RANKS) {
    slice.first = *(const Global *)field_at(record, extent->first_offset);
    slice.count = *(const Local *)field_at(record, extent->count_offset);
  } else if (extent) {
    bool holds = extent->placement == HELD_BY_EVERY_RANK || is_rank_0(subject);
    slice.first = 0;
    slice.count = holds ? *(const int64_t *)field_at(record, extent->length_offset) : 0;
  }
  return slice;
}

DatasetSlice format_own_slice(const FormatDataset *dataset, const CertificateSubject *subject,
                              const void *record)
{
  DatasetSlice slice = format_slice(dataset, subject, record);
  if (dataset->extent && dataset->extent->placement == HELD_BY_EVERY_RANK && !is_rank_0(subject))
    slice.count = 0;
  return slice;
}
