/* Tests the electrical bound against brute force, and its regions, claims and verification. */
#include "base/random.h"
#include "bound/electrical/claim_state.h"
#include "bound/electrical/electrical.h"
#include "bound/electrical/game.h"
#include "bound/electrical/transfer.h"
#include "support/harness.h"
#include "support/model.h"

#include <math.h>
#include <string.h>

static const double BALANCES[] = {0, 1e-6, 0.1, 0.3, 0.45};
static const double SPREADS[] = {1, 10, 1e3, 1e6, 1e12, 1e30};
static const double EDGE_SPREADS[] = {1, 10, 100, 1e3, 3e3, 1e30};
static const double AMPLE_BYTES = 1e8;

typedef struct {
  ElectricalClaim claim;
  double bound;
  Pool pool;
} Proof;

static ElectricalRequest request_for(const Graph *graph, double balance, double cap_bytes)
{
  double cut_weight = graph->volume / sqrt((double)graph->vertices) / 4;
  return (ElectricalRequest){
      {.balance = balance}, cut_weight, .budget = 1e6, .cap_bytes = cap_bytes, .seed = 1};
}

static Status prove(const Graph *graph, ElectricalRequest request, int rounds, Proof *proof)
{
  Status status = BALCUT_OK;
  ElectricalGame game;
  *proof = (Proof){0};
  TRY(electrical_game_probe(graph, &request, (Deadline){0}, &game));
  for (int round = 0; round < rounds && game.usable; round++)
    TRY(electrical_game_round(&game, round == rounds - 1, (Deadline){0}));
  if (game.usable)
    TRY(electrical_game_prove(&game, 0, (Deadline){0}, &proof->pool, &proof->claim, &proof->bound));
done:
  electrical_game_free(&game);
  return status;
}

/* Scatters the edges' weights and, for two seeds in three, the vertices' measures, of which some are 0. */
static void skew(Model *model, uint64_t seed)
{
  model_scatter_weights(model, EDGE_SPREADS[seed % 6], seed);
  if (random_below(random_mix(seed), 3) == 0)
    return;
  model->measure = POOL_NEW(&model->pool, double, model->vertices);
  for (int v = 0; v < model->vertices; v++) {
    double exponent = 2 * random_unit(random_at(~seed, (uint64_t)v)) - 1;
    model->measure[v] = v % 7 == 2 && seed % 4 == 0 ? 0 : pow(SPREADS[seed / 6 % 6], exponent);
  }
}

/* Returns the whole claim, as a single rank holds it. Its arrays are allocated from the model's pool. */
static ElectricalClaim collect(Model *model, const Graph *graph, const ElectricalClaim *claim)
{
  ElectricalClaim whole = *claim;
  Received codes;
  assert_ok(exchange_gather(graph->comm, EXCHANGE_TO_ALL, claim->code, claim->own_edges, sizeof *claim->code,
                            &model->pool, &codes));
  whole.leaf = model_collect(model, graph, claim->leaf, sizeof *claim->leaf);
  whole.root_weight = model_collect(model, graph, claim->root_weight, sizeof *claim->root_weight);
  whole.code = codes.items;
  whole.first_edge = 0;
  whole.own_edges = (Local)codes.count;
  return whole;
}

/* Returns this rank's part of a whole claim. The last rank gets all codes. */
static ElectricalClaim part_of(const ElectricalClaim *whole, const Graph *graph)
{
  ElectricalClaim part = *whole;
  part.leaf += graph->first;
  part.root_weight += graph->first;
  part.own_edges = graph->rank == graph->ranks - 1 ? whole->own_edges : 0;
  return part;
}

static Status verify(const Model *model, MPI_Comm comm, double balance, const ElectricalClaim *whole,
                     double claimed)
{
  Graph graph = model_graph(model, comm, 5);
  ElectricalClaim part = part_of(whole, &graph);
  double bound;
  Status status = electrical_verify(&graph, (ElectricalGoal){.balance = balance}, &part, claimed, &bound);
  graph_free(&graph);
  return status;
}

/* Proves a bound, checks that it is confirmed on one rank and on all, and returns it. */
static double prove_and_verify(Model *model, double balance, uint64_t seed)
{
  Graph graph = model_graph(model, MPI_COMM_WORLD, seed);
  Proof proof;
  assert_ok(prove(&graph, request_for(&graph, balance, AMPLE_BYTES), (int)(seed % 7), &proof));
  if (proof.bound > 0) {
    ElectricalClaim whole = collect(model, &graph, &proof.claim);
    assert_ok(verify(model, MPI_COMM_SELF, balance, &whole, proof.bound));
    if (graph.ranks > 1)
      assert_ok(verify(model, MPI_COMM_WORLD, balance, &whole, proof.bound));
  }
  pool_free(&proof.pool);
  graph_free(&graph);
  return proof.bound;
}

