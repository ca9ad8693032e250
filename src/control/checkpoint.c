#include "control/checkpoint.h"

#include "comm/exchange.h"
#include "comm/spread.h"

#include <string.h>

size_t field_item_bytes(FieldType type)
{
  return type == FIELD_INT8 ? 1 : type == FIELD_INT16 ? 2 : type == FIELD_INT32 ? 4 : 8;
}

int64_t field_length(const Checkpoint *checkpoint, const Field *field)
{
  int64_t first;
  if (field->place == FIELD_SPREAD)
    return spread_evenly(checkpoint->comm, field->count, &first);
  if (field->place == FIELD_BY_VERTEX)
    return checkpoint->owned;
  return field->place == FIELD_SHARED || checkpoint->rank == 0 ? field->count : 0;
}

static void copy_values(const Checkpoint *checkpoint, const Field *from, const Field *to)
{
  size_t bytes = field_item_bytes(from->type);
  size_t length = (size_t)field_length(checkpoint, from);
  if (length > 0 && from->stride == 0 && to->stride == 0)
    memcpy(to->values, from->values, length * bytes);
  else
    for (size_t i = 0; i < length; i++)
      memcpy((char *)to->values + i * MAX(to->stride, bytes),
             (char *)from->values + i * MAX(from->stride, bytes), bytes);
}

/* Returns the position of the field with this name, or the first free position if there is none. */
static int position_of(const Checkpoint *checkpoint, const char *name)
{
  int i = 0;
  while (i < checkpoint->fields && strcmp(checkpoint->field[i].name, name) != 0)
    i++;
  return i;
}

/* Whether position i holds a field with the same place, type and count as `like`. */
static bool has_field_like(const Checkpoint *checkpoint, int i, const Field *like)
{
  return i < checkpoint->fields && checkpoint->field[i].place == like->place &&
         checkpoint->field[i].type == like->type && checkpoint->field[i].count == like->count;
}

Field *checkpoint_make_room(Checkpoint *checkpoint, const Field *like)
{
  int i = position_of(checkpoint, like->name);
  if (has_field_like(checkpoint, i, like))
    return &checkpoint->field[i];
  /* If the table of fields is full, ask for -1 items. That fails, and the pool reports it like any other
   * failure. */
  void *values = pool_allocate(&checkpoint->pool, i < CHECKPOINT_FIELDS ? field_length(checkpoint, like) : -1,
                               field_item_bytes(like->type), false);
  if (!values)
    return NULL;
  if (i == checkpoint->fields)
    checkpoint->fields++;
  else
    pool_release(&checkpoint->pool, checkpoint->field[i].values);
  checkpoint->field[i] = *like;
  checkpoint->field[i].values = values;
  checkpoint->field[i].stride = 0;
  return &checkpoint->field[i];
}

void checkpoint_copy(Checkpoint *checkpoint, const Field *fields)
{
  for (const Field *field = fields; checkpoint && field->name[0]; field++) {
    Field *copy = checkpoint_make_room(checkpoint, field);
    if (copy)
      copy_values(checkpoint, field, copy);
  }
}

Status checkpoint_keep(Checkpoint *checkpoint, const Field *fields)
{
  if (!checkpoint)
    return BALCUT_OK;
  checkpoint_copy(checkpoint, fields);
  /* Stops are forbidden during this check. Otherwise BALCUT_STOPPED could hide that a rank had no memory for
   * its copies, and an incomplete state would be written. */
  bool allowed = status_allow_stop(false);
  Status status = pool_agree(&checkpoint->pool, checkpoint->comm);
  status_allow_stop(allowed);
  if (status == BALCUT_OK &&
      all_any(checkpoint->comm, MPI_Wtime() >= checkpoint->written + checkpoint->interval))
    status = checkpoint_write(checkpoint);
  return status;
}

bool checkpoint_recall(const Checkpoint *checkpoint, const Field *fields)
{
  if (!checkpoint)
    return false;
  for (const Field *field = fields; field->name[0]; field++)
    if (!has_field_like(checkpoint, position_of(checkpoint, field->name), field))
      return false;
  for (const Field *field = fields; field->name[0]; field++)
    copy_values(checkpoint, &checkpoint->field[position_of(checkpoint, field->name)], field);
  return true;
}

int64_t checkpoint_count(const Checkpoint *checkpoint, const char *name)
{
  int i = checkpoint ? position_of(checkpoint, name) : 0;
  return checkpoint && i < checkpoint->fields ? checkpoint->field[i].count : -1;
}

void checkpoint_forget(Checkpoint *checkpoint, const char *prefix)
{
  for (int i = checkpoint ? checkpoint->fields - 1 : -1; i >= 0; i--)
    if (strncmp(checkpoint->field[i].name, prefix, strlen(prefix)) == 0) {
      pool_release(&checkpoint->pool, checkpoint->field[i].values);
      checkpoint->field[i] = checkpoint->field[--checkpoint->fields];
    }
}

Status checkpoint_write(Checkpoint *checkpoint)
{
  if (!checkpoint)
    return BALCUT_OK;
  bool allowed = status_allow_stop(false);
  Status status = checkpoint->write(checkpoint, checkpoint->context);
  status_allow_stop(allowed);
  checkpoint->written = MPI_Wtime();
  return status;
}
