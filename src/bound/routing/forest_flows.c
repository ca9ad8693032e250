/* The flows of a forest whose distances are known.
 *
 * Each vertex counts its children in each lane. Once all of them have sent their flow, it sends its own to
 * its parents, in all the lanes that are ready by then. What it sends is a whole multiple of each parent's
 * odds, rounded up, so the flow on any edge follows from the distances and rates of its two ends, and no flow
 * is stored by edge. */
#include "bound/routing/forest_sweeps.h"

#include <math.h>

/* The work for each vertex and arc of counting the children; for each visit, arc and parent of sending; and
 * for each edge of a pass over the flows. */
static const double COUNT_VERTEX_WORK = 60;
static const double COUNT_ARC_WORK = 8;
static const double VISIT_WORK = 40;
static const double ARC_WORK = 2.5;
static const double PARENT_WORK = 28;
static const double EDGE_WORK = 24;

/* Limits the distances to the radii, gives each served vertex its mass, and sums those. */
FOR_EACH_PROCESSOR static void place_masses(Forest *forest)
{
  const TreeGraph *rows = forest->rows;
  LaneCounts radius;
  LaneAmounts served = {0};
  memcpy(radius, forest->radius, sizeof radius);
  for (Local v = 0; v < rows->owned; v++) {
    int32_t *restrict distance = forest->distance[v];
    double *restrict rate = forest->rate[v];
    double mass = rows->mass[v];
    EACH_LANE {
      rate[l] = mass * (distance[l] <= radius[l]);
      served[l] += rate[l];
      distance[l] = MIN(distance[l], radius[l] + 1);
    }
  }
  memcpy(forest->served, served, sizeof served);
  memset(forest->rate + rows->owned, 0, (size_t)(rows->span - rows->owned) * sizeof *forest->rate);
  memset(forest->waiting + rows->owned, 0, (size_t)(rows->span - rows->owned) * sizeof *forest->waiting);
}

/* Adds a neighbour to the sum of odds in the lanes where it is a parent, and counts it where it is a child.
 * Returns a bit for each of the former. */
static inline int32_t meet(const int32_t *restrict own, const int32_t *restrict other, float pace,
                           int32_t *restrict sum, int32_t *restrict children)
{
  int32_t upward = 0;
  EACH_LANE {
    int32_t odds = tree_odds(own[l] - other[l], pace);
    int32_t up = odds & -(own[l] > other[l]);
    sum[l] += up;
    children[l] += MIN(odds - up, 1);
    upward |= MIN(up, 1) << l;
  }
  return upward;
}

/* Finds every vertex's parents and counts its children. A vertex beyond the radius may have parents too, but
 * sends them nothing. */
FOR_EACH_PROCESSOR static void find_parents(Forest *forest)
{
  const TreeGraph *rows = forest->rows;
  for (Local v = 0; v < rows->owned; v++) {
    LaneCounts sum = {0};
    LaneCounts children = {0};
    for (int32_t a = rows->offset[v], end = rows->offset[v + 1]; a < end; a++)
      forest->upward[a] = (uint16_t)meet(forest->distance[v], forest->distance[rows->arc[a].head],
                                         tree_pace(rows->arc[a].length), sum, children);
    memcpy(forest->odds[v], sum, sizeof sum);
    memcpy(forest->waiting[v], children, sizeof children);
  }
  memset(forest->marked, 1, (size_t)rows->owned);
}

/* Adds a child's flow to one parent, in the lanes whose bits are set. */
static inline void send(const int32_t *restrict own, const double *restrict rate, int32_t lanes, float pace,
                        const int32_t *restrict other, int32_t *restrict waiting, double *restrict gathered)
{
  EACH_LANE {
    int32_t sends = lanes >> l & 1;
    gathered[l] += rate[l] * (tree_odds(own[l] - other[l], pace) & -sends);
    waiting[l] -= sends;
  }
}

/* Returns a bit for each lane in which a vertex has just heard from its last child, and closes those. */
static inline int32_t take_ready_lanes(int32_t *waiting)
{
  int32_t ready = 0;
  EACH_LANE {
    ready |= (waiting[l] == 0) << l;
    waiting[l] -= waiting[l] == 0;
  }
  return ready;
}

static inline void set_rates(double *restrict rate, const int32_t *restrict odds, int32_t ready)
{
  EACH_LANE {
    int32_t divisor = odds[l] & -(ready >> l & 1);
    rate[l] = ceil(rate[l] / MAX(divisor, 1));
  }
}

FOR_EACH_PROCESSOR static double sweep_flows(Forest *forest, int step)
{
  const TreeGraph *rows = forest->rows;
  int64_t visits = 0;
  int64_t arcs = 0;
  int64_t parents = 0;
  for (Local v = step > 0 ? 0 : rows->owned - 1; (v = forest_next(forest, v, step)) >= 0; v += step) {
    int32_t ready = take_ready_lanes(forest->waiting[v]);
    visits++;
    if (!ready)
      continue;
    set_rates(forest->rate[v], forest->odds[v], ready);
    for (int32_t a = rows->offset[v], end = rows->offset[v + 1]; a < end; a++) {
      int32_t lanes = forest->upward[a] & ready;
      if (!lanes)
        continue;
      Local u = rows->arc[a].head;
      send(forest->distance[v], forest->rate[v], lanes, tree_pace(rows->arc[a].length), forest->distance[u],
           forest->waiting[u], forest->rate[u]);
      forest->marked[u] = 1;
      parents++;
    }
    arcs += rows->offset[v + 1] - rows->offset[v];
  }
  return VISIT_WORK * (double)visits + ARC_WORK * (double)arcs + PARENT_WORK * (double)parents;
}