static void the_games_bound_is_true_by_brute_force(void **state)
{
  (void)state;
  int cases = harness_cases(200);
  int close = 0;
  for (uint64_t seed = 1; seed <= (uint64_t)cases; seed++) {
    Model model = model_small(12, seed);
    skew(&model, seed);
    double optimum = model_optimum(&model, model_all_cuts(&model), BALANCES[seed % 5]);
    double bound = prove_and_verify(&model, BALANCES[seed % 5], seed);
    assert_between(bound, 0, optimum);
    close += bound > optimum / 3;
    model_free(&model);
  }
  print_message("%d of %d within 3\n", close, cases);
  assert_true(close >= cases / 10);
}

static void bounds_on_skewed_meshes_are_confirmed(void **state)
{
  (void)state;
  int cases = harness_cases(40);
  int proved = 0;
  for (uint64_t seed = 1; seed <= (uint64_t)cases; seed++) {
    Model model = model_grid(20, 25, seed);
    skew(&model, seed);
    proved += prove_and_verify(&model, BALANCES[seed % 5], seed) > 0;
    model_free(&model);
  }
  print_message("%d of %d proved\n", proved, cases);
  assert_true(proved >= cases / 4);
}

/* Makes a valid claim whose regions need not be connected. Its arrays are allocated from the model's pool. */
static ElectricalClaim arbitrary_claim(Model *model, uint64_t seed)
{
  static int32_t fan_out[] = {8, 16, 8};
  ElectricalClaim claim = {.tolerance = 0.02,
                           .levels = 1 + (int64_t)(seed % 3),
                           .fan_out = fan_out,
                           .leaf = POOL_NEW(&model->pool, int32_t, model->vertices),
                           .root_weight = POOL_ZERO(&model->pool, double, model->vertices),
                           .edges = model->edges,
                           .own_edges = model->edges,
                           .code = POOL_NEW(&model->pool, uint16_t, model->edges)};
  const int32_t stride = claim.levels == 1 ? 1 : claim.levels == 2 ? 5 : 40;
  bool rooted[BLOCK_WIDTH] = {0};
  for (int v = 0; v < model->vertices; v++) {
    uint64_t bits = random_at(seed, (uint64_t)v);
    int place = (int)random_below(bits, BLOCK_WIDTH);
    claim.leaf[v] = v > 3 && random_below(random_at(bits, 0), 12) == 0 ? LEFT_OUT : place * stride;
    if (claim.leaf[v] == LEFT_OUT || rooted[place] || model_measure(model, v) == 0)
      continue;
    rooted[place] = true;
    claim.root_weight[v] = pow(SPREADS[seed / 5 % 6], random_unit(random_at(bits, 1)));
  }
  for (int e = 0; e < model->edges; e++)
    claim.code[e] =
        (uint16_t)(random_at(~seed, (uint64_t)e) % (seed % 4 ? CODES_PER_OCTAVE : UINT16_MAX + 1));
  return claim;
}

/* The solver starts from random potentials, and the loosest goals stop it after a single step. */
static void try_arbitrary_claims(bool of_parts)
{
  int cases = harness_cases(300);
  int positive = 0;
  for (uint64_t seed = 1; seed <= (uint64_t)cases; seed++) {
    Model model = model_small(of_parts ? 9 : 11, seed);
    skew(&model, random_mix(seed) % 1000);
    ElectricalGoal goal = of_parts ? (ElectricalGoal){.part_limit = model_draw_limit(&model, 0.3, seed)}
                                   : (ElectricalGoal){.balance = BALANCES[seed % 5]};
    double optimum = of_parts ? model_least_partition(&model, goal.part_limit)
                              : model_optimum(&model, model_all_cuts(&model), goal.balance);
    Graph graph = model_graph(&model, MPI_COMM_WORLD, seed);
    ElectricalClaim whole = arbitrary_claim(&model, seed);
    whole.first_level = of_parts && whole.levels > 1 && seed % 2;
    ElectricalClaim part = part_of(&whole, &graph);
    ElectricalFlows flows;
    Multigrid solver;
    assert_ok(flows_create(&graph, &flows));
    assert_ok(multigrid_create(&flows.ordered.graph, &solver));
    Status status = transfer_from_claim(&part, &flows);
    assert_fails(status, status == BALCUT_OK ? BALCUT_OK : BALCUT_UNMET,
                 status == BALCUT_OK ? "" : "must be a root");
    int64_t entries = flows_blocks(&flows) * graph_span(&flows.ordered.graph);
    flows.remembered = POOL_NEW(&flows.tree_pool, Lanes, entries);
    for (int sloppiness = 0; status == BALCUT_OK && sloppiness < 3; sloppiness++) {
      for (int64_t i = 0; i < entries * BLOCK_WIDTH; i++)
        flows.remembered[i / BLOCK_WIDTH][i % BLOCK_WIDTH] = (float)random_unit(random_at(seed, (uint64_t)i));
      RoutingOutcome outcome;
      RoutingAccuracy accuracy = {.loss = 1e-3 * pow(1e3, sloppiness), .goal = goal};
      assert_ok(flows_route(&flows, &solver, &accuracy, &outcome));
      assert_between(outcome.bound, 0, optimum);
      positive += outcome.bound > 0;
    }
    multigrid_free(&solver);
    flows_free(&flows);
    graph_free(&graph);
    model_free(&model);
  }
  print_message("%d of %d positive\n", positive, 3 * cases);
  assert_true(positive >= cases / 4);
}

