/* The penalised, normalised Laplacian of a graph, stored for fast products with blocks of vectors.
 *
 * The operator is A(beta) = P (N + diag beta) P. N is the Laplacian normalised by the vertex measure, mu is
 * that measure scaled to sum to 1, and P projects out N's null vector sqrt(mu). The penalties beta are what
 * the oracles change from round to round. Vertices with neither measure nor edges take no part in the
 * operator.
 *
 * In a signed operator, which the max-cut methods use, N is the degree matrix plus the signed adjacency
 * matrix, normalised in the same way. It has no null vector to remove, so P is the identity.
 *
 * A block is a set of vectors stored vertex by vertex ("interleaved columns"). One vertex's entries fill one
 * cache line, and are called its line. */
#ifndef BALCUT_LINALG_OPERATOR_H
#define BALCUT_LINALG_OPERATOR_H

#include "control/deadline.h"
#include "graph/graph.h"
#include "linalg/kernel/ghost_sums.h"
#include "linalg/kernel/kernel.h"

#include <petscmat.h>

/* The fixed cost of one row in a product, as a number of arcs that would take the same time. */
enum { PRODUCT_ROW_COST = 24 };

typedef struct {
  const Graph *graph;
  bool is_signed;
  const bool *negative; /* by arc: whether its weight counts as negative; may be NULL */
  double *mu;           /* by owned vertex: its share of `mass` */
  double *beta;         /* by owned vertex: its penalty; call operator_update() after changing it */
  double mass;          /* the graph's total measure, plus any that operator_create() added */
  /* The mean of N's diagonal under mu, which sets the scale of all eigenvalues. It is 1 when the measure is
   * the degree. */
  double unit;
  double top;          /* an upper bound on the eigenvalues */
  double penalty_mass; /* the sum of mu * beta */
  double low;          /* a guess of the least eigenvalue; it affects only the cost of an exponential */
  Deadline deadline;   /* an exponential that is under way at this time is cut short, and is then inexact */
  int64_t products;    /* the number of products with a block so far */

  const Kernel *kernel;
  KernelRows *batch; /* all rows, in batches; the first `interior_batches` read no ghost */
  Local rows;
  int batches;
  int interior_batches;
  struct RowTerms *terms; /* the coefficients of all rows; all but mu are divided by `unit` */
  MPI_Datatype line;      /* the MPI type of one vertex's line */
  int64_t lines;          /* the lines in a block: one for each owned vertex, then the ghosts or their sums */
  GhostSums sums;
  Mat laplacian; /* assembled when PETSc first asks for a product */
  Pool pool;
} Operator;

/* The `stiffness` for coarse graphs. Their largest eigenvalue is set by the cluster with the least measure
 * for its degree, so such clusters are given extra mass. */
#define COARSE_STIFFNESS 8.0
/* The `stiffness` for games on a graph that is not coarse. It makes the cost of an exponential independent of
 * how light the lightest vertex is. */
#define GAME_STIFFNESS 100.0
/* A vertex with edges but no measure gets enough mass to hold its diagonal entry to about this many units. */
#define MASSLESS_STIFFNESS 100.0

/* Collective. Builds the operator of a graph, with beta = 0. The graph must have an edge and some measure,
 * and must outlive the operator.
 *
 * N is undefined where a vertex has edges but no measure, so such a vertex is given a little mass. If
 * `stiffness` is finite, mass is also added to every vertex whose diagonal entry would exceed stiffness *
 * unit. That lowers the largest eigenvalue and so the cost of every exponential, and it raises the total mass
 * by a share of at most 1 / stiffness. Pass INFINITY for an operator on which a bound is to be proved.
 *
 * The caller frees the operator with operator_free(); after a failure there is nothing to free. Fails with
 * BALCUT_UNMET if a rank has too many vertices and ghosts for 32-bit positions. Takes time and memory linear
 * in this rank's arcs: 4 bytes an arc, or 12 with weights. */
Status operator_create(const Graph *graph, double stiffness, Operator *op);

/* Collective. Frees an operator, which may be zeroed, and zeroes it. Takes constant time. */
void operator_free(Operator *op);

/* Collective. Builds the signed operator of a graph, with the requirements, failures and cost of
 * operator_create(). `negative` marks the arcs whose weights count as negative. It may be NULL if there are
 * none, and must outlive the operator. */
Status operator_create_signed(const Graph *graph, const bool *negative, Operator *op);

/* Returns an arc's weight, negated where the operator favours opposite values at the arc's ends. `graph` and
 * `negative` are the operator's own, or gathered copies of them. Takes constant time. */
static inline double operator_attraction(const Operator *op, const Graph *graph, const bool *negative,
                                         Arc arc)
{
  return op->is_signed && !(negative && negative[arc]) ? -graph_weight(graph, arc) : graph_weight(graph, arc);
}

/* Collective. Updates the rows, `top` and `penalty_mass` after beta has changed. The penalties must be finite
 * and not negative. In a signed operator they may be negative, as long as no eigenvalue falls far below -1 /
 * tau, where tau is the time of the next exponential. Takes one pass over the owned vertices and two
 * reductions. */
void operator_update(Operator *op);

/* Runs one of the kernel's loops on a batch of rows. `step` holds that loop's arguments. */
typedef void RowVisitor(const Kernel *kernel, const KernelRows *rows, void *step);

/* Collective. Carries out one product with `block`, which has room for op->lines lines of the given kind. It
 * calls `visit` on every batch of rows: first on the rows that read no ghost, while the ghosts' lines are
 * being exchanged, and then on the others. If the operator uses ghost sums, these are computed before any row
 * is visited. Takes time linear in this rank's arcs, one halo exchange and no reduction. */
PetscErrorCode operator_product(Operator *op, LineKind kind, void *block, RowVisitor *visit, void *step);

/* Collective. Wraps the operator in a PETSc shell Mat that acts on `width` interleaved columns. The caller
 * destroys the Mat, and the operator must outlive it. Takes constant time, but the first MatMult() assembles
 * a second copy of the Laplacian. */
PetscErrorCode operator_as_mat(Operator *op, int width, Mat *mat);

/* Gives the operator behind a Mat from operator_as_mat(), or NULL for any other Mat. Takes constant time. */
PetscErrorCode operator_of_mat(Mat mat, Operator **op);

/* Collective. Applies the projection P, in place, to a block of `width` interleaved columns over the owned
 * vertices. The width is at most SKETCH_WIDTH. Takes two passes over the block and one reduction. */
void operator_deflate(const Operator *op, int width, double *block);

#endif
