/* What makes one cut better than another. The inline functions here take constant time. */
#ifndef BALCUT_CUT_OBJECTIVE_H
#define BALCUT_CUT_OBJECTIVE_H

#include "graph/recount.h"
#include "multilevel/score.h"

#include <float.h>

typedef enum {
  LEAST_CONDUCTANCE,
  LEAST_WEIGHT,
  LARGEST_SPARSE /* the most measure on side 1 with conductance at most `threshold` */
} Aim;

typedef struct {
  Aim aim;
  double least[2]; /* the measure that each side must hold */
  double threshold;
} Objective;

/* The objective of least conductance among cuts whose sides each hold at least `balance` of the `total`
 * measure. */
static inline Objective objective_balanced(double balance, double total)
{
  double least = MAX(balance * total * (1 - BALANCE_SLACK / 2), DBL_MIN);
  return (Objective){.aim = LEAST_CONDUCTANCE, .least = {least, least}};
}

/* The score of a cut. Its violation is the measure by which a side falls short of its least measure. Under
 * LARGEST_SPARSE, a cut within the threshold has a negative value, so it beats every cut that is not. */
static inline Score objective_score(const Objective *objective, CutCount cut)
{
  double violation = MAX(objective->least[0] - cut.measure[0], objective->least[1] - cut.measure[1]);
  double value = objective->aim == LEAST_WEIGHT ? cut.weight : cut_conductance(cut);
  if (objective->aim == LARGEST_SPARSE && value <= objective->threshold)
    value = -cut.measure[1];
  return (Score){MAX(violation, 0), value};
}

/* Whether `cut` is strictly better than `other`. */
static inline bool objective_prefers(const Objective *objective, CutCount cut, CutCount other)
{
  return score_better(objective_score(objective, cut), objective_score(objective, other));
}

/* Whether both sides of the cut hold the measure that the objective asks. */
static inline bool objective_met(const Objective *objective, CutCount cut)
{
  return objective_score(objective, cut).violation == 0;
}

/* Collective. The objective of least conductance among the graph's cuts of this balance. With a balance of 0
 * each side must still hold half the measure of the lightest vertex, because running sums can leave a trace
 * of measure on a side that is empty. Costs a pass over the vertices. */
Objective objective_for(const Graph *graph, double balance);

/* A cut of a distributed graph. */
typedef struct {
  Side *side; /* by owned vertex and ghost */
  CutCount count;
} Cut;

#endif
