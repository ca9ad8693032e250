/* The graph's Laplacian in PETSc's own storage. */
#ifndef BALCUT_GRAPH_LAPLACIAN_H
#define BALCUT_GRAPH_LAPLACIAN_H

#include "graph/graph.h"

#include <petscmat.h>

/* Collective. A MATAIJ with the graph's rows on the graph's ranks. */
PetscErrorCode graph_laplacian(const Graph *graph, Mat *laplacian);

#endif
