/* From a request for a cut to a certificate:
 * 1. Check that the graph has a cut of the balance asked for, as far as that is plain to see.
 * 2. Find a cut: by the multilevel search (search.c), by BalCut's decision mode (balcut/), by a flow method
 *    (arora_kale/) or by the semirandom method (semirandom/).
 * 3. Recount the cut on the input graph, and pack heavy vertices if it still misses the balance.
 * 4. Prove a lower bound on all cuts of that balance (prove/). */

#include "cut/cut.h"

#include "bound/spectral/spectral.h"
#include "control/history.h"
#include "cut/balcut/radial_oracle.h"
#include "cut/prove/flow_proof.h"
#include "cut/prove/prove.h"
#include "cut/prove/spectral_proof.h"
#include "cut/refine/pack.h"
#include "cut/sparsest/sparsest.h"

#include <string.h>

const double SEARCH_TIME_SHARE[] = {[EFFORT_NONE] = 1, [EFFORT_QUICK] = 0.6, [EFFORT_TIGHT] = 0.3};
/* Under a flow method, the spectral and routing bounds get this share of the time that the search leaves. The
 * flow bound gets the rest. */
static const double OTHER_BOUNDS_TIME_SHARE = 0.7;
/* The strong preset also tries the semirandom method, if its own cut has at least this conductance by volume.
 * Below that, as in meshes, embedding the whole graph would take far longer than the search did. */
static const double CHALLENGED_CONDUCTANCE = 0.02;

Status cut_check_options(const CutOptions *options, bool directed)
{
  if (options->gamma > 0 && (directed || options->method != METHOD_HEAT))
    return FAIL(BALCUT_BAD_INPUT, "-gamma goes only with -method heat, on an undirected graph");
  if (directed && options->method != METHOD_FLOW && options->method != METHOD_CHAIN)
    return FAIL(BALCUT_BAD_INPUT, "-directed needs -method flow or -method chain");
  if (options->method != METHOD_HEAT && (options->search.single_level || options->search.start != START_HEAT))
    return FAIL(BALCUT_BAD_INPUT, "-single_level and -proposer go only with -method heat");
  return BALCUT_OK;
}

/* Collective. Fails with BALCUT_UNMET if the request plainly has no answer. */
static Status check_request(const Graph *graph, const CutOptions *options)
{
  if (graph->vertices < 2)
    return FAIL(BALCUT_UNMET, "there is no conductance: a cut needs two vertices, and the graph has %lld",
                (long long)graph->vertices);
  if (graph->arcs == 0)
    return FAIL(BALCUT_UNMET, "there is no conductance: the graph has no edges of positive weight");
  if (!(graph->total > 0))
    return FAIL(BALCUT_UNMET, "there is no conductance: all vertex weights are 0");
  double heaviest = 0;
  bool massless = false;
  for (Local v = 0; v < graph->owned; v++) {
    heaviest = MAX(heaviest, graph->measure[v]);
    massless |= graph->measure[v] == 0 && graph->degree[v] > 0;
  }
  heaviest = all_max(graph->comm, heaviest);
  if (!cut_is_balanced((CutCount){.measure = {heaviest, graph->total - heaviest}}, options->balance) &&
      2 * heaviest > graph->total)
    return FAIL(BALCUT_UNMET,
                "no cut has balance %g: one vertex holds %.6g of the measure, which allows %.6g at most",
                options->balance, heaviest / graph->total, 1 - heaviest / graph->total);
  if (heaviest == graph->total)
    return FAIL(BALCUT_UNMET, "there is no conductance: one vertex holds all the measure");
  if (options->gamma > 0 && all_any(graph->comm, massless))
    return FAIL(BALCUT_UNMET, "-gamma needs a positive weight on every vertex that has an edge");
  return BALCUT_OK;
}

/* Collective. Packs heavy vertices if the cut misses the balance, and fails with BALCUT_UNMET if it still
 * does. */
static Status insist_on_balance(const Graph *graph, double balance, Cut *cut)
{
  Objective objective = objective_for(graph, balance);
  bool impossible = false;
  Status status =
      objective_met(&objective, cut->count) ? BALCUT_OK : pack_sides(graph, &objective, cut, &impossible);
  if (status != BALCUT_OK || (cut_is_balanced(cut->count, balance) && cut_balance(cut->count) > 0))
    return status;
  return FAIL(BALCUT_UNMET,
              "no cut %s balance %g, since the vertices' measures do not split so evenly; %.9g can be had",
              impossible ? "has" : "was found with", balance, cut_balance(cut->count));
}

/* Collective. Runs the semirandom method beside the cut that the search has found, and keeps the better cut.
 * Coarsening can contract edges across a planted cut that dense spots hide, and ball carving does not.
 * `balls` is zeroed unless the semirandom method wins. */
