/* The arrays of a router's plan, and their copies in certificates and checkpoints. */
#include "bound/routing/router.h"

#include "comm/exchange.h"

#include <string.h>

/* A save is worth its cost once the work since the last one is this much for each byte that it copies. */
static const double WORK_PER_SAVED_BYTE = 4;

#define RESIZE(array, count) ((array) = pool_resize_or_keep(pool, array, count, sizeof *(array)))

static void resize_plan(Pool *pool, int64_t rounds, int64_t trees, RoutingPlan *plan)
{
  RESIZE(plan->end, rounds);
  RESIZE(plan->slope, rounds);
  RESIZE(plan->least, rounds);
  RESIZE(plan->scale, rounds);
  RESIZE(plan->gain, rounds);
  RESIZE(plan->root, trees);
  RESIZE(plan->radius, trees);
  RESIZE(plan->share, trees);
}

Status router_make_room(Router *router, int64_t rounds, int64_t trees)
{
  if (rounds <= router->round_room && trees <= router->tree_room)
    return BALCUT_OK;
  router->round_room = 2 * rounds;
  router->tree_room = 2 * trees;
  resize_plan(&router->pool, router->round_room, router->tree_room, &router->plan);
  return pool_agree(&router->pool, router->packing.graph->comm);
}

#define COPY(array, count) memcpy(plan->array, whole->array, (size_t)(count) * sizeof *plan->array)

Status router_state_claim(const Router *router, Pool *pool, RoutingClaim *claim)
{
  const RoutingPlan *whole = &router->plan;
  int64_t rounds = router->best_rounds;
  int64_t trees = rounds > 0 ? whole->end[rounds - 1] : 0;
  *claim =
      (RoutingClaim){PLANNED_RECIPE, .plan = {whole->unit, whole->copies, .rounds = rounds, .trees = trees}};
  RoutingPlan *plan = &claim->plan;
  resize_plan(pool, rounds, trees, plan);
  Status status = pool_agree(pool, router->packing.graph->comm);
  if (status != BALCUT_OK)
    return status;
  COPY(end, rounds);
  COPY(slope, rounds);
  COPY(least, rounds);
  COPY(scale, rounds);
  COPY(gain, rounds);
  COPY(root, trees);
  COPY(radius, trees);
  COPY(share, trees);
  return BALCUT_OK;
}

/* Copies what all ranks share to the checkpoint `to`, or else from the checkpoint `from`. Returns whether
 * it could. */
static bool exchange_plan(Router *router, Checkpoint *to, const Checkpoint *from)
{
  RoutingPlan *plan = &router->plan;
  const Field fields[] = {KEPT_NUMBER("trees.unit", &plan->unit),
                          KEPT_ARRAY("trees.ends", FIELD_SHARED, FIELD_INT64, plan->rounds, plan->end),
                          KEPT_ARRAY("trees.slopes", FIELD_SHARED, FIELD_DOUBLE, plan->rounds, plan->slope),
                          KEPT_ARRAY("trees.floors", FIELD_SHARED, FIELD_DOUBLE, plan->rounds, plan->least),
                          KEPT_ARRAY("trees.scales", FIELD_SHARED, FIELD_DOUBLE, plan->rounds, plan->scale),
                          KEPT_ARRAY("trees.gains", FIELD_SHARED, FIELD_DOUBLE, plan->rounds, plan->gain),
                          KEPT_ARRAY("trees.roots", FIELD_SHARED, FIELD_INT64, plan->trees, plan->root),
                          KEPT_ARRAY("trees.radii", FIELD_SHARED, FIELD_INT32, plan->trees, plan->radius),
                          KEPT_ARRAY("trees.shares", FIELD_SHARED, FIELD_DOUBLE, plan->trees, plan->share),
                          KEPT_COUNT("trees.rounds", &router->rounds),
                          KEPT_COUNT("trees.grown", &router->trees),
                          KEPT_NUMBER("trees.work", &router->work),
                          KEPT_NUMBER("trees.bound", &router->bound),
                          KEPT_COUNT("trees.best_rounds", &router->best_rounds),
                          KEPT_NUMBER("trees.scale", &router->scale),
                          KEPT_NUMBER("trees.usual_cost", &router->usual_cost),
                          KEPT_ARRAY("trees.round_work", FIELD_SHARED, FIELD_DOUBLE, 2, router->round_work),
                          KEPT_END};
  if (from)
    return checkpoint_recall(from, fields);
  checkpoint_copy(to, fields);
  return true;
}

