/* Tests the routing bound against brute force, its engines against each other, and its verification. */
#include "base/random.h"
#include "base/sort.h"
#include "bound/routing/router.h"
#include "control/progress.h"
#include "cut/cut.h"
#include "cut/prove/prove.h"
#include "support/harness.h"
#include "support/model.h"

#include <string.h>

static const double ROOMY = 1e8;

/* Collective. Runs a router, and returns its bound. The claim's arrays go to the model's pool. */
static double route(Model *model, const Graph *graph, double balance, int copies, int rounds,
                    RoutingClaim *claim)
{
  Router router;
  assert_ok(router_create(graph, balance, 3, copies, ROOMY, &router));
  while (router.rounds < rounds && !router_is_spent(&router))
    assert_ok(router_round(&router));
  double bound = router.bound;
  assert_ok(router_state_claim(&router, &model->pool, claim));
  router_free(&router);
  return bound;
}

/* Collective. Returns a hash of all congestions, which does not depend on the order of the edges. */
static uint64_t hash_congestions(const Packing *packing)
{
  const TreeGraph *rows = &packing->rows;
  uint64_t sum = 0;
  for (Local v = 0; packing->worker == 0 && v < rows->owned; v++)
    for (int32_t e = rows->first_edge[v]; e < rows->first_edge[v + 1]; e++)
      sum += random_mix(sort_key_of(packing->congestion[e]))
             << (rows->arc[tree_graph_arc(rows, v, e)].head < rows->owned);
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, packing->graph->comm);
  return sum;
}

static uint64_t replay(const Graph *graph, const RoutingPlan *plan, int copies, double cap_bytes)
{
  Packing packing;
  assert_ok(packing_create(graph, 0.25, plan->unit, copies, cap_bytes, &packing));
  assert_ok(routing_replay(plan, &packing));
  uint64_t hash = hash_congestions(&packing);
  packing_free(&packing);
  return hash;
}

/* A third of these graphs have edge weights and measures over 2 to 40 orders of magnitude. */
static Model awkward_model(int most, uint64_t seed)
{
  Model model = model_small(most, seed);
  double spread = pow(10, (double)(1 + seed / 3 % 20));
  if (seed % 3 == 0)
    model_scatter_weights(&model, spread, seed);
  for (int v = 0; seed % 3 == 0 && model.measure && v < model.vertices; v++)
    model.measure[v] *= pow(spread, random_unit(random_at(~seed, (uint64_t)v)));
  if (model.measure && model.vertices > 3)
    model.measure[2] = 0;
  return model;
}

static void the_bound_is_true_and_close_by_brute_force(void **state)
{
  (void)state;
  const double balances[] = {0, 0.1, 0.25, 0.4, 0.5};
  int comparable[2] = {0, 0};
  int close[2] = {0, 0};
  for (uint64_t seed = 1; seed <= (uint64_t)harness_cases(300); seed++) {
    Model model = awkward_model(12, seed);
    Graph graph = model_graph(&model, MPI_COMM_SELF, 0);
    double balance = balances[seed % 5];
    double optimum = model_optimum(&model, model_all_cuts(&model), balance);
    RoutingClaim claim;
    int copies = (int)(seed % 2);
    assert_between(route(&model, &graph, balance, copies, 1, &claim), 0, optimum);
    double bound = route(&model, &graph, balance, copies, copies ? 300 : 100, &claim);
    assert_between(bound, 0, optimum);
    comparable[seed % 3 == 0] += optimum > 0 && isfinite(optimum);
    close[seed % 3 == 0] += optimum > 0 && bound >= optimum / 1.5;
    graph_free(&graph);
    model_free(&model);
  }
  print_message("within 1.5: %d of %d, and %d of %d with skewed weights\n", close[0], comparable[0], close[1],
                comparable[1]);
  assert_true(comparable[0] > 0 && close[0] >= 0.7 * comparable[0]);
  assert_true(close[1] >= 0.5 * comparable[1]);
}