static Status challenge(const Graph *graph, SemirandomOptions request, Cut *cut, SearchRecord *record,
                        SemirandomRecord *balls)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  SearchRecord own;
  Objective objective = objective_for(graph, request.balance);
  Cut rival = {.side = POOL_NEW(&pool, Side, graph_span(graph))};
  TRY(pool_agree(&pool, graph->comm));
  request.options.preset = PRESET_FAST;
  TRY(semirandom_search(graph, &request, &rival, &own, balls));
  record->rounds += own.rounds;
  record->products += own.products;
  record->work += own.work;
  if (objective_prefers(&objective, rival.count, cut->count)) {
    memcpy(cut->side, rival.side, (size_t)graph_span(graph));
    cut->count = rival.count;
  } else {
    *balls = (SemirandomRecord){0};
  }
done:
  pool_free(&pool);
  return status;
}

/* Collective. Runs the semirandom method or the multilevel search, as the options say. */
static Status search_by_method(const Graph *graph, const CutOptions *options, Deadline deadline, Cut *cut,
                               SearchRecord *record, SemirandomRecord *balls)
{
  SemirandomOptions request = {options->balance, options->search, deadline, options->seed};
  if (options->method == METHOD_SEMIRANDOM)
    return semirandom_search(graph, &request, cut, record, balls);
  Objective objective = objective_for(graph, options->balance);
  Status status = search_cut(graph, &objective, &options->search, deadline, options->seed, cut, record);
  bool challenged = status == BALCUT_OK && options->search.preset == PRESET_STRONG &&
                    options->search.refine == REFINE_ALL && options->search.start == START_HEAT &&
                    options->balance > 0 && !record->timed_out &&
                    cut_conductance(cut->count) * graph->total >= CHALLENGED_CONDUCTANCE * graph->volume;
  return challenged ? challenge(graph, request, cut, record, balls) : status;
}

/* Collective. Seeks the sparsest cut. A disconnected graph needs no search; otherwise the search is followed
 * by a look for small sparse sets, which coarsening may have hidden. */
static Status search_sparsest(const Graph *graph, const CutOptions *options, Deadline deadline, Cut *cut,
                              SearchRecord *record, SemirandomRecord *balls)
{
  Status status = BALCUT_OK;
  TRY(sparsest_cut_off_component(graph, cut));
  if (cut_conductance(cut->count) == 0)
    goto done;
  TRY(search_by_method(graph, options, deadline, cut, record, balls));
  TRY(sparsest_peel(graph, &options->search, deadline, options->seed, cut, record));
done:
  return status;
}

/* Collective. Finds the best cut that it can, for the certificate's sides. BalCut on a single level makes
 * many products with the whole graph, so it works on the reordered one. */
static Status optimise(const Graph *graph, ReorderedOperator *reordered, const CutOptions *options,
                       Deadline deadline, SearchRecord *record, CutResult *result)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Side *side = result->certificate.side;
  if (options->balance == 0)
    return search_sparsest(graph, options, deadline, &(Cut){.side = side}, record, &result->balls);
  if (!options->search.single_level)
    return search_by_method(graph, options, deadline, &(Cut){.side = side}, record, &result->balls);
  Objective objective = objective_for(graph, options->balance);
  TRY(reordered_prepare(graph, reordered));
  Cut cut = {.side = POOL_NEW(&pool, Side, graph_span(&reordered->ordered.graph))};
  TRY(pool_agree(&pool, graph->comm));
  SearchOptions search = options->search;
  search.checkpoint = NULL;
  TRY(search_cut(&reordered->ordered.graph, &objective, &search, deadline, options->seed, &cut, record));
  TRY(quotient_project(&reordered->ordered, graph, MPI_SIGNED_CHAR, cut.side, side));
done:
  pool_free(&pool);
  return status;
}

/* Collective. Runs BalCut's decision mode, which gives either a cut or a certificate that no balanced cut is
 * sparse. */
static Status decide(const Graph *graph, ReorderedOperator *reordered, const CutOptions *options,
                     Deadline deadline, SearchRecord *record, Certificate *certificate)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  RadialOracle radial = {.balance = options->balance,
                         .gamma = options->gamma,
                         .seed = options->seed,
                         .deadline = deadline,
                         .reordered = reordered};
  TRY(reordered_prepare(graph, reordered));
  radial.cut.side = POOL_NEW(&pool, Side, graph_span(&reordered->ordered.graph));
  TRY(pool_agree(&pool, graph->comm));
  TRY(radial_decide(&reordered->op, &radial));
  certificate->failure_probability = radial.failure_probability;
  TRY(quotient_project(&reordered->ordered, graph, MPI_SIGNED_CHAR, radial.cut.side, certificate->side));
  *record = (SearchRecord){.rounds = radial.rounds, .sweep_conductance = cut_conductance(radial.cut.count)};
  if (radial.decision == DECIDED_CERTIFICATE) {
    PenaltyProfile profile;
    spectral_profile(&reordered->op, options->balance, &profile);
    double bound = spectral_bound(&profile, radial.alpha) * BOUND_ROUNDING;
    certificate->claim = CLAIM_OVERLAP;
    certificate->alpha = radial.alpha;
    certificate->lower_bound = MAX(0, bound);
    certificate->kind = BOUND_SPECTRAL;
    TRY(quotient_project_owned(&reordered->ordered, graph, MPI_DOUBLE, reordered->op.beta,
                               certificate->beta));
  }
