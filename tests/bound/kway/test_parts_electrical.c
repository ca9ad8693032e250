/* Tests the electrical bound for many parts on grids, whose best partitions are known, and across stops. */
#include "bound/electrical/electrical.h"
#include "bound/kway/parts_certificate.h"
#include "bound/kway/parts_electrical.h"
#include "support/harness.h"
#include "support/model.h"

#include <math.h>

/* The goal is to prove that the grid is best cut into `across` by `across` squares. */
static PartsGoal goal_for(int side, int across)
{
  double cut = 2.0 * side * (across - 1);
  return (PartsGoal){.limit = (double)side * side / (across * across),
                     .cut_weight = cut,
                     .cut_edges = cut,
                     .work = 1,
                     .cap_bytes = 1e7,
                     .seed = 1};
}

static void assert_verifies(const Graph *graph, const PartsGoal *goal, const ElectricalClaim *claim,
                            double bound)
{
  double verified;
  assert_ok(electrical_verify(graph, parts_electrical_goal(graph, goal->limit), claim, bound, &verified));
  assert_between(verified, bound, goal->cut_weight);
}

/* With the whole graph as the one source, the gap for 144 parts would be above 11. */
static void the_gap_does_not_grow_with_the_parts(void **state)
{
  (void)state;
  enum { SIDE = 96 };
  Model model = model_plain_grid(SIDE, SIDE, 1);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  for (int across = 2; across <= 12; across += 5) {
    PartsGoal goal = goal_for(SIDE, across);
    ElectricalClaim claim = {0};
    double bound;
    assert_ok(parts_electrical_prove(&graph, &goal, 1e8, INFINITY, &model.pool, &claim, &bound));
    assert_between(goal.cut_weight / bound, 1, across == 2 ? 2.2 : 5.5);
    assert_true(bound == floor(bound) && claim.first_level == (across > 2));
    assert_verifies(&graph, &goal, &claim, bound);
  }
  graph_free(&graph);
  model_free(&model);
}

static void nothing_is_proved_that_cannot_win(void **state)
{
  (void)state;
  Model model = model_plain_grid(24, 24, 1);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  PartsGoal few = goal_for(24, 2);
  PartsGoal tiny = goal_for(24, 12);
  TreeShape shape = parts_electrical_shape(&graph, &few, 1e8);
  assert_true(parts_electrical_forecast(&shape, 1e8) < parts_electrical_forecast(&shape, 0));
  shape = parts_electrical_shape(&graph, &tiny, 1e12);
  assert_true(isinf(parts_electrical_forecast(&shape, 1e12)));
  ElectricalClaim claim = {0};
  double bound;
  assert_ok(parts_electrical_prove(&graph, &few, 1e8, 0.5, &model.pool, &claim, &bound));
  assert_true(bound == 0 && claim.levels == 0);
  graph_free(&graph);
  model_free(&model);
}

/* Each run is stopped later than the one before it, and starts from that one's checkpoint. */
static void the_proof_survives_many_stops(void **state)
{
  (void)state;
  Model model = model_plain_grid(42, 42, 1);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  Checkpoint checkpoint = {
      .comm = graph.comm, .rank = graph.rank, .owned = graph.owned, .interval = INFINITY};
  PartsGoal goal = goal_for(42, 6);
  goal.checkpoint = &checkpoint;
  ElectricalClaim claim = {0};
  double bound;
  int stops_in_game = 0;
  for (int64_t calls = 0;; calls += 1 + calls / 6) {
    status_stop_after(calls);
    status_allow_stop(true);
    Status status = parts_electrical_prove(&graph, &goal, 6e7, INFINITY, &model.pool, &claim, &bound);
    status_allow_stop(false);
    status_stop_after(-1);
    if (status == BALCUT_OK)
      break;
    assert_int_equal(status, BALCUT_STOPPED);
    stops_in_game += checkpoint_count(&checkpoint, "game.electrical.codes") > 0;
  }
  assert_true(stops_in_game > 0 && checkpoint_count(&checkpoint, "game.electrical.codes") < 0);
  assert_between(goal.cut_weight / bound, 1, 5.5);
  /* The result is recalled even without any work. */
  double recalled;
  assert_ok(parts_electrical_prove(&graph, &goal, 0, INFINITY, &model.pool, &claim, &recalled));
  assert_true(recalled == bound && claim.first_level == 1);
  assert_verifies(&graph, &goal, &claim, bound);
  pool_free(&checkpoint.pool);
  graph_free(&graph);
  model_free(&model);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_gap_does_not_grow_with_the_parts),
      cmocka_unit_test(nothing_is_proved_that_cannot_win),
      cmocka_unit_test(the_proof_survives_many_stops),
  };
  return RUN_TESTS(tests);
}
