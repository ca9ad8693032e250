/* The datasets of the group /electrical, which the certificates of cuts and of partitions share. `Record` is
 * the type of the stored record, whose `certificate.electrical` is an ElectricalClaim. */
#ifndef BALCUT_IO_CERTIFICATES_ELECTRICAL_FORMAT_H
#define BALCUT_IO_CERTIFICATES_ELECTRICAL_FORMAT_H

#include "bound/electrical/claim.h"
#include "io/certificates/certificate_format.h"

#define ELECTRICAL_AT(Record, field) offsetof(Record, certificate.electrical.field)

/* clang-format off */
/* These two initialise a FormatExtent. */
#define ELECTRICAL_LEVELS(Record) \
  {HELD_BY_EVERY_RANK, .length_offset = ELECTRICAL_AT(Record, levels), .cap = {.fixed = MOST_REGION_LEVELS}}
#define ELECTRICAL_EDGES(Record) \
  {SPREAD_OVER_RANKS, .length_offset = ELECTRICAL_AT(Record, edges), \
   .first_offset = ELECTRICAL_AT(Record, first_edge), .count_offset = ELECTRICAL_AT(Record, own_edges), \
   .cap = {.per_arc = 0.5}}

#define ELECTRICAL_DATASET(Record, name, type, field, condition, span) \
  {"/electrical/" name, type, .offset = ELECTRICAL_AT(Record, field), .when = (condition), .extent = (span)}

/* Four entries of a list of FormatDataset. `levels` and `edges` point to the extents above. */
#define ELECTRICAL_DATASETS(Record, condition, levels, edges) \
  ELECTRICAL_DATASET(Record, "fan_outs", ENTRY_INT32, fan_out, condition, levels), \
  ELECTRICAL_DATASET(Record, "leaves", ENTRY_INT32, leaf, condition, NULL), \
  ELECTRICAL_DATASET(Record, "root_weights", ENTRY_REAL, root_weight, condition, NULL), \
  ELECTRICAL_DATASET(Record, "codes", ENTRY_UINT16, code, condition, edges)
/* clang-format on */

#endif
