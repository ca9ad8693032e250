/* Chooses each rank's range of vertices, and redistributes arrays to match. Both before and after a
 * redistribution, the ranks hold consecutive vertices in rank order. In `range`, rank r is to own the
 * vertices range[r] .. range[r + 1] - 1. */
#ifndef BALCUT_COMM_SPREAD_H
#define BALCUT_COMM_SPREAD_H

#include "base/pool.h"

/* The cost of a vertex, in arcs, for load balancing: a pass over the graph reads a few vectors as well as the
 * rows. */
enum { SPREAD_VERTEX_COST = 4 };

/* Collective. Fills range[0 .. ranks] so that the ranks get nearly equal costs, given the offsets of this
 * rank's `count` rows. The result depends only on the rows' lengths, not on where they are now. Fails with
 * BALCUT_UNMET if a rank would get too many vertices. Takes O(count + ranks) time and a few reductions. */
Status spread_by_cost(MPI_Comm comm, int64_t count, const int64_t *offset, Global *range);

/* Divides `total` items as evenly as possible among the ranks. Returns how many this rank gets, and stores
 * the index of its first one in `first`. Takes constant time and does not communicate. */
int64_t spread_evenly(MPI_Comm comm, int64_t total, int64_t *first);

/* Collective. Returns a communicator of `workers` ranks that include rank 0, or MPI_COMM_NULL on the other
 * ranks. They are spread evenly over all ranks, and hence over the nodes. If all ranks work, it is `comm`
 * itself; otherwise the workers must free it. */
MPI_Comm spread_workers(MPI_Comm comm, int64_t workers);

/* Fails with BALCUT_UNMET unless `count` vertices can be numbered with the type Local. Takes constant time
 * and is not collective. */
Status spread_check_share(int64_t count);

/* Collective. Redistributes per-vertex data. On entry, `*items` is a block of `pool` with the items of this
 * rank's present `count` vertices; on return, it holds those of the vertices that `range` gives this rank.
 * Vertex v has the items offset[v] .. offset[v + 1] - 1, or one item if `offset` is NULL. Takes linear time
 * and one exchange_items(), with extra memory for the items that change rank. */
Status spread_items(MPI_Comm comm, const Global *range, int64_t count, const int64_t *offset,
                    size_t item_bytes, Pool *pool, void **items);

/* Collective. Replaces `*offset`, a block of `pool` with the offsets of this rank's present `count` rows, by
 * the offsets of the rows that `range` gives it. Call it after spread_items() has moved the rows' contents.
 * Takes linear time and one exchange_items(). */
Status spread_offsets(MPI_Comm comm, const Global *range, int64_t count, Pool *pool, int64_t **offset);

/* Collective. For each i below `count`, stores values[i] as the entry of the global vertex vertex[i] in the
 * array `owned` of the rank that owns it. Fails with BALCUT_UNMET if `count` is too large for a Local. Costs
 * the setup of a halo and one transfer. */
Status spread_scattered(MPI_Comm comm, const Global *range, int64_t count, const Global *vertex,
                        MPI_Datatype type, const void *values, void *owned);

#endif
