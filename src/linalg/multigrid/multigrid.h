/* Solves Laplacian systems L x = b on a distributed circuit, for BLOCK_WIDTH right-hand sides at once. The
 * circuit may have many components, on each of which b must sum to 0. */
#ifndef BALCUT_LINALG_MULTIGRID_MULTIGRID_H
#define BALCUT_LINALG_MULTIGRID_MULTIGRID_H

#include "control/deadline.h"
#include "linalg/multigrid/sweeps.h"

enum { MOST_GRID_LEVELS = 32 };

typedef struct {
  Circuit circuit;
  /* If the level is a copy on every rank and the finer one is not: the counts and the offsets of the ranks'
   * shares of it. Otherwise NULL. */
  int *share_count;
  int *share_first;
  Local *parent; /* by owned vertex: its aggregate among those of this rank; NULL on the last level */
  /* On the first small level that one rank holds, and otherwise NULL: the vertices, component by component.
   * The first of each component is stored as its complement, ~v. */
  Local *by_component;
  Local aggregates;
  int steps; /* of conjugate gradients, each time that the finer level asks for a correction */

  Lanes *solution; /* not on the first level */
  Lanes *residual;
  Lanes *correction; /* this and `direction` have room for ghosts */
  Lanes *direction;
  Lanes *image;        /* L times the direction */
  WideLanes curvature; /* the inner product of the direction and its image */
  Pool pool;
} GridLevel;

typedef struct {
  /* The caller sets the conductances of level[0].circuit and, before each solve, level[0].residual. */
  GridLevel level[MOST_GRID_LEVELS];
  int levels;
  WideLanes *potential; /* x, by owned vertex and ghost */
  MPI_Datatype lanes_type;
  MPI_Datatype wide_type;
  double step_work; /* of one step of the solver, as the number of arcs that a product handles meanwhile */
  double work;      /* of all set-ups and steps so far, summed over the ranks, in the same unit */
} Multigrid;

/* When a solve ends. It does so as soon as one of these is reached. */
typedef struct {
  double residual; /* the sum of the absolute residuals, over all columns */
  /* A step gains less than this share of the energy x'Lx. The relative error of the flows is then about its
   * square root. */
  double energy_share;
  double first_energy; /* this rank's share of the energy of the first guess */
  int steps;
  Deadline deadline;
} SolveGoal;

/* Collective. Creates a solver on the rows of `graph`, which must outlive it. The caller frees it with
 * multigrid_free(), also after a failure. With its coarse levels it takes about 260 bytes for each vertex and
 * 8 for each arc. */
Status multigrid_create(const Graph *graph, Multigrid *multigrid);

/* Collective. Frees a solver, which may be zeroed, and zeroes it. */
void multigrid_free(Multigrid *multigrid);

/* Collective. Builds the coarse levels for the present conductances. Only a level of a few hundred vertices,
 * or a few for each rank, is copied to every rank. Takes about as long as three steps of the solver, or half
 * of that with `same_aggregates`, which keeps those of the finest level. No edge may then have lost its
 * conductance. */
Status multigrid_set_up(Multigrid *multigrid, bool same_aggregates);

/* Collective. Improves `potential` on the owned vertices, given its residual b - L x, which it overwrites.
 * Gives whether the residual has reached its goal; missing it is no error. On a mesh, a step takes about ten
 * passes over the arcs, and halves the error. */
Status multigrid_solve(Multigrid *multigrid, const SolveGoal *goal, bool *reached);

/* Collective. Fills in the ghosts of `potential`, with one transfer of the halo. */
Status multigrid_share_potential(Multigrid *multigrid);

#endif
