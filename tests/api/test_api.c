/* The public API, as a caller sees it. */
#include "base/exchange.h"
#include "support/files.h"

#include <balcut/catalogue.h>
#include <balcut/petsc.h>
#include <fenv.h>
#include <math.h>

/* PETSc's calls, joined by ||. */
#define assert_petsc(calls)                                                                                  \
  do {                                                                                                       \
    if (calls) {                                                                                             \
      fail_msg("%s", status_message());                                                                      \
      abort();                                                                                               \
    }                                                                                                        \
  } while (0)

/* Two rings of RING vertices, each with a chord at every vertex, joined by the edge between 0 and RING. */
enum { RING = 12, VERTICES = 2 * RING, EDGES = 3 * RING + 1, MOST_RANKS = 8 };

typedef struct {
  MPI_Comm comm;
  int rank;
  int ranks;
  int64_t first; /* from 0 */
  int64_t count;
  int64_t vtxdist[MOST_RANKS + 1];
  int64_t xadj[VERTICES + 1];
  int64_t adjncy[2 * EDGES];
  int64_t vwgt[VERTICES];
  int64_t adjwgt[2 * EDGES];
} Arrays;

/* The shares are uneven, so that the library moves rows; of three ranks the second has none. */
static Arrays arrays_on(MPI_Comm comm, int base)
{
  Arrays a = {.comm = comm, .xadj = {base}};
  MPI_Comm_rank(comm, &a.rank);
  MPI_Comm_size(comm, &a.ranks);
  for (int r = 0; r <= a.ranks; r++)
    a.vtxdist[r] = base + (r == 0 ? 0 : r == a.ranks ? VERTICES : 5);
  a.first = a.vtxdist[a.rank] - base;
  a.count = a.vtxdist[a.rank + 1] - a.vtxdist[a.rank];
  int arcs = 0;
  for (int64_t i = 0; i < a.count; i++) {
    static const int STEPS[] = {1, RING - 1, RING / 2};
    int64_t v = a.first + i;
    for (int s = 0; s < 3; s++) {
      a.adjwgt[arcs] = 3;
      a.adjncy[arcs++] = base + v / RING * RING + (v + STEPS[s]) % RING;
    }
    if (v % RING == 0) {
      a.adjwgt[arcs] = 2;
      a.adjncy[arcs++] = base + RING - v;
    }
    a.xadj[i + 1] = base + arcs;
    a.vwgt[i] = v < RING ? 1 : 3;
  }
  return a;
}

/* Names and values in turn, up to a NULL name. */
#define OPTIONS(...) options_of((const char *[]){__VA_ARGS__, NULL})

/* Valid until the next call. */
static BalcutOptions *options_of(const char *const *words)
{
  static BalcutOptions *options;
  balcut_options_destroy(&options);
  assert_ok(balcut_options_create(&options));
  for (; *words; words += 2)
    balcut_options_set(options, words[0], words[1]);
  return options;
}

static Status make(const Arrays *a, bool weighted, const BalcutOptions *options, BalcutGraph **graph)
{
  return balcut_graph_from_csr(a->comm, a->vtxdist, a->xadj, a->adjncy, weighted ? a->vwgt : NULL,
                               weighted ? a->adjwgt : NULL, options, graph);
}

static double number_of(const BalcutResult *result, const char *key)
{
  double number;
  assert_ok(balcut_result_number(result, key, &number));
  return number;
}

static double take_number(BalcutResult **result, const char *key)
{
  double number = number_of(*result, key);
  balcut_result_destroy(result);
  return number;
}

/* Each ring has one label of its own, in the caller's distribution. */
static void assert_rings(const Arrays *a, BalcutResult **result)
{
  const int32_t *label;
  int64_t count;
  assert_ok(balcut_result_labels(*result, &label, &count));
  assert_int_equal(count, a->count);
  int lead = a->rank == 0 ? label[0] : 0;
  MPI_Bcast(&lead, 1, MPI_INT, 0, a->comm);
  for (int64_t i = 0; i < count; i++)
    assert_int_equal(label[i], a->first + i < RING ? lead : !lead);
  balcut_result_destroy(result);
  assert_null(*result);
}

