#include "control/events.h"

#include "base/petsc.h"

/* The names have a prefix because PETSc refuses a stage name that the calling program has also registered. */
static const char *const STAGE_NAMES[LOG_STAGES] = {"BalcutRead", "BalcutSolve", "BalcutBound",
                                                    "BalcutWrite"};
static const char *const EVENT_NAMES[EVENTS] = {[EVENT_BUILD] = "GraphBuild",
                                                [EVENT_COMPONENTS] = "GraphComponents",
                                                [EVENT_CLUSTER] = "GraphCluster",
                                                [EVENT_CONTRACT] = "GraphContract",
                                                [EVENT_REORDER] = "GraphReorder",
                                                [EVENT_GATHER] = "GraphGather",
                                                [EVENT_PRODUCT] = "SketchProduct",
                                                [EVENT_EIGEN_BOUND] = "EigenvalueFloor",
                                                [EVENT_SWEEP] = "CutSweep",
                                                [EVENT_ANNEAL] = "CutAnneal",
                                                [EVENT_FM] = "CutClimb",
                                                [EVENT_BAND] = "CutGatherBand",
                                                [EVENT_MAX_FLOW] = "MaxFlow",
                                                [EVENT_TREES] = "RoutingTrees",
                                                [EVENT_MULTIGRID] = "Multigrid",
                                                [EVENT_MOVE_PIECES] = "MovePieces",
                                                [EVENT_CHECKPOINT] = "CheckpointWrite"};

static bool registered;
static PetscLogStage stages[LOG_STAGES];
static PetscLogEvent events[EVENTS];
static LogStage present = LOG_STAGES;

static PetscErrorCode forget_all(void)
{
  registered = false;
  return PETSC_SUCCESS;
}

static PetscErrorCode register_all(void)
{
  PetscClassId class;
  PetscFunctionBeginUser;
  PetscCall(PetscClassIdRegister("balcut", &class));
  for (LogStage stage = 0; stage < LOG_STAGES; stage++)
    PetscCall(PetscLogStageRegister(STAGE_NAMES[stage], &stages[stage]));
  for (Event event = 0; event < EVENTS; event++)
    PetscCall(PetscLogEventRegister(EVENT_NAMES[event], class, &events[event]));
  PetscCall(PetscRegisterFinalize(forget_all));
  registered = true;
  PetscFunctionReturn(PETSC_SUCCESS);
}

Status events_register(MPI_Comm comm)
{
  int ranks;
  int petsc_ranks;
  MPI_Comm_size(comm, &ranks);
  MPI_Comm_size(PETSC_COMM_WORLD, &petsc_ranks);
  return registered || ranks < petsc_ranks ? BALCUT_OK : petsc_status(register_all());
}

void events_enter_stage(LogStage stage)
{
  if (!registered)
    return;
  if (present != LOG_STAGES)
    (void)PetscLogStagePop();
  if (stage != LOG_STAGES)
    (void)PetscLogStagePush(stages[stage]);
  present = stage;
}

void events_count_flops(double flops)
{
  if (registered)
    (void)PetscLogFlops(flops);
}

Event event_begin(Event event)
{
  if (registered)
    (void)PetscLogEventBegin(events[event], 0, 0, 0, 0);
  return event;
}

void event_end(const Event *event)
{
  if (registered)
    (void)PetscLogEventEnd(events[*event], 0, 0, 0, 0);
}