/* Does the same for rank 0's packing and roots, if there are copies. A copy numbers its vertices and edges
 * alike on any ranks. */
static bool exchange_packing(Router *router, Checkpoint *to, const Checkpoint *from)
{
  Packing *packing = &router->packing;
  const Field fields[] = {KEPT_NUMBER("trees.packing.peak", &packing->peak),
                          KEPT_NUMBER("trees.packing.throughput", &packing->throughput),
                          KEPT_COUNT("trees.packing.rounds", &packing->rounds),
                          KEPT_ARRAY("trees.packing.congestion", FIELD_ON_ROOT, FIELD_DOUBLE,
                                     packing->graph->arcs / 2, packing->congestion),
                          KEPT_ARRAY("trees.packing.remoteness_bits", FIELD_ON_ROOT, FIELD_INT32,
                                     packing->graph->vertices, router->roots.remoteness),
                          KEPT_END};
  if (from)
    return checkpoint_recall(from, fields);
  checkpoint_copy(to, fields);
  return true;
}

bool router_is_worth_saving(const Router *router)
{
  const RoutingPlan *plan = &router->plan;
  double bytes = (double)(PLAN_BYTES_PER_ROUND * plan->rounds + PLAN_BYTES_PER_TREE * plan->trees);
  return router->work - router->saved_work >= WORK_PER_SAVED_BYTE * bytes * router->packing.graph->ranks;
}

void router_copy_state(Router *router, Checkpoint *checkpoint)
{
  router->saved_work = router->work;
  exchange_plan(router, checkpoint, NULL);
  if (router->packing.copies > 0)
    exchange_packing(router, checkpoint, NULL);
  else
    checkpoint_forget(checkpoint, "trees.packing.");
}

bool router_is_saved(const Checkpoint *checkpoint)
{
  return checkpoint_count(checkpoint, "trees.ends") >= 0 && checkpoint_count(checkpoint, "trees.roots") >= 0;
}

/* Collective. Creates the packing anew if the saved unit is not its own. The two differ if the total measure
 * is next to a power of two, and was summed in another order. */
static Status adopt_unit(Router *router)
{
  Packing *packing = &router->packing;
  if (router->plan.unit == packing->unit)
    return BALCUT_OK;
  Packing former = *packing;
  packing_free(packing);
  return packing_create(former.graph, former.balance, router->plan.unit, former.copies,
                        former.has_forest ? ROUTING_MOST_BYTES : 0, packing);
}

Status router_recall(Router *router, const Checkpoint *checkpoint)
{
  Status status = BALCUT_OK;
  Packing *packing = &router->packing;
  RoutingPlan *plan = &router->plan;
  if (!router_is_saved(checkpoint))
    return BALCUT_OK;
  plan->rounds = checkpoint_count(checkpoint, "trees.ends");
  plan->trees = checkpoint_count(checkpoint, "trees.roots");
  TRY(router_make_room(router, plan->rounds, plan->trees));
  if (!exchange_plan(router, NULL, checkpoint)) {
    plan->rounds = plan->trees = 0;
    goto done;
  }
  TRY(adopt_unit(router));
  if (packing->copies == 0 || !exchange_packing(router, NULL, checkpoint))
    TRY(routing_replay(plan, packing));
  else if (packing->worker >= 0) {
    exchange_broadcast(packing->copies_comm, 0, router->roots.remoteness,
                       (size_t)packing->rows.owned * sizeof *router->roots.remoteness);
    exchange_broadcast(packing->copies_comm, 0, packing->congestion,
                       (size_t)packing->rows.edges * sizeof *packing->congestion);
  }
done:
  return status;
}

bool router_recall_seeded(const Checkpoint *checkpoint, uint64_t seed, RoutingClaim *claim)
{
  *claim = (RoutingClaim){SEEDED_RECIPE, .seeded.seed = seed};
  SeededClaim *seeded = &claim->seeded;
  return checkpoint_recall(checkpoint,
                           (Field[]){KEPT_COUNT("router.batch", &seeded->batch),
                                     KEPT_COUNT("bound.best_rounds", &seeded->rounds),
                                     KEPT_NUMBER("bound.best_congestion", &seeded->congestion),
                                     KEPT_NUMBER("bound.best_throughput", &seeded->throughput), KEPT_END});
}
