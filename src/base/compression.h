/* How arrays are compressed in HDF5 files, and how much room they take there. An array is divided into
 * chunks. The bytes of a chunk are grouped by their position within an item, and then deflated. */
#ifndef BALCUT_BASE_COMPRESSION_H
#define BALCUT_BASE_COMPRESSION_H

#include "base/status.h"

enum {
  /* A rank that reads a slice unpacks at most two chunks of which it needs only a part. */
  COMPRESSED_CHUNK_BYTES = 1 << 18,
  COMPRESSION_LEVEL = 3
};

/* Sets `*fitting` to the length of the longest run of whole chunks, from the start of the `count` words, that
 * takes at most `bytes` when compressed. That is `count` if all fit. Not collective. Compresses that run
 * once, with memory for two chunks. */
Status compression_fit(const int32_t *word, int64_t count, double bytes, int64_t *fitting);

#endif
