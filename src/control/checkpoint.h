/* The state that a long run needs in order to resume later, on any number of ranks.
 *
 * Between its steps, an algorithm copies its state into named fields of the checkpoint. The fields are
 * written to a file at intervals, and after the run has been stopped (see status_request_stop()). The names
 * and their meanings are part of the file format, so give a field a new name if its meaning changes.
 *
 * A NULL checkpoint means that the run has none. Every function accepts that, except field_length() and
 * checkpoint_make_room(). Only the functions labelled so communicate. */
#ifndef BALCUT_CONTROL_CHECKPOINT_H
#define BALCUT_CONTROL_CHECKPOINT_H

#include "base/pool.h"

/* The digest of a checkpoint depends on these numbers, so they must not change. */
typedef enum { FIELD_INT8, FIELD_INT32, FIELD_INT64, FIELD_DOUBLE, FIELD_INT16, FIELD_TYPES } FieldType;

/* How the values of a field are distributed over the ranks. */
typedef enum {
  FIELD_SHARED,    /* the same on all ranks */
  FIELD_BY_VERTEX, /* one value for each owned vertex of the input graph; `count` is 0 */
  FIELD_ON_ROOT,   /* only rank 0 has the values, but all ranks know the count */
  FIELD_SPREAD,    /* `count` values in all, divided among the ranks by spread_evenly() */
  FIELD_PLACES
} FieldPlace;

enum { FIELD_NAME_BYTES = 40, CHECKPOINT_FIELDS = 96 };

/* Describes one named array. In an algorithm's list of fields, `values` points to the algorithm's own data;
 * in a Checkpoint, it points to the copy. */
typedef struct {
  char name[FIELD_NAME_BYTES];
  FieldPlace place;
  FieldType type;
  int64_t count;
  void *values;
  size_t stride; /* bytes from one value to the next, as in an array of structs; 0 if they are packed */
} Field;

/* Initialisers for a list of fields. KEPT_COUNT, KEPT_NUMBER and KEPT_FLAG describe one shared int64_t,
 * double or bool. KEPT_MEMBER describes one member of an array of structs by vertex. KEPT_END ends the
 * list. */
/* clang-format off */
#define KEPT_ARRAY(name, place, type, count, values) {name, place, type, count, values, 0}
#define KEPT_COUNT(name, pointer) KEPT_ARRAY(name, FIELD_SHARED, FIELD_INT64, 1, (int64_t *){pointer})
#define KEPT_NUMBER(name, pointer) KEPT_ARRAY(name, FIELD_SHARED, FIELD_DOUBLE, 1, (double *){pointer})
#define KEPT_FLAG(name, pointer) KEPT_ARRAY(name, FIELD_SHARED, FIELD_INT8, 1, (bool *){pointer})
#define KEPT_BY_VERTEX(name, type, values) KEPT_ARRAY(name, FIELD_BY_VERTEX, type, 0, values)
#define KEPT_MEMBER(name, type, array, member) {name, FIELD_BY_VERTEX, type, 0, &(array)->member, sizeof *(array)}
#define KEPT_END {.name = ""}
/* clang-format on */

typedef struct Checkpoint {
  MPI_Comm comm;
  int rank;
  /* The number of vertices of the input graph that this rank owns. */
  Local owned;
  Field field[CHECKPOINT_FIELDS];
  int fields;
  Pool pool;

  /* Collective. Writes all fields to the file. It is a callback so that algorithms do not depend on
   * src/io. */
  Status (*write)(struct Checkpoint *checkpoint, void *context);
  void *context;
  double interval; /* seconds from one write to the next */
  double written;  /* the time of the last write, by MPI_Wtime() */
} Checkpoint;

/* Returns the size of one value of this type. Takes constant time. */
size_t field_item_bytes(FieldType type);

/* Returns how many of the field's values this rank holds. Takes constant time. */
int64_t field_length(const Checkpoint *checkpoint, const Field *field);

/* Returns the checkpoint's own field with the name, place, type and count of `like`. If there is none, it is
 * allocated with uninitialised values, and replaces any other field of that name. Returns NULL if memory has
 * run out or the table of fields is full. Takes time linear in the number of fields. */
Field *checkpoint_make_room(Checkpoint *checkpoint, const Field *like);

/* Copies a list of fields into the checkpoint, in time linear in their size. Use it for a state that consists
 * of several lists, and pass the last list to checkpoint_keep(), which also reports any failure. */
void checkpoint_copy(Checkpoint *checkpoint, const Field *fields);

/* Collective. Copies a list of fields, which ends with KEPT_END, into the checkpoint, and writes the file if
 * the interval has passed. A stop cannot leave the list half copied. Apart from the write, it takes time and
 * memory linear in the fields' size, and two reductions. */
Status checkpoint_keep(Checkpoint *checkpoint, const Field *fields);

/* Copies the stored values back into all the listed fields and returns true. If any is missing, or has
 * another place, type or count, it copies nothing and returns false. The result is the same on all ranks.
 * Takes time linear in the fields' size. */
bool checkpoint_recall(const Checkpoint *checkpoint, const Field *fields);

/* Returns the count of the stored field with this name, or -1 if there is none. Takes time linear in the
 * number of fields. */
int64_t checkpoint_count(const Checkpoint *checkpoint, const char *name);

/* Removes and frees the fields whose names start with `prefix`. Takes time linear in the number of fields. */
void checkpoint_forget(Checkpoint *checkpoint, const char *prefix);

/* Collective. Writes all stored fields to the file now, and restarts the interval. A stop does not interrupt
 * the write. */
Status checkpoint_write(Checkpoint *checkpoint);

#endif
