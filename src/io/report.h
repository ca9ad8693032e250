/* The JSON report of a run. Keys keep the order in which they are set. A key "group.name" is `name` inside
 * the object `group`. Running out of memory is remembered, and reported by report_write(). */
#ifndef BALCUT_IO_REPORT_H
#define BALCUT_IO_REPORT_H

#include "base/status.h"
#include "base/types.h"

/* A zeroed struct is an empty report. */
typedef struct {
  struct json_t *root;
  bool failed;
} Report;

void report_text(Report *report, const char *key, const char *text);
void report_count(Report *report, const char *key, int64_t count);
void report_flag(Report *report, const char *key, bool flag);

/* Written so that it reads back exactly. JSON has no NaN and no infinity: those become null. */
void report_number(Report *report, const char *key, double number);

/* An array of objects, one for each row. Whole numbers are written as such. */
void report_table(Report *report, const char *key, int64_t rows, int columns, const char *const *name,
                  const double *const *column);

/* Collective. Sets peak_memory_bytes from each process's high-water mark of resident memory. */
void report_peak_memory(MPI_Comm comm, Report *report);

/* Collective. Writes rank 0's report. */
Status report_write(MPI_Comm comm, const char *path, const Report *report);

/* Collective. Gives all ranks rank 0's report, but for its tables. */
Status report_share(MPI_Comm comm, Report *report);

/* The caller frees it. NULL if memory has run out. */
char *report_dump(const Report *report);

/* These fail with BALCUT_BAD_INPUT unless the key has a value of the kind. Flags are 0 or 1, and null is NaN.
 */
Status report_find_number(const Report *report, const char *key, double *number);
Status report_find_text(const Report *report, const char *key, const char **text);

void report_free(Report *report);

#endif