static void every_command_runs_on_one_graph(void **state)
{
  (void)state;
  Arrays a = arrays_on(MPI_COMM_WORLD, 0);
  BalcutGraph *graph;
  BalcutResult *result;
  const char *kind;
  const double *linkage;
  int64_t numbers;
  assert_ok(make(&a, false, NULL, &graph));
  assert_ok(balcut_partition(graph, OPTIONS("parts", "2"), &result));
  assert_rings(&a, &result);
  /* The measure is the volume again. */
  assert_ok(balcut_cut(graph, OPTIONS("-certificate", "c.h5"), &result));
  assert_near(number_of(result, "conductance"), 1.0 / EDGES, 1e-15);
  assert_between(number_of(result, "lower_bound"), 1e-3, 1.0 / EDGES);
  assert_true(all_max(a.comm, number_of(result, "seconds.total")) == number_of(result, "seconds.total"));
  assert_ok(balcut_result_text(result, "command", &kind));
  assert_string_equal(kind, "cut");
  assert_non_null(strstr(balcut_result_json(result), "\"bound_kind\""));
  assert_non_null(strstr(balcut_result_summary(result), "conductance"));
  assert_rings(&a, &result);
  assert_ok(balcut_verify(graph, OPTIONS("certificate", "c.h5"), &result));
  assert_true(take_number(&result, "verified") == 1);
  assert_ok(balcut_sparsest(graph, NULL, &result));
  assert_rings(&a, &result);
  assert_ok(balcut_decompose(graph, OPTIONS("phi", "0.08"), &result));
  assert_int_equal(strstr(balcut_result_json(result), "\"clusters\"") != NULL, a.rank == 0);
  assert_rings(&a, &result);
  assert_ok(balcut_local(graph, OPTIONS("start", "20", "phi", "0.05"), &result));
  assert_rings(&a, &result);
  assert_ok(balcut_hierarchy(graph, OPTIONS("parts", "2"), &result));
  assert_ok(balcut_result_array(result, "linkage", &linkage, &numbers));
  assert_int_equal(all_sum_count(a.comm, numbers), 4 * (VERTICES - 1));
  assert_true(all_max(a.comm, numbers > 0 ? linkage[numbers - 1] : 0) == VERTICES);
  assert_rings(&a, &result);
  assert_ok(balcut_uncut(graph, OPTIONS("preset", "fast", "bound", "none"), &result));
  double uncut = take_number(&result, "uncut_weight");
  const int32_t *label;
  BalcutResult *recount;
  assert_ok(balcut_maxcut(graph, OPTIONS("preset", "fast"), &result));
  assert_ok(balcut_result_labels(result, &label, NULL));
  assert_ok(balcut_evaluate(graph, label, NULL, &recount));
  assert_true(take_number(&recount, "cut_weight") == EDGES - uncut);
  balcut_result_destroy(&result);
  assert_ok(balcut_convert(graph, OPTIONS("out", "g.graph"), NULL));
  balcut_graph_destroy(&graph);
  assert_ok(balcut_run(a.comm, "verify", OPTIONS("graph", "g.graph", "certificate", "c.h5"), NULL));
  assert_ok(balcut_graph_read(a.comm, "g.graph", NULL, &graph));
  assert_fails(balcut_cut(graph, OPTIONS("out", "g.graph"), NULL), BALCUT_BAD_INPUT, "overwrite the input");
  balcut_graph_destroy(&graph);
}

