/* Aggregation by greedy growth.
 *
 * 1. Take the next free vertex as a seed. Add the free neighbour that gives the largest share of its degree
 *    to the aggregate, and repeat until the aggregate is full. On a square grid this finds squares.
 * 2. A seed that finds no partner joins the aggregate of its strongest neighbour instead.
 *
 * A vertex joins an aggregate only if its edges to it are not much weaker than its strongest edge. An
 * aggregate thus never bridges a weak link, across which the potential may jump. */
#include "linalg/multigrid/aggregate.h"

#include <string.h>

static const float STRONG_SHARE = 0.35F;
/* An aggregate considers no more candidates than this, so that a hub costs no more than its row. */
enum { MOST_CANDIDATES = 64, FREE = -2, ALONE = -3 };

typedef struct {
  const Circuit *circuit;
  Local *parent; /* an aggregate, NO_PARENT, FREE or ALONE */
  /* By owned vertex: the least conductance to an aggregate with which it may join. */
  float *needed;
  /* By owned vertex: its conductance to the growing aggregate if it is a candidate, and otherwise 0. */
  float *attached;
  Local candidate[MOST_CANDIDATES + 1];
  int candidates;
} Growth;

int aggregate_usual_size(const Circuit *circuit)
{
  double degree = (double)circuit->arcs / (double)MAX(circuit->vertices, 1);
  enum { SQUARE = 4, HEXAGON = 6, CUBE = 8, SPARSE_DEGREE = 5, DENSE_DEGREE = 9 };
  return degree < SPARSE_DEGREE ? SQUARE : degree < DENSE_DEGREE ? HEXAGON : CUBE;
}

static void offer_neighbors(Growth *growth, Local v)
{
  const Circuit *circuit = growth->circuit;
  int count = growth->candidates;
  for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++) {
    Local u = MIN(circuit->neighbor[a], circuit->owned);
    float before = growth->attached[u];
    bool offered = (growth->parent[u] == FREE) & ((count < MOST_CANDIDATES) | (before > 0));
    float after = before + (float)offered * circuit->conductance[a];
    growth->candidate[count] = u;
    count += (before == 0) & (after > 0);
    growth->attached[u] = after;
  }
  growth->candidates = count;
}

/* Removes the best candidate from the list and returns it, or returns NO_PARENT if none may join. */
static Local take_candidate(Growth *growth)
{
  int best = -1;
  float best_share = 0;
  for (int i = 0; i < growth->candidates; i++) {
    Local u = growth->candidate[i];
    float attached = growth->attached[u];
    float share = (float)(attached >= growth->needed[u]) * attached * growth->circuit->inverse_degree[u];
    best = share > best_share ? i : best;
    best_share = MAX(share, best_share);
  }
  if (best < 0)
    return NO_PARENT;
  Local u = growth->candidate[best];
  growth->candidate[best] = growth->candidate[--growth->candidates];
  growth->attached[u] = 0;
  return u;
}

/* Grows an aggregate from a seed, and returns its number of members. */
static int grow(Growth *growth, Local seed, Local aggregate, int size)
{
  int members = 0;
  for (Local v = seed; v != NO_PARENT; v = take_candidate(growth)) {
    growth->parent[v] = aggregate;
    if (++members == size)
      break;
    offer_neighbors(growth, v);
  }
  for (; growth->candidates > 0; growth->candidates--)
    growth->attached[growth->candidate[growth->candidates - 1]] = 0;
  return members;
}

/* Returns the owned neighbour to which v has its strongest edge, or v if no such edge is strong. */
static Local strongest_neighbor(const Growth *growth, Local v)
{
  const Circuit *circuit = growth->circuit;
  Local best = v;
  float strongest = growth->needed[v];
  for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++)
    if (circuit->neighbor[a] < circuit->owned && circuit->conductance[a] >= strongest &&
        growth->parent[circuit->neighbor[a]] != NO_PARENT) {
      strongest = circuit->conductance[a];
      best = circuit->neighbor[a];
    }
  return best;
}

/* Returns the number of aggregates. */
static Local aggregate(Growth *growth, int size)
{
  const Circuit *circuit = growth->circuit;
  Local *parent = growth->parent;
  for (Local v = 0; v < circuit->owned; v++) {
    float strongest = 0;
    for (Arc a = circuit->offset[v]; a < circuit->offset[v + 1]; a++)
      strongest = MAX(strongest, circuit->conductance[a]);
    growth->needed[v] = STRONG_SHARE * strongest;
    parent[v] = circuit->inverse_degree[v] > 0 ? FREE : NO_PARENT;
  }
  parent[circuit->owned] = NO_PARENT;
  Local count = 0;
  for (Local v = 0; v < circuit->owned; v++) {
    if (parent[v] != FREE)
      continue;
    if (grow(growth, v, count, size) > 1)
      count++;
    else
      parent[v] = ALONE;
  }
  for (Local v = 0; v < circuit->owned; v++) {
    if (parent[v] != ALONE)
      continue;
    Local u = strongest_neighbor(growth, v);
    if (parent[u] == ALONE)
      parent[u] = count++;
    parent[v] = parent[u];
  }
  return count;
}

Status circuit_aggregate(const Circuit *circuit, int size, Local *parent, Local *aggregates)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  /* One more entry stands for all ghosts, which are never free. */
  Growth growth = {.circuit = circuit,
                   .parent = POOL_NEW(&pool, Local, circuit->owned + 1),
                   .needed = POOL_NEW(&pool, float, circuit->owned),
                   .attached = POOL_ZERO(&pool, float, circuit->owned + 1)};
  TRY(pool_agree(&pool, circuit->comm));
  *aggregates = aggregate(&growth, size);
  memcpy(parent, growth.parent, (size_t)circuit->owned * sizeof *parent);
done:
  pool_free(&pool);
  return status;
}
