/* Tests that the solvers resume from their checkpoints. A stop may be requested on a single rank, and takes
 * effect at any agreement, that is, wherever the ranks agree on a status. */
#include "base/random.h"
#include "cut/cut.h"
#include "decompose/decompose.h"
#include "partition/partition.h"
#include "support/harness.h"
#include "support/model.h"

#include <string.h>

typedef struct {
  Model model;
  Graph graph;
  CutOptions options;
  Side *side; /* the labels of all vertices, from the last run that finished */
  double bound;
  BoundKind kind;
} Job;

static const int64_t NEVER = INT64_MAX / 2;

typedef Status Attempt(Job *job, Checkpoint *checkpoint);

static Status count_write(Checkpoint *checkpoint, void *writes)
{
  (void)checkpoint;
  ++*(int *)writes;
  return BALCUT_OK;
}

/* Runs the job, and has the last rank request a stop after `stop` agreements. Returns how many agreements the
 * run passed. */
static int64_t run_until(Job *job, Attempt *attempt, Checkpoint *checkpoint, int64_t stop, Status expected)
{
  const Graph *graph = &job->graph;
  status_stop_after(graph->rank == graph->ranks - 1 ? stop : -1);
  status_allow_stop(true);
  Status status = attempt(job, checkpoint);
  int64_t used = stop - status_stop_after(-1);
  assert_fails(status, expected, "");
  MPI_Bcast(&used, 1, MPI_INT64_T, graph->ranks - 1, graph->comm);
  return used;
}

/* Stops the job at pseudo-random points and resumes it. Every resumed result must verify, and after a late
 * stop little of the work may be repeated. */
static void check_stops(Job *job, Attempt *attempt, bool same_result)
{
  job->graph = model_graph(&job->model, MPI_COMM_WORLD, 3);
  const Graph *graph = &job->graph;
  int writes = 0;
  const Checkpoint empty = {.comm = graph->comm,
                            .rank = graph->rank,
                            .owned = graph->owned,
                            .write = count_write,
                            .context = &writes};
  Checkpoint checkpoint = empty;
  int64_t whole = run_until(job, attempt, &checkpoint, NEVER, BALCUT_OK);
  assert_true(writes > 2);
  Job unbroken = *job;
  int stops = graph->ranks == 1 ? 6 : 2;
  for (int i = 1; i <= stops; i++) {
    pool_free(&checkpoint.pool);
    checkpoint = empty;
    int64_t stop =
        i == stops ? whole * 19 / 20 : random_below(random_at((uint64_t)whole, (uint64_t)i), whole);
    run_until(job, attempt, &checkpoint, stop, BALCUT_STOPPED);
    int64_t again = run_until(job, attempt, &checkpoint, NEVER, BALCUT_OK);
    assert_true(i < stops || 4 * again < 3 * whole);
    if (same_result)
      assert_memory_equal(job->side, unbroken.side, (size_t)job->model.vertices);
    assert_between(job->bound, 0.9 * unbroken.bound, INFINITY);
  }
  pool_free(&checkpoint.pool);
  graph_free(&job->graph);
  model_free(&job->model);
}

static Status attempt_cut(Job *job, Checkpoint *checkpoint)
{
  CutResult result;
  Verdict verdict;
  job->options.search.checkpoint = checkpoint;
  Status status = cut_solve(&job->graph, &job->options, &result);
  status_allow_stop(false);
  if (status == BALCUT_OK) {
    assert_ok(certificate_verify(&job->graph, &result.certificate, 5, &verdict));
    job->side = model_collect(&job->model, &job->graph, result.certificate.side, sizeof(Side));
    job->kind = result.certificate.kind;
    job->bound = result.certificate.lower_bound;
    assert_true(job->bound > 0 || job->options.bound == EFFORT_NONE);
  }
  pool_free(&result.certificate.pool);
  return status;
}

