/* The process's side of MPI, PETSc and SLEPc: starting them, and the errors that cannot be returned. */
#ifndef BALCUT_APPS_RUNTIME_H
#define BALCUT_APPS_RUNTIME_H

#include "arguments.h"

#include <mpi.h>

/* Starts MPI and returns a communicator of the program's own over all ranks. Call it first. */
MPI_Comm runtime_start_mpi(void);

/* Collective. Starts SLEPc and PETSc with these options. A failure ends the job. */
void runtime_start_libraries(Arguments *arguments);

/* Collective. Ends whatever was started. */
void runtime_stop(MPI_Comm *comm);

#endif
