/* The probe comes before the regions for a reason beside scheduling. Its flows reveal the shortcuts, such as
 * the long edges on the hull of a triangulation. A region that hung together by one of those would have to
 * send much of its flow through that edge, so regions are chosen as if congested edges were weak. */
#include "bound/electrical/game.h"

#include "bound/electrical/electrical.h"
#include "bound/electrical/regions.h"
#include "bound/electrical/reweight.h"
#include "bound/electrical/transfer.h"

#include <string.h>

/* The routing after the last step has not been measured. It is preferred to the best one if the last round
 * gained this factor, or gained anything among the first rounds. */
static const double CLEAR_GAIN = 1.02;
enum { FIRST_ROUNDS = 8 };
/* The error of the rough routings falls with the rounds, or the game would adapt to the solver's errors. */
static const double FIRST_FLOW_ERROR = 0.12;
static const double LEAST_FLOW_ERROR = 0.004;
/* The share of the bound that the proof gives up to its residuals. */
static const double TOLERANCE = 0.02;
/* If the budget allowed no more than FEW_ROUNDS, a looser proof is worth the time that it saves. */
static const double HASTY_TOLERANCE = 0.05;
enum { FEW_ROUNDS = 2 };
/* A thorough game can afford more accuracy the more rounds it has had. From TOLERANCE_ROUNDS on, its
 * tolerance falls in proportion. */
static const double TOLERANCE_ROUNDS = 6;
static const double LEAST_TOLERANCE = 0.002;
/* The time that is set aside for the proof, over the time that its work would take at the pace of a round. A
 * thorough proof is more accurate, and its conductances are more uneven. */
static const double TIME_MARGIN = 1.4;
static const double THOROUGH_TIME_MARGIN = 3;
/* The edges that limit the bound are taken to be this many times as many as the cut has. */
static const double HOT_EDGES_PER_CUT_EDGE = 2;

static double hot_edges(const ElectricalGame *game)
{
  const Graph *graph = game->flows.input;
  double edges = (double)graph->arcs / 2;
  return MIN(MAX(1, HOT_EDGES_PER_CUT_EDGE * game->request.cut_weight * 2 * edges / graph->volume),
             edges / 2);
}

/* Collective. */
static Status need_solver(ElectricalGame *game)
{
  return game->solver.levels > 0 ? BALCUT_OK : multigrid_create(&game->flows.ordered.graph, &game->solver);
}

/* Collective. Routes roughly and sets the estimates. Gives whether that was done in time. */
static Status route_roughly(ElectricalGame *game, bool top_only, Deadline deadline, bool *finished)
{
  Status status = BALCUT_OK;
  RoutingAccuracy accuracy = {.flow_error =
                                  MAX(FIRST_FLOW_ERROR / (1 + (double)game->rounds / 2), LEAST_FLOW_ERROR),
                              .top_only = top_only,
                              .goal = game->request.goal,
                              .deadline = deadline};
  RoutingOutcome outcome;
  TRY(need_solver(game));
  TRY(flows_route(&game->flows, &game->solver, &accuracy, &outcome));
  *finished = outcome.finished;
  if (!outcome.finished)
    goto done;
  game->usable = outcome.exact_bound > 0;
  game->estimate = outcome.exact_bound;
  game->hope = outcome.unit_bound / congestion_reached_by(&game->flows, hot_edges(game));
done:
  return status;
}

Status electrical_game_probe(const Graph *graph, const ElectricalRequest *request, Deadline deadline,
                             ElectricalGame *game)
{
  static const int32_t PROBE_FAN_OUT[] = {BLOCK_WIDTH, BLOCK_WIDTH};
  Status status = BALCUT_OK;
  ElectricalFlows *flows = &game->flows;
  double start = MPI_Wtime();
  *game = (ElectricalGame){.request = *request, .shape = shape_choose(graph, request)};
  game->round_work = game->shape.round_work;
  TRY(flows_create(graph, flows));
  if (!electrical_can_prove(flows))
    goto done;
  TRY(flows_plant_tree(flows, 2, 0, PROBE_FAN_OUT));
  TRY(regions_choose(flows, 0, request->cap_bytes, ~request->seed, &game->usable));
  if (!game->usable)
    goto done;
  reweight_start(flows);
  bool finished;
  TRY(route_roughly(game, true, deadline, &finished));
  game->usable &= finished;
  if (!game->usable)
    goto done;
  game->calm = congestion_reached_by(flows, (double)graph->arcs / 4);
  TRY(reweight(flows, request->goal, 0, false, hot_edges(game)));
  game->pace = (MPI_Wtime() - start) / flows->work;
done:
  return status;
}

/* Collective. Allocates what the rounds need, once the flows have their regions. */
static Status prepare_rounds(ElectricalGame *game)
{
  Status status = BALCUT_OK;
  ElectricalFlows *flows = &game->flows;
  if (game->shape.remembers)
    flows->remembered =
        POOL_NEW(&flows->tree_pool, Lanes, (int64_t)flows_blocks(flows) * graph_span(&flows->ordered.graph));
  const Graph *graph = &flows->ordered.graph;
  game->best_code = POOL_NEW(&flows->tree_pool, uint16_t, graph->offset[graph->owned]);
  game->best_weight = POOL_NEW(&flows->tree_pool, double, region_count(&flows->tree, flows->tree.levels));
  TRY(pool_agree(&flows->tree_pool, flows->input->comm));
  game->has_regions = true;
done:
  return status;
}