static void narrow_arrays_from_one_work_on_any_communicator(void **state)
{
  (void)state;
  int rank;
  MPI_Comm half;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank == 1, -rank, &half);
  Arrays a = arrays_on(half, 1);
  int32_t narrow[5][2 * EDGES] = {{0}};
  for (int i = 0; i < 2 * EDGES; i++) {
    narrow[0][i] = (int32_t)a.vtxdist[MIN(i, MOST_RANKS)];
    narrow[1][i] = (int32_t)a.xadj[MIN(i, VERTICES)];
    narrow[2][i] = (int32_t)a.adjncy[i];
    narrow[3][i] = (int32_t)a.vwgt[MIN(i, VERTICES - 1)];
    narrow[4][i] = (int32_t)a.adjwgt[i];
  }
  BalcutGraph *graph;
  BalcutResult *result;
  int64_t range[3];
  BalcutOptions *options = OPTIONS("targets", "1,3");
  balcut_options_set_number(options, "imbalance", 0.001);
  assert_ok(
      balcut_graph_from_csr32(half, narrow[0], narrow[1], narrow[2], narrow[3], narrow[4], options, &graph));
  assert_ok(balcut_graph_range(graph, &range[0], &range[1], &range[2]));
  assert_true(range[0] == VERTICES && range[1] == a.first && range[2] == a.count);
  assert_ok(balcut_partition(graph, options, &result));
  balcut_graph_destroy(&graph);
  assert_true(number_of(result, "cut_weight") == 2);
  assert_rings(&a, &result);
  MPI_Comm_free(&half);
}

static Mat laplacian_of(const Arrays *a, MatType type)
{
  Mat matrix;
  assert_petsc(MatCreate(a->comm, &matrix) ||
               MatSetSizes(matrix, (PetscInt)a->count, (PetscInt)a->count, VERTICES, VERTICES) ||
               MatSetType(matrix, type) || MatSetUp(matrix));
  bool triangle = strcmp(type, MATSBAIJ) == 0;
  for (int64_t i = 0; i < a->count; i++) {
    PetscInt row = (PetscInt)(a->first + i);
    assert_petsc(MatSetValue(matrix, row, row, 9, INSERT_VALUES));
    for (int64_t arc = a->xadj[i]; arc < a->xadj[i + 1]; arc++)
      if (!triangle || a->adjncy[arc] > row)
        assert_petsc(
            MatSetValue(matrix, row, (PetscInt)a->adjncy[arc], -(double)a->adjwgt[arc] / 4, INSERT_VALUES));
  }
  assert_petsc(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY) || MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  return matrix;
}

static void a_matrix_of_any_type_is_a_graph(void **state)
{
  (void)state;
  Arrays a = arrays_on(MPI_COMM_WORLD, 0);
  BalcutGraph *graph;
  BalcutResult *result;
  const MatType types[] = {MATAIJ, MATBAIJ, MATSBAIJ, MATDENSE};
  for (size_t t = 0; t < sizeof types / sizeof *types; t++) {
    Mat matrix = laplacian_of(&a, types[t]);
    assert_fails(balcut_graph_from_mat(matrix, NULL, NULL, &graph), BALCUT_BAD_INPUT, "-weights abs");
    assert_ok(balcut_graph_from_mat(matrix, NULL, OPTIONS("weights", "abs"), &graph));
    assert_petsc(MatDestroy(&matrix));
    assert_ok(balcut_cut(graph, OPTIONS("bound", "none", "preset", "fast"), &result));
    assert_true(number_of(result, "cut_weight") == 0.5 && number_of(result, "edges") == EDGES);
    assert_rings(&a, &result);
    balcut_graph_destroy(&graph);
  }
  for (PetscInt columns = 3; columns <= 4; columns++) {
    Mat shell;
    assert_petsc(MatCreateShell(a.comm, PETSC_DECIDE, PETSC_DECIDE, 4, columns, NULL, &shell));
    assert_fails(balcut_graph_from_mat(shell, NULL, NULL, &graph), BALCUT_BAD_INPUT,
                 columns == 3 ? "not square" : "MatGetRow");
    assert_petsc(MatDestroy(&shell));
  }
}

