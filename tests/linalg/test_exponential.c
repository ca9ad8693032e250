/* Tests matrix exponentials and lower bounds on eigenvalues against dense linear algebra. */
#include "base/random.h"
#include "linalg/eigen/eigen_bound.h"
#include "linalg/mmw/sketch.h"
#include "support/harness.h"
#include "support/model.h"

typedef struct {
  Model model;
  Graph graph;
  Operator op;
  double *values;
  double *vectors;
} Problem;

/* Sets up a graph of clusters with whiskers. Odd seeds give it edge weights, and every third seed measures by
 * vertex counts. There are no penalties if `penalty` is 0. */
static void set_up(Problem *problem, int size, uint64_t seed, double penalty)
{
  Model *model = &problem->model;
  *model = model_clusters(2, size, 3, size / 4, seed);
  model_add_whiskers(model, 4, 5);
  model_scatter_weights(model, seed % 2 ? 4 : 1, seed);
  if (seed % 3 == 0) {
    model->measure = POOL_NEW(&model->pool, double, model->vertices);
    for (int v = 0; v < model->vertices; v++)
      model->measure[v] = 1 + v % 2;
  }
  problem->graph = model_graph(model, MPI_COMM_WORLD, seed);
  assert_ok(operator_create(&problem->graph, INFINITY, &problem->op));
  double *beta = POOL_ZERO(&model->pool, double, model->vertices);
  for (int v = 3 * size / 2; v < model->vertices; v++)
    beta[v] = penalty * random_unit(random_at(seed, (uint64_t)v));
  memcpy(problem->op.beta, beta + problem->graph.first, (size_t)problem->graph.owned * sizeof *beta);
  operator_update(&problem->op);
  problem->values = model_spectrum(model, beta, 1e3, &problem->vectors);
}

static void tear_down(Problem *problem)
{
  operator_free(&problem->op);
  graph_free(&problem->graph);
  model_free(&problem->model);
}

/* Returns the relative error of one exponential against the dense result, whose energy it stores in
 * `energy`. */
static double error_against_dense(Problem *problem, Sketch *sketch, double tau, double *energy)
{
  Model *model = &problem->model;
  int n = model->vertices;
  size_t line = SKETCH_WIDTH * sizeof(double);
  sketch_draw(sketch, 11);
  double *input = model_collect(model, &problem->graph, sketch->y, line);
  assert_ok(sketch_exponentiate(sketch, tau));
  double *error = model_collect(model, &problem->graph, sketch->y, line);
  double norm2 = 0;
  double error2 = 0;
  *energy = 0;
  for (int k = 0; k < n; k++)
    for (int c = 0; c < SKETCH_WIDTH; c++) {
      double along = 0;
      for (int v = 0; v < n; v++)
        along += problem->vectors[k * n + v] * input[v * SKETCH_WIDTH + c];
      along *= exp(-tau * problem->values[k]);
      norm2 += along * along;
      *energy += along * along * problem->values[k];
      for (int v = 0; v < n; v++)
        error[v * SKETCH_WIDTH + c] -= along * problem->vectors[k * n + v];
    }
  for (int i = 0; i < n * SKETCH_WIDTH; i++)
    error2 += error[i] * error[i];
  *energy /= norm2;
  return sqrt(error2 / norm2);
}

static void check_type(const char *type, uint64_t seeds)
{
  assert_false(PetscOptionsSetValue(NULL, "-mfn_type", type) ||
               PetscOptionsSetValue(NULL, "-mfn_tol", "1e-3"));
  for (uint64_t seed = 1; seed <= seeds; seed++) {
    Problem problem;
    Sketch sketch;
    set_up(&problem, 40, seed, seed < 2 ? 0 : 0.4);
    assert_ok(sketch_create(&problem.op, &sketch));
    MFNType used;
    assert_false(MFNGetType(sketch.solver, &used));
    assert_string_equal(used, type);
    /* In the last case the output is exp(-14) times the input, far below what single precision resolves. */
    const double sharpness[] = {0.1, 3, 14};
    for (int i = 0; i < 3; i++) {
      double energy;
      assert_between(error_against_dense(&problem, &sketch, sharpness[i] / problem.values[0], &energy), 0,
                     2e-3);
      assert_ok(sketch_measure(&sketch));
      assert_near(sketch.energy, energy, 2e-3 * energy);
    }
    sketch_free(&sketch);
    tear_down(&problem);
  }
  assert_false(PetscOptionsClearValue(NULL, "-mfn_type") || PetscOptionsClearValue(NULL, "-mfn_tol"));
}

