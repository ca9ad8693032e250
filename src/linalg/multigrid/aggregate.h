/* Groups the vertices of a circuit into small aggregates, which become the vertices of a coarser circuit. */
#ifndef BALCUT_LINALG_MULTIGRID_AGGREGATE_H
#define BALCUT_LINALG_MULTIGRID_AGGREGATE_H

#include "linalg/multigrid/circuit.h"

/* Returns the size of aggregates that suits multigrid on this circuit. Takes constant time. */
int aggregate_usual_size(const Circuit *circuit);

/* Collective. Forms aggregates of about `size` vertices, each connected by strong edges and on one rank.
 * `parent` gets, by owned vertex, its aggregate's number among this rank's `aggregates`, or NO_PARENT if all
 * its conductances are 0. Takes a few passes over the arcs, and one reduction. */
Status circuit_aggregate(const Circuit *circuit, int size, Local *parent, Local *aggregates);

#endif
