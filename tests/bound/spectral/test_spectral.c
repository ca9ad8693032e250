/* Tests the spectral lower bound against brute force, and that its verifier rejects forged certificates. */
#include "base/random.h"
#include "bound/spectral/spectral.h"
#include "cut/cut.h"
#include "cut/prove/penalties.h"
#include "linalg/eigen/eigen_bound.h"
#include "support/harness.h"
#include "support/model.h"

/* Any penalties must give a true bound, and not only those that the multiplicative-weights loop finds. That
 * holds also where some vertices have measure 0. */
static void any_penalties_give_a_true_bound(void **state)
{
  (void)state;
  int positive = 0;
  for (uint64_t seed = 1; seed <= 400; seed++) {
    Model model = model_small(11, seed);
    if (model.measure && model.vertices > 3)
      model.measure[2] = 0;
    Graph graph = model_graph(&model, MPI_COMM_WORLD, seed);
    Operator op;
    assert_ok(operator_create(&graph, INFINITY, &op));
    for (Local v = 0; v < graph.owned; v++)
      op.beta[v] =
          op.unit * pow(random_unit(random_at(seed, (uint64_t)(graph.first + v))), (double)(1 + seed % 7));
    operator_update(&op);
    EigenBound eigen;
    PenaltyProfile profile;
    double balance = 0.05 + 0.45 * random_unit(random_at(seed, 99));
    assert_ok(eigen_bound_find(&op, &(EigenBoundGoal){0}, &eigen));
    spectral_profile(&op, balance, &profile);
    double bound = spectral_bound(&profile, eigen.lower);
    assert_between(bound, -INFINITY, model_optimum(&model, model_all_cuts(&model), balance));
    assert_near(spectral_alpha_for(&profile, bound), eigen.lower, 1e-3 * (eigen.lower + op.unit));
    positive += bound > 0;
    operator_free(&op);
    graph_free(&graph);
    model_free(&model);
  }
  assert_true(positive > 100);
}

static void small_components_do_not_spoil_a_bound_without_a_descent(void **state)
{
  (void)state;
  Model model = model_clusters(1, 600, 8, 0, 1);
  model.vertices += 6;
  model_add_clique(&model, 600, 3);
  model_join(&model, 603, 604, 1);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 2);
  Operator op;
  PenaltyProof proof;
  PenaltySearch search = {.balance = 0.25, .products = 17, .conductance = 0.4};
  assert_false(penalties_can_be_played(&graph, &search));
  assert_ok(operator_create(&graph, INFINITY, &op));
  assert_ok(penalties_prove(&op, &search, &proof));
  const double *beta = model_collect(&model, &graph, op.beta, sizeof *beta);
  for (int v = 0; v < model.vertices; v++)
    assert_true((beta[v] > 0) == (v >= 600 && v < 605));
  assert_true(proof.rounds == 0 && proof.bound > 0.05);
  PenaltyProfile profile;
  spectral_profile(&op, search.balance, &profile);
  assert_between(proof.bound, 0, spectral_bound(&profile, proof.alpha));
  operator_free(&op);
  graph_free(&graph);
  model_free(&model);
}

static void expect_rejection(const Graph *graph, Certificate *forged, const Certificate *honest,
                             const char *words)
{
  Verdict verdict;
  assert_fails(certificate_verify(graph, forged, 77, &verdict), BALCUT_UNMET, words);
  *forged = *honest;
}

static void check_forgeries(int size)
{
  Model model = model_clusters(2, size, 5, 2 * size, 3);
  model_add_whiskers(&model, 3, 8);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  CutResult result;
  Verdict verdict;
  assert_ok(cut_solve(
      &graph, &(CutOptions){.balance = 0.25, .bound = EFFORT_QUICK, .search.gather_bytes = 1e4}, &result));
  const Certificate *honest = &result.certificate;
  for (uint64_t seed = 0; seed < 10; seed++)
    assert_ok(certificate_verify(&graph, honest, seed, &verdict));
  assert_between(honest->lower_bound, 0.25 * honest->conductance, verdict.lower_bound);

  Certificate forged = *honest;
  forged.lower_bound *= 1.001;
  expect_rejection(&graph, &forged, honest, "lower bound");
  forged.lower_bound = NAN;
  expect_rejection(&graph, &forged, honest, "lower bound");
  forged.balance = 0.01;
  expect_rejection(&graph, &forged, honest, "lower bound");
  forged.balance = honest->cut_balance * (1 + 1e-6);
  expect_rejection(&graph, &forged, honest, "balance");
  forged.alpha *= 1.1;
  expect_rejection(&graph, &forged, honest, "not shown to be a lower bound");
  forged.conductance *= 0.999;
  expect_rejection(&graph, &forged, honest, "conductance");
  forged.kind = BOUND_NONE;
  expect_rejection(&graph, &forged, honest, "no proof");
  forged.claim = CLAIM_OVERLAP;
  expect_rejection(&graph, &forged, honest, "overlap");
  double *beta = POOL_ZERO(&model.pool, double, graph.owned);
  forged.beta = beta;
  expect_rejection(&graph, &forged, honest, "not shown to be a lower bound");
  const double entries[] = {-1e-3, NAN, INFINITY, 1e300};
  for (int i = 0; i < 4; i++) {
    memcpy(beta, honest->beta, (size_t)graph.owned * sizeof *beta);
    beta[0] = graph.rank == graph.ranks - 1 ? entries[i] : beta[0];
    forged.beta = beta;
    expect_rejection(&graph, &forged, honest, "beta");
  }
  model.edge[0].weight = 1.000001;
  Graph other = model_graph(&model, MPI_COMM_WORLD, 0);
  expect_rejection(&other, &forged, honest, "another graph");
  honest->side[0] = (Side)(honest->side[0] ^ (graph.rank == 0));
  expect_rejection(&graph, &forged, honest, "the labels give");
  graph_free(&other);
  pool_free(&result.certificate.pool);
  graph_free(&graph);
  model_free(&model);
}

static void forgeries_are_rejected_by_the_dense_check(void **state)
{
  (void)state;
  check_forgeries(70);
}

static void forgeries_are_rejected_by_the_randomised_check(void **state)
{
  (void)state;
  check_forgeries(400);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_penalties_give_a_true_bound),
      cmocka_unit_test(small_components_do_not_spoil_a_bound_without_a_descent),
      cmocka_unit_test(forgeries_are_rejected_by_the_dense_check),
      cmocka_unit_test(forgeries_are_rejected_by_the_randomised_check),
  };
  return RUN_TESTS(tests);
}
