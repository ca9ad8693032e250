#include "bound/electrical/transfer.h"

#include "comm/spread.h"

#include <string.h>

/* All that a claim says about one vertex. Its edges are those to neighbours with a higher input number. */
typedef struct {
  Global vertex; /* its global number in the graph that it is sent to */
  double root_weight;
  int32_t leaf;
  int32_t edges;
} VertexRecord;

/* The records of some vertices, with their edges' codes one vertex after another. */
typedef struct {
  VertexRecord *record;
  uint16_t *code;
  int64_t count;
} Records;

/* The code of an arc, on its way to the rank that owns the reverse arc. */
typedef struct {
  Global head;
  Global original_tail;
  uint16_t code;
} Mirror;

static void sum_prefixes(int64_t *start, int ranks)
{
  for (int r = 0; r < ranks; r++)
    start[r + 1] += start[r];
}

/* Collective. Sends each record, with its codes, to the owner of its vertex in `to`. */
static Status send_records(const Records *own, const Graph *to, Pool *pool, Records *received)
{
  Status status = BALCUT_OK;
  Pool scratch = {0};
  int ranks = to->ranks;
  int64_t codes = 0;
  for (int64_t i = 0; i < own->count; i++)
    codes += own->record[i].edges;
  int64_t *record_start = POOL_ZERO(&scratch, int64_t, ranks + 2);
  int64_t *code_start = POOL_ZERO(&scratch, int64_t, ranks + 2);
  Records sorted = {POOL_NEW(&scratch, VertexRecord, own->count), POOL_NEW(&scratch, uint16_t, codes), 0};
  TRY(pool_agree(&scratch, to->comm));
  for (int64_t i = 0; i < own->count; i++) {
    int owner = range_owner(to->range, ranks, own->record[i].vertex);
    record_start[owner + 2]++;
    code_start[owner + 2] += own->record[i].edges;
  }
  sum_prefixes(record_start + 1, ranks);
  sum_prefixes(code_start + 1, ranks);
  const uint16_t *code = own->code;
  for (int64_t i = 0; i < own->count; i++) {
    VertexRecord record = own->record[i];
    int owner = range_owner(to->range, ranks, record.vertex);
    sorted.record[record_start[owner + 1]++] = record;
    for (int32_t j = 0; j < record.edges; j++)
      sorted.code[code_start[owner + 1]++] = *code++;
  }
  Received arrived;
  TRY(exchange_items(to->comm, sorted.record, record_start, sizeof *sorted.record, pool, &arrived));
  *received = (Records){.record = arrived.items, .count = arrived.count};
  TRY(exchange_items(to->comm, sorted.code, code_start, sizeof *sorted.code, pool, &arrived));
  received->code = arrived.items;
done:
  pool_free(&scratch);
  return status;
}

/* Returns the first arc of v, in the reordered graph, whose head has at least the given input number. */
static Arc find_arc(const ElectricalFlows *flows, Local v, Global original)
{
  const Graph *graph = &flows->ordered.graph;
  Arc low = graph->offset[v];
  for (Arc length = graph_row_length(graph, v); length > 0; length /= 2)
    low += (flows->original[graph->neighbor[low + (length - 1) / 2]] < original) * ((length + 1) / 2);
  return low;
}

/* Fills `start`, by owned vertex of the input and one more, with the index of its first edge on this rank. */
static void count_edges(const Graph *input, int64_t *start)
{
  start[0] = 0;
  for (Local v = 0; v < input->owned; v++) {
    start[v + 1] = start[v];
    for (Arc a = input->offset[v]; a < input->offset[v + 1]; a++)
      start[v + 1] += graph_global(input, input->neighbor[a]) > input->first + v;
  }
}

static void pack_flows(const ElectricalFlows *flows, Records *records)
{
  const Graph *graph = &flows->ordered.graph;
  const double *leaf_weight = flows->tree.weight + flows->tree.first[flows->tree.levels];
  uint16_t *code = records->code;
  for (Local v = 0; v < graph->owned; v++) {
    Arc first = find_arc(flows, v, flows->original[v]);
    records->record[v] =
        (VertexRecord){flows->original[v], flows->is_root[v] ? leaf_weight[flows->leaf[v]] : 0,
                       flows->leaf[v], (int32_t)(graph->offset[v + 1] - first)};
    for (Arc a = first; a < graph->offset[v + 1]; a++)
      *code++ = flows->code[a];
  }
}

