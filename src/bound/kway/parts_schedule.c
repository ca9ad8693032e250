/* Funnels come closest in the end, but need work in proportion to the edges of the cut. Electrical flows
 * reach a gap of 2 to 5 on a mesh of any size, and are spoilt by the whiskers of networks. So on a graph
 * without hubs, the flows go first if their forecast is the better one. The funnels follow if the bound is to
 * be tight, or if the flows have fallen well short of what the funnels promise. */
#include "bound/kway/parts_schedule.h"

#include "bound/kway/parts_electrical.h"
#include "control/progress.h"

#include <math.h>

/* Quick funnels get this much work for each unit of the search's. They then take less than twice as long as
 * the search. On one rank they get a share of that, because the search of a small graph takes as long on one
 * rank as on several, and the bound does not. */
static const double QUICK_WORK = 0.8;
static const double ONE_RANK_SHARE = 0.6;
/* A ball's rows are visited out of order, so a graph of more vertices than fit the cache gets a share too. */
static const Global CACHED_VERTICES = 250000;
static const double UNCACHED_SHARE = 0.6;
/* Electrical flows count their work in another unit, of which they get this much. */
static const double QUICK_ELECTRICAL_WORK = 9;
/* Flows without any round may take this many times their budget. Their forecast is then multiplied by the
 * second number, so that they are chosen only where funnels would say next to nothing. */
static const double OVERDRAFT = 1.5;
static const double OVERDRAFT_PENALTY = 2;
/* After the flows, quick funnels run only if they promise this many times as much, since that overdraws the
 * budget. */
static const double FORECAST_ERROR = 1.5;
/* Without a deadline, a tight bound plans with this many quick budgets. */
static const double TIGHT_BUDGETS = 100;
/* The flows may take this share of the time that is left. */
static const double ELECTRICAL_TIME_SHARE = 0.9;

double parts_quick_work(const Graph *graph, double search_work)
{
  return QUICK_WORK * search_work * (graph->ranks > 1 ? 1 : ONE_RANK_SHARE) *
         (graph->vertices > CACHED_VERTICES ? UNCACHED_SHARE : 1);
}

/* What each kind of proof promises. */
typedef struct {
  double funnel_gap;
  double electrical_gap; /* infinite if the flows cannot be paid for */
  double electrical_work;
  TreeShape shape;
} Forecast;

/* `budgets` is the number of quick budgets that the funnels would get. */
static Forecast make_forecast(const Graph *graph, const PartsGoal *goal, double search_work, double budgets,
                              bool by_the_clock)
{
  double work = budgets * QUICK_ELECTRICAL_WORK * search_work * (by_the_clock ? ELECTRICAL_TIME_SHARE : 1);
  TreeShape shape = parts_electrical_shape(graph, goal, work);
  double needed = shape_work(&shape, 0);
  double penalty = needed <= work                                ? 1
                   : needed <= OVERDRAFT * work && !by_the_clock ? OVERDRAFT_PENALTY
                                                                 : INFINITY;
  return (Forecast){parts_game_forecast(graph, goal, budgets * parts_quick_work(graph, search_work)),
                    penalty * parts_electrical_forecast(&shape, work), work, shape};
}

static double usual_budgets(const PartsGoal *goal)
{
  return isinf(goal->work) ? TIGHT_BUDGETS : 1;
}

/* Collective. If the clock cuts a quick budget, the deadline counts as reached. */
static Forecast forecast_in_time(const Graph *graph, const PartsGoal *goal, double search_work)
{
  double seconds = deadline_seconds_of(QUICK_ELECTRICAL_WORK * search_work, graph->ranks);
  bool tight = isinf(goal->work);
  if (goal->deadline.time == 0 ||
      (!tight && !deadline_near(goal->deadline, graph->comm, OVERDRAFT * seconds)))
    return make_forecast(graph, goal, search_work, usual_budgets(goal), false);
  double budgets = MAX(-all_max(graph->comm, MPI_Wtime() - goal->deadline.time), 0) / seconds;
  return make_forecast(graph, goal, search_work, tight ? budgets : MIN(budgets, 1), true);
}

double parts_electrical_bytes(const Graph *graph, const PartsGoal *goal, double search_work)
{
  Forecast forecast = make_forecast(graph, goal, search_work, usual_budgets(goal), false);
  return forecast.electrical_gap < forecast.funnel_gap ? forecast.shape.bytes : 0;
}

Status parts_prove(const Graph *graph, const PartsGoal *goal, double search_work,
                   PartsCertificate *certificate)
{
  Status status = BALCUT_OK;
  Forecast forecast = forecast_in_time(graph, goal, MAX(search_work, 1));
  if (graph_has_hubs(graph))
    forecast.electrical_gap = INFINITY;
  progress_say(PROGRESS_STEP, "forecasts of the gap: funnels %.3g, electrical %.3g", forecast.funnel_gap,
               forecast.electrical_gap);
  /* A resumed run keeps to the choices of the runs before it. */
  bool has_funnels = parts_game_is_saved(goal->checkpoint);
  double electrical = 0;
  double funnels = 0;
  if (parts_electrical_is_saved(goal->checkpoint) ||
      (!has_funnels && forecast.electrical_gap < forecast.funnel_gap)) {
    PartsGoal sooner = *goal;
    sooner.deadline = deadline_share(goal->deadline, ELECTRICAL_TIME_SHARE);
    TRY(parts_electrical_prove(graph, &sooner, forecast.electrical_work, forecast.funnel_gap,
                               &certificate->pool, &certificate->electrical, &electrical));
  }
  if (has_funnels || isinf(goal->work) ||
      !(electrical * forecast.funnel_gap * FORECAST_ERROR > goal->cut_weight))
    TRY(parts_game_play(graph, goal, &certificate->pool, &certificate->proof, &funnels));
  certificate->lower_bound = MAX(funnels, electrical);
  certificate->kind = electrical > funnels ? PARTS_ELECTRICAL : funnels > 0 ? PARTS_ROUTED : PARTS_UNPROVED;
done:
  return status;
}
