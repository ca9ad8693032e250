/* The stages and events that PETSc's -log_view shows. Nothing is logged before events_register(). The
 * functions take constant time. */
#ifndef BALCUT_CONTROL_EVENTS_H
#define BALCUT_CONTROL_EVENTS_H

#include "base/status.h"

typedef enum { LOG_READ, LOG_SOLVE, LOG_BOUND, LOG_WRITE, LOG_STAGES } LogStage;

typedef enum {
  EVENT_BUILD,
  EVENT_COMPONENTS,
  EVENT_CLUSTER,
  EVENT_CONTRACT,
  EVENT_REORDER,
  EVENT_GATHER,
  EVENT_PRODUCT,
  EVENT_EIGEN_BOUND,
  EVENT_SWEEP,
  EVENT_ANNEAL,
  EVENT_FM,
  EVENT_BAND,
  EVENT_MAX_FLOW,
  EVENT_TREES,
  EVENT_MULTIGRID,
  EVENT_MOVE_PIECES,
  EVENT_CHECKPOINT,
  EVENTS
} Event;

/* Registers the stages and events with PETSc, which must be initialised. All ranks of `comm` call it, but a
 * failure is returned only on the rank where it happened. It does nothing if they are registered already, or
 * if `comm` has fewer ranks than PETSC_COMM_WORLD, since PETSc cannot add up a log that only some ranks
 * keep. */
Status events_register(MPI_Comm comm);

/* Ends the current stage, if there is one, and begins `stage`. LOG_STAGES begins none. No event may be
 * open. */
void events_enter_stage(LogStage stage);

/* Adds `flops` floating-point operations to the counts of the open events. */
void events_count_flops(double flops);

/* These start and stop the timing of an event on this rank. Use them through EVENT_SCOPE. */
Event event_begin(Event event);
void event_end(const Event *event);

/* Logs the rest of the enclosing block as this event, however the block is left. */
#define EVENT_SCOPE(event)                                                                                   \
  __attribute__((cleanup(event_end), unused)) const Event open_event = event_begin(event)

#endif
