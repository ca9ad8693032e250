/* A model is a test graph of which every rank holds a whole copy. Its answers come by brute force, which
 * shares no code with the library. */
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

/* Adds an edge, which must not be there yet. */
void model_join(Model *model, int tail, int head, double weight);
void model_add_clique(Model *model, int first, int count);
void model_add_path(Model *model, int first, int count);

/* Makes a grid whose vertices are numbered row by row if the seed is 0, and otherwise in a random order. */
Model model_grid(int width, int height, uint64_t seed);

/* Makes the same grid with the measure 1 on each vertex. */
Model model_plain_grid(int width, int height, uint64_t seed);

/* Makes a graph of 2 to `most` vertices and at least one edge. Its density, weights, components and measure
 * vary with the seed. */
Model model_small(int most, uint64_t seed);

/* Makes `parts` random, nearly regular clusters of `size` vertices. Each vertex has `inside` edges into its
 * own cluster, and `across` edges in all join consecutive clusters. Vertex v is in cluster v / size. */
Model model_clusters(int parts, int size, int inside, int across, uint64_t seed);

/* Hangs `count` paths of `length` new vertices on the graph. */
void model_add_whiskers(Model *model, int count, int length);

/* Multiplies each weight by a random number between 1 / spread and spread. */
void model_scatter_weights(Model *model, double spread, uint64_t seed);

/* Collective. Distributes the model: evenly for seed 0, and otherwise in uneven shares, some of them
 * empty. */
Graph model_graph(const Model *model, MPI_Comm comm, uint64_t seed);

double model_measure(const Model *model, int vertex);

/* Counts the weight and the measures of a cut. `side` has an entry for each vertex. */
CutCount model_count(const Model *model, const Side *side);

/* Returns the count of every subset's cut, indexed by the subset's bits and allocated from the model's
 * pool. */
CutCount *model_all_cuts(Model *model);

/* Returns the least conductance of a cut with at least that balance, or infinity if there is none. */
double model_optimum(const Model *model, const CutCount *all_cuts, double balance);

/* Draws a limit on the parts that every vertex keeps. It is at most `reach` of the way from there to the
 * total. */
double model_draw_limit(const Model *model, double reach, uint64_t seed);

/* Returns the least cut weight over all partitions, into any number of parts, that keep the limit. */
double model_least_partition(Model *model, double limit);

/* Returns the eigenvalues of A(beta) in ascending order, and in `vectors` (unless NULL) the eigenvector of
 * each as a row. The null vector is given the eigenvalue `null_value`. Every vertex must have a positive
 * measure. Both arrays are allocated from the model's pool. */
double *model_spectrum(Model *model, const double *beta, double null_value, double **vectors);

/* Collective. Returns the owned entries of all ranks in one array, allocated from the model's pool. */
void *model_collect(Model *model, const Graph *graph, const void *owned, size_t item_bytes);

#endif