/* Collective. */
static Status choose_regions(ElectricalGame *game)
{
  Status status = BALCUT_OK;
  ElectricalFlows *flows = &game->flows;
  TRY(flows_plant_tree(flows, game->shape.levels, game->shape.first_level, game->shape.fan_out));
  TRY(regions_choose(flows, game->calm, game->request.cap_bytes, game->request.seed, &game->usable));
  TRY(prepare_rounds(game));
done:
  return status;
}

/* Copies the routing to the best one, or back. */
static void exchange_best(ElectricalGame *game, bool restore)
{
  ElectricalFlows *flows = &game->flows;
  const Graph *graph = &flows->ordered.graph;
  double *weight = flows->tree.weight + flows->tree.first[flows->tree.levels];
  memcpy(restore ? flows->code : game->best_code, restore ? game->best_code : flows->code,
         (size_t)graph->offset[graph->owned] * sizeof *flows->code);
  memcpy(restore ? weight : game->best_weight, restore ? game->best_weight : weight,
         (size_t)region_count(&flows->tree, flows->tree.levels) * sizeof *weight);
}

Status electrical_game_restore(const Graph *graph, const ElectricalRequest *request,
                               const ElectricalClaim *claim, ElectricalGame *game)
{
  Status status = BALCUT_OK;
  double start = MPI_Wtime();
  *game = (ElectricalGame){.request = *request, .usable = true};
  TRY(flows_create(graph, &game->flows));
  TRY(transfer_from_claim(claim, &game->flows));
  game->shape = shape_of_claim(graph, request, claim);
  game->round_work = game->shape.round_work;
  TRY(prepare_rounds(game));
  exchange_best(game, false);
  game->pace = (MPI_Wtime() - start) / game->flows.work;
done:
  return status;
}

Status electrical_game_round(ElectricalGame *game, bool last, Deadline deadline)
{
  Status status = BALCUT_OK;
  bool finished = false;
  if (!game->has_regions)
    TRY(choose_regions(game));
  double start = MPI_Wtime();
  double work = game->flows.work;
  if (game->usable)
    TRY(route_roughly(game, false, deadline, &finished));
  if (!game->usable || !finished)
    goto done;
  double before = game->best_estimate;
  if (game->estimate > game->best_estimate) {
    game->best_estimate = game->estimate;
    exchange_best(game, false);
  }
  game->still_gaining =
      game->estimate > CLEAR_GAIN * before || (game->rounds < FIRST_ROUNDS && game->estimate > before);
  TRY(reweight(&game->flows, game->request.goal, game->rounds++, last, hot_edges(game)));
  game->round_work = game->flows.work - work;
  game->pace = (MPI_Wtime() - start) / game->round_work;
done:
  return status;
}

void electrical_game_note_gain(ElectricalGame *game, double least_gain)
{
  if (game->best_estimate >= least_gain * game->gained_bound) {
    game->gained_bound = game->best_estimate;
    game->gained_round = game->rounds;
  }
}

double electrical_game_rounds_left(const ElectricalGame *game, double work)
{
  double regions = game->has_regions ? 0 : game->shape.region_work;
  return (work - game->flows.work - regions - game->shape.proof_work) / game->round_work;
}

bool electrical_game_has_time(const ElectricalGame *game, Deadline deadline)
{
  double margin = game->request.thorough ? THOROUGH_TIME_MARGIN : TIME_MARGIN;
  double seconds = game->pace * (game->round_work + margin * game->shape.proof_work);
  return !deadline_near(deadline, game->flows.input->comm, seconds);
}

static double choose_tolerance(const ElectricalGame *game)
{
  if (game->rounds <= FEW_ROUNDS)
    return HASTY_TOLERANCE;
  double falling = TOLERANCE * TOLERANCE_ROUNDS / (double)game->rounds;
  return game->request.thorough ? MAX(MIN(falling, TOLERANCE), LEAST_TOLERANCE) : TOLERANCE;
}

Status electrical_game_prove(ElectricalGame *game, double rival, Deadline deadline, Pool *pool,
                             ElectricalClaim *claim, double *bound)
{
  Status status = BALCUT_OK;
  double tolerance = choose_tolerance(game);
  *bound = 0;
  if (!game->has_regions)
    TRY(choose_regions(game));
  if (game->rounds > 0 && !game->still_gaining)
    exchange_best(game, true);
  TRY(need_solver(game));
  if (game->usable)
    TRY(electrical_prove(&game->flows, &game->solver, game->request.goal, tolerance, deadline, bound));
  if (!(*bound > rival))
    goto done;
  /* The solver's memory makes room for the transfer. */
  multigrid_free(&game->solver);
  ElectricalClaim made;
  TRY(transfer_to_claim(&game->flows, pool, &made));
  pool_release(pool, claim->fan_out);
  pool_release(pool, claim->leaf);
  pool_release(pool, claim->root_weight);
  pool_release(pool, claim->code);
  *claim = made;
  claim->tolerance = tolerance;
done:
  return status;
}

void electrical_game_free(ElectricalGame *game)
{
  multigrid_free(&game->solver);
  flows_free(&game->flows);
  *game = (ElectricalGame){0};
}
