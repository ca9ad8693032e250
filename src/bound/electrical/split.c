/* Each level divides all regions at once.
 *
 * 1. Draw the parts' centres one by one, each likely to be far from the earlier ones, and give every vertex
 *    to the nearest centre.
 * 2. Move each centre to the vertex of its part that is farthest from the other parts, and assign the
 *    vertices again.
 * 3. Spread a unit of heat over each part, let it diffuse for a few steps, and give every vertex to the part
 *    whose heat is highest there. This shortens the borders, and lets small parts grow.
 * 4. Keep the heaviest component of each part, and give the rest to the nearest part.
 *
 * Step 3 is from H. Meyerhenke, B. Monien and T. Sauerwald, "A new diffusion-based multilevel algorithm for
 * computing graph partitions", Journal of Parallel and Distributed Computing 69(9), 2009. */
#include "bound/electrical/split.h"

#include "base/heap.h"
#include "base/random.h"
#include "bound/electrical/claim.h"
#include "linalg/multigrid/sweeps.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { RECENTRINGS = 2, DIFFUSIONS = 5, DIFFUSION_STEPS = 8 };
static const float LEAST_SHARE = 1e-12F; /* keeps the distances finite */

typedef struct {
  Circuit *circuit;
  const double *mass;
  int32_t *region;
  int32_t regions;
  int fan_out;
  uint64_t random;

  int32_t *part; /* by vertex: region * fan_out + its number within the region, or LEFT_OUT */
  float *length; /* by arc */
  float *distance;
  Heap heap;
  Local *position;
  Local *queue;
  Local *chosen; /* by part: a vertex, or LEFT_OUT */
  double *score; /* by part */
  Lanes *heat[2];
  int32_t *hottest;
} Splitter;

static void reach(Splitter *splitter, Local v, int32_t part, float distance)
{
  splitter->part[v] = part;
  splitter->distance[v] = distance;
  if (splitter->position[v] == LOCKED)
    splitter->position[v] = OUTSIDE;
  heap_set(&splitter->heap, splitter->position, (Entry){-distance, v});
}

/* Dijkstra's search from the vertices in the heap. A vertex that it gets nearer to joins its source's
 * part. */
static void spread(Splitter *splitter)
{
  const Circuit *circuit = splitter->circuit;
  while (splitter->heap.count > 0) {
    Local v = heap_take(&splitter->heap, splitter->position);
    for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++) {
      float distance = splitter->distance[v] + splitter->length[a];
      if (distance < splitter->distance[circuit->neighbor[a]])
        reach(splitter, circuit->neighbor[a], splitter->part[v], distance);
    }
  }
}

static void forget_distances(Splitter *splitter)
{
  for (Local v = 0; v < splitter->circuit->owned; v++)
    splitter->distance[v] = INFINITY;
}

static void forget_choices(Splitter *splitter, int32_t count)
{
  for (int32_t i = 0; i < count; i++) {
    splitter->chosen[i] = LEFT_OUT;
    splitter->score[i] = -1;
  }
}

static void nominate(Splitter *splitter, int32_t i, Local v, double score)
{
  if (score > splitter->score[i]) {
    splitter->score[i] = score;
    splitter->chosen[i] = v;
  }
}

/* An edge is long if it is a small share of its ends' degrees. */
static void set_lengths(Splitter *splitter)
{
  const Circuit *circuit = splitter->circuit;
  for (Local v = 0; v < circuit->owned; v++)
    for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++) {
      float share = circuit->conductance[a] *
                    (circuit->inverse_degree[v] + circuit->inverse_degree[circuit->neighbor[a]]);
      splitter->length[a] = circuit->conductance[a] > 0 ? 1 / MAX(share, LEAST_SHARE) : INFINITY;
    }
}

