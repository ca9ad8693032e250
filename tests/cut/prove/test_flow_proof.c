/* Tests that a flow proof fits a certificate of limited size. The flow methods' own tests cover its bound. */
#include "base/random.h"
#include "cut/prove/flow_proof.h"
#include "io/certificates/certificate_file.h"
#include "io/certificates/cut_format.h"
#include "support/files.h"
#include "support/model.h"

#include <sys/stat.h>

/* Random amounts of 31 bits do not compress, so these moves need over 10 MB. */
enum { VERTICES = 12, MOVES = 2300000, MOVES_PER_COMMODITY = 8 };

static void move_at_random(const Graph *whole, Multiflow *multiflow)
{
  uint64_t random = 1;
  assert_ok(multiflow_create(whole, multiflow));
  for (int i = 1; i <= MOVES; i++) {
    int32_t arc = (int32_t)random_below(random_next(&random), whole->arcs);
    multiflow_move(multiflow, arc, 1 + (int32_t)random_below(random_next(&random), INT32_MAX));
    if (i % MOVES_PER_COMMODITY == 0)
      multiflow_settle(multiflow);
  }
  assert_ok(multiflow_check(multiflow));
}

/* The cut in the middle of the path, without a bound. */
static Certificate middle_cut(const Graph *graph)
{
  Certificate certificate = {
      .balance = 0.25, .cut_weight = 1, .conductance = 1.0 / (VERTICES - 1), .cut_balance = 0.5};
  certificate.side = POOL_NEW(&certificate.pool, Side, graph_span(graph));
  certificate.beta = POOL_ZERO(&certificate.pool, double, graph->owned);
  for (Local v = 0; v < graph_span(graph); v++)
    certificate.side[v] = (Side)(graph_global(graph, v) < VERTICES / 2);
  certificate_record_checksums(&certificate, graph);
  return certificate;
}

static void flows_that_would_not_fit_are_left_out(void **state)
{
  (void)state;
  Model model = model_empty(VERTICES);
  model_add_path(&model, 0, VERTICES);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  Graph whole = model_graph(&model, MPI_COMM_SELF, 0);
  Multiflow multiflow = {0};
  if (graph.rank == 0)
    move_at_random(&whole, &multiflow);
  Certificate certificate = middle_cut(&graph);
  assert_ok(flow_prove(&graph, &multiflow, &(FlowBoundSearch){.seed = 1}, &certificate));
  multiflow_free(&multiflow);
  assert_true(certificate.kind == BOUND_FLOW && certificate.lower_bound > 0);
  assert_true(certificate.flow.words < 2 * (int64_t)MOVES);
  assert_ok(certificate_verify(&graph, &certificate, 2, &(Verdict){0}));
  assert_ok(certificate_file_write(&CUT_FORMAT, certificate_subject_of_graph(&graph), "c.h5",
                                   &(StoredCut){.certificate = certificate}));
  struct stat file;
  assert_int_equal(stat("c.h5", &file), 0);
  assert_in_range(file.st_size, 9500000, 10000000);
  pool_free(&certificate.pool);
  graph_free(&whole);
  graph_free(&graph);
  model_free(&model);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {scratch_test(flows_that_would_not_fit_are_left_out)};
  return RUN_TESTS(tests);
}
