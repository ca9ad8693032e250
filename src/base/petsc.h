/* PETSc's errors as ours, and its integers checked. */
#ifndef BALCUT_BASE_PETSC_H
#define BALCUT_BASE_PETSC_H

#include "base/status.h"
#include "base/types.h"

#include <petscsys.h>

#if PETSC_VERSION_LT(3, 19, 0)
#define PETSC_SUCCESS 0
#endif

/* An error handler for PetscPushErrorHandler that prints nothing and keeps the cause as the status message.
 */
PetscErrorCode petsc_record_error(MPI_Comm comm, int line, const char *function, const char *file,
                                  PetscErrorCode code, PetscErrorType type, const char *text, void *context);

/* BALCUT_BAD_INPUT for what an option can cause, otherwise BALCUT_FAILED. */
Status petsc_status(PetscErrorCode code);

/* The way back, for our code that PETSc calls: petsc_status() then restores the status and its message. */
PetscErrorCode petsc_code(Status status);

/* Collective. TRY for a PETSc call. */
#define TRY_PETSC(comm, call) TRY(status_agree(comm, petsc_status(call)))

/* Fails, naming the cure, unless `count` fits in a PetscInt. */
Status petsc_check_count(int64_t count, const char *what);

#endif
