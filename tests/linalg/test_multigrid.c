/* Tests the multigrid solver against Gaussian elimination, and its rate of convergence on grids. */
#include "base/random.h"
#include "linalg/multigrid/multigrid.h"
#include "support/harness.h"
#include "support/model.h"

#include <math.h>
#include <string.h>

/* Returns right-hand sides that sum to 0 on each component, by giving each edge a random flow. */
static WideLanes *random_demands(Model *model)
{
  WideLanes *demand = POOL_ZERO(&model->pool, WideLanes, model->vertices);
  for (int e = 0; e < model->edges; e++)
    for (int j = 0; j < BLOCK_WIDTH; j++) {
      double flow = model->edge[e].weight * random_unit(random_at((uint64_t)j, (uint64_t)e));
      demand[model->edge[e].tail][j] += flow;
      demand[model->edge[e].head][j] -= flow;
    }
  return demand;
}

static double absolute_sum(const WideLanes *values, int count)
{
  double sum = 0;
  for (int i = 0; i < count * BLOCK_WIDTH; i++)
    sum += fabs(values[i / BLOCK_WIDTH][i % BLOCK_WIDTH]);
  return sum;
}

/* Returns all potentials, after the residual has fallen to `share` of the demands within `steps`. */
static WideLanes *solve(Model *model, uint64_t seed, const WideLanes *demand, double share, int steps)
{
  Graph graph = model_graph(model, MPI_COMM_WORLD, seed);
  Multigrid solver;
  assert_ok(multigrid_create(&graph, &solver));
  for (Arc a = 0; a < graph.offset[graph.owned]; a++)
    solver.level[0].circuit.conductance[a] = (float)graph_weight(&graph, a);
  assert_ok(multigrid_set_up(&solver, false));
  for (Local v = 0; v < graph.owned; v++) {
    solver.level[0].residual[v] = LANES_NARROW(demand[graph.first + v]);
    solver.potential[v] = (WideLanes){0};
  }
  bool reached;
  SolveGoal goal = {.residual = share * absolute_sum(demand, model->vertices), .steps = steps};
  assert_ok(multigrid_solve(&solver, &goal, &reached));
  assert_true(reached);
  WideLanes *potential = model_collect(model, &graph, solver.potential, sizeof *potential);
  multigrid_free(&solver);
  graph_free(&graph);
  return potential;
}

/* Solves by eliminating one vertex after another. The last vertex of each component gets the potential 0. */
static WideLanes *solve_densely(Model *model, const WideLanes *demand)
{
  const int n = model->vertices;
  double *joint = POOL_ZERO(&model->pool, double, n *n);
  double *degree = POOL_ZERO(&model->pool, double, n);
  WideLanes *x = POOL_NEW(&model->pool, WideLanes, n);
  memcpy(x, demand, (size_t)n * sizeof *x);
  for (const struct ModelEdge *edge = model->edge; edge < model->edge + model->edges; edge++)
    joint[MIN(edge->tail, edge->head) * n + MAX(edge->tail, edge->head)] = edge->weight;
  for (int v = 0; v < n; v++) {
    for (int u = v + 1; u < n; u++)
      degree[v] += joint[v * n + u];
    for (int u = v + 1; u < n && degree[v] > 0; u++) {
      x[u] += joint[v * n + u] / degree[v] * x[v];
      for (int t = u + 1; t < n; t++)
        joint[u * n + t] += joint[v * n + u] * joint[v * n + t] / degree[v];
    }
  }
  for (int v = n - 1; v >= 0; v--) {
    for (int u = v + 1; u < n; u++)
      x[v] += joint[v * n + u] * x[u];
    x[v] *= degree[v] > 0 ? 1 / degree[v] : 0;
  }
  return x;
}

static void the_flows_are_those_of_a_dense_solve(void **state)
{
  (void)state;
  for (uint64_t seed = 1; seed <= (uint64_t)harness_cases(60); seed++) {
    Model model = seed % 3 == 0 ? model_grid(11, 13, seed) : model_small(40, seed);
    for (int e = 0; e < model.edges; e++)
      model.edge[e].weight = 1;
    model_scatter_weights(&model, 10, seed);
    const WideLanes *demand = random_demands(&model);
    const WideLanes *exact = solve_densely(&model, demand);
    const WideLanes *found = solve(&model, seed, demand, 1e-5, 100);
    double allowed = 2e-5 * absolute_sum(demand, model.vertices);
    for (const struct ModelEdge *edge = model.edge; edge < model.edge + model.edges; edge++) {
      WideLanes error = found[edge->tail] - found[edge->head] - exact[edge->tail] + exact[edge->head];
      assert_between(edge->weight * absolute_sum(&error, 1), 0, allowed);
    }
    model_free(&model);
  }
}

/* The current crosses the whole grid, which is the case that plain sweeps need the most steps for. */
static void the_steps_do_not_grow_with_the_grid(void **state)
{
  (void)state;
  for (int side = 10; side <= 160; side *= 4) {
    Model model = model_grid(side, side, 0);
    WideLanes *residual = POOL_ZERO(&model.pool, WideLanes, model.vertices);
    for (int v = 0; v < model.vertices; v++)
      residual[v] += v < model.vertices / 2 ? 1.0 : -1.0;
    double before = absolute_sum(residual, model.vertices);
    const WideLanes *potential = solve(&model, 0, residual, 1e-2, 20);
    for (const struct ModelEdge *edge = model.edge; edge < model.edge + model.edges; edge++) {
      residual[edge->tail] -= potential[edge->tail] - potential[edge->head];
      residual[edge->head] += potential[edge->tail] - potential[edge->head];
    }
    assert_between(absolute_sum(residual, model.vertices), 0, 1.1e-2 * before);
    model_free(&model);
  }
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_flows_are_those_of_a_dense_solve),
      cmocka_unit_test(the_steps_do_not_grow_with_the_grid),
  };
  return RUN_TESTS(tests);
}