/* Makes up a plan, as a forger might. Its lengths range from all 1 to all beyond reach. */
static RoutingPlan random_plan(Model *model, const Graph *graph, int rounds, int batch, uint64_t seed)
{
  Pool *pool = &model->pool;
  int trees = rounds * batch;
  RoutingPlan plan = {.unit = 0x1p47 / graph->total, .copies = 1, .rounds = rounds, .trees = trees};
  plan.end = POOL_NEW(pool, int64_t, rounds);
  plan.slope = POOL_NEW(pool, double, rounds);
  plan.least = POOL_NEW(pool, double, rounds);
  plan.scale = POOL_NEW(pool, double, rounds);
  plan.gain = POOL_NEW(pool, double, rounds);
  plan.root = POOL_NEW(pool, Global, trees);
  plan.radius = POOL_NEW(pool, int32_t, trees);
  plan.share = POOL_NEW(pool, double, trees);
  for (int r = 0; r < rounds; r++) {
    plan.end[r] = (int64_t)(r + 1) * batch;
    plan.slope[r] = 0x1p-47 * random_unit(random_next(&seed));
    plan.least[r] = 0.01 * random_unit(random_next(&seed));
    plan.scale[r] = (double)(INT64_C(1) << random_below(random_next(&seed), 32));
    plan.gain[r] = random_unit(random_next(&seed));
  }
  for (int t = 0; t < trees; t++) {
    plan.root[t] = random_below(random_next(&seed), graph->vertices);
    plan.radius[t] = (int32_t)MIN(plan.scale[t / batch] * (double)(t % 7), TREE_FAR - 1);
    plan.share[t] = random_unit(random_next(&seed)) / batch;
  }
  return plan;
}

static void any_plan_gives_a_true_bound(void **state)
{
  (void)state;
  int positive = 0;
  int cases = harness_cases(200);
  for (uint64_t seed = 1; seed <= (uint64_t)cases; seed++) {
    Model model = awkward_model(10, seed);
    Graph graph = model_graph(&model, MPI_COMM_WORLD, seed);
    double balance = 0.125 * (double)(seed % 5);
    RoutingClaim claim = {PLANNED_RECIPE, .plan = random_plan(&model, &graph, 2, 1 + (int)(seed % 7), seed)};
    double bound;
    assert_ok(routing_verify(&graph, balance, &claim, 0, seed % 2 ? ROOMY : 0, &bound));
    assert_between(bound, 0, model_optimum(&model, model_all_cuts(&model), balance));
    positive += bound > 0;
    graph_free(&graph);
    model_free(&model);
  }
  assert_true(positive >= cases / 5);
}

/* Two weighted clusters with whiskers, and a separate edge. */
static Model small_network(void)
{
  Model model = model_clusters(2, 100, 3, 20, 1);
  model_add_whiskers(&model, 2, 9);
  model.vertices += 2;
  model_join(&model, model.vertices - 2, model.vertices - 1, 1);
  for (int e = 0; e < model.edges; e++)
    model.edge[e].weight = 0.7 + e % 3;
  return model;
}

/* Stored certificates of recipe 2 verify only as long as every engine gives exactly these bits. */
static void all_engines_give_the_pinned_bits(void **state)
{
  (void)state;
  const uint64_t PINNED = UINT64_C(0x30ebeb2bbcd1de62);
  Model model = small_network();
  for (uint64_t layout = 0; layout < 3; layout++) {
    Graph graph = model_graph(&model, MPI_COMM_WORLD, layout);
    RoutingPlan plan = random_plan(&model, &graph, 8, 37, 1);
    plan.unit = 0x1p37;
    for (int copies = 0; copies <= graph.ranks; copies++) {
      assert_int_equal(replay(&graph, &plan, copies, ROOMY), PINNED);
      assert_int_equal(replay(&graph, &plan, copies, 0), PINNED); /* with no room for forests */
    }
    graph_free(&graph);
  }
  model_free(&model);
}

/* Late in a run, the bound is worked out only now and then. */
static void a_long_run_goes_on_gaining(void **state)
{
  (void)state;
  Model model = model_grid(3, 5, 0);
  Graph graph = model_graph(&model, MPI_COMM_SELF, 0);
  RoutingClaim claim;
  route(&model, &graph, 0.25, 1, harness_cases(10000), &claim);
  assert_between((double)claim.plan.rounds, harness_cases(5000), INFINITY);
  graph_free(&graph);
  model_free(&model);
}

static void proofs_replay_with_and_without_copies(void **state)
{
  (void)state;
  Model model = model_grid(12, 30, 4);
  model_scatter_weights(&model, 2, 1);
  Graph alone = model_graph(&model, MPI_COMM_SELF, 0);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 5);
  for (int copies = 0; copies <= graph.ranks; copies++) {
    RoutingClaim claim;
    double bound = route(&model, &graph, 0.25, copies, 8, &claim);
    double replayed[2];
    assert_ok(routing_verify(&alone, 0.25, &claim, bound * BOUND_ROUNDING, ROOMY, &replayed[0]));
    assert_ok(routing_verify(&graph, 0.25, &claim, bound * BOUND_ROUNDING, 0, &replayed[1]));
    assert_true(bound > 0);
    assert_between(replayed[1], bound, bound * (1 + 1e-4));
    assert_near(replayed[0], replayed[1], 1e-9 * bound);
  }
  graph_free(&graph);
  graph_free(&alone);
  model_free(&model);
}