static void chebyshev_matches_the_dense_exponential(void **state)
{
  (void)state;
  check_type("chebyshev", 6);
}

static void krylov_matches_the_dense_exponential(void **state)
{
  (void)state;
  check_type("krylov", 2);
}

static void expokit_matches_the_dense_exponential(void **state)
{
  (void)state;
  check_type("expokit", 2);
}

static void a_wrong_guess_of_the_spectrum_costs_no_accuracy(void **state)
{
  (void)state;
  Problem problem;
  set_up(&problem, 40, 4, 0.4);
  const double guesses[] = {0, 3, 100};
  for (int i = 0; i < 3; i++) {
    Sketch sketch;
    double energy;
    assert_ok(sketch_create(&problem.op, &sketch));
    sketch.tolerance = 1e-3;
    sketch.tau = 1;
    sketch.energy = guesses[i] * problem.values[0];
    assert_between(error_against_dense(&problem, &sketch, (i == 0 ? 40 : 4) / problem.values[0], &energy), 0,
                   3e-3);
    sketch_free(&sketch);
  }
  tear_down(&problem);
}

static void all_kernels_give_the_same_bits(void **state)
{
  (void)state;
  for (uint64_t seed = 1; seed <= 2; seed++) {
    Problem problem;
    set_up(&problem, 40, seed, 0.4);
    double *first = NULL;
    double first_energy = 0;
    int kernels = 0;
    for (; kernel_available(kernels); kernels++) {
      Sketch sketch;
      assert_false(PetscOptionsSetValue(NULL, "-mfn_chebyshev_kernel", kernel_available(kernels)->name));
      assert_ok(sketch_create(&problem.op, &sketch));
      sketch_draw(&sketch, seed);
      assert_ok(sketch_exponentiate(&sketch, 30));
      assert_ok(sketch_measure(&sketch));
      assert_ptr_equal(problem.op.kernel, kernel_available(kernels));
      double *y = model_collect(&problem.model, &problem.graph, sketch.y, SKETCH_WIDTH * sizeof *y);
      first_energy = first ? first_energy : sketch.energy;
      first = first ? first : y;
      assert_memory_equal(y, first, (size_t)problem.model.vertices * SKETCH_WIDTH * sizeof *y);
      assert_true(sketch.energy == first_energy);
      sketch_free(&sketch);
    }
    assert_ptr_equal(kernel_available(kernels - 1), &kernel_plain);
    tear_down(&problem);
  }
  assert_false(PetscOptionsSetValue(NULL, "-mfn_chebyshev_kernel", "abacus"));
  assert_fails(sketch_check_options(MPI_COMM_WORLD), BALCUT_BAD_INPUT, "abacus");
  assert_false(PetscOptionsClearValue(NULL, "-mfn_chebyshev_kernel"));
}

static void a_long_exponential_neither_underflows_nor_outlasts_its_deadline(void **state)
{
  (void)state;
  Model model = model_empty(12);
  model_add_clique(&model, 0, 12);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  Operator op;
  Sketch sketch;
  assert_ok(operator_create(&graph, INFINITY, &op));
  assert_ok(sketch_create(&op, &sketch));
  for (int late = 0; late < 2; late++) {
    op.deadline = (Deadline){late ? DBL_MIN : 0};
    op.products = 0;
    sketch_draw(&sketch, 1);
    assert_ok(sketch_exponentiate(&sketch, 2000));
    assert_ok(sketch_measure(&sketch));
    assert_near(sketch.energy, 12.0 / 11, 1e-4);
    assert_between((double)op.products, 1, late ? 50 : 20000);
  }
  sketch_free(&sketch);
  operator_free(&op);
  graph_free(&graph);
  model_free(&model);
}

