/* Tests the bound for any number of parts: against brute force, on copies and distributed, on forged proofs,
 * and across stops. */
#include "base/random.h"
#include "bound/kway/parts_game.h"
#include "comm/exchange.h"
#include "support/harness.h"
#include "support/model.h"

#include <math.h>

enum { SMALL = 9 };

/* Caps under which the graph is copied to the workers, and under which it stays distributed. */
static const double COPIED = 1e9;
static const double DISTRIBUTED = 1;

/* Gives the vertices weights between 1 / spread and spread, and some of them none. */
static void weigh(Model *model, double spread, uint64_t seed)
{
  model->measure = POOL_NEW(&model->pool, double, model->vertices);
  for (int v = 0; v < model->vertices; v++) {
    bool is_weightless = v > 1 && random_below(random_next(&seed), 6) == 0;
    model->measure[v] = is_weightless ? 0 : pow(spread, 2 * random_unit(random_next(&seed)) - 1);
  }
}

static double verified(const Graph *graph, double limit, const PartsProof *proof, double cap)
{
  double bound;
  assert_ok(parts_proof_verify(graph, limit, proof, cap, &bound));
  return bound;
}

static void the_bound_is_below_the_optimum_and_near_it(void **state)
{
  (void)state;
  static const double SPREADS[] = {1, 10, 1e4, 1e12};
  int cases = 0;
  int near = 0;
  for (uint64_t seed = 1; seed <= (uint64_t)harness_cases(160); seed++) {
    Model model = model_small(SMALL, seed);
    model_scatter_weights(&model, SPREADS[seed % 4], seed);
    weigh(&model, SPREADS[seed / 4 % 4], seed);
    double limit = model_draw_limit(&model, 0.5, seed);
    double optimum = model_least_partition(&model, limit);
    Graph graph = model_graph(&model, MPI_COMM_WORLD, seed);
    /* The cut that the game is told of is too heavy, so it does not stop at the optimum. */
    PartsGoal goal = {.limit = limit,
                      .cut_weight = optimum > 0 ? 2 * optimum : 1,
                      .cut_edges = 4,
                      .work = 1e5,
                      .cap_bytes = seed % 5 ? COPIED : DISTRIBUTED,
                      .seed = seed};
    PartsProof proof;
    double bound;
    assert_ok(parts_game_play(&graph, &goal, &model.pool, &proof, &bound));
    assert_between(bound, 0, optimum);
    assert_between(verified(&graph, limit, &proof, COPIED), bound, optimum);
    cases += optimum > 0;
    near += optimum > 0 && bound > optimum / 4;
    graph_free(&graph);
    model_free(&model);
  }
  assert_between(near, 0.75 * cases, cases);
}

/* A forger may choose any numbers that the recipe allows. These also make the smallest balls branch. */
static void no_allowed_proof_exceeds_the_optimum(void **state)
{
  (void)state;
  enum { ROUNDS = 4 };
  int positive = 0;
  int count = harness_cases(400);
  for (uint64_t seed = 1; seed <= (uint64_t)count; seed++) {
    Model model = model_small(SMALL, seed);
    weigh(&model, seed % 2 ? 3 : 1e9, seed);
    double limit = model_draw_limit(&model, 0.5, seed);
    Graph graph = model_graph(&model, MPI_COMM_WORLD, seed);
    uint64_t random = seed;
    Global root[ROUNDS];
    for (int r = 0; r < ROUNDS; r++)
      root[r] = random_below(random_next(&random), model.vertices);
    int exponent = (int)random_below(random_next(&random), MASS_BITS);
    PartsProof proof = {FUNNEL_RECIPE,
                        exponent - ilogb(graph.total),
                        {2, 2, 1, 1},
                        ldexp(random_unit(random_next(&random)), exponent),
                        ROUNDS,
                        (double[]){1, 0.1, 0.2, 1e-3},
                        (double[]){1, 1, 5, 1e-9},
                        (double[]){10, 8, 3, -20},
                        (double[]){1, 0.25, 1, 0.9},
                        (int32_t[]){256, 1, 100, 256},
                        (int64_t[]){1, 2, 3, 4},
                        ROUNDS,
                        root};
    double bound = 0;
    Status status = parts_proof_verify(&graph, limit, &proof, seed % 3 ? COPIED : DISTRIBUTED, &bound);
    if (status != BALCUT_OK)
      assert_fails(status, BALCUT_UNMET, "fits into one part");
    assert_between(bound, 0, model_least_partition(&model, limit));
    positive += bound > 0;
    graph_free(&graph);
    model_free(&model);
  }
  assert_between(positive, 0.25 * count, count);
}

/* Collective. Routes some fixed rounds, and returns a hash of the loads that ignores the edges' order. */
static uint64_t hash_of_loads(const Graph *graph, double cap, int rounds)
{
  static const Global ROOTS[] = {0, 333, 334, 700, 1199};
  Funnels funnels;
  FunnelOutcome outcome[5];
  assert_ok(funnels_create(graph, 150, 30, (FunnelShape){4, 6, 2, 12}, cap, &funnels));
  for (int round = 0; round < rounds; round++) {
    RoundRules rules = {.power = 1.5, .base = 0x1p34, .offset = -29.3, .decay = 0.9, .tolerance = 200};
    assert_ok(funnels_route(&funnels, rules, ROOTS, 5, INFINITY, outcome));
  }
  uint64_t hash = 0;
  for (int32_t e = 0; funnels.graph.worker == 0 && e < funnel_graph_own_edges(&funnels.graph); e++)
    hash += random_mix(sort_key_of(funnels.load[e]));
  MPI_Allreduce(MPI_IN_PLACE, &hash, 1, MPI_UINT64_T, MPI_SUM, graph->comm);
  funnels_free(&funnels);
  return hash;
}