/* Changes one number of the plan, expects a rejection with these words, and changes it back. */
#define FORGE(field, value, words)                                                                           \
  do {                                                                                                       \
    __typeof__(field) honest = (field);                                                                      \
    (field) = (value);                                                                                       \
    assert_fails(routing_verify(&graph, 0.25, &claim, bound, ROOMY, &replayed), BALCUT_UNMET, words);        \
    (field) = honest;                                                                                        \
  } while (0)

static void forgeries_fail(void **state)
{
  (void)state;
  Model model = small_network();
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 5);
  RoutingClaim claim;
  double bound = route(&model, &graph, 0.25, 1, 40, &claim);
  RoutingPlan *plan = &claim.plan;
  double replayed;
  assert_ok(routing_verify(&graph, 0.25, &claim, bound, ROOMY, &replayed));
  FORGE(bound, bound * 1.0001, "the trees give");
  FORGE(claim.recipe, 3, "recipe");
  FORGE(plan->gain[plan->rounds - 1], 1e6, "the trees give");
  FORGE(plan->radius[plan->trees - 1], 0, "the trees give");
  FORGE(plan->unit, 1, "total mass");
  FORGE(plan->unit, 8 * plan->unit, "total mass");
  FORGE(plan->unit, NAN, "out of range");
  FORGE(plan->rounds, 0, "out of range");
  FORGE(plan->rounds, plan->rounds - 1, "out of range");
  FORGE(plan->end[1], 0, "out of range");
  FORGE(plan->end[1], INT64_MAX, "out of range");
  FORGE(plan->slope[1], -1, "out of range");
  FORGE(plan->least[1], INFINITY, "out of range");
  FORGE(plan->scale[1], NAN, "out of range");
  FORGE(plan->gain[1], 1e-320, "out of range");
  FORGE(plan->root[1], graph.vertices, "out of range");
  FORGE(plan->root[1], -1, "out of range");
  FORGE(plan->radius[1], -1, "out of range");
  FORGE(plan->radius[1], TREE_FAR, "out of range");
  FORGE(plan->share[1], -0.5, "out of range");
  FORGE(plan->share[1], 1.5, "out of range");
  graph_free(&graph);
  model_free(&model);
}

static void count_notices(ProgressKind kind, const char *line, void *count)
{
  *(int *)count += kind == PROGRESS_NOTICE && strstr(line, "processor hours");
}

static void a_long_replay_is_announced(void **state)
{
  (void)state;
  Model model = small_network();
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  RoutingClaim claim = {SEEDED_RECIPE, .seeded = {.batch = 1, .rounds = INT32_MAX, .congestion = 0.5}};
  int notices = 0;
  double bound;
  progress_listen(count_notices, &notices);
  assert_fails(routing_verify(&graph, 0.25, &claim, 0, ROOMY, &bound), BALCUT_UNMET, "overloaded");
  claim.seeded.rounds = 100;
  assert_fails(routing_verify(&graph, 0.25, &claim, 0, ROOMY, &bound), BALCUT_UNMET, "overloaded");
  progress_listen(NULL, NULL);
  assert_int_equal(notices, 1);
  graph_free(&graph);
  model_free(&model);
}

/* A router is saved with or without copies, and goes on with or without. */
static void a_saved_router_goes_on(void **state)
{
  (void)state;
  Model model = small_network();
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 2);
  Checkpoint checkpoint = {.comm = graph.comm, .rank = graph.rank, .owned = graph.owned};
  const int copies[] = {1, graph.ranks, 0, 0, 1};
  double bound = 0;
  for (int i = 0; i < 5; i++) {
    Router router;
    RoutingClaim claim;
    assert_ok(router_create(&graph, 0.25, 1, copies[i], ROOMY, &router));
    assert_ok(router_recall(&router, &checkpoint));
    assert_true(router.rounds == INT64_C(4) * i && router.bound == bound);
    for (int round = 0; round < 4; round++)
      assert_ok(router_round(&router));
    assert_true(replay(&graph, &router.plan, 1, ROOMY) == hash_congestions(&router.packing));
    assert_ok(router_state_claim(&router, &model.pool, &claim));
    assert_ok(routing_verify(&graph, 0.25, &claim, router.bound, ROOMY, &bound));
    assert_between(bound, router.bound, router.bound * (1 + 1e-4));
    bound = router.bound;
    router_copy_state(&router, &checkpoint);
    router_free(&router);
  }
  pool_free(&checkpoint.pool);
  graph_free(&graph);
  model_free(&model);
}