static void draw_centres(Splitter *splitter)
{
  forget_distances(splitter);
  for (int j = 0; j < splitter->fan_out; j++) {
    forget_choices(splitter, splitter->regions);
    for (Local v = 0; v < splitter->circuit->owned; v++) {
      if (splitter->region[v] == LEFT_OUT || splitter->distance[v] == 0)
        continue;
      double far = j == 0 ? 1 : (double)splitter->distance[v] * splitter->distance[v];
      nominate(splitter, splitter->region[v], v,
               splitter->mass[v] * far * far / random_unit(random_next(&splitter->random)));
    }
    for (int32_t i = 0; i < splitter->regions; i++)
      if (splitter->chosen[i] != LEFT_OUT)
        reach(splitter, splitter->chosen[i], i * splitter->fan_out + j, 0);
    spread(splitter);
  }
}

static void recentre(Splitter *splitter)
{
  const Circuit *circuit = splitter->circuit;
  int32_t parts = splitter->regions * splitter->fan_out;
  forget_distances(splitter);
  for (Local v = 0; v < circuit->owned; v++)
    for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++)
      if (splitter->part[v] != LEFT_OUT && splitter->part[circuit->neighbor[a]] != splitter->part[v]) {
        reach(splitter, v, splitter->part[v], 0);
        break;
      }
  spread(splitter);
  forget_choices(splitter, parts);
  for (Local v = 0; v < circuit->owned; v++)
    if (splitter->part[v] != LEFT_OUT)
      nominate(splitter, splitter->part[v], v, splitter->distance[v]);
  forget_distances(splitter);
  for (int32_t i = 0; i < parts; i++)
    if (splitter->chosen[i] != LEFT_OUT)
      reach(splitter, splitter->chosen[i], i, 0);
  spread(splitter);
}

/* One step of a lazy random walk, which takes a fifth from the vertex itself. */
FOR_EACH_PROCESSOR static void diffuse_once(const Circuit *circuit, const Lanes *heat, Lanes *next)
{
  for (Local v = 0; v < circuit->owned; v++) {
    Lanes sum = {0};
    for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++)
      sum += circuit->conductance[a] * heat[circuit->neighbor[a]];
    next[v] = 0.2F * heat[v] + 0.8F * circuit->inverse_degree[v] * sum;
  }
}

static void diffuse(Splitter *splitter)
{
  const Circuit *circuit = splitter->circuit;
  double *part_mass = splitter->score;
  float *highest = splitter->distance;
  memset(part_mass, 0, (size_t)(splitter->regions * splitter->fan_out) * sizeof *part_mass);
  for (Local v = 0; v < circuit->owned; v++) {
    if (splitter->part[v] != LEFT_OUT)
      part_mass[splitter->part[v]] += splitter->mass[v];
    highest[v] = 0;
    splitter->hottest[v] = splitter->part[v];
  }
  for (int column = 0; column < splitter->fan_out; column += BLOCK_WIDTH) {
    memset(splitter->heat[0], 0, (size_t)circuit->owned * sizeof(Lanes));
    for (Local v = 0; v < circuit->owned; v++) {
      int32_t j = splitter->part[v] - splitter->region[v] * splitter->fan_out - column;
      if (splitter->part[v] != LEFT_OUT && j >= 0 && j < BLOCK_WIDTH)
        splitter->heat[0][v][j] = (float)(1 / (part_mass[splitter->part[v]] + FLT_EPSILON * FLT_EPSILON));
    }
    for (int step = 0; step < DIFFUSION_STEPS; step++)
      diffuse_once(circuit, splitter->heat[step % 2], splitter->heat[1 - step % 2]);
    for (Local v = 0; v < circuit->owned; v++)
      for (int j = 0; j < BLOCK_WIDTH; j++) {
        float heat = splitter->heat[DIFFUSION_STEPS % 2][v][j];
        splitter->hottest[v] =
            heat > highest[v] ? splitter->region[v] * splitter->fan_out + column + j : splitter->hottest[v];
        highest[v] = MAX(highest[v], heat);
      }
  }
  memcpy(splitter->part, splitter->hottest, (size_t)circuit->owned * sizeof *splitter->part);
}

/* Marks the component of `start` within its part by the distance 0, and returns its mass. */
static double flood(Splitter *splitter, Local start)
{
  const Circuit *circuit = splitter->circuit;
  double mass = 0;
  Local end = 1;
  splitter->queue[0] = start;
  splitter->distance[start] = 0;
  for (Local next = 0; next < end; next++) {
    Local v = splitter->queue[next];
    mass += splitter->mass[v];
    for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++) {
      Local u = circuit->neighbor[a];
      if (splitter->distance[u] > 0 && splitter->part[u] == splitter->part[v] &&
          circuit->conductance[a] > 0) {
        splitter->distance[u] = 0;
        splitter->queue[end++] = u;
      }
    }
  }
  return mass;
}