static void floors_are_below_the_spectrum_however_early_they_stop(void **state)
{
  (void)state;
  for (uint64_t seed = 1; seed <= 8; seed++) {
    Problem problem;
    bool dense = seed > 6;
    set_up(&problem, dense ? 30 : 110, seed, seed < 3 ? 0 : 0.4);
    double least = problem.values[0];
    EigenBound eigen;
    for (int64_t products = 1; products < 700; products = products * 3 / 2 + 1) {
      EigenBoundGoal goal = {
          .enough = INFINITY, .products = products, .checking = true, .seed = (uint64_t)products};
      assert_ok(eigen_bound_find(&problem.op, &goal, &eigen));
      assert_between(eigen.lower, 0, least);
      assert_true(eigen.estimate >= least * (1 - 1e-9));
    }
    assert_between(eigen.lower, 0.999 * least, least);
    assert_true(eigen.failure_probability == (dense ? 0 : 1e-12));
    tear_down(&problem);
  }
}

/* Lanczos is slow to find a single low eigenvalue below a tight cluster, and until it does, its Ritz value is
 * far too high. */
static void a_hidden_eigenvalue_does_not_raise_the_floor(void **state)
{
  (void)state;
  Model model = model_clusters(1, 3000, 8, 0, 1);
  model.vertices += 2;
  model_join(&model, 3000, 3001, 1);
  model_join(&model, 0, 3000, 0.5);
  const double above_least = 0.21; /* the pair's Rayleigh quotient: 0.5 / 2.5, over 1 - its share */
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  Operator op;
  assert_ok(operator_create(&graph, INFINITY, &op));
  int misled = 0;
  EigenBound eigen;
  for (int64_t products = 2; products <= 40; products++) {
    assert_ok(eigen_bound_find(
        &op, &(EigenBoundGoal){.enough = INFINITY, .products = products, .seed = (uint64_t)products},
        &eigen));
    assert_between(eigen.lower, 0, above_least);
    misled += eigen.estimate > 2 * above_least;
  }
  assert_true(misled > 0 && eigen.lower > above_least / 4);
  operator_free(&op);
  graph_free(&graph);
  model_free(&model);
}

static void an_exhausted_krylov_space_gives_the_eigenvalue(void **state)
{
  (void)state;
  Model models[] = {model_empty(200), model_empty(400)};
  model_add_clique(&models[0], 0, 200);
  model_add_clique(&models[1], 0, 200);
  model_add_clique(&models[1], 200, 200);
  const double least[] = {200.0 / 199, 0};
  for (int i = 0; i < 2; i++) {
    Graph graph = model_graph(&models[i], MPI_COMM_WORLD, 0);
    Operator op;
    EigenBound eigen;
    assert_ok(operator_create(&graph, INFINITY, &op));
    assert_ok(eigen_bound_find(&op, &(EigenBoundGoal){.enough = INFINITY, .products = 1000}, &eigen));
    assert_between(eigen.lower, 0.99 * least[i], least[i]);
    assert_in_range(op.products, 1, 8);
    operator_free(&op);
    graph_free(&graph);
    model_free(&models[i]);
  }
}

/* On one rank there is no halo, and this repeats the other tests. */
static void sums_of_ghosts_give_the_same_products(void **state)
{
  ghost_sums_force(true);
  Problem problem;
  set_up(&problem, 40, 1, 0);
  assert_true((problem.op.sums.graph != NULL) == (problem.graph.ranks > 1));
  assert_true(problem.graph.ranks == 1 || problem.op.lines <= 2 * (int64_t)problem.graph.owned);
  tear_down(&problem);
  chebyshev_matches_the_dense_exponential(state);
  floors_are_below_the_spectrum_however_early_they_stop(state);
  ghost_sums_force(false);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(chebyshev_matches_the_dense_exponential),
      cmocka_unit_test(krylov_matches_the_dense_exponential),
      cmocka_unit_test(expokit_matches_the_dense_exponential),
      cmocka_unit_test(a_wrong_guess_of_the_spectrum_costs_no_accuracy),
      cmocka_unit_test(all_kernels_give_the_same_bits),
      cmocka_unit_test(a_long_exponential_neither_underflows_nor_outlasts_its_deadline),
      cmocka_unit_test(floors_are_below_the_spectrum_however_early_they_stop),
      cmocka_unit_test(a_hidden_eigenvalue_does_not_raise_the_floor),
      cmocka_unit_test(sums_of_ghosts_give_the_same_products),
      cmocka_unit_test(an_exhausted_krylov_space_gives_the_eigenvalue),
  };
  return RUN_TESTS(tests);
}
