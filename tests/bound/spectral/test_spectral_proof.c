/* Tests the search for penalties, tempering and the forecast, against brute force where that is possible. */
#include "base/random.h"
#include "bound/spectral/spectral.h"
#include "cut/cut.h"
#include "cut/prove/descent.h"
#include "cut/prove/spectral_proof.h"
#include "linalg/eigen/eigen_bound.h"
#include "support/harness.h"
#include "support/model.h"

/* No graph fits this cap, so that nothing is routed. */
static const double NO_COPY = 1;

/* Gives the vertices measures between 1 and `spread`, and every seventh the measure 0 if `with_zeros`. */
static void scatter_measures(Model *model, double spread, bool with_zeros, uint64_t seed)
{
  model->measure = POOL_NEW(&model->pool, double, model->vertices);
  for (int v = 0; v < model->vertices; v++)
    model->measure[v] = with_zeros && v % 7 == 2 ? 0 : pow(spread, random_unit(random_at(seed, (uint64_t)v)));
}

static Model skewed_model(uint64_t seed)
{
  Model model = model_small(11, seed);
  model_scatter_weights(&model, pow(10, (double)(seed % 7)), seed);
  if (seed % 4 > 0)
    scatter_measures(&model, pow(1000, (double)(seed % 7)), seed % 4 == 1, ~seed);
  return model;
}

/* Returns a cut by owned vertex and ghost, whose side 1 has the vertices from `first` on. */
static Side *split_at(Model *model, const Graph *graph, Global first)
{
  Side *side = POOL_NEW(&model->pool, Side, graph_span(graph));
  for (Local v = 0; v < graph_span(graph); v++)
    side[v] = (Side)(graph_global(graph, v) >= first);
  return side;
}

static void any_tempering_gives_a_true_bound(void **state)
{
  (void)state;
  int positive = 0;
  for (uint64_t seed = 1; seed <= 200; seed++) {
    Model model = skewed_model(seed);
    Graph graph = model_graph(&model, MPI_COMM_WORLD, seed);
    uint64_t stream = seed;
    double balance = seed % 5 ? 0.5 * pow(random_unit(random_next(&stream)), 3) : 0;
    Tempering tempering = {
        .weight_cap = seed % 3 ? 2 * model.edge[0].weight * random_unit(random_next(&stream)) : 0,
        .measure_floor = graph.total / graph.volume * pow(1e-3, random_unit(random_next(&stream)))};
    TemperedGraph tempered;
    Operator op;
    PenaltyProof proof;
    assert_ok(tempering_apply(&graph, tempering, balance, &tempered));
    assert_ok(operator_create(&tempered.graph, INFINITY, &op));
    PenaltySearch search = {
        .balance = tempered.balance, .products = 100, .conductance = op.unit, .seed = seed};
    assert_ok(penalties_prove(&op, &search, &proof));
    assert_between(proof.bound, 0, model_optimum(&model, model_all_cuts(&model), balance));
    assert_between((double)op.products, 0, 100);
    positive += proof.bound > 0;
    operator_free(&op);
    pool_free(&tempered.pool);
    graph_free(&graph);
    model_free(&model);
  }
  assert_true(positive > 60);
}

static void small_skewed_graphs_get_true_and_useful_bounds(void **state)
{
  (void)state;
  int cuts = 0;
  int useful = 0;
  for (uint64_t seed = 1; seed <= 60; seed++) {
    Model model = skewed_model(seed);
    Graph graph = model_graph(&model, MPI_COMM_WORLD, seed);
    double balance = seed % 5 ? 0.1 : 0;
    double optimum = model_optimum(&model, model_all_cuts(&model), balance);
    CutOptions options = {.balance = balance,
                          .bound = EFFORT_QUICK,
                          .search = {.preset = PRESET_FAST, .gather_bytes = NO_COPY}};
    if (optimum > 0 && isfinite(optimum)) {
      CutResult result;
      Verdict verdict;
      assert_ok(cut_solve(&graph, &options, &result));
      assert_between(result.certificate.lower_bound, 0, optimum);
      assert_ok(certificate_verify(&graph, &result.certificate, seed, &verdict));
      assert_true(certificate_failure_probability(&result.certificate) == 0);
      cuts++;
      useful += result.certificate.lower_bound > optimum / 10;
      pool_free(&result.certificate.pool);
    }
    graph_free(&graph);
    model_free(&model);
  }
  assert_true(cuts >= 15 && useful >= 0.8 * cuts);
}

