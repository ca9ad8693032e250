/* A circuit is a distributed graph whose edges have conductances. It is what the multigrid solver works on,
 * at every level. Unlike a Graph, it keeps its weights in single precision, and they may be 0. */
#ifndef BALCUT_LINALG_MULTIGRID_CIRCUIT_H
#define BALCUT_LINALG_MULTIGRID_CIRCUIT_H

#include "graph/graph.h"

/* The fields have the meanings that they have in a Graph. */
typedef struct {
  MPI_Comm comm;
  Global vertices;
  Global arcs;
  Global *range;
  Global first;
  Local owned;
  Local ghosts;
  const Global *ghost;
  Halo halo;
  bool borrows_halo;

  Arc *offset;
  Local *neighbor;
  float *conductance;    /* by arc */
  float *inverse_degree; /* by owned vertex: 1 over the sum of its conductances, or 0 if that sum is 0 */
  Pool pool;
} Circuit;

/* Work or memory, for each arc and each vertex. */
typedef struct {
  double arc;
  double vertex;
} WorkRate;

/* The parent of a vertex that belongs to no aggregate. */
enum { NO_PARENT = -1 };

/* Collective. Makes a circuit that borrows the rows and the halo of `graph`, which must outlive it. The
 * caller fills in the conductances, and frees the circuit with circuit_free(), also after a failure. Takes 4
 * bytes for each arc and each vertex. */
Status circuit_create(const Graph *graph, Circuit *circuit);

/* Collective. Frees a circuit, which may be zeroed, and zeroes it. */
void circuit_free(Circuit *circuit);

/* Computes `inverse_degree` from the conductances, in one pass over this rank's arcs. */
void circuit_sum_degrees(Circuit *circuit);

/* Collective. Builds the circuit whose vertices are the aggregates of `fine`. `parent` gives each owned
 * vertex's aggregate among this rank's `aggregates`, or NO_PARENT if all its conductances are 0. The caller
 * frees `coarse`, also after a failure. Takes one pass over the arcs, a halo transfer and a few
 * collectives. */
Status circuit_contract(const Circuit *fine, const Local *parent, Local aggregates, Circuit *coarse);

/* Returns the bytes that circuit_gather() takes on each rank. Takes constant time. */
double circuit_gathered_bytes(const Circuit *circuit);

/* Collective. Gives every rank a copy of the circuit on MPI_COMM_SELF, which it frees with circuit_free(),
 * also after a failure. The caller must have checked that circuit_gathered_bytes() is within its cap. */
Status circuit_gather(const Circuit *circuit, Circuit *whole);

#endif