/* Gives the heaviest component of each part the distance 0, and all other vertices an infinite one. */
static void mark_heaviest_components(Splitter *splitter, int32_t parts)
{
  forget_distances(splitter);
  forget_choices(splitter, parts);
  for (Local v = 0; v < splitter->circuit->owned; v++)
    if (splitter->part[v] != LEFT_OUT && splitter->distance[v] > 0)
      nominate(splitter, splitter->part[v], v, flood(splitter, v));
  forget_distances(splitter);
  for (int32_t i = 0; i < parts; i++)
    if (splitter->chosen[i] != LEFT_OUT)
      flood(splitter, splitter->chosen[i]);
}

static void connect_parts(Splitter *splitter)
{
  const Circuit *circuit = splitter->circuit;
  mark_heaviest_components(splitter, splitter->regions * splitter->fan_out);
  for (Local v = 0; v < circuit->owned; v++)
    for (Arc a = circuit->offset[v]; splitter->distance[v] > 0 && a < circuit->offset[v + 1]; a++) {
      Local u = circuit->neighbor[a];
      if (splitter->distance[u] == 0 && splitter->length[a] < splitter->distance[v])
        reach(splitter, v, splitter->part[u], splitter->length[a]);
    }
  spread(splitter);
}

/* Makes the parts the new regions. */
static void separate_parts(Splitter *splitter)
{
  Circuit *circuit = splitter->circuit;
  memcpy(splitter->region, splitter->part, (size_t)circuit->owned * sizeof *splitter->region);
  for (Local v = 0; v < circuit->owned; v++)
    for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++)
      if (splitter->part[v] == LEFT_OUT || splitter->part[circuit->neighbor[a]] != splitter->part[v])
        circuit->conductance[a] = 0;
  circuit_sum_degrees(circuit);
}

Status split_into_regions(Circuit *circuit, const double *mass, int levels, const int *fan_out, uint64_t seed,
                          int32_t *region)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  Local n = circuit->owned;
  int32_t most_parts = 1;
  for (int level = 0; level < levels; level++)
    most_parts *= fan_out[level];
  Splitter splitter = {.circuit = circuit,
                       .mass = mass,
                       .regions = 1,
                       .random = seed,
                       .part = POOL_ZERO(&pool, int32_t, n),
                       .length = POOL_NEW(&pool, float, circuit->arcs),
                       .distance = POOL_NEW(&pool, float, n),
                       .heap = {.entry = POOL_NEW(&pool, Entry, n + 1)},
                       .position = POOL_NEW(&pool, Local, n),
                       .queue = POOL_NEW(&pool, Local, n),
                       .chosen = POOL_NEW(&pool, Local, most_parts),
                       .score = POOL_NEW(&pool, double, most_parts),
                       .heat = {POOL_NEW(&pool, Lanes, n), POOL_NEW(&pool, Lanes, n)},
                       .hottest = POOL_NEW(&pool, int32_t, n)};
  splitter.region = region;
  TRY(pool_check(&pool));
  mark_heaviest_components(&splitter, 1);
  for (Local v = 0; v < n; v++) {
    splitter.part[v] = splitter.distance[v] == 0 ? 0 : LEFT_OUT;
    splitter.position[v] = OUTSIDE;
  }
  separate_parts(&splitter);
  for (int level = 0; level < levels; level++) {
    splitter.fan_out = fan_out[level];
    set_lengths(&splitter);
    draw_centres(&splitter);
    for (int i = 0; i < RECENTRINGS; i++)
      recentre(&splitter);
    for (int i = 0; i < DIFFUSIONS; i++)
      diffuse(&splitter);
    connect_parts(&splitter);
    separate_parts(&splitter);
    splitter.regions *= fan_out[level];
  }
done:
  pool_free(&pool);
  return status;
}