static void a_tempering_is_part_of_the_claim(void **state)
{
  (void)state;
  Model model = model_clusters(1, 600, 6, 0, 1);
  scatter_measures(&model, 1e18, true, 2);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 3);
  CutResult result;
  Verdict verdict;
  CutOptions options = {
      .balance = 0.25, .bound = EFFORT_QUICK, .search = {.preset = PRESET_FAST, .gather_bytes = NO_COPY}};
  assert_ok(cut_solve(&graph, &options, &result));
  const Certificate *honest = &result.certificate;
  assert_true(honest->tempering.measure_floor > 0 && honest->lower_bound > honest->conductance / 3);
  assert_between(certificate_failure_probability(honest), 2e-12, 4e-12);
  assert_ok(certificate_verify(&graph, honest, 1, &verdict));
  double least = honest->tempering.measure_floor;
  const Tempering forgeries[] = {{0, 0},          {0, 1e3 * least}, {0.5, least}, {0, -least},
                                 {-1, least},     {0, NAN},         {NAN, least}, {0, 1e300},
                                 {1e-300, least}, {0, INFINITY},    {0, 1e-300}};
  for (size_t i = 0; i < sizeof forgeries / sizeof *forgeries; i++) {
    Certificate forged = *honest;
    forged.tempering = forgeries[i];
    assert_int_equal(certificate_verify(&graph, &forged, 1, &verdict), BALCUT_UNMET);
    assert_between((double)verdict.matvecs, 0, 5000);
  }
  pool_free(&result.certificate.pool);
  graph_free(&graph);
  model_free(&model);
}

/* The two clusters are joined by light edges, and half of the edges inside them are far heavier. */
static void heavy_edges_are_capped(void **state)
{
  (void)state;
  Model model = model_clusters(2, 300, 8, 100, 1);
  for (int e = 0; e < model.edges; e += 2)
    model.edge[e].weight = model.edge[e].tail / 300 == model.edge[e].head / 300 ? 1e15 : 1;
  scatter_measures(&model, 1, false, 0);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  Certificate certificate = {.beta = POOL_ZERO(&model.pool, double, graph.owned)};
  PenaltySearch search = {.balance = 0.25, .products = 3000, .conductance = 100.0 / 300};
  SpectralOutcome outcome;
  assert_ok(spectral_prove(&graph, split_at(&model, &graph, 300), &search, &certificate, &outcome));
  assert_between(certificate.tempering.weight_cap, 1, 1e3);
  assert_between(certificate.lower_bound, search.conductance / 2, search.conductance);
  assert_between(outcome.cost, 1, (double)search.products);
  graph_free(&graph);
  model_free(&model);
}

static Model whiskered_model(void)
{
  Model model = model_clusters(2, 300, 8, 150, 1);
  model_add_whiskers(&model, 6, 20);
  return model;
}

static void the_descent_reaches_its_own_ceiling_with_every_kernel(void **state)
{
  (void)state;
  Model model = whiskered_model();
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 1);
  Operator op;
  ghost_sums_force(graph.ranks == 3); /* two ranks cover the ordinary halo */
  assert_ok(operator_create(&graph, INFINITY, &op));
  ghost_sums_force(false);
  const double *first = NULL;
  DescentOutcome outcome = {0};
  for (int k = 0; kernel_available(k); k++) {
    op.kernel = kernel_available(k);
    assert_ok(
        descent_find_penalties(&op, &(DescentGoal){.balance = 0.25, .length = 30, .steps = 500}, &outcome));
    const double *beta = model_collect(&model, &graph, op.beta, sizeof *beta);
    first = first ? first : beta;
    assert_memory_equal(beta, first, (size_t)model.vertices * sizeof *beta);
  }
  EigenBound eigen;
  PenaltyProfile profile;
  assert_ok(eigen_bound_find(&op, &(EigenBoundGoal){.enough = INFINITY, .products = 500}, &eigen));
  spectral_profile(&op, 0.25, &profile);
  assert_between(spectral_bound(&profile, eigen.lower), 0.93 * outcome.ceiling, 1.1 * outcome.ceiling);
  assert_between(outcome.ceiling, 0.015, 0.06);
  operator_free(&op);
  graph_free(&graph);
  model_free(&model);
}

static void a_search_that_cannot_win_ends_early(void **state)
{
  (void)state;
  Model model = model_grid(60, 60, 0);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  Side *side = split_at(&model, &graph, 1800);
  PenaltySearch search = {.balance = 0.25, .products = 2000, .conductance = 60 / (graph.total / 2)};
  Certificate certificate = {.beta = POOL_ZERO(&model.pool, double, graph.owned)};
  SpectralOutcome outcome;
  double forecast = spectral_forecast(&graph, side, &search);
  assert_ok(spectral_prove(&graph, side, &search, &certificate, &outcome));
  assert_between(forecast, certificate.lower_bound / 2, certificate.lower_bound * 2);
  search.rival = search.conductance / 2;
  certificate = (Certificate){.beta = certificate.beta};
  assert_ok(spectral_prove(&graph, side, &search, &certificate, &outcome));
  assert_true(certificate.kind == BOUND_NONE && outcome.products < 60 &&
              certificate.failure_probability == 0);
  search.products = 100;
  assert_true(spectral_forecast(&graph, side, &search) == 0);
  graph_free(&graph);
  model_free(&model);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_tempering_gives_a_true_bound),
      cmocka_unit_test(small_skewed_graphs_get_true_and_useful_bounds),
      cmocka_unit_test(a_tempering_is_part_of_the_claim),
      cmocka_unit_test(heavy_edges_are_capped),
      cmocka_unit_test(the_descent_reaches_its_own_ceiling_with_every_kernel),
      cmocka_unit_test(a_search_that_cannot_win_ends_early),
  };
  return RUN_TESTS(tests);
}