Status transfer_to_claim(const ElectricalFlows *flows, Pool *pool, ElectricalClaim *claim)
{
  Status status = BALCUT_OK;
  Pool scratch = {0};
  const Graph *input = flows->input;
  const Graph *graph = &flows->ordered.graph;
  Records own = {POOL_NEW(&scratch, VertexRecord, graph->owned),
                 POOL_NEW(&scratch, uint16_t, graph->offset[graph->owned]), graph->owned};
  int64_t *start = POOL_NEW(&scratch, int64_t, input->owned + 1);
  TRY(pool_agree(&scratch, input->comm));
  count_edges(input, start);
  TRY(status_agree(input->comm, spread_check_share(start[input->owned])));
  *claim = (ElectricalClaim){.levels = flows->tree.levels,
                             .first_level = flows->tree.first_level,
                             .fan_out = POOL_NEW(pool, int32_t, flows->tree.levels),
                             .leaf = POOL_NEW(pool, int32_t, input->owned),
                             .root_weight = POOL_NEW(pool, double, input->owned),
                             .edges = input->arcs / 2,
                             .own_edges = (Local)start[input->owned],
                             .code = POOL_NEW(pool, uint16_t, start[input->owned])};
  TRY(pool_agree(pool, input->comm));
  MPI_Scan(&start[input->owned], &claim->first_edge, 1, MPI_INT64_T, MPI_SUM, input->comm);
  claim->first_edge -= claim->own_edges;
  for (int level = 0; level < flows->tree.levels; level++)
    claim->fan_out[level] = flows->tree.fan_out[level];
  pack_flows(flows, &own);
  Records arrived;
  TRY(send_records(&own, input, &scratch, &arrived));
  for (const VertexRecord *record = arrived.record; record < arrived.record + arrived.count; record++) {
    Local v = (Local)(record->vertex - input->first);
    claim->leaf[v] = record->leaf;
    claim->root_weight[v] = record->root_weight;
    for (int32_t j = 0; j < record->edges; j++)
      claim->code[start[v] + j] = *arrived.code++;
  }
done:
  pool_free(&scratch);
  return status;
}

/* Collective. Checks all that can be checked of a claim without the regions' measures. */
static Status check_claim(const ElectricalClaim *claim, const Graph *graph)
{
  int64_t columns = 0;
  int64_t leaves = 1;
  int most_leaves = (int)MIN(MAX(graph->vertices, SMALL_LEAVES), MOST_LEAVES);
  bool valid = claim->levels >= 1 && claim->levels <= MOST_REGION_LEVELS;
  for (int64_t level = 0; valid && level < claim->levels; level++) {
    columns += claim->fan_out[level];
    leaves *= claim->fan_out[level];
    valid = claim->fan_out[level] > 0 && claim->fan_out[level] % BLOCK_WIDTH == 0 &&
            columns <= MOST_COLUMNS && leaves <= most_leaves;
  }
  if (!valid)
    return REJECT("the fan-outs must be 1 to %d positive multiples of %d, with a sum of at most %d and a "
                  "product of at most %d",
                  MOST_REGION_LEVELS, BLOCK_WIDTH, MOST_COLUMNS, most_leaves);
  if (claim->first_level < 0 || claim->first_level >= claim->levels)
    return REJECT("the first level must be one of the %lld levels", (long long)claim->levels);
  if (claim->edges != graph->arcs / 2)
    return REJECT("there are %lld codes for %lld edges", (long long)claim->edges, (long long)graph->arcs / 2);
  for (Local v = 0; v < graph->owned; v++)
    valid &= claim->leaf[v] >= LEFT_OUT && claim->leaf[v] < leaves &&
             (claim->root_weight[v] == 0 ||
              (claim->leaf[v] != LEFT_OUT && claim->root_weight[v] >= GRAPH_LEAST_AMOUNT &&
               claim->root_weight[v] <= GRAPH_MOST_AMOUNT));
  if (all_any(graph->comm, !valid))
    return REJECT("a leaf or a root's weight is out of range, or a root is left out");
  return BALCUT_OK;
}

/* Collective. Makes a record of each owned vertex of the input, addressed to the reordered graph. */
static Status pack_claim(const ElectricalClaim *claim, const ElectricalFlows *flows, Pool *pool, Records *own)
{
  Status status = BALCUT_OK;
  const Graph *input = flows->input;
  const Graph *graph = &flows->ordered.graph;
  Global *number = POOL_NEW(pool, Global, graph->owned);
  Global *place = POOL_NEW(pool, Global, input->owned);
  int64_t *start = POOL_NEW(pool, int64_t, input->owned + 1);
  Global *range = POOL_NEW(pool, Global, input->ranks + 1);
  *own = (Records){POOL_NEW(pool, VertexRecord, input->owned), POOL_NEW(pool, uint16_t, claim->own_edges),
                   input->owned};
  TRY(pool_agree(pool, input->comm));
  for (Local v = 0; v < graph->owned; v++)
    number[v] = graph->first + v;
  TRY(quotient_project_owned(&flows->ordered, input, MPI_INT64_T, number, place));
  halo_release_forest(&flows->ordered.halo);
  count_edges(input, start);
  for (Local v = 0; v < input->owned; v++)
    own->record[v] =
        (VertexRecord){place[v], claim->root_weight[v], claim->leaf[v], (int32_t)(start[v + 1] - start[v])};
  exchange_ranges(input->comm, start[input->owned], range);
  if (claim->own_edges > 0)
    memcpy(own->code, claim->code, (size_t)claim->own_edges * sizeof *own->code);
  void *codes = own->code;
  TRY(spread_items(input->comm, range, claim->own_edges, NULL, sizeof *own->code, pool, &codes));
  own->code = codes;
done:
  return status;
}

