/* The image of a graph under a map of its vertices: coarsening, renumbering and moving rows between ranks. */
#ifndef BALCUT_GRAPH_CONTRACT_H
#define BALCUT_GRAPH_CONTRACT_H

#include "graph/graph.h"

typedef struct {
  Graph graph;   /* weights and measures add up, and edges inside one image vanish */
  Local *parent; /* by owned vertex and ghost of the source: the slot of its image. In the graph's pool. */
  Local slots;   /* the images that this rank owns, by their local numbers, then other ranks' */
  Halo halo;     /* from owned images to the other slots */
} Quotient;

/* Collective. A zeroed or already freed one is allowed. */
void quotient_free(Quotient *quotient);

/* What a row costs beyond its arcs, in arcs, when rows are spread over ranks. */
enum { ROW_COST = 6 };

/* The cost of one pass over the whole graph, in arcs. */
static inline double graph_cost(const Graph *graph)
{
  return (double)(graph->arcs + ROW_COST * graph->vertices);
}

/* Collective. `image` spans owned vertices and ghosts; the ghost entries are filled here. Rank r gets the
 * images range[r] .. range[r + 1] - 1. Linear in the arcs. */
Status graph_contract(const Graph *graph, Global *image, const Global *range, Quotient *quotient);

/* Collective. Contracts the clusters that graph_cluster() named. Rows stay with their name's owner, unless
 * that would load the ranks unevenly. */
Status graph_contract_clusters(const Graph *graph, const Local *name, Quotient *quotient);

/* Collective. Gives each owned vertex and ghost of `graph` the value of its image. `coarse` is by owned
 * image. */
Status quotient_lift(const Quotient *quotient, const Graph *graph, MPI_Datatype type, const void *coarse,
                     void *fine);

/* Collective. Gives each owned vertex and ghost of the quotient the value of one of its members. */
Status quotient_lower(const Quotient *quotient, const Graph *graph, const int *fine, int *coarse);

/* Collective. Gives each owned vertex of the quotient the sum of its members' values. */
Status quotient_sum(const Quotient *quotient, const Graph *graph, const double *fine, double *coarse);

#endif
