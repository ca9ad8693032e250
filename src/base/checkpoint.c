#include "base/checkpoint.h"

#include "base/exchange.h"

#include <string.h>

size_t field_item_bytes(FieldType type)
{
  return type == FIELD_INT8 ? 1 : type == FIELD_INT32 ? 4 : 8;
}

static size_t bytes_of(const Checkpoint *checkpoint, const Field *field)
{
  return (size_t)field_length(checkpoint, field) * field_item_bytes(field->type);
}

/* The position of a field, or of the first free one. */
static int position_of(const Checkpoint *checkpoint, const char *name)
{
  int i = 0;
  while (i < checkpoint->fields && strcmp(checkpoint->field[i].name, name) != 0)
    i++;
  return i;
}

static bool holds(const Checkpoint *checkpoint, int i, const Field *like)
{
  return i < checkpoint->fields && checkpoint->field[i].place == like->place &&
         checkpoint->field[i].type == like->type && checkpoint->field[i].count == like->count;
}

Field *checkpoint_make_room(Checkpoint *checkpoint, const Field *like)
{
  int i = position_of(checkpoint, like->name);
  if (holds(checkpoint, i, like))
    return &checkpoint->field[i];
  /* The pool refuses a negative count, and so reports a full table too. */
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
  return &checkpoint->field[i];
}

Status checkpoint_keep(Checkpoint *checkpoint, const Field *fields)
{
  if (!checkpoint)
    return BALCUT_OK;
  for (const Field *field = fields; field->name[0]; field++) {
    Field *copy = checkpoint_make_room(checkpoint, field);
    if (copy && field_length(checkpoint, field) > 0)
      memcpy(copy->values, field->values, bytes_of(checkpoint, field));
  }
  /* Were a stop to hide one rank's want of memory, half of a state would be written. */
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
    if (!holds(checkpoint, position_of(checkpoint, field->name), field))
      return false;
  for (const Field *field = fields; field->name[0]; field++)
    if (field_length(checkpoint, field) > 0)
      memcpy(field->values, checkpoint->field[position_of(checkpoint, field->name)].values,
             bytes_of(checkpoint, field));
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