/* Collective. Copies the code of each arc that leads to a higher input number to its reverse. */
static Status mirror_codes(ElectricalFlows *flows)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = &flows->ordered.graph;
  const Global *original = flows->original;
  int64_t *start = POOL_ZERO(&pool, int64_t, graph->ranks + 2);
  int *owner = POOL_NEW(&pool, int, graph->ghosts);
  TRY(pool_agree(&pool, graph->comm));
  for (Local i = 0; i < graph->ghosts; i++)
    owner[i] = range_owner(graph->range, graph->ranks, graph->ghost[i]);
  for (Local v = 0; v < graph->owned; v++)
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++)
      if (graph->neighbor[a] >= graph->owned && original[graph->neighbor[a]] > original[v])
        start[owner[graph->neighbor[a] - graph->owned] + 2]++;
  sum_prefixes(start + 1, graph->ranks);
  Mirror *sent = POOL_ZERO(&pool, Mirror, start[graph->ranks + 1]);
  TRY(pool_agree(&pool, graph->comm));
  for (Local v = 0; v < graph->owned; v++)
    for (Arc a = find_arc(flows, v, original[v]); a < graph->offset[v + 1]; a++) {
      Local u = graph->neighbor[a];
      if (u < graph->owned)
        flows->code[find_arc(flows, u, original[v])] = flows->code[a];
      else
        sent[start[owner[u - graph->owned] + 1]++] =
            (Mirror){graph_global(graph, u), original[v], flows->code[a]};
    }
  Received arrived;
  TRY(exchange_items(graph->comm, sent, start, sizeof *sent, &pool, &arrived));
  for (int64_t i = 0; i < arrived.count; i++) {
    Mirror mirror = ((const Mirror *)arrived.items)[i];
    flows->code[find_arc(flows, (Local)(mirror.head - graph->first), mirror.original_tail)] = mirror.code;
  }
done:
  pool_free(&pool);
  return status;
}

/* Collective. Sums the leaves' weights over the ranks, and checks the roots, of which this rank has
 * `own_roots`. */
static Status share_roots(ElectricalFlows *flows, int64_t own_roots)
{
  const RegionTree *tree = &flows->tree;
  double *weight = tree->weight + tree->first[tree->levels];
  const double *mass = tree->mass + tree->first[tree->levels - 1];
  MPI_Allreduce(MPI_IN_PLACE, weight, region_count(tree, tree->levels), MPI_DOUBLE, MPI_SUM,
                flows->input->comm);
  int64_t rooted = 0;
  for (int32_t i = 0; i < region_count(tree, tree->levels); i++)
    rooted += weight[i] > 0 && mass[i / tree->fan_out[tree->levels - 1]] > 0;
  if (all_sum_count(flows->input->comm, own_roots) != rooted || rooted == 0)
    return REJECT("there must be a root, each in a leaf of its own and in a region of positive measure");
  return BALCUT_OK;
}

Status transfer_from_claim(const ElectricalClaim *claim, ElectricalFlows *flows)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = &flows->ordered.graph;
  Records own;
  Records arrived;
  TRY(check_claim(claim, flows->input));
  TRY(flows_plant_tree(flows, (int)claim->levels, (int)claim->first_level, claim->fan_out));
  TRY(pack_claim(claim, flows, &pool, &own));
  TRY(send_records(&own, graph, &pool, &arrived));
  int64_t roots = 0;
  for (const VertexRecord *record = arrived.record; record < arrived.record + arrived.count; record++) {
    Local v = (Local)(record->vertex - graph->first);
    flows->leaf[v] = record->leaf;
    flows->is_root[v] = record->root_weight > 0;
    roots += flows->is_root[v];
    if (flows->is_root[v])
      flows->tree.weight[flows->tree.first[flows->tree.levels] + record->leaf] += record->root_weight;
    for (Arc a = graph->offset[v + 1] - record->edges; a < graph->offset[v + 1]; a++)
      flows->code[a] = *arrived.code++;
  }
  pool_free(&pool);
  TRY(mirror_codes(flows));
  TRY(flows_measure_regions(flows));
  TRY(share_roots(flows, roots));
done:
  pool_free(&pool);
  return status;
}
