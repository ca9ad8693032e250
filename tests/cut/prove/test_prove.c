/* Tests the schedule of the bounds: which kind a graph gets, and that deadlines and stops leave a true bound.
 */
#include "cut/prove/prove.h"
#include "support/harness.h"
#include "support/model.h"

static const double ROOMY = 1e8;

typedef struct {
  Model model;
  Graph graph;
  Certificate certificate;
  BoundSearch proving;
} Proof;

/* Collective. Bounds the cut that has the first half of the vertices on one side. */
static Status prove_halves(Proof *proof, BoundSearch proving, Checkpoint *checkpoint)
{
  const Graph *graph = &proof->graph;
  Certificate *certificate = &proof->certificate;
  pool_free(&certificate->pool);
  *certificate = (Certificate){.balance = 0.25};
  certificate->side = POOL_NEW(&certificate->pool, Side, graph_span(graph));
  certificate->beta = POOL_ZERO(&certificate->pool, double, graph->owned);
  Cut cut = {.side = certificate->side};
  for (Local v = 0; v < graph->owned; v++)
    cut.side[v] = (Side)(graph->first + v < graph->vertices / 2);
  assert_ok(graph_recount(graph, cut.side, &cut.count));
  for (Local v = 0; cut.count.measure[1] > cut.count.measure[0] && v < graph_span(graph); v++)
    cut.side[v] = (Side)!cut.side[v];
  assert_ok(graph_recount(graph, cut.side, &cut.count));
  certificate->cut_weight = cut.count.weight;
  certificate->conductance = cut_conductance(cut.count);
  certificate->cut_balance = cut_balance(cut.count);
  certificate_record_checksums(certificate, graph);
  proof->proving = proving;
  status_allow_stop(checkpoint != NULL);
  Status status = prove_bound(graph, checkpoint, &proof->proving, &cut, certificate);
  status_allow_stop(false);
  return status;
}

static Proof proof_for(Model model)
{
  return (Proof){.graph = model_graph(&model, MPI_COMM_WORLD, 0), .model = model};
}

static void proof_free(Proof *proof)
{
  pool_free(&proof->certificate.pool);
  graph_free(&proof->graph);
  model_free(&proof->model);
}

/* Collective. */
static double verified_gap(const Proof *proof)
{
  assert_ok(certificate_verify(&proof->graph, &proof->certificate, 1, &(Verdict){0}));
  return proof->certificate.conductance / proof->certificate.lower_bound;
}

/* Its cut is so small that a few trees fill it. Under this cap no rank may copy the graph. */
static void a_crawl_gets_trees_without_a_copy(void **state)
{
  (void)state;
  Proof proof = proof_for(model_clusters(2, 1500, 10, 3, 1));
  assert_ok(prove_halves(&proof, (BoundSearch){.gather_bytes = 1e6}, NULL));
  assert_int_equal(proof.certificate.kind, BOUND_ROUTING);
  assert_int_equal(proof.certificate.routing.plan.copies, 0);
  assert_int_equal(proof.proving.products, 0);
  assert_between(verified_gap(&proof), 1, 1.3);
  proof_free(&proof);
}

static void a_network_with_a_dense_cut_gets_the_spectrum(void **state)
{
  (void)state;
  if (harness_is_sanitized())
    skip();
  Proof proof = proof_for(model_clusters(2, 5000, 10, 15000, 1));
  assert_ok(prove_halves(&proof, (BoundSearch){.gather_bytes = ROOMY}, NULL));
  assert_int_equal(proof.certificate.kind, BOUND_SPECTRAL);
  assert_between(verified_gap(&proof), 1, 3);
  proof_free(&proof);
}

/* The forecasts favour the trees here, and are wrong. */
static void a_cheap_spectral_bound_is_not_passed_over(void **state)
{
  (void)state;
  if (harness_is_sanitized())
    skip();
  Proof proof = proof_for(model_clusters(2, 1000, 14, 700, 1));
  assert_ok(prove_halves(&proof, (BoundSearch){.gather_bytes = ROOMY}, NULL));
  assert_true(proof.proving.products > 0);
  assert_between(verified_gap(&proof), 1, 1.3);
  proof_free(&proof);
}

/* The smaller cap leaves room for a coarse graph, but not for trees. */
static void a_mesh_gets_trees_or_else_electrical_flows(void **state)
{
  (void)state;
  Proof proof = proof_for(model_grid(40, 60, 0));
  assert_ok(prove_halves(&proof, (BoundSearch){.gather_bytes = ROOMY}, NULL));
  assert_true(proof.certificate.kind == BOUND_ROUTING || proof.certificate.kind == BOUND_ELECTRICAL);
  assert_int_equal(proof.proving.products, 0);
  assert_between(verified_gap(&proof), 1, 1.3);
  assert_ok(prove_halves(&proof, (BoundSearch){.gather_bytes = 1e5}, NULL));
  assert_int_equal(proof.certificate.kind, BOUND_ELECTRICAL);
  assert_int_equal(proof.proving.trees, 0);
  assert_between(verified_gap(&proof), 1, 1.8);
  proof_free(&proof);
}

