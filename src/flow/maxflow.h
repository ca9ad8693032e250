/* Maximum flow on one rank, with real capacities and directed arcs.
 *
 * Any vertex may have a supply or a demand, also an infinite one. Supplies can be changed between solves, and
 * each solve starts from the flow that the last one left. */
#ifndef BALCUT_FLOW_MAXFLOW_H
#define BALCUT_FLOW_MAXFLOW_H

#include "base/pool.h"

typedef struct {
  Local tail;
  Local head;
  double capacity;
  double back_capacity; /* from head to tail */
} FlowEdge;

typedef struct {
  Local head;
  int32_t reverse;
  double residual;
} FlowArc;

typedef struct {
  Local vertices;
  int32_t *offset;
  FlowArc *arc;
  double *excess; /* supply that has not reached a demand, or if negative, demand not yet met */
  double routed;  /* supply that has met demand */
  int64_t work;   /* arcs scanned so far */

  Local *height;
  int32_t *current;
  Local *queue;
  Pool pool;
} Network;

/* What a network takes, with the edge list that it is made from. */
enum { NETWORK_BYTES_PER_EDGE = sizeof(FlowEdge) + 2 * sizeof(FlowArc), NETWORK_BYTES_PER_VERTEX = 24 };

/* Capacities are finite and not negative. There are fewer than 2^30 edges. */
Status network_create(Local vertices, int64_t edges, const FlowEdge *edge, Network *network);
void network_free(Network *network);

/* Adds supply, or demand if negative. A vertex may not get both an infinite supply and an infinite demand. */
void network_supply(Network *network, Local v, double amount);

/* Routes supply to demand until no residual path joins the two. Supply that cannot arrive stays where it got
 * to. */
void network_solve(Network *network);

typedef enum { REGION_FREE, REGION_SUPPLY, REGION_DEMAND } Region;

/* After a solve: marks what leftover supply can reach, and what can reach unmet demand. Both are sides of
 * minimum cuts. `region` holds a Region for each vertex. */
void network_regions(Network *network, uint8_t *region);

/* Adds a free vertex to a region, with all free ones that must follow for it to stay a side of a minimum cut.
 * Returns how many they are; they are listed in network->queue. */
Local network_extend(Network *network, uint8_t *region, Region which, Local v);

#endif
