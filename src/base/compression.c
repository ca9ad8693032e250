#include "base/compression.h"

#include "base/pool.h"

#include <zlib.h>

enum { WORD_BYTES = sizeof(int32_t), CHUNK_WORDS = COMPRESSED_CHUNK_BYTES / WORD_BYTES };

static void group_bytes(const int32_t *word, int64_t count, Bytef *grouped)
{
  for (int byte = 0; byte < WORD_BYTES; byte++)
    for (int64_t i = 0; i < count; i++)
      *grouped++ = (Bytef)((uint32_t)word[i] >> 8 * byte);
}

Status compression_fit(const int32_t *word, int64_t count, double bytes, int64_t *fitting)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  uLong room = compressBound(COMPRESSED_CHUNK_BYTES);
  Bytef *grouped = POOL_NEW(&pool, Bytef, COMPRESSED_CHUNK_BYTES);
  Bytef *deflated = POOL_NEW(&pool, Bytef, (int64_t)room);
  TRY(pool_check(&pool));
  for (*fitting = 0; *fitting < count;) {
    int64_t words = MIN(CHUNK_WORDS, count - *fitting);
    uLongf size = room;
    group_bytes(word + *fitting, words, grouped);
    if (compress2(deflated, &size, grouped, (uLong)words * WORD_BYTES, COMPRESSION_LEVEL) != Z_OK)
      TRY(FAIL(BALCUT_FAILED, "out of memory while compressing"));
    bytes -= (double)size;
    if (bytes < 0)
      break;
    *fitting += words;
  }
done:
  pool_free(&pool);
  return status;
}
