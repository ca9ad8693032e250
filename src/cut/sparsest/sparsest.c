/* The search for small sparse sets, by Dinkelbach's iteration for minimising a ratio.
 *
 * The multilevel search finds large sparse sets, but a small one may be lost in coarsening. Small sets are
 * therefore sought on the input graph itself:
 *
 * 1. Let theta be slightly below the conductance of the best cut so far.
 * 2. Among the vertices that an embedding puts farthest out, find the set that minimises cut - theta *
 *    measure (peel.c). If any set there has a conductance below theta, then so has this one.
 * 3. If the set is sparser than the best cut, take it and go back to step 1.
 *
 * The paper minimises over all solutions in step 2. Here only a region is searched, so the result need not be
 * optimal.
 *
 * Reference: W. Dinkelbach, "On nonlinear fractional programming", Management Science 13(7), 1967. */
#include "cut/sparsest/sparsest.h"

#include "base/random.h"
#include "cut/sparsest/peel.h"
#include "graph/components.h"

#include <string.h>

enum { MOST_PEELINGS = 12 };
/* No small set is sought once the best conductance is below this share of the mean degree per unit of
 * measure. With edges of similar weight, a sparser set would be large enough to survive coarsening. */
static const double SURVIVING = 1e-3;
/* theta is this share of the best conductance so far. */
static const double SPARSER = 0.999;

Status sparsest_cut_off_component(const Graph *graph, Cut *cut)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Global *component = POOL_NEW(&pool, Global, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  TRY(graph_components(graph, component));
  Global first = graph->vertices;
  for (Local v = 0; v < graph->owned; v++)
    first = graph->measure[v] > 0 ? MIN(first, component[v]) : first;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT64_T, MPI_MIN, graph->comm);
  for (Local v = 0; v < graph->owned; v++)
    cut->side[v] = (Side)(component[v] == first);
  TRY(graph_recount(graph, cut->side, &cut->count));
done:
  pool_free(&pool);
  return status;
}

Status sparsest_peel(const Graph *graph, const SearchOptions *options, Deadline deadline, uint64_t seed,
                     Cut *cut, SearchRecord *record)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Side *side = POOL_NEW(&pool, Side, graph_span(graph));
  TRY(pool_agree(&pool, graph->comm));
  Objective objective = objective_for(graph, 0);
  bool more = options->refine == REFINE_ALL && options->start == START_HEAT;
  for (int i = 0; i < MOST_PEELINGS && more && !deadline_near(deadline, graph->comm, 0); i++) {
    double best = cut_conductance(cut->count);
    if (!(best >= SURVIVING * graph->volume / graph->total && isfinite(best)))
      break;
    Peel peel = {.eigenvalue = best,
                 .sparsest = SPARSER * best,
                 .densest = SPARSER * best,
                 .gather_bytes = search_gather_cap(options),
                 .deadline = deadline,
                 .seed = random_next(&seed),
                 .set.side = side};
    TRY(peel_whiskers(graph, &peel));
    record->rounds += peel.rounds;
    record->products += peel.products;
    more = objective_prefers(&objective, peel.set.count, cut->count);
    if (more) {
      memcpy(cut->side, side, (size_t)graph_span(graph));
      cut->count = peel.set.count;
    }
  }
done:
  pool_free(&pool);
  return status;
}
