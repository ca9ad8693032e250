#include "base/halo.h"

#include "base/exchange.h"
#include "base/petsc.h"

#include <petscsf.h>

static PetscErrorCode build_forest(MPI_Comm comm, Local owned, Local count, PetscSFNode *remote,
                                   PetscSF *forest)
{
  PetscFunctionBeginUser;
  PetscCall(PetscSFCreate(comm, forest));
  PetscCall(PetscSFSetType(*forest, PETSCSFBASIC));
  PetscCall(PetscSFSetGraph(*forest, owned, count, NULL, PETSC_COPY_VALUES, remote, PETSC_COPY_VALUES));
  PetscCall(PetscSFSetUp(*forest));
  PetscFunctionReturn(PETSC_SUCCESS);
}

Status halo_create(MPI_Comm comm, const Global *range, Local count, const Global *wanted, Halo *halo)
{
  Status status = BALCUT_OK;
  Pool pool = {0};
  *halo = (Halo){.comm = comm};
  if (!all_any(comm, count > 0))
    return BALCUT_OK;
  int rank;
  int ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  PetscSFNode *remote = POOL_NEW(&pool, PetscSFNode, count);
  TRY(pool_agree(&pool, comm));
  for (Local i = 0; i < count; i++) {
    int owner = range_owner(range, ranks, wanted[i]);
    remote[i].rank = owner;
    remote[i].index = (PetscInt)(wanted[i] - range[owner]);
  }
  TRY_PETSC(comm, build_forest(comm, (Local)(range[rank + 1] - range[rank]), count, remote, &halo->forest));
done:
  pool_free(&pool);
  return status;
}

void halo_free(Halo *halo)
{
  if (halo->forest)
    (void)PetscSFDestroy(&halo->forest);
}

Status halo_pull(const Halo *halo, MPI_Datatype type, const void *owned, void *copies)
{
  if (!halo->forest)
    return BALCUT_OK;
  PetscErrorCode code = PetscSFBcastBegin(halo->forest, type, owned, copies, MPI_REPLACE);
  if (code == PETSC_SUCCESS)
    code = PetscSFBcastEnd(halo->forest, type, owned, copies, MPI_REPLACE);
  return status_agree(halo->comm, petsc_status(code));
}

Status halo_push(const Halo *halo, MPI_Datatype type, MPI_Op operation, const void *copies, void *owned)
{
  if (!halo->forest)
    return BALCUT_OK;
  PetscErrorCode code = PetscSFReduceBegin(halo->forest, type, copies, owned, operation);
  if (code == PETSC_SUCCESS)
    code = PetscSFReduceEnd(halo->forest, type, copies, owned, operation);
  return status_agree(halo->comm, petsc_status(code));
}

Status halo_claim(const Halo *halo, const double *copies, double *owned, double *before)
{
  if (!halo->forest)
    return BALCUT_OK;
  PetscErrorCode code = PetscSFFetchAndOpBegin(halo->forest, MPI_DOUBLE, owned, copies, before, MPI_SUM);
  if (code == PETSC_SUCCESS)
    code = PetscSFFetchAndOpEnd(halo->forest, MPI_DOUBLE, owned, copies, before, MPI_SUM);
  return status_agree(halo->comm, petsc_status(code));
}