done:
  pool_free(&pool);
  return status;
}

/* Collective. Finds the cut, unless the checkpoint has it already. Once found, it replaces the state of its
 * search in the checkpoint. */
static Status find_cut(const Graph *graph, ReorderedOperator *reordered, const CutOptions *options,
                       Deadline deadline, SearchRecord *record, CutResult *result)
{
  Certificate *certificate = &result->certificate;
  *record = (SearchRecord){0};
  const Field of_balls[] = {SEMIRANDOM_RECORD_FIELDS("cut.balls", &result->balls), KEPT_END};
  const Field fields[] = {KEPT_BY_VERTEX("cut.side", FIELD_INT8, certificate->side),
                          SEARCH_RECORD_FIELDS("cut", record), KEPT_END};
  if (checkpoint_recall(reordered->checkpoint, fields)) {
    checkpoint_recall(reordered->checkpoint, of_balls);
    return BALCUT_OK;
  }
  Status status = options->gamma > 0 ? decide(graph, reordered, options, deadline, record, certificate)
                                     : optimise(graph, reordered, options, deadline, record, result);
  if (status != BALCUT_OK || certificate->claim != CLAIM_CUT)
    return status;
  checkpoint_forget(reordered->checkpoint, "search.");
  checkpoint_forget(reordered->checkpoint, "game.");
  if (result->balls.descents > 0)
    checkpoint_copy(reordered->checkpoint, of_balls);
  return checkpoint_keep(reordered->checkpoint, fields);
}

/* Collective. Recounts the cut on the input graph, and writes its figures into the certificate. In an
 * undirected graph, side 1 is made the smaller side. */
static Status state_cut(const Graph *graph, const CutOptions *options, Certificate *certificate,
                        CutCount *count)
{
  Status status = BALCUT_OK;
  Cut cut = {.side = certificate->side};
  TRY(graph_recount(graph, cut.side, &cut.count));
  if (certificate->claim == CLAIM_CUT) {
    TRY(insist_on_balance(graph, options->balance * (options->gamma > 0 ? DECISION_BALANCE_SHARE : 1), &cut));
    bool flip = !graph->forward && cut.count.measure[1] > cut.count.measure[0];
    for (Local v = 0; flip && v < graph_span(graph); v++)
      cut.side[v] = (Side)!cut.side[v];
  }
  *count = cut.count;
  certificate->cut_weight = cut.count.weight;
  certificate->conductance = cut_conductance(cut.count);
  certificate->cut_balance = cut_balance(cut.count);
done:
  return status;
}

/* Collective. Checks the request, and makes room for the certificate's arrays. */
static Status begin_result(const Graph *graph, const CutOptions *options, CutResult *result)
{
  Status status = BALCUT_OK;
  *result = (CutResult){.certificate = {.balance = options->balance, .gamma = options->gamma}};
  Certificate *certificate = &result->certificate;
  TRY(cut_check_options(options, graph->forward != NULL));
  TRY(graph_check_range(graph));
  TRY(check_request(graph, options));
  certificate->side = POOL_NEW(&certificate->pool, Side, graph_span(graph));
  certificate->beta = POOL_ZERO(&certificate->pool, double, graph->owned);
  TRY(pool_agree(&certificate->pool, graph->comm));
done:
  return status;
}

/* Collective. Completes a result that has its sides: recounts the cut, proves the bound, and fills in the
 * counts. */
