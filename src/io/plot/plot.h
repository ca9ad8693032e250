/* The pictures that -plot draws, as SVG files. Rank 0 draws and writes them, and the amount of data that it
 * receives does not depend on the size of the graph. Each function fails if memory runs out, or as
 * io/output.h describes. */
#ifndef BALCUT_IO_PLOT_PLOT_H
#define BALCUT_IO_PLOT_PLOT_H

#include "bound/decision.h"
#include "control/history.h"
#include "cut/balcut/embedding_sample.h"
#include "hierarchy/leaf_order.h"

/* What every picture needs: the graph that it is about, the file to write, and a title. */
typedef struct {
  const Graph *graph;
  const char *path;
  const char *title;
} Plot;

/* Collective. Draws three panels about a cut: the best cut and the lower bound over time, the conductance of
 * the sweep cuts, and the sample of the embedding. `labelled` is the fraction of the measure that lies on
 * side 1. Rank 0 takes time linear in the sample and the history. */
Status plot_cut(Plot plot, const Certificate *certificate, Outcome outcome, double labelled,
                const History *history, const EmbeddingSample *sample);

/* This rank's share of the clusters, with the number of vertices and a conductance for each. Every cluster is
 * listed on exactly one rank. */
typedef struct {
  Local count;
  const double *size;
  const double *conductance;
} Clusters;

/* Collective. Draws the clusters as dots, by size and conductance. `outside` gives the conductance of each
 * cluster's boundary. `inside` gives the proved lower bound on each cluster's inner conductance, which is at
 * least `phi`, and gets a panel of its own. If `inside` is NULL, the picture calls the clusters parts. Takes
 * time linear in a rank's clusters, and reduces a grid of fixed size for each panel. */
Status plot_parts(Plot plot, double cut_weight, Clusters outside, const Clusters *inside, double phi);

/* Collective. Draws the top of a cluster tree as a dendrogram, with its Dasgupta cost `cost` in the subtitle.
 * Takes one pass over the owned vertices and two reductions of fixed size. */
Status plot_tree(Plot plot, const LeafOrder *leaf_order, double cost);

#endif