static void the_plug_in_heeds_the_weights_of_vertices_and_parts(void **state)
{
  (void)state;
  Arrays a = arrays_on(MPI_COMM_WORLD, 0);
  Mat matrix = laplacian_of(&a, MATAIJ);
  MatPartitioning part;
  IS parts;
  PetscInt *vertex_weight;
  PetscReal *part_weight;
  const PetscInt *index;
  assert_petsc(balcut_register_partitioning());
  assert_petsc(PetscMalloc1(a.count, &vertex_weight) || PetscCalloc1(3, &part_weight));
  for (int64_t i = 0; i < a.count; i++)
    vertex_weight[i] = (PetscInt)a.vwgt[i];
  part_weight[0] = 0.75;
  part_weight[2] = 0.25;
  assert_petsc(MatPartitioningCreate(a.comm, &part) || MatPartitioningSetAdjacency(part, matrix) ||
               MatPartitioningSetType(part, MATPARTITIONINGBALCUT) || MatPartitioningSetNParts(part, 3) ||
               MatPartitioningSetVertexWeights(part, vertex_weight) ||
               MatPartitioningSetPartitionWeights(part, part_weight));
  assert_petsc(MatPartitioningApply(part, &parts) || ISGetIndices(parts, &index));
  for (int64_t i = 0; i < a.count; i++)
    assert_int_equal(index[i], a.first + i < RING ? 2 : 0);
  assert_petsc(ISRestoreIndices(parts, &index) || ISDestroy(&parts));
  assert_petsc(MatPartitioningSetPartitionWeights(part, NULL) ||
               MatPartitioningSetNParts(part, VERTICES + 1));
  assert_petsc(MatPartitioningApply(part, &parts) || ISGetIndices(parts, &index));
  for (int64_t i = 0; i < a.count; i++)
    assert_int_equal(index[i], a.first + i);
  assert_petsc(ISRestoreIndices(parts, &index) || ISDestroy(&parts) || MatPartitioningDestroy(&part) ||
               MatDestroy(&matrix));
}

/* A path of 16 blocks of 2 rows, each block of weight 4, does not split into 3 parts within 3%. */
static void the_plug_in_keeps_blocks_whole_and_loosens_a_balance_that_cannot_be_had(void **state)
{
  (void)state;
  enum { BLOCKS = 16 };
  static const PetscScalar ONES[] = {1, 1, 1, 1};
  Mat matrix;
  MatPartitioning part;
  IS parts;
  PetscInt first;
  PetscInt end;
  PetscInt size[3];
  PetscInt *weight;
  assert_petsc(MatCreate(MPI_COMM_WORLD, &matrix) ||
               MatSetSizes(matrix, PETSC_DECIDE, PETSC_DECIDE, 2 * BLOCKS, 2 * BLOCKS) ||
               MatSetType(matrix, MATMPIBAIJ) || MatMPIBAIJSetPreallocation(matrix, 2, 3, NULL, 2, NULL) ||
               MatGetOwnershipRange(matrix, &first, &end) || PetscMalloc1((end - first) / 2, &weight));
  for (PetscInt b = first / 2; b < end / 2; b++) {
    weight[b - first / 2] = 4;
    for (PetscInt other = MAX(b - 1, 0); other <= MIN(b + 1, BLOCKS - 1); other++)
      assert_petsc(MatSetValuesBlocked(matrix, 1, &b, 1, &other, ONES, INSERT_VALUES));
  }
  assert_petsc(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY) || MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  assert_petsc(balcut_register_partitioning() || MatPartitioningCreate(MPI_COMM_WORLD, &part) ||
               MatPartitioningSetAdjacency(part, matrix) ||
               MatPartitioningSetType(part, MATPARTITIONINGBALCUT) || MatPartitioningSetNParts(part, 3) ||
               MatPartitioningSetVertexWeights(part, weight));
  /* The host's own solver options are not the library's. */
  assert_petsc(PetscOptionsSetValue(NULL, "-mfn_type", "nonsense"));
  assert_petsc(MatPartitioningApply(part, &parts) || ISPartitioningCount(parts, 3, size));
  assert_petsc(PetscOptionsClearValue(NULL, "-mfn_type"));
  assert_int_equal(size[0] + size[1] + size[2], 2 * BLOCKS);
  for (int p = 0; p < 3; p++)
    assert_true(size[p] % 2 == 0 && size[p] <= 12);
  assert_petsc(ISDestroy(&parts) || MatPartitioningDestroy(&part) || MatDestroy(&matrix));
}