static void any_claim_and_any_solve_give_a_true_bound(void **state)
{
  (void)state;
  try_arbitrary_claims(false);
}

static void so_they_do_for_any_number_of_parts(void **state)
{
  (void)state;
  try_arbitrary_claims(true);
}

static void a_claim_survives_the_flows_and_a_checkpoint(void **state)
{
  (void)state;
  Model model = model_grid(9, 14, 3);
  ElectricalClaim whole = arbitrary_claim(&model, 4);
  whole.first_level = 1;
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 2);
  ElectricalClaim claim = part_of(&whole, &graph);
  ElectricalFlows flows;
  Checkpoint checkpoint = {.comm = graph.comm, .rank = graph.rank, .owned = graph.owned};
  assert_ok(flows_create(&graph, &flows));
  assert_ok(transfer_from_claim(&claim, &flows));
  assert_ok(transfer_to_claim(&flows, &model.pool, &claim));
  assert_fails(claim_recall(&checkpoint, "a.", &model.pool, &(ElectricalClaim){0}), BALCUT_BAD_INPUT,
               "lacks");
  assert_ok(claim_copy_state(&claim, "a.", &checkpoint));
  assert_true(claim_is_saved(&checkpoint, "a.") && !claim_is_saved(&checkpoint, "b."));
  assert_ok(claim_recall(&checkpoint, "a.", &model.pool, &claim));
  ElectricalClaim back = collect(&model, &graph, &claim);
  assert_true(back.levels == whole.levels && back.first_level == 1 && back.own_edges == whole.edges);
  assert_memory_equal(back.fan_out, whole.fan_out, (size_t)whole.levels * sizeof *whole.fan_out);
  assert_memory_equal(back.leaf, whole.leaf, (size_t)model.vertices * sizeof *whole.leaf);
  assert_memory_equal(back.root_weight, whole.root_weight, (size_t)model.vertices * sizeof(double));
  assert_memory_equal(back.code, whole.code, (size_t)model.edges * sizeof *whole.code);
  pool_free(&checkpoint.pool);
  flows_free(&flows);
  graph_free(&graph);
  model_free(&model);
}

/* Returns the number of components that remain of the edges inside regions of `leaves` leaves each, less the
 * number of those regions. */
static int surplus_components(Model *model, const int32_t *leaf, int32_t leaves)
{
  int *parent = POOL_NEW(&model->pool, int, model->vertices);
  bool *seen = POOL_ZERO(&model->pool, bool, model->vertices);
  int surplus = model->vertices;
  for (int v = 0; v < model->vertices; v++) {
    assert_between(leaf[v], 0, model->vertices - 1);
    parent[v] = v;
    surplus -= !seen[leaf[v] / leaves];
    seen[leaf[v] / leaves] = true;
  }
  for (int e = 0; e < model->edges; e++) {
    int end[] = {model->edge[e].tail, model->edge[e].head};
    for (int i = 0; i < 2; i++)
      while (parent[end[i]] != end[i])
        end[i] = parent[end[i]] = parent[parent[end[i]]];
    if (end[0] != end[1] && leaf[end[0]] / leaves == leaf[end[1]] / leaves) {
      parent[end[0]] = end[1];
      surplus--;
    }
  }
  return surplus;
}

static void regions_are_connected_under_any_cap(void **state)
{
  (void)state;
  const double caps[] = {AMPLE_BYTES, 1e5, 10};
  Model model = model_grid(50, 60, 0);
  const double optimum = 50.0 / model.edges;
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  for (int i = 0; i < 3; i++) {
    Proof proof;
    assert_ok(prove(&graph, request_for(&graph, 0.4, caps[i]), 4, &proof));
    assert_between(proof.bound, i < 2 ? optimum / 2.5 : 0, i < 2 ? optimum : 0);
    int32_t leaves = 1;
    for (int64_t level = proof.claim.levels - 1; level > 0; level--) {
      leaves *= proof.claim.fan_out[level];
      assert_int_equal(surplus_components(&model, collect(&model, &graph, &proof.claim).leaf, leaves), 0);
    }
    pool_free(&proof.pool);
  }
  graph_free(&graph);
  model_free(&model);
}