static Model whiskered(void)
{
  Model model = model_clusters(2, 130, 4, 150, 1);
  model_add_whiskers(&model, 4, 6);
  return model;
}

static void a_search_goes_on(void **state)
{
  (void)state;
  check_stops(&(Job){whiskered(), .options = {.balance = 0.3, .search.preset = PRESET_DEFAULT}}, attempt_cut,
              true);
}

static void a_spectral_bound_goes_on(void **state)
{
  (void)state;
  check_stops(
      &(Job){whiskered(), .options = {.balance = 0.3, .bound = EFFORT_TIGHT, .search.gather_bytes = 1e4}},
      attempt_cut, true);
}

static void a_routing_bound_goes_on(void **state)
{
  (void)state;
  check_stops(&(Job){model_grid(6, 9, 1), .options = {.balance = 0.3, .bound = EFFORT_TIGHT}}, attempt_cut,
              true);
}

static void an_electrical_bound_goes_on(void **state)
{
  (void)state;
  Job job = {model_grid(40, 50, 0),
             .options = {.balance = 0.3, .bound = EFFORT_QUICK, .search.gather_bytes = 1.2e5}};
  check_stops(&job, attempt_cut, true);
  assert_int_equal(job.kind, BOUND_ELECTRICAL);
}

static void a_decision_goes_on(void **state)
{
  (void)state;
  Model model = model_clusters(1, 400, 8, 0, 1);
  model_add_whiskers(&model, 6, 12);
  check_stops(&(Job){model, .options = {.balance = 0.4, .gamma = 0.07}}, attempt_cut, true);
}

static void a_flow_game_goes_on(void **state)
{
  (void)state;
  check_stops(&(Job){model_grid(12, 14, 1),
                     .options = {.balance = 0.3, .method = METHOD_FLOW, .bound = EFFORT_QUICK}},
              attempt_cut, false);
}

static Status attempt_partition(Job *job, Checkpoint *checkpoint)
{
  Partition partition;
  PartitionOptions options = {.parts = 3,
                              .imbalance = 0.03,
                              .search = {.preset = PRESET_DEFAULT, .gather_bytes = 1e5},
                              .checkpoint = checkpoint};
  Status status = partition_solve(&job->graph, &options, &partition);
  status_allow_stop(false);
  if (status == BALCUT_OK) {
    const int32_t *label = model_collect(&job->model, &job->graph, partition.label, sizeof *label);
    job->side = POOL_NEW(&job->model.pool, Side, job->model.vertices);
    for (int v = 0; v < job->model.vertices; v++)
      job->side[v] = (Side)label[v];
  }
  pool_free(&partition.pool);
  return status;
}

static void a_partition_goes_on(void **state)
{
  (void)state;
  check_stops(&(Job){.model = model_grid(20, 25, 1)}, attempt_partition, true);
}

static Status attempt_decomposition(Job *job, Checkpoint *checkpoint)
{
  Decomposition claim;
  DecomposeRecord record;
  double probability;
  Status status =
      decompose(&job->graph, &(DecomposeOptions){.phi = 0.1, .checkpoint = checkpoint}, &claim, &record);
  status_allow_stop(false);
  if (status == BALCUT_OK)
    assert_ok(decomposition_verify(&job->graph, &claim, 5, &probability));
  pool_free(&claim.pool);
  return status;
}

static void a_decomposition_goes_on(void **state)
{
  (void)state;
  check_stops(&(Job){.model = model_grid(20, 30, 1)}, attempt_decomposition, false);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_search_goes_on),        cmocka_unit_test(a_spectral_bound_goes_on),
      cmocka_unit_test(a_routing_bound_goes_on), cmocka_unit_test(a_decision_goes_on),
      cmocka_unit_test(a_flow_game_goes_on),     cmocka_unit_test(a_partition_goes_on),
      cmocka_unit_test(a_decomposition_goes_on), cmocka_unit_test(an_electrical_bound_goes_on),
  };
  return RUN_TESTS(tests);
}
