#include "linalg/operator.h"

#include "base/petsc.h"
#include "comm/exchange.h"
#include "control/events.h"

#include <math.h>
#include <petscsf.h>

/* Collective. Sets mu, `mass` and `unit`. Mass is added where operator_create() says. */
static void assign_mass(Operator *op, double stiffness)
{
  const Graph *graph = op->graph;
  double mean_diagonal = graph->volume / graph->total;
  double mass = 0;
  for (Local v = 0; v < graph->owned; v++) {
    double limit = graph->measure[v] > 0 ? stiffness : MIN(stiffness, MASSLESS_STIFFNESS);
    op->mu[v] = MAX(graph->measure[v], graph->degree[v] / mean_diagonal / limit);
    mass += op->mu[v];
  }
  op->mass = all_sum(graph->comm, mass);
  op->unit = graph->volume / op->mass;
  for (Local v = 0; v < graph->owned; v++)
    op->mu[v] /= op->mass;
}

static bool reads_ghost(const Graph *graph, Local v)
{
  Local last = 0;
  for (Arc a = graph->offset[v]; graph->ghosts > 0 && a < graph->offset[v + 1]; a++)
    last = MAX(last, graph->neighbor[a]);
  return last >= graph->owned;
}

/* The arrays that the batches point into, and how many rows, arcs and ghost sums they hold so far. */
typedef struct {
  LinePosition *position;
  uint32_t *length;
  LinePosition *neighbor;
  double *weight;
  Local rows;
  Arc arcs;
  Local sums;
} PackedOperator;

/* Returns the weight that the kernel stores for an arc of v: its signed weight over v's degree. */
static double arc_weight(const void *context, Local v, Arc arc)
{
  const Operator *op = context;
  return operator_attraction(op, op->graph, op->negative, arc) / op->graph->degree[v];
}

static void pack_arc(PackedOperator *packed, int64_t line, double weight)
{
  if (packed->weight)
    packed->weight[packed->arcs] = weight;
  packed->neighbor[packed->arcs++] = (LinePosition)line * POSITIONS_PER_LINE;
}

/* Appends the row of v. With ghost sums, one arc to the row's sum replaces all its arcs to ghosts. */
static void pack_row(Operator *op, Local v, PackedOperator *packed)
{
  const Graph *graph = op->graph;
  double degree = graph->degree[v];
  double diagonal = degree / graph->volume / op->mu[v];
  double off_diagonal =
      packed->weight || degree == 0 ? diagonal : (op->is_signed ? -diagonal : diagonal) / degree;
  op->terms[packed->rows] =
      (struct RowTerms){.diagonal = diagonal, .off_diagonal = off_diagonal, .mu = op->mu[v]};
  packed->position[packed->rows] = (LinePosition)v * POSITIONS_PER_LINE;
  Arc begin = packed->arcs;
  Local end = op->sums.graph ? graph->owned : graph_span(graph);
  for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
    if (graph->neighbor[a] < end)
      pack_arc(packed, graph->neighbor[a], packed->weight ? arc_weight(op, v, a) : 1);
  if (packed->arcs - begin < graph_row_length(graph, v))
    pack_arc(packed, (int64_t)graph->owned + packed->sums++, 1);
  packed->length[packed->rows++] = (uint32_t)(packed->arcs - begin);
}

/* Appends, in new batches, the rows that read a ghost if `boundary` is set, or else those that read none. */
static void pack_rows(Operator *op, PackedOperator *packed, bool boundary)
{
  const Graph *graph = op->graph;
  KernelRows *batch = NULL;
  for (Local v = 0; v < graph->owned; v++) {
    if (reads_ghost(graph, v) != boundary)
      continue;
    if (op->mu[v] <= 0) {
      packed->sums += boundary;
      continue;
    }
    if (!batch || batch->count == KERNEL_ROWS) {
      batch = &op->batch[op->batches++];
      *batch = (KernelRows){.first = packed->rows,
                            .position = packed->position + packed->rows,
                            .length = packed->length + packed->rows,
                            .neighbor = packed->neighbor + packed->arcs,
                            .weight = packed->weight ? packed->weight + packed->arcs : NULL,
                            .terms = op->terms + packed->rows};
    }
    pack_row(op, v, packed);
    batch->count++;
  }
}