/* The copy of this graph takes 1.4 MB. */
static void a_graph_that_no_rank_may_copy_is_routed(void **state)
{
  (void)state;
  if (harness_is_sanitized())
    skip();
  Model model = model_clusters(2, 1500, 10, 5, 1);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  CutResult result;
  Verdict verdict;
  assert_ok(cut_solve(
      &graph,
      &(CutOptions){
          .balance = 0.25, .bound = EFFORT_QUICK, .search.preset = PRESET_FAST, .search.gather_bytes = 1e6},
      &result));
  const Certificate *certificate = &result.certificate;
  assert_true(certificate->kind == BOUND_ROUTING && certificate->routing.plan.copies == 0);
  assert_between(certificate->conductance / certificate->lower_bound, 1, 1.3);
  assert_ok(certificate_verify_within(&graph, certificate, 1, 1e6, &verdict));
  pool_free(&result.certificate.pool);
  graph_free(&graph);
  model_free(&model);
}

/* A 20 by 60 grid with whiskers and small components: its best balanced cut has 20 edges. */
static Model littered_grid(void)
{
  Model model = model_grid(20, 60, 0);
  model_add_whiskers(&model, 2, 20);
  for (int e = model.edges - 40; e < model.edges; e++)
    model.edge[e].weight = model.edge[e].tail < 1200 ? 0.001 : 1;
  for (int i = 0; i < 10; i++, model.vertices += 2)
    model_join(&model, model.vertices, model.vertices + 1, 1);
  return model;
}

static void whiskers_and_components_do_not_spoil_it(void **state)
{
  (void)state;
  if (harness_is_sanitized())
    skip();
  Model model = littered_grid();
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  CutResult result;
  Verdict verdict;
  assert_ok(cut_solve(&graph, &(CutOptions){.balance = 0.25, .bound = EFFORT_TIGHT}, &result));
  const Certificate *certificate = &result.certificate;
  assert_int_equal(certificate->kind, BOUND_ROUTING);
  assert_between(certificate->conductance / certificate->lower_bound, 1, 1.2);
  assert_ok(certificate_verify(&graph, certificate, 1, &verdict));
  assert_true(verdict.failure_probability == 0);
  pool_free(&result.certificate.pool);

  assert_ok(cut_solve(
      &graph, &(CutOptions){.balance = 0.25, .bound = EFFORT_QUICK, .search.gather_bytes = 1e5}, &result));
  assert_true(certificate->kind != BOUND_ROUTING && certificate->lower_bound > 0 && result.trees == 0);
  assert_ok(certificate_verify(&graph, certificate, 1, &verdict));
  pool_free(&result.certificate.pool);
  graph_free(&graph);
  model_free(&model);
}

static void full_edges_reveal_a_better_cut(void **state)
{
  (void)state;
  Model model = model_grid(15, 60, 0);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  Certificate certificate = {.balance = 0.25, .beta = POOL_NEW(&model.pool, double, graph_span(&graph))};
  Cut cut = {.side = POOL_NEW(&model.pool, Side, graph_span(&graph))};
  for (Local v = 0; v < graph.owned; v++)
    cut.side[v] = (Side)((graph.first + v) % 15 < 7);
  assert_ok(graph_recount(&graph, cut.side, &cut.count));
  BoundSearch proving = {.tight = true, .gather_bytes = 1e8, .may_improve = true};
  assert_ok(prove_bound(&graph, NULL, &proving, &cut, &certificate));
  assert_near(cut.count.weight, 15, 0);
  assert_between(cut_conductance(cut.count) / certificate.lower_bound, 1, 1.05);
  pool_free(&certificate.pool);
  graph_free(&graph);
  model_free(&model);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_bound_is_true_and_close_by_brute_force),
      cmocka_unit_test(any_plan_gives_a_true_bound),
      cmocka_unit_test(all_engines_give_the_pinned_bits),
      cmocka_unit_test(a_long_run_goes_on_gaining),
      cmocka_unit_test(proofs_replay_with_and_without_copies),
      cmocka_unit_test(forgeries_fail),
      cmocka_unit_test(a_long_replay_is_announced),
      cmocka_unit_test(a_saved_router_goes_on),
      cmocka_unit_test(a_graph_that_no_rank_may_copy_is_routed),
      cmocka_unit_test(whiskers_and_components_do_not_spoil_it),
      cmocka_unit_test(full_edges_reveal_a_better_cut),
  };
  return RUN_TESTS(tests);
}