/* If this fails, stored certificates no longer verify. A change to the loads needs a new recipe. */
static void the_recipe_gives_the_same_bits_on_any_ranks(void **state)
{
  (void)state;
  static const uint64_t PINNED = UINT64_C(0x302157ff97f1269b);
  Model model = model_plain_grid(30, 40, 5);
  for (int e = 0; e < model.edges; e++)
    model.edge[e].weight = 1 + e % 5 / 4.0;
  for (uint64_t spread = 0; spread < 3; spread++) {
    Graph graph = model_graph(&model, MPI_COMM_WORLD, spread);
    assert_int_equal(hash_of_loads(&graph, COPIED, 3), PINNED);
    assert_int_equal(hash_of_loads(&graph, DISTRIBUTED, 3), PINNED);
    graph_free(&graph);
  }
  model_free(&model);
}

/* Only balls this large are carried in several bands. */
static void large_balls_load_a_distributed_graph_as_they_load_a_copy(void **state)
{
  (void)state;
  Model model = model_plain_grid(120, 130, 0);
  for (int e = 0; e < model.edges; e++)
    model.edge[e].weight = 20 + e % 7;
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  assert_int_equal(hash_of_loads(&graph, DISTRIBUTED, 1), hash_of_loads(&graph, COPIED, 1));
  graph_free(&graph);
  model_free(&model);
}

/* Nine squares of 8 by 8 cut 96 edges. The best bound that funnels can prove for a large grid is 1.22 times
 * lower. */
static void a_grid_gets_a_close_bound(void **state)
{
  (void)state;
  Model model = model_plain_grid(24, 24, 0);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  for (int copied = 0; copied < 2; copied++) {
    PartsGoal goal = {.limit = 64,
                      .cut_weight = 96,
                      .cut_edges = 96,
                      .work = copied ? 3e6 : 5e5,
                      .cap_bytes = copied ? COPIED : DISTRIBUTED};
    PartsProof proof;
    double bound;
    assert_ok(parts_game_play(&graph, &goal, &model.pool, &proof, &bound));
    assert_between(bound, 96 / (copied ? 1.5 : 3), 96);
    assert_between(verified(&graph, 64, &proof, copied ? DISTRIBUTED : COPIED), bound, bound + 1);
  }
  graph_free(&graph);
  model_free(&model);
}

static Status write_nothing(Checkpoint *checkpoint, void *context)
{
  (void)checkpoint;
  (void)context;
  return BALCUT_OK;
}

static void a_stopped_game_ends_as_an_unbroken_one_does(void **state)
{
  (void)state;
  Model model = model_plain_grid(12, 15, 2);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 3);
  PartsGoal goal = {.limit = 40, .cut_weight = 40, .cut_edges = 40, .work = 2e5, .cap_bytes = COPIED};
  PartsProof unbroken;
  double expected;
  assert_ok(parts_game_play(&graph, &goal, &model.pool, &unbroken, &expected));
  int resumed = 0;
  Status status = BALCUT_STOPPED;
  for (int64_t stops = 0; status == BALCUT_STOPPED; stops++) {
    Checkpoint checkpoint = {
        .comm = graph.comm, .rank = graph.rank, .owned = graph.owned, .write = write_nothing};
    PartsProof proof;
    double bound;
    goal.checkpoint = &checkpoint;
    status_stop_after(graph.rank == graph.ranks - 1 ? 11 * stops : -1);
    status_allow_stop(true);
    status = parts_game_play(&graph, &goal, &model.pool, &proof, &bound);
    status_allow_stop(false);
    status_stop_after(-1);
    resumed += checkpoint_count(&checkpoint, "funnels.roots") > 0;
    assert_ok(parts_game_play(&graph, &goal, &model.pool, &proof, &bound));
    assert_near(bound, expected, 0);
    assert_int_equal(proof.roots, unbroken.roots);
    assert_memory_equal(proof.root, unbroken.root, (size_t)proof.roots * sizeof *proof.root);
    pool_free(&checkpoint.pool);
  }
  assert_true(resumed > 2);
  graph_free(&graph);
  model_free(&model);
}

static void running_out_of_memory_fails_on_all_ranks(void **state)
{
  (void)state;
  Model model = model_plain_grid(10, 12, 0);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  for (int copied = 0; copied < 2; copied++) {
    PartsGoal goal = {.limit = 40,
                      .cut_weight = 30,
                      .cut_edges = 30,
                      .work = 1,
                      .cap_bytes = copied ? COPIED : DISTRIBUTED};
    bool refused = true;
    for (int64_t allowed = 0; refused; allowed += 1 + allowed / 8) {
      Pool pool = {0};
      PartsProof proof;
      double bound;
      pool_refuse_after(graph.rank == 0 ? allowed : -1);
      Status status = parts_game_play(&graph, &goal, &pool, &proof, &bound);
      refused = all_any(graph.comm, pool_refuse_after(-1) < 0 && graph.rank == 0);
      assert_fails(status, refused ? BALCUT_FAILED : BALCUT_OK, "");
      pool_free(&pool);
    }
  }
  graph_free(&graph);
  model_free(&model);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_bound_is_below_the_optimum_and_near_it),
      cmocka_unit_test(no_allowed_proof_exceeds_the_optimum),
      cmocka_unit_test(a_grid_gets_a_close_bound),
      cmocka_unit_test(a_stopped_game_ends_as_an_unbroken_one_does),
      cmocka_unit_test(running_out_of_memory_fails_on_all_ranks),
      cmocka_unit_test(the_recipe_gives_the_same_bits_on_any_ranks),
      cmocka_unit_test(large_balls_load_a_distributed_graph_as_they_load_a_copy),
  };
  return RUN_TESTS(tests);
}