enum { FORGERIES = 16 };

/* Spoils a whole claim with two levels, and returns words of the error that it should cause. */
static const char *forge(int forgery, int vertices, ElectricalClaim *claim)
{
  static int32_t fan_outs[][2] = {{8, 0}, {8, 12}, {-8, -8}, {8, MOST_COLUMNS}, {512, 512}};
  const double weights[] = {-1, NAN, INFINITY};
  int root = 0;
  while (claim->root_weight[root] == 0)
    root++;
  int other = root == vertices - 1 ? 0 : vertices - 1;
  if (forgery < 5) {
    claim->fan_out = fan_outs[forgery];
    return "fan-outs";
  }
  if (forgery < 8) {
    claim->root_weight[root] = weights[forgery - 5];
    return "out of range";
  }
  switch (forgery) {
  case 8:
  case 9:
    claim->leaf[root] = forgery == 8 ? LEFT_OUT : claim->fan_out[0] * claim->fan_out[1];
    return "out of range";
  case 10:
    claim->leaf[other] = claim->leaf[root];
    claim->root_weight[other] = 1;
    return "leaf of its own";
  case 11:
    memset(claim->root_weight, 0, (size_t)vertices * sizeof *claim->root_weight);
    return "must be a root";
  case 12:
    claim->tolerance = NAN;
    return "tolerance";
  case 13:
  case 14:
    claim->first_level = forgery == 13 ? -1 : claim->levels;
    return "first level";
  default:
    claim->edges--;
    return "codes";
  }
}

static void forgeries_are_refused(void **state)
{
  (void)state;
  Model model = model_grid(12, 15, 1);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  Proof proof;
  assert_ok(prove(&graph, request_for(&graph, 0.3, AMPLE_BYTES), 2, &proof));
  assert_true(proof.bound > 0 && proof.claim.levels == 2);
  ElectricalClaim whole = collect(&model, &graph, &proof.claim);
  assert_fails(verify(&model, graph.comm, 0.3, &whole, 1.1 * proof.bound), BALCUT_UNMET, "flows give");
  assert_fails(verify(&model, graph.comm, 0.3, &whole, NAN), BALCUT_UNMET, "flows give");
  for (int forgery = 0; forgery < FORGERIES; forgery++) {
    whole = collect(&model, &graph, &proof.claim);
    const char *words = forge(forgery, model.vertices, &whole);
    assert_fails(verify(&model, graph.comm, 0.3, &whole, proof.bound), BALCUT_UNMET, words);
  }
  pool_free(&proof.pool);
  graph_free(&graph);
  model_free(&model);
}

static void a_failed_allocation_on_one_rank_fails_all(void **state)
{
  (void)state;
  Model model = model_grid(8, 9, 1);
  Graph graph = model_graph(&model, MPI_COMM_WORLD, 0);
  bool refused = true;
  for (int64_t allowed = 0; refused; allowed += graph.ranks == 1 ? 1 : 7) {
    Proof proof;
    double bound;
    pool_refuse_after(graph.rank == 0 ? allowed : -1);
    Status status = prove(&graph, request_for(&graph, 0.3, AMPLE_BYTES), 0, &proof);
    if (status == BALCUT_OK)
      status = electrical_verify(&graph, (ElectricalGoal){.balance = 0.3}, &proof.claim, proof.bound, &bound);
    refused = all_any(graph.comm, pool_refuse_after(-1) < 0 && graph.rank == 0);
    assert_fails(status, refused ? BALCUT_FAILED : BALCUT_OK, refused ? "memory" : "");
    pool_free(&proof.pool);
  }
  graph_free(&graph);
  model_free(&model);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_games_bound_is_true_by_brute_force),
      cmocka_unit_test(bounds_on_skewed_meshes_are_confirmed),
      cmocka_unit_test(any_claim_and_any_solve_give_a_true_bound),
      cmocka_unit_test(so_they_do_for_any_number_of_parts),
      cmocka_unit_test(a_claim_survives_the_flows_and_a_checkpoint),
      cmocka_unit_test(regions_are_connected_under_any_cap),
      cmocka_unit_test(forgeries_are_refused),
      cmocka_unit_test(a_failed_allocation_on_one_rank_fails_all),
  };
  return RUN_TESTS(tests);
}
