/* A packing is a weighted sum of routing trees, held as the congestion of each edge. The prover and the
 * verifier build it by the same steps. Each round sets the lengths, then searches, carries and adds some
 * groups of trees, and is then closed.
 *
 * The trees are grown by *workers*. A worker is a rank with a copy of the graph; or, if no rank may have one,
 * all ranks together are the one worker. Other ranks only keep `peak` up to date. */
#ifndef BALCUT_BOUND_ROUTING_PACKING_H
#define BALCUT_BOUND_ROUTING_PACKING_H

#include "bound/overload/overload.h"
#include "bound/routing/forest.h"
#include "bound/routing/tree.h"

/* No copy takes more memory than this on one rank, whatever the cap. */
#define ROUTING_MOST_BYTES 2e9

/* How a round's lengths follow from the congestions. An edge's length is (heat + least) * scale / weight,
 * where its heat falls from 1 at the peak congestion, at first like exp(-64 slope (peak - congestion)). */
typedef struct {
  double slope;
  double least;
  double scale;
} LengthRule;

/* Trees that one worker grows at once. */
typedef struct {
  int count; /* 1, unless the worker uses its forest */
  Global root[LANES];
  LaneCounts radius;
  LaneAmounts credit; /* out: the share of a balanced cut's smaller side that the tree is sure to move */
} TreeGroup;

typedef struct {
  const Graph *graph;
  double balance;
  double unit;       /* the mass of one unit of measure */
  int copies;        /* the number of ranks with a copy, or 0 */
  bool has_forest;   /* whether the workers may grow LANES trees at once; always so without copies */
  bool uses_forest;  /* whether they do in this round; the caller sets it */
  double peak;       /* the largest congestion */
  double throughput; /* the sum of the trees' weights times their credits */
  int64_t rounds;

  int worker;           /* this rank's, or -1; the remaining fields are set on workers only */
  MPI_Comm copies_comm; /* the ranks with a copy, which include rank 0 */
  TreeGraph rows;
  Tree tree;
  Forest forest;
  double *congestion; /* by edge: its load over its weight */
  double *added;      /* by edge: this round's load; the caller may use it until packing_begin_adding() */
  double work;        /* of the passes over the edges */
  Pool pool;
} Packing;

/* Returns the bytes of a copy of the graph with its tree. A forest is added only if the cap has room for it
 * too. Takes constant time. */
double packing_copy_bytes(const Graph *graph);

/* Returns how many ranks may hold a copy if one may take `cap_bytes`, which is 0 if it does not fit. All
 * copies together are held to a fixed multiple of that cap. Takes constant time. */
int packing_most_copies(const Graph *graph, double cap_bytes);

/* Collective. Creates an empty packing for cuts of the given balance, or for all cuts if that is 0. `copies`
 * is at most packing_most_copies(). The graph must outlive the packing, which the caller frees with
 * packing_free(), also after a failure. Fails with BALCUT_UNMET unless the unit gives a total mass between
 * 2^40 and 2^51. Takes linear time, and with copies one gather and one broadcast of the graph. */
Status packing_create(const Graph *graph, double balance, double unit, int copies, double cap_bytes,
                      Packing *packing);

/* Collective. Frees a packing, which may be zeroed, and zeroes it. */
void packing_free(Packing *packing);

static inline int packing_workers(const Packing *packing)
{
  return MAX(packing->copies, 1);
}

/* The heat of an edge that is `slack` below the peak congestion. */
static inline double packing_heat(double slope, double slack)
{
  double heat = MAX(1 - slope * slack, 0);
  for (int squarings = 0; squarings < 6; squarings++)
    heat *= heat;
  return heat;
}

/* For workers. Sets the lengths of all edges, in one pass. */
void packing_set_lengths(Packing *packing, LengthRule rule);

/* For workers, and collective over one. Finds the distances from the group's roots, up to its radii. The
 * farthest vertices of a tree are expected at about `reach`. */
Status packing_search(Packing *packing, const TreeGroup *group, int32_t reach);

/* For workers, and collective over one. After a search, and after the caller has lowered any radii, finds the
 * trees' flows and credits. Fails as forest_carry() does. */
Status packing_carry(Packing *packing, TreeGroup *group);

/* For workers. Clears this round's loads. */
void packing_begin_adding(Packing *packing);

/* For workers. Adds the trees that were last carried to this round's loads. The shares of all trees of a
 * round must not sum to more than 1, which keeps every load a whole number below 2^53. */
void packing_add(Packing *packing, const LaneAmounts share);

/* Collective over all workers. Sums the round's loads, by a reduction of one number for each edge over the
 * copies. */
void packing_end_adding(Packing *packing);

/* Collective. Adds the round's loads times `gain` to the congestions. `credited` is the sum of the round's
 * shares times credits. Takes one pass over the edges. */
void packing_close_round(Packing *packing, double gain, double credited);

/* Collective. Returns the bound that the packing proves, or 0. Takes one pass over the edges and one
 * reduction. */
double packing_bound(const Packing *packing, OverloadRole role);

/* Returns the work that this rank has done so far, in the time that a product spends on one arc. */
static inline double packing_own_work(const Packing *packing)
{
  return packing->work + packing->tree.work + packing->forest.work;
}

#endif
