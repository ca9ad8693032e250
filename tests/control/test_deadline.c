/* Tests that a deadline that ends some work is remembered, however deep that work lies. */
#include "control/deadline.h"
#include "cut/search.h"
#include "support/harness.h"
#include "support/model.h"

#include <float.h>

static const double AGES = 1e9;

static void only_a_deadline_that_is_reached_is_remembered(void **state)
{
  (void)state;
  deadline_set_reached(false);
  assert_false(deadline_near(deadline_in(0), MPI_COMM_WORLD, AGES));
  assert_false(deadline_near(deadline_in(AGES), MPI_COMM_WORLD, 0));
  assert_false(deadline_passed_here(deadline_in(AGES)));
  assert_false(deadline_was_reached(MPI_COMM_WORLD));
  /* A loop stops early if its next round would not fit. The deadline itself then never passes. */
  assert_true(deadline_near(deadline_in(AGES), MPI_COMM_WORLD, 2 * AGES));
  assert_true(deadline_was_reached(MPI_COMM_WORLD));
}

static void all_ranks_learn_of_a_deadline_that_one_has_reached(void **state)
{
  (void)state;
  int rank;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  deadline_set_reached(false);
  if (rank == 0)
    assert_true(deadline_passed_here((Deadline){DBL_MIN}));
  assert_true(deadline_was_reached(MPI_COMM_WORLD));
}

/* Such a search has one cycle, so only the game inside it ever meets the deadline. */
static void a_single_level_search_that_is_cut_short_is_remembered(void **state)
{
  (void)state;
  enum { VERTICES = 200 };
  Model model = model_empty(VERTICES);
  model_add_path(&model, 0, VERTICES);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  Objective objective = objective_for(&graph, 0.25);
  for (int late = 0; late < 2; late++) {
    Side side[VERTICES];
    SearchRecord record;
    deadline_set_reached(false);
    assert_ok(search_cut(&graph, &objective, &(SearchOptions){.single_level = true},
                         late ? (Deadline){DBL_MIN} : deadline_in(AGES), 1, &(Cut){.side = side}, &record));
    assert_int_equal(deadline_was_reached(graph.comm), late);
  }
  graph_free(&graph);
  model_free(&model);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(only_a_deadline_that_is_reached_is_remembered),
      cmocka_unit_test(all_ranks_learn_of_a_deadline_that_one_has_reached),
      cmocka_unit_test(a_single_level_search_that_is_cut_short_is_remembered),
  };
  return RUN_TESTS(tests);
}
