/* Tests multicommodity flows: that recorded steps route their demands, and that the flow solvers come near
 * the optimum. */
#include "base/random.h"
#include "flow/matching.h"
#include "flow/multicommodity.h"
#include "support/harness.h"
#include "support/model.h"

enum { MOST_VERTICES = 9 };

static bool crosses(int set, Local from, Local to)
{
  return (set >> from & 1) != (set >> to & 1);
}

/* The flow bound is true only if the loads on the edges suffice to route the demands. */
static void assert_loads_cover_demands(const Multiflow *multiflow)
{
  for (int set = 0; set < 1 << multiflow->graph->owned; set++) {
    int64_t margin = 0;
    for (int32_t a = 0; a < multiflow->graph->arcs; a++)
      margin +=
          crosses(set, multiflow_tail(multiflow, a), multiflow->network.arc[a].head) * multiflow->load[a];
    for (const Demand *d = multiflow->demand; d < multiflow->demand + multiflow->demands; d++) {
      assert_true(d->amount >= 0 && d->from != d->to);
      margin -= crosses(set, d->from, d->to) * (int64_t)d->amount;
    }
    assert_true(margin >= 0);
  }
}

static void any_steps_route_their_demands(void **state)
{
  (void)state;
  int joins = 0;
  for (uint64_t seed = 1; seed <= 40; seed++) {
    Model model = model_small(MOST_VERTICES, seed);
    Graph graph = model_graph(&model, MPI_COMM_SELF, 0);
    Multiflow multiflow;
    Multiflow again;
    uint64_t random = seed;
    assert_ok(multiflow_create(&graph, &multiflow));
    for (int i = 1; i <= 60; i++) {
      multiflow_move(&multiflow, (int32_t)random_below(random_next(&random), graph.arcs),
                     1 + (int32_t)random_below(random_next(&random), 20));
      if (i % 20 == 0)
        multiflow_settle(&multiflow);
    }
    for (Leg leg = 0, legs = (Leg)(2 * multiflow.demands); leg < legs; leg++) {
      Leg next = (Leg)random_below(random_next(&random), legs);
      int32_t amount = MIN(multiflow.demand[leg / 2].amount, multiflow.demand[next / 2].amount);
      if (amount > 0 && leg_end(&multiflow, leg) == leg_start(&multiflow, next) &&
          leg_start(&multiflow, leg) != leg_end(&multiflow, next)) {
        multiflow_join(&multiflow, leg, next, amount);
        joins++;
      }
    }
    assert_loads_cover_demands(&multiflow);
    assert_ok(multiflow_create(&graph, &again));
    assert_ok(multiflow_replay(&again, multiflow.step, multiflow.words));
    assert_int_equal(again.demands, multiflow.demands);
    assert_memory_equal(again.demand, multiflow.demand, (size_t)multiflow.demands * sizeof(Demand));
    multiflow_free(&again);
    multiflow_free(&multiflow);
    graph_free(&graph);
    model_free(&model);
  }
  assert_true(joins >= 40);
}

static void a_shortened_multiflow_ends_with_a_whole_commodity(void **state)
{
  (void)state;
  const int32_t step[] = {0, 5, STEP_SETTLE, 2, 3, STEP_SETTLE, STEP_JOIN, 3, 0, 2};
  const int64_t kept[] = {0, 0, 0, 3, 3, 3, 6, 6, 6, 6, 10, 10};
  Model model = model_empty(3);
  model_add_path(&model, 0, 3);
  Graph graph = model_graph(&model, MPI_COMM_SELF, 0);
  for (int64_t words = 0; words <= 11; words++) {
    Multiflow multiflow;
    assert_ok(multiflow_create(&graph, &multiflow));
    assert_ok(multiflow_replay(&multiflow, step, 10));
    assert_ok(multiflow_shorten(&multiflow, words));
    assert_int_equal(multiflow.words, kept[words]);
    assert_int_equal(multiflow.demands, kept[words] / 3);
    assert_int_equal(multiflow.load[2], words >= 6 ? 3 : 0);
    multiflow_free(&multiflow);
  }
  graph_free(&graph);
  model_free(&model);
}

