/* Flow refinement of k parts, pair by pair. For each two adjacent parts, a rank grows a band of its own
 * vertices along their border, and refines it as a bisection with cut/refine/flow_cutter.c. Edges to third
 * parts are cut either way, so they are left out.
 *
 * Reference: P. Sanders and C. Schulz, "Engineering multilevel graph partitioning algorithms", European
 * Symposium on Algorithms, 2011. */
#include "base/random.h"
#include "base/sort.h"
#include "cut/refine/flow_cutter.h"
#include "partition/refine/kway.h"

/* If the vertices on a border already take up more than this share of the measure that a band may hold, the
 * band is too shallow for flows to beat moves. */
static const double THICKEST_BORDER = 0.6;
/* A band has at most this many times the vertices of its border. */
static const double MOST_LAYERS = 8;

typedef struct {
  KwayState *state;
  Local *number; /* by owned vertex and ghost: its number in the band, or -1 */
  Local *member;
  Band band;
  int pair[2];
  double measure_left[2];
  double members_left[2];
  Arc arcs_left;
} Border;

/* Lists each vertex once for each other part that it touches, keyed by that pair of parts, and returns the
 * count. If `item` is NULL, it only counts. */
static int64_t list_borders(KwayState *state, Keyed *item)
{
  int64_t count = 0;
  for (Local v = 0; v < state->graph->owned; v++) {
    if (!kway_may_border(state, v))
      continue;
    kway_add_connectivity(state, v);
    for (int i = 0; i < state->adjacents; i++) {
      uint64_t own = (uint64_t)state->label[v];
      uint64_t other = (uint64_t)state->adjacent[i];
      if (item && own != other)
        item[count] = (Keyed){MIN(own, other) << 32 | MAX(own, other), v};
      count += own != other;
    }
    kway_clear_connectivity(state);
  }
  return count;
}

/* Which of the pair's two parts the vertex is in, or -1 for a third part. */
static int side_of(const Border *border, Local v)
{
  int label = border->state->label[v];
  return label == border->pair[0] ? 0 : label == border->pair[1] ? 1 : -1;
}

/* Adds a vertex to the band, if it is owned, belongs to the pair and fits the band's limits. */
static void admit(Border *border, Local v, int depth)
{
  const Graph *graph = border->state->graph;
  int side = side_of(border, v);
  if (side < 0 || v >= graph->owned || border->number[v] >= 0 ||
      graph->measure[v] > border->measure_left[side] || border->members_left[side] < 1 ||
      graph_row_length(graph, v) > border->arcs_left)
    return;
  border->measure_left[side] -= graph->measure[v];
  border->members_left[side]--;
  border->arcs_left -= graph_row_length(graph, v);
  border->number[v] = border->band.vertices++;
  border->member[border->number[v]] = v;
  border->band.vertex[border->number[v]] =
      (BandVertex){.measure = graph->measure[v], .depth = depth, .side = (Side)side};
}

/* Grows the band breadth first from the vertices admitted so far, and counts its cut. */
static void grow_band(Border *border)
{
  const Graph *graph = border->state->graph;
  Band *band = &border->band;
  for (Local i = 0; i < band->vertices; i++) {
    Local v = border->member[i];
    BandVertex *vertex = &band->vertex[i];
    for (Arc a = graph->offset[v]; a < graph->offset[v + 1]; a++) {
      Local u = graph->neighbor[a];
      int side = side_of(border, u);
      admit(border, u, vertex->depth + 1);
      if (side < 0 || border->number[u] > i)
        continue;
      double weight = graph_weight(graph, a);
      band->cut.weight += side != vertex->side ? weight : 0;
      if (border->number[u] < 0)
        vertex->connectivity[side] += weight;
      else
        band->edge[band->edges++] = (FlowEdge){i, border->number[u], weight, weight};
    }
    border->state->work += 3 * graph_row_length(graph, v);
  }
}

/* Refines the border of one pair of parts, whose vertices are the `count` items. */
static Status refine_border(Border *border, const Keyed *item, int64_t count, double share)
{
  KwayState *state = border->state;
  Band *band = &border->band;
  Objective objective = {.aim = LEAST_WEIGHT};
  band->vertices = 0;
  band->edges = 0;
  band->cut = (CutCount){0};
  border->pair[0] = (int)(item->key >> 32);
  border->pair[1] = (int)(item->key & UINT32_MAX);
  for (int side = 0; side < 2; side++) {
    const Part *part = &state->part[border->pair[side]];
    border->measure_left[side] = share * part->weight;
    border->members_left[side] = MIN(part->own_members - part->kept, MOST_LAYERS * (double)count / 2);
    band->cut.measure[side] = part->weight;
  }
  double thickness = 0;
  for (int64_t i = 0; i < count; i++)
    thickness += state->graph->measure[item[i].value];
  if (thickness > THICKEST_BORDER * (border->measure_left[0] + border->measure_left[1]))
    return BALCUT_OK;
  for (int side = 0; side < 2; side++) {
    const Part *other = &state->part[border->pair[!side]];
    objective.least[side] = band->cut.measure[side] - MAX(other->room - other->gained, 0);
  }
  for (int64_t i = 0; i < count; i++)
    admit(border, (Local)item[i].value, 0);
  grow_band(border);
  Status status = band->cut.weight > 0 ? flow_cutter_refine(band, &objective, &state->work) : BALCUT_OK;
  for (Local i = 0; i < band->vertices; i++) {
    Local v = border->member[i];
    border->number[v] = -1;
    if (state->label[v] != border->pair[band->vertex[i].side])
      kway_move(state, v, border->pair[band->vertex[i].side]);
  }
  return status;
}

Status kway_flow(KwayState *state, double band_share, double band_bytes, uint64_t seed)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  const Graph *graph = state->graph;
  int64_t count = list_borders(state, NULL);
  /* If the average vertex lies on a border, every band would be too shallow. */
  if (count > graph->owned)
    return BALCUT_OK;
  Arc arcs =
      (Arc)MIN((double)graph->offset[graph->owned], MIN(band_bytes / NETWORK_BYTES_PER_EDGE, INT32_MAX / 2));
  Keyed *item = POOL_NEW(&pool, Keyed, 2 * count);
  Border border = {.state = state,
                   .number = POOL_NEW(&pool, Local, graph_span(graph)),
                   .member = POOL_NEW(&pool, Local, graph->owned),
                   .band.vertex = POOL_NEW(&pool, BandVertex, MIN(graph->owned, arcs)),
                   .band.edge = POOL_NEW(&pool, FlowEdge, arcs)};
  TRY(pool_check(&pool));
  memset(border.number, -1, (size_t)graph_span(graph) * sizeof *border.number);
  list_borders(state, item);
  sort_keyed(item, count, item + count);
  for (int64_t begin = 0, end = 0; begin < count; begin = end) {
    while (end < count && item[end].key == item[begin].key)
      end++;
    border.arcs_left = arcs;
    TRY(refine_border(&border, item + begin, end - begin,
                      band_share * (0.5 + random_unit(random_next(&seed)))));
  }
done:
  pool_free(&pool);
  return status;
}
