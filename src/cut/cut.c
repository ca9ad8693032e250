#include "cut/cut.h"

#include "bound/spectral.h"
#include "cut/graded.h"
#include "cut/penalties.h"
#include "cut/radial.h"
#include "graph/reorder.h"
#include "refine/pack.h"

#include <string.h>

/* The graph in an order that suits the kernel, with its operator. */
typedef struct {
  Quotient ordered;
  Operator op;
} Stage;

static Status stage_create(const Graph *graph, Stage *stage)
{
  Status status = graph_reorder(graph, &stage->ordered);
  return status == BALCUT_OK ? operator_create(&stage->ordered.graph, INFINITY, &stage->op) : status;
}

static void stage_free(Stage *stage)
{
  operator_free(&stage->op);
  quotient_free(&stage->ordered);
}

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
  if (options->gamma > 0 && all_any(graph->comm, massless))
    return FAIL(BALCUT_UNMET, "-gamma needs a positive weight on every vertex that has an edge");
  return BALCUT_OK;
}

static Status insist_on_balance(const Graph *graph, double balance, Cut *cut)
{
  Objective objective = objective_balanced(balance, graph->total);
  bool impossible = false;
  Status status =
      objective_met(&objective, cut->count) ? BALCUT_OK : pack_sides(graph, &objective, cut, &impossible);
  if (status != BALCUT_OK || cut_is_balanced(cut->count, balance))
    return status;
  return FAIL(BALCUT_UNMET,
              "no cut %s balance %g, since the vertices' measures do not split so evenly; %.9g can be had",
              impossible ? "has" : "was found with", balance, cut_balance(cut->count));
}

static Status keep_penalties(const Graph *graph, const Stage *stage, Certificate *certificate)
{
  certificate->kind = BOUND_SPECTRAL;
  return quotient_lift(&stage->ordered, graph, MPI_DOUBLE, stage->op.beta, certificate->beta);
}

static Status optimise(const Graph *graph, Stage *stage, const CutOptions *options, Deadline deadline,
                       CutResult *result)
{
  Status status = BALCUT_OK;
  Sketch sketch = {0};
  Shortlist cuts = {0};
  Objective objective = objective_balanced(options->balance, graph->total);
  TRY(shortlist_create(&stage->ordered.graph, &objective, 1, &cuts));
  TRY(sketch_create(&stage->op, &sketch));
  Graded graded = {.balance = options->balance,
                   .sharpness = 12,
                   .growth = 1.5,
                   .settled_rounds = 6,
                   .rounds = 60,
                   .products = 20000,
                   .deadline = deadline,
                   .cuts = &cuts,
                   .directions = 4};
  Game game = {.tau = GRADED_FIRST_TAU / stage->op.unit, .seed = options->seed};
  TRY(graded_play(&sketch, &graded, &game));
  result->rounds = game.round;
  result->sweep_conductance = cut_conductance(cuts.cut[0].count);
  TRY(quotient_lift(&stage->ordered, graph, MPI_SIGNED_CHAR, cuts.cut[0].side, result->certificate.side));
done:
  sketch_free(&sketch);
  shortlist_free(&cuts);
  return status;
}

static Status decide(const Graph *graph, Stage *stage, const CutOptions *options, Deadline deadline,
                     CutResult *result)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Sketch sketch = {0};
  Certificate *certificate = &result->certificate;
  Radial radial = {
      .balance = options->balance, .gamma = options->gamma, .seed = options->seed, .deadline = deadline};
  radial.cut.side = POOL_NEW(&pool, Side, graph_span(&stage->ordered.graph));
  TRY(pool_agree(&pool, graph->comm));
  TRY(sketch_create(&stage->op, &sketch));
  TRY(radial_decide(&sketch, &radial));
  TRY(quotient_lift(&stage->ordered, graph, MPI_SIGNED_CHAR, radial.cut.side, certificate->side));
  result->rounds = radial.rounds;
  result->sweep_conductance = cut_conductance(radial.cut.count);
  if (radial.decision == DECIDED_CERTIFICATE) {
    PenaltyProfile profile;
    spectral_profile(&stage->op, options->balance, &profile);
    double bound = spectral_bound(&profile, radial.alpha) * BOUND_ROUNDING;
    certificate->claim = CLAIM_OVERLAP;
    certificate->alpha = radial.alpha;
    certificate->lower_bound = MAX(0, bound);
    TRY(keep_penalties(graph, stage, certificate));
  }
