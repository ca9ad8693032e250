#include "io/input.h"

#include "base/exchange.h"
#include "base/progress.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum {
  HEAD_BYTES = 1 << 20,        /* a header must start within these */
  MOST_DEALT_BYTES = 64 << 20, /* what rank 0 decodes for one round, however many ranks there are */
  LONGEST_LINE = 1 << 30,      /* a row of 10^8 neighbours fits */
  LINE_END_SEARCH_BYTES = 1 << 12,
  FIRST_USER_BLOCK = 512 /* HDF5's signature stands at 0, or at this times a power of two */
};

/* Fits a core's cache, and takes milliseconds to parse against microseconds for a round's collectives. */
static int64_t chunk_bytes = 1 << 20;

#define SIGNATURE(bytes, what)                                                                               \
  {                                                                                                          \
    bytes, sizeof(bytes) - 1, what                                                                           \
  }
static const struct {
  const char *bytes;
  size_t length;
  const char *what;
} UNREAD_BINARIES[] = {
    SIGNATURE("MATLAB 5.0 MAT", "a MATLAB file"),
    SIGNATURE("MATLAB 7.3 MAT", "a MATLAB file"),
    SIGNATURE("\0\x12\x7b\x50", "a PETSc binary matrix"),
    SIGNATURE("\0\0\0\0\0\x12\x7b\x50", "a PETSc binary matrix"),
    SIGNATURE("PK\3\4", "a zip archive, a spreadsheet or a NumPy .npz file"),
    SIGNATURE("\x93NUMPY", "a NumPy array"),
    SIGNATURE("BZh9", "compressed with bzip2"),
    SIGNATURE("\xfd\x37zXZ", "compressed with xz"),
    SIGNATURE("\x28\xb5\x2f\xfd", "compressed with zstd"),
    SIGNATURE("\x1f\x8b", "gzipped twice"),
};

int64_t input_set_chunk_bytes(int64_t bytes)
{
  int64_t former = chunk_bytes;
  chunk_bytes = bytes;
  return former;
}

static bool has_hdf5_signature(const Buffer *head)
{
  static const char HDF5[] = "\x89HDF\r\n\x1a\n";
  const int64_t length = sizeof HDF5 - 1;
  for (int64_t at = 0; at + length <= head->size; at = MAX(FIRST_USER_BLOCK, 2 * at))
    if (memcmp(head->bytes + at, HDF5, (size_t)length) == 0)
      return true;
  return false;
}

static Status examine_head(Input *input)
{
  const Buffer *head = &input->decoder.text;
  for (size_t i = 0; i < sizeof UNREAD_BINARIES / sizeof *UNREAD_BINARIES; i++)
    if ((size_t)head->size >= UNREAD_BINARIES[i].length &&
        memcmp(head->bytes, UNREAD_BINARIES[i].bytes, UNREAD_BINARIES[i].length) == 0)
      return FAIL(BALCUT_BAD_INPUT, "%s is %s, which is not supported; give text, gzipped text or HDF5",
                  input->path, UNREAD_BINARIES[i].what);
  input->is_hdf5 = has_hdf5_signature(head);
  if (input->is_hdf5 && input->decoder.plain_size < 0)
    return FAIL(BALCUT_BAD_INPUT, "%s: HDF5 cannot be read gzipped or from a pipe", input->path);
  if (!input->is_hdf5 && memchr(head->bytes, '\0', (size_t)MIN(head->size, FIRST_USER_BLOCK)))
    return FAIL(BALCUT_BAD_INPUT, "%s is neither HDF5 nor text: it has a zero byte", input->path);
  return BALCUT_OK;
}

static Status open_on_root(Input *input)
{
  Status status = BALCUT_OK;
  TRY(decoder_open(input->path, &input->decoder));
  TRY(decoder_fill(&input->decoder, HEAD_BYTES));
  TRY(examine_head(input));
done:
  return status;
}

