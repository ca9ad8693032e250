/* Test graphs that every rank holds whole, with answers by brute force that share no code with the product.
 */
#ifndef BALCUT_TESTS_MODEL_H
#define BALCUT_TESTS_MODEL_H

#include "graph/recount.h"

typedef struct {
  int vertices;
  int edges;
  struct ModelEdge {
    int tail;
    int head;
    double weight;
  } * edge;
  double *measure; /* NULL for the degrees */
  Pool pool;
} Model;

Model model_empty(int vertices);
void model_free(Model *model);

/* The pair must be new. */
void model_join(Model *model, int tail, int head, double weight);
void model_add_clique(Model *model, int first, int count);
void model_add_path(Model *model, int first, int count);

/* Rows of `width`, numbered row by row, or scrambled unless the seed is 0. */
Model model_grid(int width, int height, uint64_t seed);

/* 2 to `most` vertices and at least one edge; density, weights, components and measures vary with the seed.
 */
Model model_small(int most, uint64_t seed);

/* `parts` random regular-ish clusters of `size` vertices, each vertex with `inside` edges into its own
 * cluster, and `across` edges in all between consecutive clusters. Vertex v is in cluster v / size. */
Model model_clusters(int parts, int size, int inside, int across, uint64_t seed);

/* Hangs `count` paths of `length` new vertices on the graph. */
void model_add_whiskers(Model *model, int count, int length);

/* Multiplies each weight by a random number between 1 / spread and spread. */
void model_scatter_weights(Model *model, double spread, uint64_t seed);

/* Collective. Seed 0 spreads the vertices evenly; others choose uneven shares, some of them empty. */
Graph model_graph(const Model *model, MPI_Comm comm, uint64_t seed);

double model_measure(const Model *model, int vertex);

/* `side` has an entry for each vertex. */
CutCount model_count(const Model *model, const Side *side);

/* The cut of each subset, indexed by its bits. In the model's pool. */
CutCount *model_all_cuts(Model *model);

/* The least conductance of a cut of that balance, or infinity. */
double model_optimum(const Model *model, const CutCount *all_cuts, double balance);

/* The eigenvalues of A(beta), ascending, and in `vectors` (unless NULL) the eigenvector of each as a row. The
 * null vector has the eigenvalue `null_value`. Every vertex needs measure. In the model's pool. */
double *model_spectrum(Model *model, const double *beta, double null_value, double **vectors);

/* Collective. The owned entries of all ranks, in the model's pool. */
void *model_collect(Model *model, const Graph *graph, const void *owned, size_t item_bytes);

#endif
