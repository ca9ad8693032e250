/* Tests routing recipe 1 against brute force, the shortest-path trees that it rests on, and its
 * verification. */
#include "base/random.h"
#include "bound/certificate.h"
#include "support/harness.h"
#include "support/model.h"

#include <string.h>

static double route(const Graph *graph, double balance, int batch, int rounds, SeededClaim *claim)
{
  SeededRouter router;
  assert_ok(seeded_router_create(graph, balance, 3, batch, &router));
  for (int round = 0; round < rounds; round++)
    assert_ok(seeded_router_round(&router));
  double bound = seeded_router_bound(&router);
  *claim = router.claim;
  seeded_router_free(&router);
  return bound;
}

static void the_bound_is_true_and_close_by_brute_force(void **state)
{
  (void)state;
  const double balances[] = {0, 0.1, 0.25, 0.4, 0.5};
  int comparable = 0;
  int close = 0;
  int cases = harness_cases(100);
  for (uint64_t seed = 1; seed <= (uint64_t)cases; seed++) {
    Model model = model_small(12, seed);
    if (model.measure && model.vertices > 3)
      model.measure[2] = 0;
    Graph graph = model_graph(&model, MPI_COMM_SELF, 0);
    double balance = balances[seed % 5];
    double optimum = model_optimum(&model, model_all_cuts(&model), balance);
    SeededClaim claim;
    assert_between(route(&graph, balance, 1, 1, &claim), 0, optimum);
    double bound = route(&graph, balance, 1 + (int)(seed % 3), 300, &claim);
    assert_between(bound, 0, optimum);
    comparable += optimum > 0 && isfinite(optimum);
    close += optimum > 0 && bound >= optimum / 1.5;
    graph_free(&graph);
    model_free(&model);
  }
  print_message("%d of %d within 1.5\n", close, comparable);
  assert_true(comparable >= cases / 2 && close >= 0.7 * comparable);
}

/* The bound rests on each tree carrying the smaller side's measure across every cut. This checks single trees
 * under arbitrary edge lengths. */
static void each_tree_crosses_every_cut(void **state)
{
  (void)state;
  int left_some_out = 0;
  for (uint64_t seed = 1; seed <= 200; seed++) {
    Model model = model_small(10, seed);
    Graph graph = model_graph(&model, MPI_COMM_SELF, 0);
    RoutingGraph routing_graph;
    SeededTree tree;
    assert_ok(routing_graph_create(&graph, &routing_graph));
    assert_ok(seeded_tree_create(&routing_graph, &tree));
    float *length = POOL_NEW(&model.pool, float, routing_graph.edges);
    for (int32_t e = 0; e < routing_graph.edges; e++)
      length[e] = (float)pow(10, (double)(seed % 12) * random_unit(random_at(seed, (uint64_t)e)));
    double left_out;
    seeded_tree_grow(&routing_graph, length, (Local)(seed % (uint64_t)routing_graph.vertices), &tree);
    seeded_tree_leave_out(&routing_graph, 0.4, &tree);
    assert_true(seeded_tree_route(&routing_graph, &tree, &left_out));
    left_some_out += left_out > 0 && left_out < 0.4;
    for (int bits = 0; bits < 1 << routing_graph.vertices; bits++) {
      double share = 0;
      double crossing = 0;
      for (Local v = 0; v < routing_graph.vertices; v++)
        share += bits >> v & 1 ? routing_graph.mu[v] : 0;
      for (Local i = 0; i < tree.served; i++)
        for (const SeededBranch *branch = tree.branch + tree.first[i];
             branch < tree.branch + tree.first[i + 1]; branch++)
          crossing +=
              (bits >> tree.order[i] ^ bits >> routing_graph.arc[branch->arc].head) & 1 ? branch->load : 0;
      assert_between(crossing, MIN(share, 1 - share) - left_out - 1e-12, INFINITY);
    }
    pool_free(&tree.pool);
    pool_free(&routing_graph.pool);
    graph_free(&graph);
    model_free(&model);
  }
  assert_true(left_some_out >= 30);
}