static void tell_flows(Forest *forest, Local ghost, GhostNews *news)
{
  memcpy(news->counts, forest->waiting[ghost], sizeof news->counts);
  memcpy(news->amounts, forest->rate[ghost], sizeof news->amounts);
  memset(forest->waiting[ghost], 0, sizeof news->counts);
  memset(forest->rate[ghost], 0, sizeof news->amounts);
}

static void hear_flows(Forest *forest, const GhostNews *news)
{
  EACH_LANE {
    forest->waiting[news->vertex][l] += news->counts[l];
    forest->rate[news->vertex][l] += news->amounts[l];
  }
  forest->marked[news->vertex] = 1;
}

static Status check_arrivals(const Forest *forest)
{
  EACH_LANE {
    Local root = tree_graph_find(forest->rows, forest->root[l]);
    if (root >= 0 && !(forest->rate[root][l] >= forest->served[l]))
      return REJECT("the tree of vertex %lld does not carry all that it serves", (long long)forest->root[l]);
  }
  return BALCUT_OK;
}

Status forest_carry(Forest *forest)
{
  static const ForestPhase CARRY = {sweep_flows, tell_flows, hear_flows, sizeof(GhostNews), -1};
  Status status = BALCUT_OK;
  const TreeGraph *rows = forest->rows;
  place_masses(forest);
  MPI_Allreduce(MPI_IN_PLACE, forest->served, LANES, MPI_DOUBLE, MPI_SUM, rows->comm);
  TRY(halo_pull(&rows->halo, forest->line, forest->distance, forest->distance + rows->owned));
  find_parents(forest);
  forest->work += COUNT_VERTEX_WORK * rows->span + COUNT_ARC_WORK * rows->offset[rows->owned];
  TRY(forest_run(forest, &CARRY));
  TRY(status_agree(rows->comm, check_arrivals(forest)));
  TRY(halo_pull(&rows->halo, forest->lines, forest->rate, forest->rate + rows->owned));
done:
  return status;
}

/* Gives each tree's flow on an arc of v, in whichever direction it goes. */
static inline void find_flows(const Forest *forest, Local v, TreeArc arc, double *restrict flow)
{
  const int32_t *own = forest->distance[v];
  const int32_t *other = forest->distance[arc.head];
  const double *own_rate = forest->rate[v];
  const double *other_rate = forest->rate[arc.head];
  float pace = tree_pace(arc.length);
  EACH_LANE {
    int32_t odds = tree_odds(own[l] - other[l], pace);
    int32_t up = odds & -(own[l] > other[l]);
    flow[l] = own_rate[l] * up + other_rate[l] * (odds - up);
  }
}

FOR_EACH_PROCESSOR void forest_add_loads(Forest *forest, const LaneAmounts weight, double *load)
{
  const TreeGraph *rows = forest->rows;
  for (Local v = 0; v < rows->owned; v++)
    for (int32_t e = rows->first_edge[v]; e < rows->first_edge[v + 1]; e++) {
      LaneAmounts flow;
      find_flows(forest, v, rows->arc[tree_graph_arc(rows, v, e)], flow);
      EACH_LANE
        flow[l] = ceil(flow[l] * weight[l]);
      /* The compiler may not reorder a sum, so the order that suits vectors is written out. */
      for (int l = 0; l < LANES / 2; l++)
        flow[l] += flow[l + LANES / 2];
      for (int l = 0; l < LANES / 4; l++)
        flow[l] += flow[l + LANES / 4];
      load[e] += (flow[0] + flow[2]) + (flow[1] + flow[3]);
    }
  forest->work += EDGE_WORK * rows->edges;
}

FOR_EACH_PROCESSOR void forest_weigh(Forest *forest, const double *price, LaneAmounts widest,
                                     LaneAmounts cost)
{
  const TreeGraph *rows = forest->rows;
  LaneAmounts most = {0};
  LaneAmounts sum = {0};
  for (Local v = 0; v < rows->owned; v++)
    for (int32_t e = rows->first_edge[v]; e < rows->first_edge[v + 1]; e++) {
      LaneAmounts flow;
      TreeArc arc = rows->arc[tree_graph_arc(rows, v, e)];
      find_flows(forest, v, arc, flow);
      double own_price = price[e];
      double length = arc.head < rows->owned ? arc.length : arc.length / 2.0;
      EACH_LANE {
        double width = flow[l] * own_price;
        most[l] = MAX(most[l], width);
        sum[l] += flow[l] * length;
      }
    }
  memcpy(widest, most, sizeof most);
  memcpy(cost, sum, sizeof sum);
  forest->work += EDGE_WORK * rows->edges;
}
