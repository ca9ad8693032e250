/* What the schedule of the bounds (prove.c) shares with the drivers of its steps. Work is summed over the
 * ranks, and its unit is the time that a product spends on one arc. A gap is the cut's conductance over a
 * bound. */
#ifndef BALCUT_CUT_PROVE_PROVER_H
#define BALCUT_CUT_PROVE_PROVER_H

#include "bound/certificate.h"
#include "bound/electrical/shape.h"
#include "bound/routing/router.h"
#include "cut/objective.h"
#include "cut/prove/bound_search.h"

/* The gap that a kind of bound had reached after some work. */
typedef struct {
  double work;
  double gap;
} Milestone;

typedef struct {
  const Graph *graph;
  Checkpoint *checkpoint;
  BoundSearch *proving;
  Cut *cut;
  Certificate *certificate;
  double whole_budget; /* of a quick bound */
  bool has_hubs;       /* the degrees are as uneven as in a network or a crawl */
  bool trees_fit;      /* the ranks' rows are within the limits of the routing trees */

  int64_t step;
  double budget;         /* what is left of the quick budget */
  double spectral;       /* the latest spectral bound, or -1 if none was tried */
  double electrical_gap; /* the best that electrical flows have reached, or 0 if they were not tried */

  Router router;
  Milestone milestone[2]; /* of the router, at its last two checks, the later one first */
  double next_check;      /* the round at which the router's progress is next checked */
  double checked_bound;
  int64_t idle_checks;
} Prover;

/* These are in prover.c, and take constant time unless they say otherwise. */

/* Returns the gap of a bound, which is infinite for the bound 0. */
double prover_gap_of(const Prover *prover, double bound);

/* Returns the gap of the certificate's bound. */
double prover_gap(const Prover *prover);

/* Returns whether the bound is so near the cut that all work stops. */
bool prover_is_done(const Prover *prover);

/* Returns the weight that the cut would have if its sides were equal. */
double prover_cut_weight(const Prover *prover);

/* Returns the time that `work` is likely to take if all ranks share it. */
double prover_seconds(const Prover *prover, double work);

/* Reports the cut and the bound, as progress and to the history. `how` names the kind at work. */
void prover_show_gap(const Prover *prover, const char *how);

/* Predicts the gap after `work` in all, from two milestones. The earlier one may have no work. */
double prover_extrapolate(Milestone earlier, Milestone later, double work);

/* Collective. Saves the state in the checkpoint, in time linear in this rank's share of the graph. */
Status prover_save(Prover *prover);

/* Collective. Restores the state, if the checkpoint holds one. May replay the trees. */
Status prover_resume(Prover *prover);

/* These drive the routing trees, and are in tree_proof.c. */

/* Returns whether trees can be grown, and have not been found useless. */
bool trees_can_grow(const Prover *prover);

/* Returns the number of ranks that copy the graph for routing, which is 0 if no copy fits. */
int trees_copies(const Prover *prover);

/* Predicts the trees' gap after `work` more. Before any has been grown, it goes by the size of the cut. */
double trees_forecast(const Prover *prover, double work);

/* Returns trees_forecast() if a probe has proved something, and otherwise infinity. */
double trees_probed_forecast(const Prover *prover, double work);

/* Collective. Creates the router. */
Status trees_create(Prover *prover);

/* Collective. Grows trees for up to `work` more, which is charged to the budget. It stops early if the gap is
 * closed, time is up or the bound has stalled, or if it would not overtake the best one within `horizon` of
 * work. A `tight` call also looks for better cuts. */
Status trees_grow(Prover *prover, double work, double horizon, bool tight);

/* Collective. Writes the trees to the certificate if they prove its bound, and frees the router. */
Status trees_finish(Prover *prover);

/* These drive the electrical flows, and are in electrical_proof.c. */

/* Returns the request for electrical flows within `work`. */
ElectricalRequest electrical_request(const Prover *prover, double work, bool tight);

/* Returns the gap that electrical flows reach within `work` if the graph suits them, or infinity if that is
 * too little work. */
double electrical_forecast(const Prover *prover, double work, bool tight);

/* Collective. Probes the electrical flows, improves them for as long as they promise to beat the certificate
 * and the trees, and then proves their bound if it does. Takes about `work` at most, which is charged to the
 * budget. */
Status electrical_try(Prover *prover, double work, bool tight);

#endif
