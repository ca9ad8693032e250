/* Allocations that are checked together and freed together.
 *
 *     Pool pool = {0};
 *     double *radius2 = POOL_NEW(&pool, double, count);
 *     Local *order = POOL_ZERO(&pool, Local, count);
 *     TRY(pool_agree(&pool, comm));
 *     ...
 *   done:
 *     pool_free(&pool);
 *
 * Blocks start on a cache line. A count of zero gives a valid pointer. A Pool may be moved by assignment. */
#ifndef BALCUT_BASE_POOL_H
#define BALCUT_BASE_POOL_H

#include "base/status.h"
#include "base/types.h"

typedef struct {
  struct PoolBlock *blocks;
  double refused_bytes; /* the first request that failed, or 0 */
} Pool;

#define POOL_NEW(pool, type, count) ((type *)pool_allocate(pool, (int64_t)(count), sizeof(type), false))
#define POOL_ZERO(pool, type, count) ((type *)pool_allocate(pool, (int64_t)(count), sizeof(type), true))
#define POOL_RESIZE(pool, block, type, count)                                                                \
  ((type *)pool_resize(pool, block, (int64_t)(count), sizeof(type)))

/* NULL on failure, which the pool remembers. */
void *pool_allocate(Pool *pool, int64_t count, size_t item_bytes, bool zeroed);

/* Grows or shrinks a block, which may be NULL. On failure returns NULL; the pool still owns the old block. */
void *pool_resize(Pool *pool, void *block, int64_t count, size_t item_bytes);

/* Frees one block early. NULL is allowed. */
void pool_release(Pool *pool, void *block);

/* Hands a block to another pool and returns it. NULL is allowed. */
void *pool_transfer(Pool *from, Pool *to, void *block);

/* Fails if any allocation from this pool has failed. */
Status pool_check(const Pool *pool);

/* Collective. The same over all ranks. */
Status pool_agree(const Pool *pool, MPI_Comm comm);

void pool_free(Pool *pool);

/* For tests of running out of memory: refuses the allocation after the next `count` on this rank, once.
 * A negative count cancels. Returns how many of the previous count were left. */
int64_t pool_refuse_after(int64_t count);

#endif