static Status finish_result(const Graph *graph, ReorderedOperator *reordered, const CutOptions *options,
                            Deadline deadline, const SearchRecord *record, CutResult *result)
{
  Status status = BALCUT_OK;
  Certificate *certificate = &result->certificate;
  double start = MPI_Wtime();
  result->rounds = record->rounds;
  result->sweep_conductance = record->sweep_conductance;
  Cut cut = {.side = certificate->side};
  TRY(state_cut(graph, options, certificate, &cut.count));
  history_mark(HISTORY_CUT, certificate->conductance);
  result->solve_seconds += MPI_Wtime() - start;
  start = MPI_Wtime();
  result->matvecs = record->products + reordered->op.products;
  reordered_free(reordered);
  if (options->bound != EFFORT_NONE && certificate->claim == CLAIM_CUT) {
    BoundSearch proving = {.tight = options->bound == EFFORT_TIGHT,
                           .search_work = record->work,
                           .gather_bytes = options->search.gather_bytes > 0 ? options->search.gather_bytes
                                                                            : ROUTING_GATHER_BYTES,
                           .may_improve = record->cycles > 0 && options->search.refine != REFINE_NONE,
                           .deadline = deadline,
                           .seed = options->seed};
    TRY(prove_bound(graph, reordered->checkpoint, &proving, &cut, certificate));
    if (proving.tight)
      TRY(state_cut(graph, options, certificate, &cut.count));
    result->rounds += proving.rounds;
    result->matvecs += proving.products;
    result->trees = proving.trees;
  }
  certificate_record_checksums(certificate, graph);
  result->bound_seconds = MPI_Wtime() - start;
  result->timed_out = deadline_near(deadline, graph->comm, 0) || record->timed_out;
done:
  return status;
}

/* Collective. Runs a flow method. The bound is the one that its own flows prove, unless another kind turns
 * out higher. The other kinds are tried if a tight bound is asked for, or if the weights are skewed. */
static Status solve_by_flows(const Graph *graph, const CutOptions *options, CutResult *result)
{
  Status status = BALCUT_OK;
  ReorderedOperator reordered = {.checkpoint = options->search.checkpoint};
  SearchRecord record;
  bool tight = options->bound == EFFORT_TIGHT;
  bool contested =
      !graph->forward && (tight || (options->bound == EFFORT_QUICK && spectral_finds_skew(graph)));
  FlowGame game = {.graph = graph,
                   .method = options->method,
                   .balance = options->balance,
                   .options = options->search,
                   .thorough = tight,
                   .seed = options->seed};
  double start = MPI_Wtime();
  Deadline deadline = deadline_in(options->time_limit);
  CutOptions others = *options;
  others.bound = contested ? options->bound : EFFORT_NONE;
  TRY(begin_result(graph, options, result));
  Certificate *certificate = &result->certificate;
  TRY(flow_game_search(
      &game,
      deadline_share(deadline,
                     SEARCH_TIME_SHARE[contested ? options->bound : MIN(options->bound, EFFORT_QUICK)]),
      certificate->side, &record));
  result->flow = game.record;
  result->solve_seconds = MPI_Wtime() - start;
  TRY(finish_result(graph, &reordered, &others,
                    deadline_share(deadline, contested ? OTHER_BOUNDS_TIME_SHARE : 1), &record, result));
  start = MPI_Wtime();
  FlowBoundSearch proving = {.thorough = tight, .deadline = deadline, .seed = ~options->seed};
  if (options->bound != EFFORT_NONE)
    TRY(flow_prove(graph, &game.oracle.multiflow, &proving, certificate));
  result->rounds += proving.rounds;
  result->matvecs += proving.products;
  result->bound_seconds += MPI_Wtime() - start;
  result->timed_out |= deadline_near(deadline, graph->comm, 0);
done:
  flow_game_free(&game);
  reordered_free(&reordered);
  return status;
}

Status cut_solve(const Graph *graph, const CutOptions *options, CutResult *result)
{
  if (options->method != METHOD_HEAT && options->method != METHOD_SEMIRANDOM)
    return solve_by_flows(graph, options, result);
  Status status = BALCUT_OK;
  ReorderedOperator reordered = {.checkpoint = options->search.checkpoint};
  SearchRecord record;
  double start = MPI_Wtime();
  Deadline deadline = deadline_in(options->time_limit);
  Deadline search_deadline = deadline_in(options->time_limit * SEARCH_TIME_SHARE[options->bound]);
  TRY(begin_result(graph, options, result));
  TRY(find_cut(graph, &reordered, options, options->gamma > 0 ? deadline : search_deadline, &record, result));
  result->solve_seconds = MPI_Wtime() - start;
  TRY(finish_result(graph, &reordered, options, deadline, &record, result));
done:
  reordered_free(&reordered);
  return status;
}

Status cut_certify(const Graph *graph, const CutOptions *options, const Side *side, double work,
                   CutResult *result)
{
  Status status = BALCUT_OK;
  ReorderedOperator reordered = {.checkpoint = options->search.checkpoint};
  TRY(begin_result(graph, options, result));
  memcpy(result->certificate.side, side, (size_t)graph->owned);
  TRY(finish_result(graph, &reordered, options, deadline_in(options->time_limit),
                    &(SearchRecord){.work = work}, result));
done:
  reordered_free(&reordered);
  return status;
}

Status cut_check_solver_options(MPI_Comm comm)
{
  return sketch_check_options(comm);
}
