/* Tests the bound with overloaded edges against the lightest edges that could carry the demand. */
#include "base/random.h"
#include "bound/overload/overload.h"
#include "support/harness.h"

#include <math.h>

enum { EDGES = 10 };

typedef struct {
  double congestion[EDGES];
  double weight[EDGES];
} Edges;

/* Collective. The ranks count the edges in turn. */
static double bound_of(const Edges *edges, double throughput, double side, OverloadRole role)
{
  int rank;
  int ranks;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  double peak = 0;
  for (int e = 0; e < EDGES; e++)
    peak = fmax(peak, edges->congestion[e]);
  Overload overload;
  overload_start(&overload, peak);
  for (int e = rank; e < EDGES; e += ranks)
    overload_add(&overload, edges->congestion[e], edges->weight[e]);
  overload_sum(&overload, MPI_COMM_WORLD);
  return overload_bound(&overload, throughput, side, role);
}

/* Returns the least weight that carries the demand, over all sets of edges of which one may count in part. */
static double lightest_carriers(const Edges *edges, double demand)
{
  double least = INFINITY;
  for (int set = 0; set < 1 << EDGES; set++) {
    double missing = demand;
    double weight = 0;
    for (int e = 0; e < EDGES; e++) {
      missing -= (set >> e & 1) * edges->congestion[e] * edges->weight[e];
      weight += (set >> e & 1) * edges->weight[e];
    }
    for (int e = 0; e < EDGES; e++)
      if (!(set >> e & 1) && missing >= 0 && missing <= edges->congestion[e] * edges->weight[e])
        least = fmin(least, weight + missing / edges->congestion[e]);
  }
  return least;
}

static void the_bound_is_nearly_the_lightest_cut_that_carries_the_demand(void **state)
{
  (void)state;
  for (uint64_t seed = 1; seed <= (uint64_t)harness_cases(300); seed++) {
    uint64_t random = seed;
    double scale = pow(1e30, (double)(seed % 5) - 2);
    double load = 0;
    Edges edges;
    for (int e = 0; e < EDGES; e++) {
      edges.congestion[e] = scale * pow(seed % 2 ? 2 : 5e4, random_unit(random_next(&random)));
      edges.weight[e] = pow(seed % 3 ? 10 : 1e12, random_unit(random_next(&random)));
      load += edges.congestion[e] * edges.weight[e];
    }
    double demand = load * random_unit(random_next(&random)) * 0.9;
    double least = lightest_carriers(&edges, demand);
    double verified = 0.25 * bound_of(&edges, 4 * demand, 0.25, OVERLOAD_VERIFYING);
    assert_between(verified, 0.9 * least, least * (1 + 1e-12));
    assert_between(0.25 * bound_of(&edges, 4 * demand, 0.25, OVERLOAD_PROVING), 0, verified);
  }
}

static void an_outlier_costs_only_its_excess(void **state)
{
  (void)state;
  Edges edges = {{64, 1}, {1, 1000}};
  assert_near(bound_of(&edges, 400, 0.5, OVERLOAD_VERIFYING), 400 - 63 / 0.5, 0.01);
  /* A side without mass leaves nothing to pay for an excess. */
  assert_near(bound_of(&edges, 400, 0, OVERLOAD_VERIFYING), 400.0 / 64, 0);
  assert_true(bound_of(&edges, -1, 0.5, OVERLOAD_VERIFYING) < 0);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_bound_is_nearly_the_lightest_cut_that_carries_the_demand),
      cmocka_unit_test(an_outlier_costs_only_its_excess),
  };
  return RUN_TESTS(tests);
}
