/* Implements model.h: test graphs and their answers by brute force. */
#include "support/model.h"

#include "base/random.h"
#include "base/sort.h"
#include "comm/exchange.h"
#include "linalg/dense.h"
#include "support/harness.h"

Model model_empty(int vertices)
{
  return (Model){.vertices = vertices};
}

void model_free(Model *model)
{
  pool_free(&model->pool);
}

void model_join(Model *model, int tail, int head, double weight)
{
  if ((model->edges & (model->edges - 1)) == 0)
    model->edge = POOL_RESIZE(&model->pool, model->edge, struct ModelEdge, 2 * model->edges + 1);
  model->edge[model->edges++] = (struct ModelEdge){tail, head, weight};
}

void model_add_clique(Model *model, int first, int count)
{
  for (int i = 0; i < count; i++)
    for (int j = 0; j < i; j++)
      model_join(model, first + i, first + j, 1);
}

void model_add_path(Model *model, int first, int count)
{
  for (int i = 1; i < count; i++)
    model_join(model, first + i - 1, first + i, 1);
}

Model model_grid(int width, int height, uint64_t seed)
{
  Model model = model_empty(width * height);
  Local *name = POOL_NEW(&model.pool, Local, model.vertices);
  random_permutation(seed, model.vertices, name);
  for (int v = 0; seed == 0 && v < model.vertices; v++)
    name[v] = v;
  for (int v = 0; v < model.vertices; v++) {
    if (v % width > 0)
      model_join(&model, name[v - 1], name[v], 1);
    if (v >= width)
      model_join(&model, name[v - width], name[v], 1);
  }
  return model;
}

Model model_plain_grid(int width, int height, uint64_t seed)
{
  Model model = model_grid(width, height, seed);
  model.measure = POOL_NEW(&model.pool, double, model.vertices);
  for (int v = 0; v < model.vertices; v++)
    model.measure[v] = 1;
  return model;
}

Model model_small(int most, uint64_t seed)
{
  uint64_t state = random_at(seed, 0);
  Model model = model_empty(2 + (int)random_below(random_next(&state), most - 1));
  double density = 0.1 + 0.7 * random_unit(random_next(&state));
  for (int i = 0; i < model.vertices; i++)
    for (int j = 0; j < i; j++)
      if (i == 1 || random_unit(random_next(&state)) < density)
        model_join(&model, i, j, 1);
  const double spreads[] = {1, 3, 30, 1000};
  model_scatter_weights(&model, spreads[seed % 4], seed);
  if (seed % 3 == 0) {
    model.measure = POOL_NEW(&model.pool, double, model.vertices);
    for (int v = 0; v < model.vertices; v++)
      model.measure[v] = seed % 2 ? 1 : (double)(1 + random_below(random_next(&state), 5));
  }
  return model;
}

Model model_clusters(int parts, int size, int inside, int across, uint64_t seed)
{
  Model model = model_empty(parts * size);
  IndexSet seen = {0};
  int inner = parts * size * inside;
  for (int i = 0; i < inner + (parts - 1) * across; i++) {
    int tail =
        i < inner ? i / inside : (i - inner) / across * size + (int)random_below(random_next(&seed), size);
    int head = (tail / size + (i >= inner)) * size + (int)random_below(random_next(&seed), size);
    Local known = seen.count;
    if (tail != head && index_set_add(&seen, (Global)MIN(tail, head) << 32 | MAX(tail, head)) == known)
      model_join(&model, tail, head, 1);
  }
  pool_free(&seen.pool);
  return model;
}

void model_add_whiskers(Model *model, int count, int length)
{
  int core = model->vertices;
  for (int i = 0; i < count; i++) {
    model_add_path(model, model->vertices, length);
    model_join(model, (int)random_below(random_at(7, (uint64_t)i), core), model->vertices, 1);
    model->vertices += length;
  }
}

void model_scatter_weights(Model *model, double spread, uint64_t seed)
{
  for (int e = 0; e < model->edges; e++)
    model->edge[e].weight *= pow(spread, 2 * random_unit(random_at(seed, (uint64_t)e + 1)) - 1);
}

static int share_start(const Model *model, int rank, int ranks, uint64_t seed)
{
  if (seed == 0 || rank == ranks)
    return (int)((int64_t)model->vertices * rank / ranks);
  int start = 0;
  for (int r = 0; r < rank; r++)
    start += (int)random_below(random_at(seed, (uint64_t)r), model->vertices - start + 1);
  return start;
}

Graph model_graph(const Model *model, MPI_Comm comm, uint64_t seed)
{
  int rank;
  int ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  int first = share_start(model, rank, ranks, seed);
  GraphRows rows = {.count = share_start(model, rank + 1, ranks, seed) - first};
  rows.offset = POOL_ZERO(&rows.pool, Arc, rows.count + 2);
  rows.target = POOL_NEW(&rows.pool, Global, 2 * model->edges);
  double *weight = POOL_NEW(&rows.pool, double, 2 * model->edges);
  for (int pass = 0; pass < 2; pass++) {
    for (int a = 0; a < 2 * model->edges; a++) {
      struct ModelEdge edge = model->edge[a / 2];
      int v = (a % 2 ? edge.head : edge.tail) - first;
      rows.weight = edge.weight != 1 ? weight : rows.weight;
      if (v < 0 || v >= rows.count)
        continue;
      Arc at = rows.offset[v + 2 - pass]++;
      if (pass == 1) {
        rows.target[at] = a % 2 ? edge.tail : edge.head;
        weight[at] = edge.weight;
      }
    }
    for (Local v = 0; pass == 0 && v < rows.count; v++)
      rows.offset[v + 2] += rows.offset[v + 1];
  }
  Graph graph;
  assert_ok(graph_create(comm, &rows, &graph));
  if (model->measure)
    assert_ok(graph_set_measure(&graph, model->measure + first));
  return graph;
}

