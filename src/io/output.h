/* Output files that appear whole or not at all.
 *
 * The bytes go to a temporary file beside the target, which is synced and then renamed over it. A symbolic
 * link is followed. A device, a FIFO or the program's standard output is written in place and never replaced.
 * A path that cannot be created is BALCUT_BAD_INPUT; a failed write, as on a full disk, is BALCUT_FAILED. */
#ifndef BALCUT_IO_OUTPUT_H
#define BALCUT_IO_OUTPUT_H

#include "base/status.h"
#include "base/types.h"

/* Collective. Fails unless `path` can be written and is another file than `input`, which may be NULL. Leaves
 * nothing behind. */
Status output_check(MPI_Comm comm, const char *path, const char *input);

/* Whether writing to both paths would make one replace the other. Neither has to exist. */
bool output_same_file(const char *path, const char *other);

/* Collective. Writes rank 0's buffer as the whole file. */
Status output_write_buffer(MPI_Comm comm, const char *path, const void *data, size_t bytes);

enum { OUTPUT_PATH_BYTES = 4096 };

/* A file being written. */
typedef struct {
  MPI_Comm comm;
  int rank;
  const char *path;                  /* as the user gave it; borrowed */
  char target[OUTPUT_PATH_BYTES];    /* on rank 0: what the temporary will replace, if anything */
  char temporary[OUTPUT_PATH_BYTES]; /* empty where bytes go straight to `path` */
  int descriptor;                    /* on rank 0 */
} Output;

/* Collective. After success, output_end() must follow. */
Status output_begin(MPI_Comm comm, const char *path, Output *output);

/* Collective. The same for a library that opens `temporary` itself, on all ranks. Fails early if the disk has
 * no room for `bytes`. */
Status output_begin_shared(MPI_Comm comm, const char *path, int64_t bytes, Output *output);

/* On rank 0. */
Status output_append(Output *output, const void *data, size_t bytes);

/* Collective. Puts the file in place if `written` is BALCUT_OK on all ranks, and otherwise removes it and
 * returns that failure. */
Status output_end(Output *output, Status written);

#endif
