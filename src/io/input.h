/* An input file: what it is, its first lines, and all its lines dealt out to the ranks.
 *
 * Text is read in rounds. In each, every rank gets a chunk of whole lines, and the chunks follow each other
 * in rank order. Ranks read a plain file's byte ranges themselves; rank 0 decodes any other and sends it on.
 */
#ifndef BALCUT_IO_INPUT_H
#define BALCUT_IO_INPUT_H

#include "io/text_decode.h"
#include "io/text_fields.h"

/* Lines that each end in a newline. */
typedef struct {
  const char *at;
  const char *end;
  int64_t number; /* in the file, of the line last taken */
} Lines;

typedef struct {
  MPI_Comm comm;
  int rank;
  int ranks;
  const char *path;
  bool is_hdf5;       /* then there is no text */
  Lines head;         /* the file's start, on all ranks; its last line may be cut short */
  bool head_is_whole; /* the file ends with it */
  bool ends_mid_line; /* known after input_scan() */
  int64_t plain_start;
  int64_t plain_size; /* -1 where rank 0 decodes */
  Decoder decoder;    /* on rank 0 */
  Pool pool;
} Input;

/* Collective. Refuses binary files other than HDF5, by name where it knows them. input_close() follows, also
 * after a failure. */
Status input_open(MPI_Comm comm, const char *path, Input *input);
void input_close(Input *input);

/* Is called on all ranks in each round, so it may communicate. It may fail on one rank alone. */
typedef Status ChunkParser(const Input *input, Lines chunk, void *context);

/* Collective; once for an input. Parses the lines after line `skipped`, up to the first failure in the file.
 */
Status input_scan(Input *input, int64_t skipped, ChunkParser *parse, void *context);

/* Collective. Numbers records through the file: given how many this rank's chunk has, returns the number of
 * its first, and adds those of all ranks to `total`. */
int64_t input_number(const Input *input, int64_t count, int64_t *total);

/* Takes the next line, without its newline. */
static inline bool lines_next(Lines *lines, Span *line)
{
  const char *end = lines->at < lines->end ? memchr(lines->at, '\n', (size_t)(lines->end - lines->at)) : NULL;
  if (!end)
    return false;
  *line = (Span){lines->at, end};
  lines->at = end + 1;
  lines->number++;
  return true;
}

/* Takes the next line that is neither blank nor a comment. */
static inline bool lines_next_content(Lines *lines, Span *line)
{
  while (lines_next(lines, line))
    if (!line_is_blank(*line) && !line_is_comment(*line))
      return true;
  return false;
}

/* Puts the file and line before the recorded message. */
static inline Status input_locate(const Input *input, int64_t line, Status status)
{
  if (status == BALCUT_BAD_INPUT)
    status_describe("%s: line %lld: %s", input->path, (long long)line, status_message());
  return status;
}

#define FAIL_AT(input, line, ...) input_locate(input, line, FAIL(BALCUT_BAD_INPUT, __VA_ARGS__))

/* Sets the largest chunk's size, and returns the former one. Tests lower it. */
int64_t input_set_chunk_bytes(int64_t bytes);

#endif