static void a_file_is_the_same_on_all_ranks_and_tells_its_ids(void **state)
{
  (void)state;
  static const int64_t IDS[] = {10, 57, 900};
  int rank;
  BalcutGraph *graph;
  int64_t first;
  int64_t count;
  int64_t id;
  const char *name;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  file_put("g.txt", "900 10\n57 10\n");
  if (all_any(MPI_COMM_WORLD, rank > 0))
    assert_fails(balcut_graph_read(MPI_COMM_WORLD, rank ? "./g.txt" : "g.txt", NULL, &graph),
                 BALCUT_BAD_INPUT, "different");
  assert_ok(balcut_graph_read(MPI_COMM_WORLD, "g.txt", NULL, &graph));
  assert_ok(balcut_graph_range(graph, NULL, &first, &count));
  for (int64_t i = 0; i < count; i++) {
    assert_ok(balcut_graph_vertex(graph, i, &id, &name));
    assert_true(first + i < 3 && id == IDS[first + i] && !name);
  }
  assert_fails(balcut_graph_vertex(graph, count, &id, &name), BALCUT_BAD_INPUT, "no vertex");
  balcut_graph_destroy(&graph);
}

/* Only the last rank has the fault. */
static void bad_arrays_fail_alike_on_all_ranks(void **state)
{
  (void)state;
  const Arrays good = arrays_on(MPI_COMM_WORLD, 0);
  bool last = good.rank == good.ranks - 1;
  BalcutGraph *graph;
  Arrays a;
  const struct {
    int64_t *entry;
    int64_t value;
    const char *words;
  } faults[] = {{&a.adjncy[1], VERTICES, "not a vertex from 0 to 23"},
                {&a.adjncy[1], INT64_MIN, "not a vertex"},
                {&a.xadj[2], 0, "xadj[2] is less"},
                {&a.xadj[0], 1, "xadj[0] is 1"},
                {&a.vtxdist[0], -1, "vtxdist[0]"},
                {&a.vwgt[0], -1, "its weight -1"},
                {&a.adjwgt[0], -4, "is negative"},
                {&a.vtxdist[1], 4, "differs between ranks"}};
  for (size_t f = 0; f < sizeof faults / sizeof *faults - (good.ranks == 1); f++) {
    a = good;
    if (last)
      *faults[f].entry = faults[f].value;
    assert_fails(make(&a, true, NULL, &graph), BALCUT_BAD_INPUT, faults[f].words);
    assert_null(graph);
  }
  a = good;
  assert_fails(
      balcut_graph_from_csr(a.comm, last ? NULL : a.vtxdist, a.xadj, a.adjncy, NULL, NULL, NULL, &graph),
      BALCUT_BAD_INPUT, "'vtxdist' is NULL");
  assert_fails(
      balcut_graph_from_csr(a.comm, a.vtxdist, a.xadj, last ? NULL : a.adjncy, NULL, NULL, NULL, &graph),
      BALCUT_BAD_INPUT, "'adjncy' is NULL");
  assert_fails(make(&a, false, NULL, last ? NULL : &graph), BALCUT_BAD_INPUT, "'graph' is NULL");
  if (a.ranks > 1)
    assert_fails(make(&a, last, NULL, &graph), BALCUT_BAD_INPUT, "gives no weights");
  a.comm = MPI_COMM_NULL;
  assert_fails(make(&a, false, NULL, &graph), BALCUT_BAD_INPUT, "communicator");
  assert_fails(balcut_graph_read(MPI_COMM_WORLD, "missing.h5", NULL, &graph), BALCUT_BAD_INPUT, "missing.h5");
}