static void the_spectrum_is_the_last_resort(void **state)
{
  (void)state;
  Proof proof = proof_for(model_grid(10, 60, 0));
  assert_ok(prove_halves(&proof, (BoundSearch){.gather_bytes = 1}, NULL));
  assert_int_equal(proof.certificate.kind, BOUND_SPECTRAL);
  assert_between(verified_gap(&proof), 1, 100);
  proof_free(&proof);
}

static void large_graphs_are_planned_by_their_counts(void **state)
{
  (void)state;
  Graph graph = {.ranks = 64, .vertices = 33000000, .arcs = 200000000, .volume = 2e8, .total = 2e8};
  BoundSearch proving = {.search_work = 4e10, .gather_bytes = ROOMY};
  ProofPlan mesh = prove_plan(&graph, &proving, 1e5, true);
  assert_true(mesh.electrical_bytes > 0 && !mesh.routing && !mesh.spectral);
  ProofPlan network = prove_plan(&graph, &proving, 2e7, false);
  assert_true(network.electrical_bytes == 0 && !network.routing && network.spectral);
}

/* The ranks' clocks need not agree, so here only the last rank's time is up. */
static void a_deadline_on_one_rank_ends_all_steps(void **state)
{
  (void)state;
  Proof proof = proof_for(model_grid(40, 60, 0));
  Deadline deadline = deadline_in(proof.graph.rank == proof.graph.ranks - 1 ? 1e-9 : 1e6);
  for (int tight = 0; tight < 2; tight++) {
    deadline_set_reached(false);
    assert_ok(prove_halves(&proof, (BoundSearch){.tight = tight, .gather_bytes = ROOMY, .deadline = deadline},
                           NULL));
    assert_true(proof.proving.trees == 0 && proof.proving.products == 0 && isinf(verified_gap(&proof)));
    assert_true(deadline_was_reached(MPI_COMM_WORLD));
  }
  proof_free(&proof);
}

/* The budget would take years, and the bound ends long before the deadline. */
static void a_budget_that_the_clock_cuts_is_reported(void **state)
{
  (void)state;
  Proof proof = proof_for(model_grid(4, 8, 0));
  BoundSearch proving = {.gather_bytes = ROOMY, .deadline = deadline_in(1e6)};
  deadline_set_reached(false);
  assert_ok(prove_halves(&proof, proving, NULL));
  assert_false(deadline_was_reached(MPI_COMM_WORLD));
  proving.search_work = 1e17;
  assert_ok(prove_halves(&proof, proving, NULL));
  assert_true(deadline_was_reached(MPI_COMM_WORLD));
  proof_free(&proof);
}

/* Each run is stopped later than the one before it, and starts from that one's checkpoint. */
static void a_tight_bound_survives_many_stops(void **state)
{
  (void)state;
  Proof proof = proof_for(model_clusters(2, 150, 4, 40, 1));
  const Graph *graph = &proof.graph;
  BoundSearch proving = {.tight = true, .gather_bytes = ROOMY};
  Checkpoint checkpoint = {
      .comm = graph->comm, .rank = graph->rank, .owned = graph->owned, .interval = INFINITY};
  assert_ok(prove_halves(&proof, proving, NULL));
  double unbroken = verified_gap(&proof);
  int stops = 0;
  for (int64_t calls = 0;; calls += 1 + calls / 4, stops++) {
    status_stop_after(calls);
    Status status = prove_halves(&proof, proving, &checkpoint);
    status_stop_after(-1);
    if (status == BALCUT_OK)
      break;
    assert_int_equal(status, BALCUT_STOPPED);
  }
  assert_true(stops > 10);
  assert_between(verified_gap(&proof), 1, 1.05 * unbroken);
  pool_free(&checkpoint.pool);
  proof_free(&proof);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_crawl_gets_trees_without_a_copy),
      cmocka_unit_test(a_network_with_a_dense_cut_gets_the_spectrum),
      cmocka_unit_test(a_cheap_spectral_bound_is_not_passed_over),
      cmocka_unit_test(a_mesh_gets_trees_or_else_electrical_flows),
      cmocka_unit_test(the_spectrum_is_the_last_resort),
      cmocka_unit_test(large_graphs_are_planned_by_their_counts),
      cmocka_unit_test(a_deadline_on_one_rank_ends_all_steps),
      cmocka_unit_test(a_budget_that_the_clock_cuts_is_reported),
      cmocka_unit_test(a_tight_bound_survives_many_stops),
  };
  return RUN_TESTS(tests);
}
