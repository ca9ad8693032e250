#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>

enum { MESSAGE_BYTES = 2048 };

static _Thread_local char message[MESSAGE_BYTES];

void status_describe(const char *format, ...)
{
  /* Formatted aside, so that the last message may be an argument of the next. */
  char text[MESSAGE_BYTES];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  (void)snprintf(message, sizeof message, "%s", text);
}

const char *status_message(void)
{
  return message;
}

Status status_of_first_failure(MPI_Comm comm, Status local)
{
  int rank;
  int size;
  MPI_Comm_size(comm, &size);
  if (size == 1)
    return local;
  MPI_Comm_rank(comm, &rank);
  int first = local == BALCUT_OK ? size : rank;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first == size)
    return BALCUT_OK;
  int code = (int)local;
  MPI_Bcast(&code, 1, MPI_INT, first, comm);
  MPI_Bcast(message, MESSAGE_BYTES, MPI_CHAR, first, comm);
  return (Status)code;
}
