#include "bound/routing/forest_sweeps.h"

#include "comm/exchange.h"

#include <math.h>

/* A rank sends the news of at most this many ghosts at once, which keeps the buffers small. */
enum { MOST_NEWS = 1 << 15 };
/* The work of passing over one unmarked vertex, of one piece of news, and of an exchange apart from that. */
static const double SKIP_WORK = 0.12;
static const double NEWS_WORK = 40;
static const double EXCHANGE_WORK = 10000;
/* Between exchanges, a rank does about this much work for each of its arcs. More would be wasted on distances
 * that other ranks are about to lower. */
static const double WORK_BETWEEN_EXCHANGES = 2;

Status forest_create(const TreeGraph *rows, Forest *forest)
{
  *forest = (Forest){.rows = rows};
  MPI_Type_contiguous(LANES, MPI_INT, &forest->line);
  MPI_Type_contiguous(LANES, MPI_DOUBLE, &forest->lines);
  MPI_Type_commit(&forest->line);
  MPI_Type_commit(&forest->lines);
  forest->distance = POOL_NEW(&forest->pool, LaneCounts, rows->span);
  forest->rate = POOL_NEW(&forest->pool, LaneAmounts, rows->span);
  forest->odds = POOL_NEW(&forest->pool, LaneCounts, rows->owned);
  forest->waiting = POOL_NEW(&forest->pool, LaneCounts, rows->span);
  forest->upward = POOL_NEW(&forest->pool, uint16_t, rows->offset[rows->owned]);
  forest->marked = POOL_ZERO(&forest->pool, uint8_t, (size_t)rows->span + sizeof(uint64_t));
  return pool_agree(&forest->pool, rows->comm);
}

void forest_free(Forest *forest)
{
  if (forest->rows) {
    MPI_Type_free(&forest->line);
    MPI_Type_free(&forest->lines);
  }
  pool_free(&forest->pool);
  *forest = (Forest){0};
}

/* Writes the news of marked ghosts, which are in the order of their owners, and where each owner's part
 * starts. An owner gets no more than its share of MOST_NEWS. Returns whether any ghost was marked. */
static bool collect_news(Forest *forest, const ForestPhase *phase, char *outbox, int64_t *start)
{
  const TreeGraph *rows = forest->rows;
  int64_t count = 0;
  Local g = rows->owned;
  for (int r = 0; r < rows->ranks; r++) {
    start[r] = count;
    for (; g < rows->span && rows->ghost[g - rows->owned] < rows->range[r + 1]; g++) {
      if (!forest->marked[g] || count - start[r] > MOST_NEWS / rows->ranks)
        continue;
      GhostNews news = {.vertex = rows->ghost[g - rows->owned] - rows->range[r]};
      phase->tell(forest, g, &news);
      memcpy(outbox + (size_t)count++ * phase->news_bytes, &news, phase->news_bytes);
      forest->marked[g] = 0;
    }
  }
  start[rows->ranks] = count;
  forest->work += NEWS_WORK * (double)count + (rows->span - rows->owned) + EXCHANGE_WORK;
  return count > 0;
}

/* Collective. Delivers the collected news. */
static Status deliver_news(Forest *forest, const ForestPhase *phase, const char *outbox, const int64_t *start)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Received inbox;
  TRY(exchange_items(forest->rows->comm, outbox, start, phase->news_bytes, &pool, &inbox));
  for (int64_t i = 0; i < inbox.count; i++) {
    GhostNews news;
    memcpy(&news, (char *)inbox.items + (size_t)i * phase->news_bytes, phase->news_bytes);
    phase->hear(forest, &news);
  }
done:
  pool_free(&pool);
  return status;
}

/* Sweeps until nothing is marked or `enough` work is done. Returns whether something may still be marked. */
static bool sweep_alone(Forest *forest, const ForestPhase *phase, double enough, int *step)
{
  for (double start = forest->work; forest->work - start <= enough; *step = -*step) {
    double work = phase->sweep(forest, *step);
    forest->work += work + SKIP_WORK * forest->rows->owned;
    if (work == 0)
      return false;
  }
  return true;
}

Status forest_run(Forest *forest, const ForestPhase *phase)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const TreeGraph *rows = forest->rows;
  int step = phase->first_step;
  if (rows->ranks == 1) {
    sweep_alone(forest, phase, INFINITY, &step);
    return BALCUT_OK;
  }
  char *outbox =
      pool_allocate(&pool, MIN(rows->span - rows->owned, MOST_NEWS + rows->ranks), phase->news_bytes, false);
  int64_t *start = POOL_NEW(&pool, int64_t, rows->ranks + 1);
  TRY(pool_agree(&pool, rows->comm));
  for (;;) {
    bool busy = sweep_alone(forest, phase, WORK_BETWEEN_EXCHANGES * rows->offset[rows->owned], &step);
    busy |= collect_news(forest, phase, outbox, start);
    if (!all_any(rows->comm, busy))
      break;
    TRY(deliver_news(forest, phase, outbox, start));
  }
done:
  pool_free(&pool);
  return status;
}