static void impossible_steps_are_refused(void **state)
{
  (void)state;
  /* On the path 0-1-2, arc 0 leads from 0 to 1, and arc 2 from 1 to 2. */
  enum { ROUTED = 6 };
  const struct {
    int words;
    int32_t word[4];
  } wrong[] = {{2, {4, 1}},
               {2, {0, 0}},
               {2, {0, -5}},
               {1, {0}},
               {1, {-3}},
               {3, {STEP_JOIN, 1, 0}},
               {4, {STEP_JOIN, 4, 0, 2}},
               {4, {STEP_JOIN, -1, 0, 2}},
               {4, {STEP_JOIN, 1, 2, 0}},
               {4, {STEP_JOIN, 1, 0, 1}},
               {4, {STEP_JOIN, 1, 0, 4}},
               {4, {STEP_JOIN, 1, -2, 2}}};
  Model model = model_empty(3);
  model_add_path(&model, 0, 3);
  Graph graph = model_graph(&model, MPI_COMM_SELF, 0);
  for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
    Multiflow multiflow;
    int32_t step[ROUTED + 4] = {0, 5, STEP_SETTLE, 2, 3, STEP_SETTLE, STEP_JOIN, 3, 0, 2};
    assert_ok(multiflow_create(&graph, &multiflow));
    assert_ok(multiflow_replay(&multiflow, step, ROUTED + 4));
    assert_memory_equal(multiflow.demand, ((Demand[]){{0, 1, 2}, {1, 2, 0}, {0, 2, 3}}), 3 * sizeof(Demand));
    multiflow_free(&multiflow);
    for (int w = 0; w < 4; w++)
      step[ROUTED + w] = wrong[i].word[w];
    assert_ok(multiflow_create(&graph, &multiflow));
    assert_fails(multiflow_replay(&multiflow, step, ROUTED + wrong[i].words), BALCUT_UNMET, "word 6");
    multiflow_free(&multiflow);
  }
  graph_free(&graph);
  model_free(&model);
}

static void a_matching_is_a_maximum_flow_between_its_ends(void **state)
{
  (void)state;
  const double congestion = 40;
  for (uint64_t seed = 1; seed <= 60; seed++) {
    Model model = model_grid(12, 9, seed);
    model_scatter_weights(&model, 4, seed);
    Graph graph = model_graph(&model, MPI_COMM_SELF, 0);
    Multiflow multiflow;
    Matching matching;
    assert_ok(multiflow_create(&graph, &multiflow));
    assert_ok(matching_create(&multiflow, &matching));
    int32_t *asked = POOL_NEW(&model.pool, int32_t, graph.owned);
    int32_t *met = POOL_NEW(&model.pool, int32_t, graph.owned);
    for (Local v = 0; v < graph.owned; v++)
      met[v] = asked[v] = (int32_t)random_below(random_at(seed, (uint64_t)v), 401) - 200;
    matching_solve(&multiflow, asked, congestion);
    matching_extract(&multiflow, congestion, met, &matching);
    matching_commit(&matching, &multiflow);
    assert_between(multiflow_congestion(&multiflow, NULL), 0.9 * congestion, congestion);
    for (Local v = 0; v < graph.owned; v++)
      assert_between(met[v], MIN(asked[v], 0), MAX(asked[v], 0));
    double matched = 0;
    for (const Demand *d = multiflow.demand; d < multiflow.demand + multiflow.demands; d++) {
      assert_true(asked[d->from] > 0 && asked[d->to] < 0);
      met[d->from] -= d->amount;
      met[d->to] += d->amount;
      matched += d->amount;
    }
    assert_near(matched, multiflow.network.routed, 0);
    for (Local v = 0; v < graph.owned; v++)
      assert_int_equal(met[v], 0);
    pool_free(&matching.pool);
    multiflow_free(&multiflow);
    graph_free(&graph);
    model_free(&model);
  }
}

static void commodities_join_far_pairs_and_share_a_bottleneck(void **state)
{
  (void)state;
  enum { WIDTH = 30, HEIGHT = 8, VERTICES = WIDTH * HEIGHT, ALLOWANCE = 1000, BATCH = 500 };
  const double limits[] = {INFINITY, 4000};
  Model model = model_grid(WIDTH, HEIGHT, 0);
  Graph graph = model_graph(&model, MPI_COMM_SELF, 0);
  for (int i = 0; i < 2; i++) {
    Point point[VERTICES];
    int32_t allowance[VERTICES];
    for (int v = 0; v < VERTICES; v++) {
      point[v] = (Point){{v % WIDTH < WIDTH / 2 ? -1.0F : 1.0F}};
      allowance[v] = ALLOWANCE;
    }
    Multiflow multiflow;
    Commodities commodities = {.point = point,
                               .far2 = 2,
                               .allowance = allowance,
                               .batch = BATCH,
                               .congestion = limits[i],
                               .work = INT64_MAX};
    assert_ok(multiflow_create(&graph, &multiflow));
    assert_ok(multicommodity_route(&multiflow, &commodities));
    double routed = 0;
    for (const Demand *d = multiflow.demand; d < multiflow.demand + multiflow.demands; d++) {
      assert_true(point[d->from].x[0] != point[d->to].x[0]);
      routed += d->amount;
    }
    double best = MIN(limits[i], VERTICES / 2.0 * ALLOWANCE / HEIGHT);
    assert_between(routed, best * HEIGHT, (best + BATCH) * HEIGHT);
    assert_between(multiflow_congestion(&multiflow, NULL), best, 1.15 * best);
    multiflow_free(&multiflow);
  }
  graph_free(&graph);
  model_free(&model);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_steps_route_their_demands),
      cmocka_unit_test(impossible_steps_are_refused),
      cmocka_unit_test(a_shortened_multiflow_ends_with_a_whole_commodity),
      cmocka_unit_test(a_matching_is_a_maximum_flow_between_its_ends),
      cmocka_unit_test(commodities_join_far_pairs_and_share_a_bottleneck),
  };
  return RUN_TESTS(tests);
}
