/* The description of a kind of certificate, from which its file is written, read, validated and hashed.
 *
 * Each kind has a struct, its "record", that holds the content of a file in memory. The description lists the
 * file's groups, attributes and datasets, and gives the offset of each one's field in the record. To add a
 * kind, write its record and its description (decomposition_format.c is the shortest example), and give it a
 * row in the table of command/commands/verify_command.c. docs/certificate-files.md describes the files. */
#ifndef BALCUT_IO_CERTIFICATES_CERTIFICATE_FORMAT_H
#define BALCUT_IO_CERTIFICATES_CERTIFICATE_FORMAT_H

#include "graph/graph.h"

/* From this format_version on, a file must have a digest, and the digest covers the version too. A new kind
 * starts at this version. */
enum { DIGEST_REQUIRED_VERSION = 2 };

/* What a certificate is about: a graph, whose items are its vertices, or a semidefinite program, whose items
 * are its constraints. */
typedef struct {
  MPI_Comm comm;
  const char *noun;      /* "graph" or "program", for messages */
  const char *item_noun; /* "vertices" or "constraints" */
  Global items;
  Global first; /* this rank owns the items first .. first + owned - 1 */
  Local owned;
  uint64_t checksum;  /* needed only by a format that uses MUST_BE_SUBJECT_CHECKSUM */
  const Graph *graph; /* needed only by a format that uses ENTRY_SIDE or a cap per arc */
} CertificateSubject;

/* Makes a row of a description apply only to the files in which an attribute has a given value. That
 * attribute must be listed before the attributes that depend on it. A row without a condition always applies.
 */
typedef struct FormatCondition {
  size_t offset; /* of the attribute in the record */
  int value;
  bool is_count;                      /* the attribute is an ATTRIBUTE_COUNT, and not an ATTRIBUTE_CHOICE */
  const struct FormatCondition *also; /* a further condition that must hold, or NULL */
} FormatCondition;

typedef struct {
  const char *path;
  const FormatCondition *when;
} FormatGroup;

/* The type of an attribute's field in the record. */
typedef enum {
  ATTRIBUTE_HASH,  /* uint64_t */
  ATTRIBUTE_COUNT, /* int64_t */
  ATTRIBUTE_REAL,  /* double */
  ATTRIBUTE_CHOICE /* an int or an enum that indexes `choices`; the file holds the text */
} AttributeType;

typedef enum {
  ALWAYS_STORED,
  OPTIONAL_IN_VERSION_1, /* always written, but a file of version 1 may lack it */
  OMITTED_AT_DEFAULT     /* neither written nor hashed while it has its default value */
} AttributePresence;

/* A check that the reader makes. A file that fails it is rejected with BALCUT_UNMET. */
typedef enum {
  MAY_BE_ANYTHING,
  MUST_BE_POSITIVE,        /* for an ATTRIBUTE_REAL */
  MUST_BE_SUBJECT_ITEMS,   /* for an ATTRIBUTE_COUNT */
  MUST_BE_SUBJECT_CHECKSUM /* for an ATTRIBUTE_HASH */
} AttributeRule;

typedef struct {
  const char *object; /* the group or dataset that carries it */
  const char *name;   /* unique within a file, because the digest does not hash the object */
  AttributeType type;
  size_t offset;
  const FormatCondition *when;
  const char *const *choices; /* ends with NULL */
  AttributePresence presence;
  double default_real; /* the default of an ATTRIBUTE_REAL; the other types default to 0 */
  AttributeRule rule;
  /* If not 0, a file that stores the attribute needs at least this format_version. A new attribute of an old
   * kind sets this and is OMITTED_AT_DEFAULT, so that older programs still read the files without it. */
  int since_version;
} FormatAttribute;

/* The type of a dataset's entries. */
typedef enum {
  ENTRY_SIDE,      /* Side, 0 or 1, by vertex; the reader also fills in the ghosts */
  ENTRY_UINT8,     /* uint8_t */
  ENTRY_UINT16,    /* uint16_t */
  ENTRY_INT32,     /* int32_t */
  ENTRY_INT64,     /* int64_t */
  ENTRY_FLOAT32,   /* float */
  ENTRY_REAL,      /* double */
  ENTRY_WHOLE_REAL /* double in memory, and a 64-bit integer in the file */
} EntryType;