static Status build(Operator *op, double stiffness)
{
  Status status = BALCUT_OK;
  const Graph *graph = op->graph;
  op->kernel = kernel_available(0);
  MPI_Type_contiguous(EIGEN_WIDTH, MPI_DOUBLE, &op->line);
  MPI_Type_commit(&op->line);
  bool weighted = graph->weight || op->negative;
  Arc arcs = graph->offset[graph->owned];
  op->lines = graph_span(graph);
  if (ghost_sums_pay(graph)) {
    halo_release_forest(&graph->halo);
    TRY(ghost_sums_create(graph, weighted ? arc_weight : NULL, op, &op->sums));
    op->lines = (int64_t)graph->owned + op->sums.rows;
    arcs += op->sums.rows - op->sums.arc_start[op->sums.waves];
  }
  if (all_any(graph->comm, op->lines > UINT32_MAX / POSITIONS_PER_LINE))
    TRY(FAIL(BALCUT_UNMET, "one rank would see over %u vertices; use more ranks",
             UINT32_MAX / POSITIONS_PER_LINE));
  op->mu = POOL_NEW(&op->pool, double, graph->owned);
  op->beta = POOL_ZERO(&op->pool, double, graph->owned);
  op->terms = POOL_NEW(&op->pool, struct RowTerms, graph->owned);
  op->batch = POOL_NEW(&op->pool, KernelRows, graph->owned / KERNEL_ROWS + 2);
  PackedOperator packed = {.position = POOL_ZERO(&op->pool, LinePosition, graph->owned + ROWS_AHEAD),
                           .length = POOL_NEW(&op->pool, uint32_t, graph->owned),
                           .neighbor = POOL_ZERO(&op->pool, LinePosition, arcs + ARCS_AHEAD + 1),
                           .weight = weighted ? POOL_NEW(&op->pool, double, arcs) : NULL};
  TRY(pool_agree(&op->pool, graph->comm));
  assign_mass(op, stiffness);
  pack_rows(op, &packed, false);
  op->interior_batches = op->batches;
  pack_rows(op, &packed, true);
  op->rows = packed.rows;
  operator_update(op);
done:
  if (status != BALCUT_OK)
    operator_free(op);
  return status;
}

Status operator_create(const Graph *graph, double stiffness, Operator *op)
{
  *op = (Operator){.graph = graph};
  return build(op, stiffness);
}

Status operator_create_signed(const Graph *graph, const bool *negative, Operator *op)
{
  *op = (Operator){.graph = graph, .is_signed = true, .negative = negative};
  return build(op, INFINITY);
}

void operator_free(Operator *op)
{
  if (op->graph)
    MPI_Type_free(&op->line);
  (void)MatDestroy(&op->laplacian);
  ghost_sums_free(&op->sums);
  pool_free(&op->pool);
  *op = (Operator){0};
}

void operator_update(Operator *op)
{
  double top = 0;
  double penalty_mass = 0;
  struct RowTerms *terms = op->terms;
  for (int b = 0; b < op->batches; b++)
    for (Local i = 0; i < op->batch[b].count; i++, terms++) {
      terms->penalty = op->beta[op->batch[b].position[i] / POSITIONS_PER_LINE] / op->unit;
      top = MAX(top, 2 * terms->diagonal + terms->penalty); /* by Gershgorin's discs */
      penalty_mass += terms->mu * terms->penalty;
    }
  op->top = op->unit * all_max(op->graph->comm, top);
  op->penalty_mass = op->unit * all_sum(op->graph->comm, penalty_mass);
}

/* The flops of a row in each column, beyond two for each arc. They are for the diagonal, the projection and
 * the recurrence. */
enum { ROW_FLOPS = 10 };

PetscErrorCode operator_product(Operator *op, LineKind kind, void *block, RowVisitor *visit, void *step)
{
  EVENT_SCOPE(EVENT_PRODUCT);
  PetscFunctionBeginUser;
  const Graph *graph = op->graph;
  PetscSF forest = NULL;
  if (op->sums.graph)
    ghost_sums_fill(&op->sums, op->line, kind, block);
  else
    PetscCall(petsc_code(halo_forest(&graph->halo, &forest)));
  void *ghosts = (double *)block + (size_t)graph->owned * EIGEN_WIDTH;
  if (forest)
    PetscCall(PetscSFBcastBegin(forest, op->line, block, ghosts, MPI_REPLACE));
  for (int b = 0; b < op->interior_batches; b++) {
    visit(op->kernel, &op->batch[b], step);
    int arrived;
    if (forest) /* MPI makes progress on a long message only during MPI calls. */
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, graph->comm, &arrived, MPI_STATUS_IGNORE);
  }
  if (forest)
    PetscCall(PetscSFBcastEnd(forest, op->line, block, ghosts, MPI_REPLACE));
  for (int b = op->interior_batches; b < op->batches; b++)
    visit(op->kernel, &op->batch[b], step);
  op->products++;
  events_count_flops(SKETCH_WIDTH *
                     (2 * (double)graph->offset[graph->owned] + ROW_FLOPS * (double)graph->owned));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void operator_deflate(const Operator *op, int width, double *block)
{
  if (op->is_signed)
    return;
  double along[SKETCH_WIDTH] = {0};
  for (Local v = 0; v < op->graph->owned; v++) {
    double root = sqrt(op->mu[v]);
    for (int c = 0; c < width; c++)
      along[c] += root * block[(int64_t)v * width + c];
  }
  MPI_Allreduce(MPI_IN_PLACE, along, width, MPI_DOUBLE, MPI_SUM, op->graph->comm);
  for (Local v = 0; v < op->graph->owned; v++) {
    double root = sqrt(op->mu[v]);
    for (int c = 0; c < width; c++)
      block[(int64_t)v * width + c] -= root * along[c];
  }
}