static void a_tree_that_does_not_span_is_refused(void **state)
{
  (void)state;
  Model model = model_grid(4, 4, 0);
  Graph graph = model_graph(&model, MPI_COMM_SELF, 0);
  RoutingGraph routing_graph;
  SeededTree tree;
  float length[24];
  double left_out;
  for (int e = 0; e < 24; e++)
    length[e] = 1;
  assert_ok(routing_graph_create(&graph, &routing_graph));
  assert_ok(seeded_tree_create(&routing_graph, &tree));
  for (int fault = 0; fault <= 5; fault++) {
    seeded_tree_grow(&routing_graph, length, 0, &tree);
    Local v = tree.order[5];
    SeededBranch *branch = &tree.branch[tree.first[5]];
    if (fault == 1) /* a vertex without a parent */
      tree.first[15] = tree.first[16];
    if (fault == 2) /* a cycle through a child */
      branch->arc = routing_graph.offset[v + 1] - 1;
    if (fault == 3) /* a parent edge that belongs to another vertex */
      branch->arc = 0;
    if (fault == 4)
      tree.order[15] = tree.order[14];
    if (fault == 5)
      branch->odds = -1;
    assert_int_equal(seeded_tree_route(&routing_graph, &tree, &left_out), fault == 0);
  }
  /* A tree that does not span the graph gets no credit for the vertices that it misses. */
  seeded_tree_grow(&routing_graph, length, 0, &tree);
  tree.served--;
  assert_true(seeded_tree_route(&routing_graph, &tree, &left_out));
  assert_near(left_out, 2.0 / 48, 1e-15);
  pool_free(&tree.pool);
  pool_free(&routing_graph.pool);
  graph_free(&graph);
  model_free(&model);
}

static void claims_replay_on_other_ranks_and_forgeries_fail(void **state)
{
  (void)state;
  Model model = model_grid(12, 30, 4);
  model_scatter_weights(&model, 2, 1);
  Graph alone = model_graph(&model, MPI_COMM_SELF, 0);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 5);
  SeededClaim honest;
  double replayed;
  double bound = route(&alone, 0.25, 5, 20, &honest);
  assert_ok(seeded_verify(&graph, 0.25, &honest, bound * BOUND_ROUNDING, &replayed));
  assert_true(replayed == bound && bound > 0);

  assert_fails(seeded_verify(&graph, 0.25, &honest, bound * 1.0001, &replayed), BALCUT_UNMET, "lower bound");
  SeededClaim forged = honest;
  forged.congestion *= 0.999;
  assert_fails(seeded_verify(&graph, 0.25, &forged, bound, &replayed), BALCUT_UNMET, "overloaded");
  forged = honest;
  forged.throughput *= 1.001;
  assert_fails(seeded_verify(&graph, 0.25, &forged, bound, &replayed), BALCUT_UNMET, "throughput");
  forged = honest;
  forged.rounds--;
  assert_fails(seeded_verify(&graph, 0.25, &forged, 0, &replayed), BALCUT_UNMET, "throughput");
  forged.batch = 0;
  assert_fails(seeded_verify(&graph, 0.25, &forged, 0, &replayed), BALCUT_UNMET, "out of range");
  graph_free(&graph);
  graph_free(&alone);
  model_free(&model);
}

/* A routing certificate stores only a recipe for its trees. Stored certificates of recipe 1 verify only as
 * long as it gives exactly these bits. */
static void the_recipe_is_unchanged(void **state)
{
  (void)state;
  Model model = model_clusters(2, 100, 3, 20, 1);
  model_add_whiskers(&model, 2, 9);
  for (int e = 0; e < model.edges; e++)
    model.edge[e].weight = 1 + e % 3;
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  SeededClaim claim;
  route(&graph, 0.25, 2, 50, &claim);
  assert_near(claim.congestion, 62.245282981544733, 0);
  assert_near(claim.throughput, 3519.7163213363574, 0);
  graph_free(&graph);
  model_free(&model);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_bound_is_true_and_close_by_brute_force),
      cmocka_unit_test(each_tree_crosses_every_cut),
      cmocka_unit_test(a_tree_that_does_not_span_is_refused),
      cmocka_unit_test(claims_replay_on_other_ranks_and_forgeries_fail),
      cmocka_unit_test(the_recipe_is_unchanged),
  };
  return RUN_TESTS(tests);
}
