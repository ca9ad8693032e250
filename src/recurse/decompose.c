/* Spielman and Teng, "Nearly-linear time algorithms for graph partitioning, graph sparsification, and solving
 * linear systems" (2004), with BalCut as the cutter.
 *
 * A piece that can be proved is finished. Otherwise it has a balanced sparse cut, and both sides go on; or
 * its sparse sets are all small, and are peeled off together. Either way the pieces shrink by a constant
 * factor or are all but proved, so the depth is logarithmic. Pieces are always split into their components as
 * well. */
#include "recurse/decompose.h"

#include "base/random.h"
#include "bound/expansion.h"
#include "cut/peel.h"
#include "graph/components.h"
#include "recurse/merge.h"

static const double BALANCE = 0.15;
/* The rest of a peeled piece loses the edges to its whiskers, so the peeling aims this much higher. */
static const double PEELING_MARGIN = 1.02;
static const int MERGE_ROUNDS[] = {[PRESET_FAST] = 2, [PRESET_DEFAULT] = 8, [PRESET_STRONG] = 40};

typedef struct {
  const DecomposeOptions *options;
  DecomposeRecord *record; /* each piece is counted on its first rank */
} Run;

static uint64_t seed_of(const Run *run, const Piece *piece)
{
  return random_at(random_at(run->options->seed, (uint64_t)piece->least_origin),
                   (uint64_t)piece->graph->vertices);
}

static Status prove(void *state, Piece *piece, bool *proved)
{
  Run *run = state;
  Expansion expansion;
  Status status = expansion_prove(
      piece->graph, &(ExpansionGoal){.wanted = run->options->phi, .seed = seed_of(run, piece)}, &expansion);
  *proved = status == BALCUT_OK && expansion.bound >= run->options->phi;
  for (Local v = 0; *proved && v < piece->graph->owned; v++)
    piece->mark[v] = (Mark){piece->least_origin, expansion.bound};
  run->record->products += piece->graph->rank == 0 ? expansion.products : 0;
  return status;
}

/* Collective. Leaves the cut to divide by in `cut`; `other` is as much storage again. */
static Status find_cut(Run *run, const Piece *piece, Cut *cut, Side *other)
{
  Status status = BALCUT_OK;
  const Graph *graph = piece->graph;
  const DecomposeOptions *options = run->options;
  bool counts = graph->rank == 0;
  /* The search's own presets are for one cut of a whole graph; a recursion makes thousands. */
  SearchOptions search = options->search;
  search.preset = search.preset == PRESET_STRONG && graph->vertices > 2000 ? PRESET_DEFAULT : PRESET_FAST;
  Objective objective = objective_balanced(BALANCE, graph->total);
  SearchRecord record;
  TRY(search_cut(graph, &objective, &search, (Deadline){0}, seed_of(run, piece), cut, &record));
  run->record->rounds += counts * record.rounds;
  run->record->products += counts * record.products;
  double needed = 2 * options->phi;
  Peel peel = {.eigenvalue = PEELING_MARGIN * needed,
               .sparsest = needed,
               .densest = MIN(cut_conductance(cut->count), 1),
               .gather_bytes = search.gather_bytes > 0 ? search.gather_bytes : SEARCH_GATHER_BYTES,
               .seed = ~seed_of(run, piece),
               .set.side = other};
  if (peel.densest > needed)
    TRY(peel_whiskers(graph, &peel));
  run->record->rounds += counts * peel.rounds;
  run->record->products += counts * peel.products;
  bool peeled = peel.set.count.measure[1] > 0;
  *(peeled ? &run->record->peelings : &run->record->balanced_cuts) += counts;
  if (peeled)
    *cut = peel.set;
done:
  return status;
}

static Status divide(void *state, Piece *piece)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = piece->graph;
  bool proved = false;
  TRY(prove(state, piece, &proved));
  if (proved)
    goto done;
  Cut cut = {.side = POOL_NEW(&pool, Side, graph_span(graph))};
  Side *other = POOL_NEW(&pool, Side, graph_span(graph));
  TRY(pool_agree(&pool, graph->comm));
  if (graph->vertices <= EXHAUSTIVE_VERTICES && graph->ranks == 1) {
    uint32_t sparsest = 1;
    expansion_by_counting(graph, &sparsest);
    for (Local v = 0; v < graph->owned; v++)
      cut.side[v] = (Side)(sparsest >> v & 1);
  } else {
    TRY(find_cut(state, piece, &cut, other));
    /* Weights beyond what sums resolve can leave a side empty; any division then keeps the recursion finite.
     */
    for (Local v = 0; cut.count.weight == 0 && v < graph_span(graph); v++)
      cut.side[v] = (Side)(2 * graph_global(graph, v) < graph->vertices);
  }
  TRY(graph_side_components(graph, cut.side, piece->child));
done:
  pool_free(&pool);
  return status;
}

Status decompose(const Graph *graph, const DecomposeOptions *options, Decomposition *decomposition,
                 DecomposeRecord *record)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Run run = {options, record};
  *decomposition = (Decomposition){0};
  *record = (DecomposeRecord){0};
  if (graph->vertices == 0)
    return FAIL(BALCUT_UNMET, "there are no clusters: the graph has no vertices");
  Global *component = POOL_NEW(&pool, Global, graph->owned);
  Mark *mark = POOL_ZERO(&pool, Mark, graph->owned);
  TRY(pool_agree(&pool, graph->comm));
  TRY(graph_components(graph, component));
  TRY(recurse(graph, component, divide, &run, mark, &record->recursion));
  Merging merging = {.least_tie = options->phi,
                     .rounds = MERGE_ROUNDS[options->search.preset],
                     .prove = prove,
                     .state = &run};
  TRY(merge_clusters(graph, &merging, mark));
  TRY(decomposition_state(graph, mark, options->phi, decomposition));
  record->merges = merging.merges;
  int64_t *sums[] = {&record->balanced_cuts, &record->peelings, &record->rounds, &record->products};
  for (size_t i = 0; i < sizeof sums / sizeof *sums; i++)
    *sums[i] = all_sum_count(graph->comm, *sums[i]);
done:
  pool_free(&pool);
  return status;
}