static void bad_requests_fail_alike_and_spare_the_graph(void **state)
{
  (void)state;
  Arrays a = arrays_on(MPI_COMM_WORLD, 0);
  bool last = a.rank == a.ranks - 1;
  BalcutGraph *graph;
  BalcutResult *result;
  double number;
  const double *values;
  a.adjwgt[0] = a.first == 0 ? -5 : a.adjwgt[0];
  assert_ok(make(&a, true, OPTIONS("signed_weights", NULL), &graph));
  assert_fails(balcut_cut(graph, NULL, &result), BALCUT_BAD_INPUT, "no negative weights");
  assert_ok(balcut_maxcut(graph, OPTIONS("signed_weights", NULL, "preset", "fast"), NULL));
  balcut_graph_destroy(&graph);
  assert_ok(make(&a, false, OPTIONS("directed", NULL), &graph));
  assert_fails(balcut_decompose(graph, OPTIONS("phi", "0.1"), &result), BALCUT_BAD_INPUT,
               "without -directed");
  assert_ok(balcut_evaluate(graph, NULL, NULL, &result));
  assert_true(take_number(&result, "arcs") == 2 * EDGES);
  balcut_graph_destroy(&graph);

  assert_ok(make(&a, false, NULL, &graph));
  assert_fails(balcut_cut(graph, last ? OPTIONS("balanse", "0.3") : NULL, &result), BALCUT_BAD_INPUT,
               "did you mean -balance?");
  assert_null(result);
  assert_fails(balcut_cut(graph, OPTIONS("balance", "0.7"), &result), BALCUT_BAD_INPUT, "at most 0.5");
  assert_fails(balcut_cut(graph, OPTIONS("phi", "0.1"), &result), BALCUT_BAD_INPUT, "not of cut");
  assert_fails(balcut_cut(graph, OPTIONS("weights", "abs"), &result), BALCUT_BAD_INPUT,
               "under -weights file");
  assert_fails(balcut_cut(graph, OPTIONS("mfn_type", "krylov"), &result), BALCUT_BAD_INPUT, "PETSC_OPTIONS");
  assert_fails(balcut_decompose(graph, NULL, &result), BALCUT_BAD_INPUT, "needs -phi");
  assert_fails(balcut_partition(graph, OPTIONS("parts", "25"), &result), BALCUT_UNMET, "25");
  assert_fails(balcut_cut(NULL, NULL, &result), BALCUT_BAD_INPUT, "'graph' is NULL");
  assert_fails(balcut_run(a.comm, "cutt", NULL, &result), BALCUT_BAD_INPUT, "did you mean cut?");
  if (a.ranks > 1) {
    assert_fails(balcut_cut(graph, OPTIONS("seed", last ? "2" : "3"), &result), BALCUT_BAD_INPUT,
                 "different");
    assert_fails(balcut_cut(graph, NULL, last ? NULL : &result), BALCUT_BAD_INPUT, "only some ranks");
  }
  assert_ok(balcut_cut(graph, OPTIONS("bound", "none"), &result));
  assert_true(isnan(number_of(result, "gap")));
  assert_fails(balcut_result_number(result, "seconds.nap", &number), BALCUT_BAD_INPUT, "seconds.nap");
  assert_fails(balcut_result_array(result, "linkage", &values, NULL), BALCUT_BAD_INPUT, "linkage");
  assert_rings(&a, &result);
  balcut_graph_destroy(&graph);
}

static void count_notices(BalcutMessage kind, double seconds, const char *line, void *count)
{
  *(int *)count += kind == BALCUT_NOTICE && seconds >= 0 && strstr(line, "self-loop");
}