done:
  sketch_free(&sketch);
  pool_free(&pool);
  return status;
}

static Status prove(const Graph *graph, Stage *stage, const CutOptions *options, Deadline deadline,
                    CutResult *result)
{
  Status status = BALCUT_OK;
  bool tight = options->bound == EFFORT_TIGHT;
  PenaltySearch search = {.balance = options->balance,
                          .products = tight ? 1000000 : 3000,
                          .closeness = tight ? 0.003 : 0.02,
                          .settled_rounds = tight ? 20 : 6,
                          .deadline = deadline,
                          .seed = options->seed};
  PenaltyProof proof;
  memset(stage->op.beta, 0, (size_t)stage->ordered.graph.owned * sizeof *stage->op.beta);
  TRY(penalties_prove(&stage->op, &search, &proof));
  TRY(keep_penalties(graph, stage, &result->certificate));
  result->certificate.alpha = proof.alpha;
  result->certificate.lower_bound = proof.bound;
  result->rounds += proof.rounds;
done:
  return status;
}

/* Collective. Recounts on the input graph, and marks the smaller side with 1. */
static Status state_cut(const Graph *graph, const CutOptions *options, Certificate *certificate)
{
  Status status = BALCUT_OK;
  Cut cut = {.side = certificate->side};
  TRY(graph_recount(graph, cut.side, &cut.count));
  if (certificate->claim == CLAIM_CUT) {
    TRY(insist_on_balance(graph, options->balance * (options->gamma > 0 ? DECISION_BALANCE_SHARE : 1), &cut));
    for (Local v = 0; cut.count.measure[1] > cut.count.measure[0] && v < graph_span(graph); v++)
      cut.side[v] = (Side)!cut.side[v];
  }
  certificate->cut_weight = cut.count.weight;
  certificate->conductance = cut_conductance(cut.count);
  certificate->cut_balance = cut_balance(cut.count);
done:
  return status;
}

Status cut_solve(const Graph *graph, const CutOptions *options, CutResult *result)
{
  Status status = BALCUT_OK;
  Stage stage = {0};
  double start = MPI_Wtime();
  Deadline deadline = deadline_in(options->time_limit);
  *result = (CutResult){.certificate = {.balance = options->balance, .gamma = options->gamma}};
  Certificate *certificate = &result->certificate;
  TRY(check_request(graph, options));
  certificate->side = POOL_NEW(&certificate->pool, Side, graph_span(graph));
  certificate->beta = POOL_ZERO(&certificate->pool, double, graph_span(graph));
  TRY(pool_agree(&certificate->pool, graph->comm));
  TRY(stage_create(graph, &stage));
  TRY((options->gamma > 0 ? decide : optimise)(graph, &stage, options, deadline, result));
  TRY(state_cut(graph, options, certificate));
  result->solve_seconds = MPI_Wtime() - start;
  if (options->bound != EFFORT_NONE && certificate->claim == CLAIM_CUT)
    TRY(prove(graph, &stage, options, deadline, result));
  certificate_name_graph(certificate, graph);
  result->bound_seconds = MPI_Wtime() - start - result->solve_seconds;
  result->matvecs = stage.op.products;
  result->timed_out = deadline_near(deadline, graph->comm, 0);
done:
  stage_free(&stage);
  return status;
}

Status cut_check_solver_options(MPI_Comm comm)
{
  return sketch_check_options(comm);
}
