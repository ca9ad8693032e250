/* A multicommodity flow on one rank: the loads that it puts on the arcs, and the demands that it meets. No
 * function here is collective.
 *
 * The flow is counted in whole units, and is built by steps of three kinds:
 * - A move carries an amount along one arc. Each unit remembers the vertex at which it started. If the arc's
 *   tail holds less than the amount, the missing units start there.
 * - A settle step ends the current commodity. All units stop where they are, and become demands from the
 *   vertex at which they started to the vertex that holds them.
 * - A join replaces two demands that meet at a vertex by one demand between their other ends.
 *
 * Any sequence of steps therefore routes exactly the demands that it creates, and a verifier only has to
 * replay the steps. Moving along the arcs of an acyclic flow in topological order gives a path decomposition
 * of that flow. */
#ifndef BALCUT_FLOW_MULTIFLOW_H
#define BALCUT_FLOW_MULTIFLOW_H

#include "flow/maxflow.h"
#include "graph/graph.h"

/* The version of the rules for the steps. Stored certificates must be replayed by the rules that made them.
 * Any change to the demands that the steps give therefore needs a new recipe number, and this recipe must be
 * kept too. */
enum { MULTIFLOW_RECIPE = 1 };

/* The steps are recorded as 32-bit words. A move is (arc, amount), a settle step is (STEP_SETTLE), and a join
 * is (STEP_JOIN, amount, first leg, second leg). */
enum { STEP_SETTLE = -1, STEP_JOIN = -2 };

/* The supplies of one commodity must add up to no more than this. */
enum { MULTIFLOW_MOST_UNITS = 1 << 30 };

typedef struct {
  Local from;
  Local to;
  int32_t amount;
} Demand;

/* A demand with a direction of travel: twice the demand's index, plus one if it is travelled backwards. A
 * digraph does not allow backward travel. */
typedef int32_t Leg;

typedef struct {
  const Graph *graph;
  /* Defines the numbering of the arcs, by tail and then by head. Its residual capacities are free for a
   * max-flow solver to use. */
  Network network;
  double *capacity; /* by arc; in an undirected graph, an arc shares its capacity with its reverse */
  int64_t *load;    /* by arc: the units moved along it */
  Demand *demand;
  int64_t demands;
  int32_t *step; /* the record of all steps so far, as words */
  int64_t words;

  struct PathFlow *path; /* this and the following fields are private */
  struct PathQueue *queue;
  Local *visited;
  int64_t paths;
  Local visits;
  int64_t demand_room;
  int64_t word_room;
  int64_t path_room;
  bool full;
  Pool pool;
} Multiflow;

/* Returns the bytes that a graph's multiflow takes before its first step, including the gathered copy of the
 * graph. Takes constant time. */
double multiflow_bytes(const Graph *graph);

/* Creates an empty multiflow on `whole`, a graph on one rank that must outlive it. The caller frees it with
 * multiflow_free(); after a failure there is nothing to free. Fails with BALCUT_UNMET if the graph has 2^30
 * edges or more. Sorts the edges once, and takes memory linear in their number. */
Status multiflow_create(const Graph *whole, Multiflow *multiflow);

/* Frees a multiflow, which may be zeroed, and zeroes it. Takes constant time. */
void multiflow_free(Multiflow *multiflow);

/* Moves a positive amount along an arc. Like the other two steps, it does nothing once memory has run out,
 * and leaves that for multiflow_check() to report. Takes time linear in the number of paths that make up the
 * amount moved or the amount left behind, whichever amount is smaller. */
void multiflow_move(Multiflow *multiflow, int32_t arc, int32_t amount);

/* Ends the current commodity, and appends its demands. Takes time linear in the number of its moves. */
void multiflow_settle(Multiflow *multiflow);

/* Takes a positive `amount` from each of two demands, and appends one demand of that amount from the start of
 * `first` to the end of `second`. The first leg must end where the second starts. Takes amortised constant
 * time. */
void multiflow_join(Multiflow *multiflow, Leg first, Leg second, int32_t amount);

/* Fails if any step so far has run out of memory, or with BALCUT_UNMET if the paths or demands have become
 * too many to number. Takes constant time. */
Status multiflow_check(const Multiflow *multiflow);

/* Replays an untrusted record of `words` words on an empty multiflow. Fails with BALCUT_UNMET at the first
 * step that is not valid, and also where multiflow_check() does. Costs as much as the original steps. */
Status multiflow_replay(Multiflow *multiflow, const int32_t *step, int64_t words);

/* Keeps only the commodities that were settled within the first `words` words, and the joins among them. This
 * invalidates all pointers into the multiflow. Costs a multiflow_create() and a replay of what is kept. */
Status multiflow_shorten(Multiflow *multiflow, int64_t words);

/* Returns the vertex that an arc leaves. Takes constant time. */
static inline Local multiflow_tail(const Multiflow *multiflow, int32_t arc)
{
  return multiflow->network.arc[multiflow->network.arc[arc].reverse].head;
}

/* Returns the load that counts against an arc's capacity. In an undirected graph that includes the load of
 * the reverse arc. Takes constant time. */
static inline double multiflow_load(const Multiflow *multiflow, int32_t arc)
{
  int64_t opposed = multiflow->graph->forward ? 0 : multiflow->load[multiflow->network.arc[arc].reverse];
  return (double)(multiflow->load[arc] + opposed);
}

/* Returns the congestion: the largest ratio of load to capacity over all arcs. If some arc has a load and
 * `fullest` is not NULL, writes an arc with that ratio to it. Takes one pass over the arcs. */
double multiflow_congestion(const Multiflow *multiflow, int32_t *fullest);

/* Returns the vertex at which a leg starts. Takes constant time. */
static inline Local leg_start(const Multiflow *multiflow, Leg leg)
{
  return leg & 1 ? multiflow->demand[leg / 2].to : multiflow->demand[leg / 2].from;
}

/* Returns the vertex at which a leg ends. Takes constant time. */
static inline Local leg_end(const Multiflow *multiflow, Leg leg)
{
  return leg_start(multiflow, leg ^ 1);
}

#endif
