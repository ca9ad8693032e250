#include "cut/prove/prover.h"

#include "bound/electrical/claim_state.h"
#include "control/history.h"
#include "control/progress.h"
#include "cut/prove/spectral_proof.h"

/* All work stops once the cut's conductance is within this factor of the bound. */
static const double CLOSED_GAP = 1.002;
/* The gap's excess over 1 falls as a power of the work. This is the exponent until one has been measured, and
 * the range to which a measured one is held. */
static const double USUAL_EXPONENT = 0.7;
static const double LEAST_EXPONENT = 0.1;
static const double MOST_EXPONENT = 1;
static const char ELECTRICAL_PREFIX[] = "electrical.";

double prover_gap_of(const Prover *prover, double bound)
{
  return bound > 0 ? cut_conductance(prover->cut->count) / bound : INFINITY;
}

double prover_gap(const Prover *prover)
{
  return prover_gap_of(prover, prover->certificate->lower_bound);
}

bool prover_is_done(const Prover *prover)
{
  return prover_gap(prover) <= CLOSED_GAP;
}

double prover_cut_weight(const Prover *prover)
{
  return cut_conductance(prover->cut->count) * prover->graph->total / 2;
}

double prover_seconds(const Prover *prover, double work)
{
  return deadline_seconds_of(work, prover->graph->ranks);
}

void prover_show_gap(const Prover *prover, const char *how)
{
  double conductance = cut_conductance(prover->cut->count);
  double bound = prover->certificate->lower_bound;
  history_mark(HISTORY_CUT, conductance);
  history_mark(HISTORY_BOUND, bound);
  progress_say(PROGRESS_STEP, "cut %.6g, bound %.6g, gap %.4g: %s", conductance, bound, conductance / bound,
               how);
}

double prover_extrapolate(Milestone earlier, Milestone later, double work)
{
  if (!(later.gap > 1 && later.gap < INFINITY && work > later.work))
    return later.gap;
  double exponent = USUAL_EXPONENT;
  if (earlier.work > 0 && earlier.work < later.work && earlier.gap > 1)
    exponent = log((earlier.gap - 1) / (later.gap - 1)) / log(later.work / earlier.work);
  return 1 + (later.gap - 1) * pow(later.work / work, MAX(LEAST_EXPONENT, MIN(exponent, MOST_EXPONENT)));
}

/* Collective. Restores the state from the checkpoint if `recall` is set, and saves it otherwise. */
static Status exchange_state(Prover *prover, bool recall)
{
  Certificate *certificate = prover->certificate;
  int64_t kind = certificate->kind;
  const Field fields[] = {KEPT_COUNT("bound.step", &prover->step),
                          KEPT_NUMBER("bound.budget", &prover->budget),
                          KEPT_NUMBER("bound.spectral", &prover->spectral),
                          KEPT_NUMBER("bound.next_check", &prover->next_check),
                          KEPT_NUMBER("bound.checked", &prover->checked_bound),
                          KEPT_COUNT("bound.idle_checks", &prover->idle_checks),
                          KEPT_COUNT("bound.rounds", &prover->proving->rounds),
                          KEPT_COUNT("bound.kind", &kind),
                          KEPT_NUMBER("bound.value", &certificate->lower_bound),
                          KEPT_NUMBER("bound.alpha", &certificate->alpha),
                          KEPT_BY_VERTEX("bound.beta", FIELD_DOUBLE, certificate->beta),
                          KEPT_BY_VERTEX("bound.side", FIELD_INT8, prover->cut->side),
                          KEPT_END};
  /* A checkpoint of release 0.1.0 has none of these. */
  const Field progress[] = {KEPT_NUMBER("bound.electrical_gap", &prover->electrical_gap),
                            KEPT_NUMBER("bound.later_work", &prover->milestone[0].work),
                            KEPT_NUMBER("bound.later_gap", &prover->milestone[0].gap),
                            KEPT_NUMBER("bound.earlier_work", &prover->milestone[1].work),
                            KEPT_NUMBER("bound.earlier_gap", &prover->milestone[1].gap),
                            KEPT_END};
  spectral_exchange_state(prover->checkpoint, recall, certificate);
  if (!recall) {
    checkpoint_copy(prover->checkpoint, progress);
    return checkpoint_keep(prover->checkpoint, fields);
  }
  if (!checkpoint_recall(prover->checkpoint, fields))
    return BALCUT_OK;
  /* That release also stored 0 for a spectral bound that it had not tried. */
  if (!checkpoint_recall(prover->checkpoint, progress) && prover->spectral == 0)
    prover->spectral = -1;
  certificate->kind = (BoundKind)kind;
  return graph_recount(prover->graph, prover->cut->side, &prover->cut->count);
}

/* Collective. Makes the checkpoint hold the certificate's electrical claim if that proves its bound, and no
 * other. A claim is copied only once. */
static Status copy_electrical(Prover *prover)
{
  Status status = BALCUT_OK;
  const Certificate *certificate = prover->certificate;
  double saved = 0;
  const Field bound[] = {KEPT_NUMBER("electrical.bound", &saved), KEPT_END};
  checkpoint_recall(prover->checkpoint, bound);
  if (certificate->kind != BOUND_ELECTRICAL)
    checkpoint_forget(prover->checkpoint, ELECTRICAL_PREFIX);
  else if (saved != certificate->lower_bound) {
    TRY(claim_copy_state(&certificate->electrical, ELECTRICAL_PREFIX, prover->checkpoint));
    saved = certificate->lower_bound;
    checkpoint_copy(prover->checkpoint, bound);
  }
done:
  return status;
}

Status prover_save(Prover *prover)
{
  Status status = copy_electrical(prover);
  if (status != BALCUT_OK)
    return status;
  /* While the trees of an earlier router prove the bound, they must stay in the checkpoint. */
  const Certificate *certificate = prover->certificate;
  bool is_behind = certificate->kind == BOUND_ROUTING && certificate->routing.recipe == PLANNED_RECIPE &&
                   prover->router.bound * BOUND_ROUNDING < certificate->lower_bound;
  if (prover->router.rounds > 0 && !is_behind)
    router_copy_state(&prover->router, prover->checkpoint);
  return exchange_state(prover, false);
}

/* If release 0.1.0 wrote the checkpoint, its best routing bound is kept, and new trees start afresh. */
Status prover_resume(Prover *prover)
{
  Status status = BALCUT_OK;
  const Checkpoint *checkpoint = prover->checkpoint;
  Certificate *certificate = prover->certificate;
  TRY(exchange_state(prover, true));
  if (router_is_saved(checkpoint)) {
    TRY(trees_create(prover));
    TRY(router_recall(&prover->router, checkpoint));
  }
  if (certificate->kind == BOUND_ELECTRICAL)
    TRY(claim_recall(checkpoint, ELECTRICAL_PREFIX, &certificate->pool, &certificate->electrical));
  if (certificate->kind != BOUND_ROUTING || prover->router.bound * BOUND_ROUNDING >= certificate->lower_bound)
    goto done;
  if (!router_recall_seeded(checkpoint, prover->proving->seed, &certificate->routing)) {
    certificate->kind = BOUND_SPECTRAL;
    certificate->lower_bound = certificate->alpha = 0;
  }
  prover->checked_bound = 0;
done:
  return status;
}
