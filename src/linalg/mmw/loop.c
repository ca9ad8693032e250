/* The matrix multiplicative weights method, as a game between an embedding player and an oracle.
 *
 * The state of the game is a symmetric matrix A, which holds all the feedback so far, and a step length tau.
 * The method's candidate solution is the matrix exp(-2 tau A), scaled to trace 1. One round goes as follows:
 *
 * 1. Draw a random block G with few columns.
 * 2. Compute Y = exp(-tau A) G. Then Y Y' is a low-rank approximation of the candidate, up to a factor, and
 *    the rows of Y embed the vertices.
 * 3. Scale Y, and compute each vertex's radius and the energy tr(Y'AY).
 * 4. Call the oracle. It either ends the game, or adds feedback to A and chooses the next tau.
 *
 * In the paper the step length and the number of rounds follow from the regret bound. Here each oracle
 * chooses them, and the bounds that are reported are proved afterwards by a separate computation. A graph's
 * sketch has SKETCH_WIDTH columns, where the paper has O(log n).
 *
 * Reference: S. Arora and S. Kale, "A combinatorial, primal-dual approach to semidefinite programs", ACM
 * Symposium on Theory of Computing (STOC), 2007. */

#include "linalg/mmw/loop.h"

#include "base/random.h"

Status loop_play(Sketch *sketch, Oracle *oracle, void *state, Game *game)
{
  Status status = BALCUT_OK;
  while (!game->done) {
    if (sketch->op) {
      operator_update(sketch->op);
      sketch->op->deadline = game->deadline;
      game->tau = MIN(game->tau, sketch_longest_tau(sketch));
    }
    if (!game->warm)
      sketch_draw(sketch, random_at(game->seed, game->steady ? 0 : (uint64_t)game->round));
    TRY(sketch_exponentiate(sketch, game->tau));
    TRY(sketch_measure(sketch));
    game->round++;
    game->warm = false;
    TRY(oracle(state, sketch, game));
  }
done:
  return status;
}