Status input_open(MPI_Comm comm, const char *path, Input *input)
{
  Status status = BALCUT_OK;
  *input = (Input){.comm = comm, .path = path};
  MPI_Comm_rank(comm, &input->rank);
  MPI_Comm_size(comm, &input->ranks);
  TRY(status_agree(comm, input->rank == 0 ? open_on_root(input) : BALCUT_OK));
  const Decoder *decoder = &input->decoder;
  int64_t facts[] = {input->is_hdf5, decoder->ended, decoder->mark_bytes, decoder->plain_size,
                     decoder->text.size};
  MPI_Bcast(facts, sizeof facts / sizeof *facts, MPI_INT64_T, 0, comm);
  input->is_hdf5 = facts[0];
  input->head_is_whole = facts[1];
  input->plain_start = facts[2];
  input->plain_size = facts[3];
  int64_t size = input->is_hdf5 ? 0 : facts[4];
  char *head = POOL_NEW(&input->pool, char, size + 1);
  TRY(pool_agree(&input->pool, comm));
  if (decoder->text.bytes)
    memcpy(head, decoder->text.bytes, (size_t)size);
  exchange_broadcast(comm, 0, head, (size_t)size);
  size = text_normalize(head, size);
  if (size > 0 && head[size - 1] != '\n')
    head[size++] = '\n';
  input->head = (Lines){.at = head, .end = head + size};
done:
  return status;
}

void input_close(Input *input)
{
  decoder_close(&input->decoder);
  pool_free(&input->pool);
}

int64_t input_number(const Input *input, int64_t count, int64_t *total)
{
  int64_t through = 0;
  MPI_Scan(&count, &through, 1, MPI_INT64_T, MPI_SUM, input->comm);
  int64_t first = *total + through - count;
  *total += all_sum_count(input->comm, count);
  return first;
}

/* The state of input_scan(). */
typedef struct {
  Input *input;
  int descriptor;   /* of a plain file */
  int64_t position; /* in a plain file, of the next round */
  bool ended;
  Buffer storage; /* its pool owns the chunk */
  char *chunk;
  int64_t size;
} Scan;

static Status line_too_long(const Input *input)
{
  return FAIL(BALCUT_BAD_INPUT, "%s has a line of over %d bytes", input->path, LONGEST_LINE);
}

static void end_last_line(Input *input, Buffer *text)
{
  if (text->size == 0 || text->bytes[text->size - 1] == '\n' || text->bytes[text->size - 1] == '\r')
    return;
  input->ends_mid_line = true;
  buffer_append(text, "\n", 1);
}

/* Extends the storage, whose first byte is the file's byte `origin`, to `size` bytes or the file's end. */
static Status read_plain(Scan *scan, int64_t origin, int64_t size)
{
  Buffer *text = &scan->storage;
  size = MIN(size, scan->input->plain_size - origin);
  if (!buffer_reserve(text, size - text->size + LINE_END_SEARCH_BYTES))
    return buffer_refused(text);
  while (text->size < size) {
    ssize_t got =
        pread(scan->descriptor, text->bytes + text->size, (size_t)(size - text->size), origin + text->size);
    if (got == 0 || (got < 0 && errno != EINTR))
      return FAIL(BALCUT_FAILED, "cannot read %s: %s", scan->input->path,
                  got == 0 ? "it shrank while being read" : strerror(errno));
    text->size += MAX(got, 0);
  }
  return BALCUT_OK;
}

/* A rank's chunk is the lines that start in its range of bytes. */
static Status read_byte_range(Scan *scan)
{
  Status status = BALCUT_OK;
  Input *input = scan->input;
  Buffer *text = &scan->storage;
  int64_t share = MIN(chunk_bytes, (input->plain_size - scan->position) / input->ranks + 1);
  int64_t low = scan->position + share * input->rank;
  int64_t high = MIN(low + share, input->plain_size);
  scan->position += share * input->ranks;
  scan->ended = scan->position >= input->plain_size;
  scan->size = 0;
  text->size = 0;
  if (low >= high)
    goto done;
  int64_t origin = MAX(low - 1, input->plain_start);
  TRY(read_plain(scan, origin, high - origin));
  int64_t begin = low - origin;
  int64_t end = high - origin;
  while (begin > 0 && begin < end && !text_starts_line(text->bytes + begin))
    begin++;
  if (begin == end)
    goto done;
  for (; origin + end < input->plain_size; end++) {
    if (end == text->size)
      TRY(end - begin > LONGEST_LINE ? line_too_long(input)
                                     : read_plain(scan, origin, end + LINE_END_SEARCH_BYTES));
    if (text_starts_line(text->bytes + end))
      break;
  }
  text->size = end;
  end_last_line(input, text);
  TRY(pool_check(&text->pool));
  scan->chunk = text->bytes + begin;
  scan->size = text->size - begin;
done:
  return status;
}