static void a_call_is_heard_and_leaves_the_arithmetic_as_it_was(void **state)
{
  (void)state;
  Arrays a = arrays_on(MPI_COMM_WORLD, 0);
  BalcutGraph *graph;
  BalcutResult *result;
  int notices = 0;
  BalcutOptions *options = OPTIONS("bound", "none");
  balcut_options_listen(options, count_notices, &notices);
  a.adjncy[0] = a.first;
  assert_ok(make(&a, false, options, &graph));
  assert_int_equal(notices, a.rank == 0);
  assert_ok(balcut_cut(graph, options, &result));
  double usual = take_number(&result, "conductance");
  for (int upward = 0; upward < 2; upward++) {
    int mode = upward ? FE_UPWARD : FE_DOWNWARD;
    fesetround(mode);
    assert_ok(balcut_cut(graph, options, &result));
    assert_int_equal(fegetround(), mode);
    fesetround(FE_TONEAREST);
    assert_true(take_number(&result, "conductance") == usual);
  }
  balcut_graph_destroy(&graph);
}

static void a_generated_graph_stops_on_request_and_resumes(void **state)
{
  (void)state;
  BalcutGraph *graph;
  BalcutResult *truth;
  BalcutResult *result;
  const int32_t *planted;
  assert_ok(balcut_generate(MPI_COMM_WORLD, OPTIONS("model", "planted", "vertices", "400"), &graph, &truth));
  assert_ok(balcut_result_labels(truth, &planted, NULL));
  assert_ok(balcut_evaluate(graph, planted, NULL, &result));
  double cut_weight = take_number(&result, "cut_weight");
  BalcutOptions *options = OPTIONS("checkpoint", "state.h5", "preset", "fast", "bound", "none");
  balcut_request_stop();
  assert_fails(balcut_cut(graph, options, &result), BALCUT_STOPPED, "state.h5");
  assert_ok(balcut_cut(graph, options, &result));
  assert_true(number_of(result, "resumed") == 1 && take_number(&result, "cut_weight") == cut_weight);
  balcut_result_destroy(&truth);
  balcut_graph_destroy(&graph);
}

static Status make_and_evaluate(const void *context)
{
  Status status = BALCUT_OK;
  static const int32_t LABELS[VERTICES] = {1};
  BalcutGraph *graph = NULL;
  BalcutResult *result = NULL;
  TRY(make(context, true, NULL, &graph));
  TRY(balcut_evaluate(graph, LABELS, NULL, &result));
done:
  balcut_result_destroy(&result);
  balcut_graph_destroy(&graph);
  return status;
}

static void running_out_of_memory_anywhere_ends_all_ranks(void **state)
{
  (void)state;
  Arrays a = arrays_on(MPI_COMM_WORLD, 0);
  assert_survives_refusals(make_and_evaluate, &a);
}

static void the_catalogue_ends_in_null(void **state)
{
  (void)state;
  int command;
  assert_ok(balcut_command_find("decompose", &command));
  assert_string_equal(balcut_option_item(command, 1, BALCUT_ITEM_NAME), "-phi");
  assert_int_equal(balcut_option_traits(command, 1), BALCUT_TRAIT_REQUIRED);
  assert_null(balcut_option_item(command, -1, BALCUT_ITEM_NAME));
  assert_null(balcut_option_item(command, 1000, BALCUT_ITEM_NAME));
  assert_null(balcut_command_item(1000, BALCUT_ITEM_NAME));
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      scratch_test(every_command_runs_on_one_graph),
      cmocka_unit_test(narrow_arrays_from_one_work_on_any_communicator),
      cmocka_unit_test(a_matrix_of_any_type_is_a_graph),
      cmocka_unit_test(the_plug_in_heeds_the_weights_of_vertices_and_parts),
      cmocka_unit_test(the_plug_in_keeps_blocks_whole_and_loosens_a_balance_that_cannot_be_had),
      scratch_test(a_file_is_the_same_on_all_ranks_and_tells_its_ids),
      scratch_test(bad_arrays_fail_alike_on_all_ranks),
      cmocka_unit_test(bad_requests_fail_alike_and_spare_the_graph),
      cmocka_unit_test(a_call_is_heard_and_leaves_the_arithmetic_as_it_was),
      scratch_test(a_generated_graph_stops_on_request_and_resumes),
      cmocka_unit_test(running_out_of_memory_anywhere_ends_all_ranks),
      cmocka_unit_test(the_catalogue_ends_in_null),
  };
  return RUN_TESTS(tests);
}