typedef enum {
  SPREAD_OVER_RANKS, /* each rank holds a consecutive range */
  HELD_BY_RANK_0,
  HELD_BY_EVERY_RANK /* for short lists; the writer takes rank 0's copy */
} ExtentPlacement;

/* The most entries that the reader accepts: per_item * items + per_arc * arcs + fixed, where each edge of the
 * graph counts as two arcs. A cap of all zeros stands for one entry for each item. The writer refuses to
 * exceed the cap. */
typedef struct {
  double per_item;
  double per_arc;
  double fixed;
} ExtentCap;

/* The length and the distribution of datasets that do not have one entry for each item. Datasets that point
 * to the same extent must be equally long. */
typedef struct {
  ExtentPlacement placement;
  size_t length_offset; /* of the whole length, an int64_t */

  /* For SPREAD_OVER_RANKS. The writer takes any ranges, and the reader makes them even. */
  size_t first_offset; /* of this rank's first index, a Global */
  size_t count_offset; /* of this rank's number of entries, a Local */

  /* For HELD_BY_RANK_0. */
  bool length_on_all_ranks; /* otherwise the length's field is 0 on the other ranks */
  double bytes_per_entry;   /* what rank 0 needs to check an entry, over all datasets of the extent */

  ExtentCap cap; /* for SPREAD_OVER_RANKS and HELD_BY_EVERY_RANK */
} FormatExtent;

typedef struct {
  const char *path;
  EntryType type;
  size_t offset; /* of the pointer to this rank's entries */
  const FormatCondition *when;
  const FormatExtent *extent; /* NULL for one entry for each item, distributed as the items are */
  bool must_be_finite;        /* for ENTRY_REAL and ENTRY_FLOAT32 */
  /* If not NULL, the entries are the ends of consecutive lists in this other dataset, so the last one must be
   * that dataset's length. They must be ENTRY_INT64, and not SPREAD_OVER_RANKS. */
  const char *ends_of;
  /* The digest adds an entry's index to the seed without mixing it. Only /flow/steps does so, and must go on
   * doing so for the digests of existing files to hold. */
  bool index_is_unmixed;
  /* A file that has this dataset is compressed. Rank 0 then writes all of it, and the ranks' ranges of every
   * dataset must follow each other in rank order. */
  bool compresses_file;
} FormatDataset;

/* Each of the three lists ends with a row of zeros. */
typedef struct {
  const char *const *claims; /* the values of the attribute `claim` that mark this kind; ends with NULL */
  int version;               /* the newest format_version */
  int oldest_version;        /* the oldest that is still read */
  /* If NULL, `version` is always written. Otherwise this gives the oldest version that has the record's kind
   * of proof, from its attributes alone. That version is written, so that older programs read what they can,
   * and a file that states an older one is refused. */
  int (*version_of_proof)(const void *record);
  double most_rank_0_bytes; /* a file whose datasets HELD_BY_RANK_0 would need more is rejected */
  const FormatGroup *groups;
  const FormatAttribute *attributes;
  const FormatDataset *datasets;
} CertificateFormat;

/* The part of a dataset that one rank holds. */
typedef struct {
  int64_t first;
  int64_t count;
  const void *entries;
} DatasetSlice;

/* The functions below take constant time and do not communicate. */

/* Describes a graph as the subject of a certificate. The result points to the graph. */
CertificateSubject certificate_subject_of_graph(const Graph *graph);

/* Whether a row with this condition, which may be NULL, belongs to the record's file. */
bool format_applies(const FormatCondition *when, const void *record);

/* Whether the attribute is written and hashed: it applies, and is not omitted for having its default. */
bool format_stores_attribute(const FormatAttribute *attribute, const void *record);

/* The text of an ATTRIBUTE_CHOICE in the record. */
const char *format_choice_text(const FormatAttribute *attribute, const void *record);

/* The oldest format_version in which the record can be stored. Only its attributes need to be set. */
int format_least_version(const CertificateFormat *format, const void *record);

/* The most entries that a dataset of this extent may have, unless it is HELD_BY_RANK_0. */
double format_most_entries(const FormatExtent *extent, const CertificateSubject *subject);

/* The part of a dataset that this rank holds in the record. */
DatasetSlice format_slice(const FormatDataset *dataset, const CertificateSubject *subject,
                          const void *record);

/* The part of a dataset that this rank writes and hashes. These parts cover each entry once. */
DatasetSlice format_own_slice(const FormatDataset *dataset, const CertificateSubject *subject,
                              const void *record);

#endif