/* On rank 0. Decodes a round and cuts it at line starts: rank r gets start[r] .. start[r + 1] - 1. */
static Status decode_round(Scan *scan, int64_t *start)
{
  Status status = BALCUT_OK;
  Input *input = scan->input;
  Buffer *text = &input->decoder.text;
  int64_t end = 0;
  for (int64_t wanted = MIN(MOST_DEALT_BYTES, chunk_bytes * input->ranks); end == 0 && !scan->ended;
       wanted *= 2) {
    TRY(wanted / 2 > LONGEST_LINE ? line_too_long(input) : decoder_fill(&input->decoder, wanted + 1));
    scan->ended = input->decoder.ended && text->size <= wanted;
    if (scan->ended)
      end_last_line(input, text);
    end = scan->ended ? text->size : wanted;
    while (!scan->ended && end > 0 && !text_starts_line(text->bytes + end))
      end--;
  }
  TRY(pool_check(&text->pool));
  for (int r = 1; r <= input->ranks; r++) {
    start[r] = MAX(start[r - 1], end * r / input->ranks);
    while (start[r] > 0 && start[r] < end && !text_starts_line(text->bytes + start[r]))
      start[r]++;
  }
done:
  return status;
}

/* Collective. */
static Status deal_round(Scan *scan)
{
  Status status = BALCUT_OK;
  Input *input = scan->input;
  Buffer *text = &input->decoder.text;
  Pool *pool = &scan->storage.pool;
  pool_free(pool);
  int64_t *start = POOL_ZERO(pool, int64_t, input->ranks + 1);
  TRY(pool_agree(pool, input->comm));
  TRY(status_agree(input->comm, input->rank == 0 ? decode_round(scan, start) : BALCUT_OK));
  Received received;
  TRY(exchange_items(input->comm, text->bytes, start, 1, pool, &received));
  if (input->rank == 0) {
    text->size -= start[input->ranks];
    memmove(text->bytes, text->bytes + start[input->ranks], (size_t)text->size);
  }
  scan->ended = all_any(input->comm, scan->ended);
  scan->chunk = received.items;
  scan->size = received.count;
done:
  return status;
}

static int64_t count_newlines(const char *text, int64_t size)
{
  enum { BLOCK = 240 }; /* few enough to count in bytes, which vectorises best */
  int64_t count = 0;
  for (int64_t at = 0; at < size; at += BLOCK) {
    unsigned char in_block = 0;
    for (int64_t i = at; i < MIN(size, at + BLOCK); i++)
      in_block = (unsigned char)(in_block + (text[i] == '\n'));
    count += in_block;
  }
  return count;
}

/* Collective. */
static Status parse_round(Scan *scan, int64_t skipped, int64_t *lines, ChunkParser *parse, void *context)
{
  const Input *input = scan->input;
  int64_t size = text_normalize(scan->chunk, scan->size);
  const char *text = size > 0 ? scan->chunk : "";
  const char *zero = size > 0 ? memchr(text, 0, (size_t)size) : NULL;
  int64_t before = input_number(input, count_newlines(text, size), lines);
  Lines chunk = {text, zero ? zero : text + size, before};
  Span line;
  while (chunk.number < skipped && lines_next(&chunk, &line))
    continue;
  Status status = parse(input, chunk, context);
  if (status == BALCUT_OK && zero)
    status =
        FAIL_AT(input, before + count_newlines(text, zero - text) + 1, "a zero byte, which text cannot hold");
  return status_agree(input->comm, status);
}

Status input_scan(Input *input, int64_t skipped, ChunkParser *parse, void *context)
{
  Status status = BALCUT_OK;
  Scan scan = {.input = input, .descriptor = -1, .position = input->plain_start};
  bool plain = input->plain_size >= 0;
  if (plain) {
    scan.descriptor = open(input->path, O_RDONLY | O_CLOEXEC);
    if (scan.descriptor < 0)
      status =
          FAIL(BALCUT_BAD_INPUT, "rank %d cannot read %s: %s", input->rank, input->path, strerror(errno));
    TRY(status_agree(input->comm, status));
  }
  for (int64_t lines = 0; !scan.ended;) {
    TRY(plain ? status_agree(input->comm, read_byte_range(&scan)) : deal_round(&scan));
    TRY(parse_round(&scan, skipped, &lines, parse, context));
    progress_say(PROGRESS_STEP, "read %lld lines of %s", (long long)lines, input->path);
  }
  input->ends_mid_line = all_any(input->comm, input->ends_mid_line);
done:
  if (scan.descriptor >= 0)
    (void)close(scan.descriptor);
  buffer_free(&scan.storage);
  return status;
}
