/* A proved lower bound on the least eigenvalue of a graph's operator, on the complement of its null vector,
 * or of a general symmetric matrix. */
#ifndef BALCUT_LINALG_EIGEN_EIGEN_BOUND_H
#define BALCUT_LINALG_EIGEN_EIGEN_BOUND_H

#include "linalg/eigen/eigen_goal.h"
#include "linalg/operator.h"
#include "linalg/symmetric.h"

/* A verifier gives up after this many times sqrt(top / alpha) products, where alpha is the claimed bound and
 * top bounds the spectrum from above. A true claim needs about 200 times that root. */
#define EIGEN_CHECKING_PRODUCTS 1000.0

/* A prover lowers its bound by this share, so that a verifier, which starts from another random block, can
 * reach it in about as many steps. */
#define EIGEN_PROVER_DISCOUNT 1e-3

/* No prover asks for more products than this, whatever its budget. Beyond it, rounding errors leave nothing
 * to prove. */
enum { EIGEN_MOST_PRODUCTS = 1000000 };

/* Graphs and matrices up to this order go to a dense eigensolver, which has no probability of failure. */
enum { EIGEN_DENSE_VERTICES = 192 };

/* Collective. Bounds the least eigenvalue of A(beta) from below, and writes the bound, an estimate and the
 * probability of failure to `result`. Missing the goal is not an error: the result is then the best bound
 * found, which may be 0.
 *
 * Up to EIGEN_DENSE_VERTICES vertices, rank 0 gathers the graph and takes O(n^3) time. Larger graphs need two
 * blocks of EIGEN_WIDTH doubles a vertex. Each Lanczos step then takes one product and three reductions, and
 * the number of steps grows with sqrt(top / eigenvalue), up to goal->products. */
Status eigen_bound_find(Operator *op, const EigenBoundGoal *goal, EigenBound *result);

/* Collective. Bounds the least eigenvalue of a general matrix from below. No null vector is left out, and the
 * eigenvalues may have any sign. Therefore `enough` and `useless` must be set, if only to infinities, and
 * `closeness` has no meaning. Missing the goal is not an error.
 *
 * Up to order EIGEN_DENSE_VERTICES, it takes one product with the identity and O(order^3) time on rank 0.
 * Larger matrices need three blocks of SKETCH_WIDTH doubles a row, and one product and two reductions for
 * each Lanczos step. */
Status eigen_bound_find_general(SymmetricMatrix *matrix, const EigenBoundGoal *goal, EigenBound *result);

#endif