double model_measure(const Model *model, int vertex)
{
  if (model->measure)
    return model->measure[vertex];
  double degree = 0;
  for (int e = 0; e < model->edges; e++)
    degree += model->edge[e].tail == vertex || model->edge[e].head == vertex ? model->edge[e].weight : 0;
  return degree;
}

CutCount model_count(const Model *model, const Side *side)
{
  CutCount cut = {0};
  for (int e = 0; e < model->edges; e++) {
    struct ModelEdge edge = model->edge[e];
    cut.weight += side[edge.tail] != side[edge.head] ? edge.weight : 0;
    cut.measure[side[edge.tail]] += model->measure ? 0 : edge.weight;
    cut.measure[side[edge.head]] += model->measure ? 0 : edge.weight;
  }
  for (int v = 0; model->measure && v < model->vertices; v++)
    cut.measure[side[v]] += model->measure[v];
  return cut;
}

CutCount *model_all_cuts(Model *model)
{
  int subsets = 1 << model->vertices;
  CutCount *cuts = POOL_NEW(&model->pool, CutCount, subsets);
  for (int bits = 0; bits < subsets / 2; bits++) {
    Side side[32];
    for (int v = 0; v < model->vertices; v++)
      side[v] = (Side)(bits >> v & 1);
    CutCount cut = model_count(model, side);
    cuts[bits] = cut;
    cuts[subsets - 1 - bits] = (CutCount){cut.weight, {cut.measure[1], cut.measure[0]}};
  }
  return cuts;
}

double model_optimum(const Model *model, const CutCount *all_cuts, double balance)
{
  double best = INFINITY;
  for (int bits = 0; bits < 1 << model->vertices; bits++)
    if (cut_is_balanced(all_cuts[bits], balance))
      best = MIN(best, cut_conductance(all_cuts[bits]));
  return best;
}

double *model_spectrum(Model *model, const double *beta, double null_value, double **vectors)
{
  int n = model->vertices;
  double *matrix = POOL_ZERO(&model->pool, double, n *n);
  double *root = POOL_NEW(&model->pool, double, n);
  double *image = POOL_ZERO(&model->pool, double, n);
  double *values = POOL_NEW(&model->pool, double, n);
  double total = 0;
  for (int v = 0; v < n; v++) {
    root[v] = sqrt(model_measure(model, v));
    total += root[v] * root[v];
    matrix[v * n + v] = beta[v];
  }
  for (int e = 0; e < model->edges; e++) {
    int i = model->edge[e].tail;
    int j = model->edge[e].head;
    matrix[i * n + i] += model->edge[e].weight / (root[i] * root[i]);
    matrix[j * n + j] += model->edge[e].weight / (root[j] * root[j]);
    matrix[i * n + j] = matrix[j * n + i] = -model->edge[e].weight / (root[i] * root[j]);
  }
  double form = 0;
  for (int i = 0; i < n * n; i++) {
    image[i / n] += matrix[i] * root[i % n] / total;
    form += root[i / n] * matrix[i] * root[i % n] / total;
  }
  for (int i = 0; i < n * n; i++)
    matrix[i] += (form + null_value) * root[i / n] * root[i % n] / total - image[i / n] * root[i % n] -
                 root[i / n] * image[i % n];
  assert_ok(dense_eigen(n, matrix, vectors != NULL, values));
  if (vectors)
    *vectors = matrix;
  return values;
}

void *model_collect(Model *model, const Graph *graph, const void *owned, size_t item_bytes)
{
  Received all;
  assert_ok(
      exchange_gather(graph->comm, EXCHANGE_TO_ALL, owned, graph->owned, item_bytes, &model->pool, &all));
  return all.items;
}

double model_draw_limit(const Model *model, double reach, uint64_t seed)
{
  double total = 0;
  double heaviest = 0;
  for (int v = 0; v < model->vertices; v++) {
    total += model_measure(model, v);
    heaviest = fmax(heaviest, model_measure(model, v));
  }
  return heaviest + (total - heaviest) * reach * random_unit(random_mix(seed));
}

/* The least cut is found for each subset in turn, by trying every part that holds the subset's first vertex.
 */
double model_least_partition(Model *model, double limit)
{
  double *least = POOL_ZERO(&model->pool, double, (size_t)1 << model->vertices);
  for (int set = 1; set < 1 << model->vertices; set++) {
    least[set] = INFINITY;
    for (int part = set; part > 0; part = (part - 1) & set) {
      double measure = 0;
      for (int v = 0; v < model->vertices; v++)
        measure += part >> v & 1 ? model_measure(model, v) : 0;
      if (!(part & set & -set) || measure > limit)
        continue;
      double cut = least[set ^ part];
      for (const struct ModelEdge *edge = model->edge; edge < model->edge + model->edges; edge++)
        if (set >> edge->tail & set >> edge->head & (part >> edge->tail ^ part >> edge->head) & 1)
          cut += edge->weight;
      least[set] = fmin(least[set], cut);
    }
  }
  return least[(1 << model->vertices) - 1];
}
