#include "comm/spread.h"

#include "comm/exchange.h"
#include "comm/halo.h"

#include <string.h>

static int64_t sum_of_lower_ranks(MPI_Comm comm, int64_t value)
{
  int64_t through = 0;
  MPI_Scan(&value, &through, 1, MPI_INT64_T, MPI_SUM, comm);
  return through - value;
}

int64_t spread_evenly(MPI_Comm comm, int64_t total, int64_t *first)
{
  int rank;
  int ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  *first = total / ranks * rank + MIN(rank, total % ranks);
  return total / ranks + (rank < total % ranks);
}

MPI_Comm spread_workers(MPI_Comm comm, int64_t workers)
{
  int rank;
  int ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  MPI_Comm chosen = comm;
  if (workers < ranks)
    MPI_Comm_split(comm, rank * workers % ranks < workers ? 0 : MPI_UNDEFINED, rank, &chosen);
  return chosen;
}

Status spread_check_share(int64_t count)
{
  if (count >= LOCAL_MAX)
    return FAIL(BALCUT_UNMET, "one rank would hold %lld vertices; use more ranks", (long long)count);
  return BALCUT_OK;
}

Status spread_by_cost(MPI_Comm comm, int64_t count, const int64_t *offset, Global *range)
{
  int rank;
  int ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  int64_t cost = offset[count] - offset[0] + SPREAD_VERTEX_COST * count;
  int64_t before = sum_of_lower_ranks(comm, cost);
  double share = (double)all_sum_count(comm, cost) / ranks;
  /* Lay all vertices' costs end to end and cut the total into equal shares. A vertex goes to the rank whose
   * share contains the midpoint of its cost. */
  int64_t v = 0;
  for (int r = 0; r < ranks; r++) {
    for (; v < count; v++) {
      int64_t middle =
          (offset[v] + offset[v + 1]) / 2 - offset[0] + SPREAD_VERTEX_COST * v + SPREAD_VERTEX_COST / 2;
      if ((double)(before + middle) >= share * r)
        break;
    }
    range[r] = v;
  }
  range[ranks] = count;
  MPI_Allreduce(MPI_IN_PLACE, range, ranks + 1, MPI_INT64_T, MPI_SUM, comm);
  return status_agree(comm, spread_check_share(range[rank + 1] - range[rank]));
}

/* Usually most items stay on their rank. They are moved within their block, because that is faster than
 * touching newly allocated memory. */
Status spread_items(MPI_Comm comm, const Global *range, int64_t count, const int64_t *offset,
                    size_t item_bytes, Pool *pool, void **items)
{
  Status status = BALCUT_OK;
  Pool scratch = {0};
  int rank;
  int ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  Global first = sum_of_lower_ranks(comm, count);
  if (!all_any(comm, first != range[rank]))
    return BALCUT_OK;
  int64_t *start = POOL_NEW(&scratch, int64_t, ranks + 1);
  TRY(pool_agree(&scratch, comm));
  for (int r = 0; r <= ranks; r++) {
    int64_t v = MIN(count, MAX(0, range[r] - first));
    start[r] = offset ? offset[v] : v;
  }
  size_t below = (size_t)start[rank] * item_bytes;
  int64_t kept = start[rank + 1] - start[rank];
  size_t kept_bytes = (size_t)kept * item_bytes;
  size_t above = (size_t)(start[ranks] - start[rank + 1]) * item_bytes;
  char *leaving = POOL_NEW(&scratch, char, below + above);
  TRY(pool_agree(&scratch, comm));
  char *block = *items;
  if (below + above > 0) {
    memcpy(leaving, block, below);
    memcpy(leaving + below, block + below + kept_bytes, above);
  }
  for (int r = rank + 1; r <= ranks; r++)
    start[r] -= kept;
  /* If most items leave, shrink the block before the new ones arrive, to keep the peak memory low. */
  size_t at = below;
  if (below + above > kept_bytes) {
    memmove(block, block + below, kept_bytes);
    at = 0;
    block = pool_resize(pool, block, kept, item_bytes);
    *items = block ? block : *items;
  }
  Received received;
  TRY(exchange_items(comm, leaving, start, item_bytes, &scratch, &received));
  pool_release(&scratch, leaving);
  size_t before = (size_t)received.start[rank] * item_bytes;
  size_t after = (size_t)received.count * item_bytes - before;
  block = pool_resize(pool, *items, (int64_t)(MAX(at, before + after) + kept_bytes), 1);
  *items = block ? block : *items;
  TRY(pool_agree(pool, comm));
  if (block) {
    memmove(block + before, block + at, kept_bytes);
    memcpy(block, received.items, before);
    memcpy(block + before + kept_bytes, (char *)received.items + before, after);
  }
done:
  pool_free(&scratch);
  return status;
}

Status spread_offsets(MPI_Comm comm, const Global *range, int64_t count, Pool *pool, int64_t **offset)
{
  Status status = BALCUT_OK;
  Pool scratch = {0};
  int rank;
  MPI_Comm_rank(comm, &rank);
  int64_t owned = range[rank + 1] - range[rank];
  int64_t *length = POOL_NEW(&scratch, int64_t, count);
  int64_t *moved = POOL_NEW(&scratch, int64_t, owned + 1);
  TRY(pool_agree(&scratch, comm));
  for (int64_t v = 0; v < count; v++)
    length[v] = (*offset)[v + 1] - (*offset)[v];
  void *items = length;
  TRY(spread_items(comm, range, count, NULL, sizeof *length, &scratch, &items));
  length = items;
  moved[0] = 0;
  for (int64_t v = 0; v < owned; v++)
    moved[v + 1] = moved[v] + length[v];
  pool_release(pool, *offset);
  *offset = pool_transfer(&scratch, pool, moved);
done:
  pool_free(&scratch);
  return status;
}

Status spread_scattered(MPI_Comm comm, const Global *range, int64_t count, const Global *vertex,
                        MPI_Datatype type, const void *values, void *owned)
{
  Status status = BALCUT_OK;
  Halo halo = {0};
  TRY(status_agree(comm, spread_check_share(count)));
  TRY(halo_create(comm, range, (Local)count, vertex, &halo));
  TRY(halo_push(&halo, type, MPI_REPLACE, values, owned));
done:
  halo_free(&halo);
  return status;
}
