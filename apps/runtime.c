#define _GNU_SOURCE
#include "runtime.h"

#include "base/petsc.h"

#include <ctype.h>
#include <sched.h>
#include <signal.h>
#include <slepcsys.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { MESSAGE_BYTES = 2048 };

/* Long enough for another rank's MPI_Abort to arrive. */
enum { ABORT_WAIT_SECONDS = 2 };

/* True while PETSc starts or stops, when no caller of ours could handle its errors. */
static bool errors_are_fatal;

#if defined(__linux__) && defined(__GLIBC__)
/* OpenBLAS starts a spinning thread for each usable core while it is loaded: before main(), and before the
 * environment can be changed. Ranks already fill the cores, so the process keeps to one until then. */
static cpu_set_t usable_cores;
static bool cores_hidden;

static void hide_cores(void)
{
  int current = sched_getcpu();
  if (current < 0 || sched_getaffinity(0, sizeof usable_cores, &usable_cores) != 0)
    return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET((size_t)current, &one);
  cores_hidden = sched_setaffinity(0, sizeof one, &one) == 0;
}

__attribute__((section(".preinit_array"), used)) static void (*const BEFORE_LIBRARIES)(void) = hide_cores;

static void restore_cores(void)
{
  if (cores_hidden)
    (void)sched_setaffinity(0, sizeof usable_cores, &usable_cores);
}
#else
static void restore_cores(void)
{
}
#endif

/* Open MPI spends most of its start-up probing networks and, without a launcher, starting a daemon. A job on
 * one node needs neither. A user's own settings in the environment stay. */
static void skip_needless_start_up(void)
{
  const char *size = getenv("OMPI_COMM_WORLD_SIZE");
  const char *local_size = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  bool launched = size || getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("SLURM_STEP_ID");
  if (!launched)
    (void)setenv("OMPI_MCA_ess_singleton_isolated", "1", false);
  if (!launched || (size && local_size && strcmp(size, local_size) == 0))
    (void)setenv("OMPI_MCA_pml", "ob1", false);
}

void runtime_print_error(const char *message)
{
  char line[MESSAGE_BYTES];
  (void)snprintf(line, sizeof line, "%s", message);
  for (char *at = line; *at; at++)
    if (iscntrl((unsigned char)*at))
      *at = ' ';
  fprintf(stderr, "balcut_mpi: error: %s\n", line);
}

/* For an error that other ranks may not share, so that they may be waiting for this one. Higher ranks wait
 * longer before they speak: if several fail, the lowest usually ends the job first. */
static void abort_job(Status status, const char *message)
{
  int rank;
  int ranks;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  for (int rest = rank; rest > 0; rest /= 2)
    (void)sleep(ABORT_WAIT_SECONDS);
  runtime_print_error(message);
  if (ranks > 1)
    MPI_Abort(MPI_COMM_WORLD, (int)status);
  _Exit((int)status);
}

static void on_mpi_error(MPI_Comm *comm, int *code, ...)
{
  (void)comm;
  char text[MPI_MAX_ERROR_STRING] = "";
  int length;
  MPI_Error_string(*code, text, &length);
  status_describe("MPI failed: %s", text);
  abort_job(BALCUT_FAILED, status_message());
}

static PetscErrorCode on_petsc_error(MPI_Comm comm, int line, const char *function, const char *file,
                                     PetscErrorCode code, PetscErrorType type, const char *text,
                                     void *context)
{
  code = petsc_record_error(comm, line, function, file, code, type, text, context);
  if (code == PETSC_ERR_MEM)
    abort_job(BALCUT_FAILED, "out of memory inside PETSc; use more nodes");
  if (code == PETSC_ERR_MPI)
    abort_job(BALCUT_FAILED, status_message());
  /* All that differs between runs at those times is the options. */
  if (errors_are_fatal)
    abort_job(BALCUT_BAD_INPUT, status_message());
  return code;
}

/* Stands in for PETSc's own help, which an options file can still ask for. */
static PetscErrorCode print_nothing(MPI_Comm comm, const char *format, ...)
{
  (void)comm;
  (void)format;
  return PETSC_SUCCESS;
}

/* glibc keeps freed blocks of up to 32 MB, and cannot use them for larger ones. That saves page faults, but
 * on many ranks most arrays are that small, and their remains add up. */
static void keep_less_memory(int ranks)
{
#ifdef __GLIBC__
  enum { MANY_RANKS = 8, RETURNED_BYTES = 1 << 20 };
  if (ranks >= MANY_RANKS)
    (void)mallopt(M_MMAP_THRESHOLD, RETURNED_BYTES);
#else
  (void)ranks;
#endif
}

MPI_Comm runtime_start_mpi(void)
{
  restore_cores();
  skip_needless_start_up();
  /* A write beyond the limit on file sizes then fails, and its file is removed. */
  (void)signal(SIGXFSZ, SIG_IGN);
  MPI_Init(NULL, NULL);
  MPI_Comm comm;
  MPI_Errhandler handler;
  MPI_Comm_dup(MPI_COMM_WORLD, &comm);
  MPI_Comm_create_errhandler(on_mpi_error, &handler);
  MPI_Comm_set_errhandler(comm, handler);
  MPI_Errhandler_free(&handler);
  int ranks;
  MPI_Comm_size(comm, &ranks);
  keep_less_memory(ranks);
  return comm;
}

void runtime_start_libraries(Arguments *arguments)
{
  errors_are_fatal = true;
  PetscHelpPrintf = print_nothing;
  /* PETSc's signal handler would answer a batch system's SIGTERM with a trace from every rank. */
  if (PetscPushErrorHandler(on_petsc_error, NULL) != PETSC_SUCCESS ||
      SlepcInitialize(&arguments->count, &arguments->words, NULL, NULL) != PETSC_SUCCESS ||
      PetscPopSignalHandler() != PETSC_SUCCESS)
    abort_job(BALCUT_FAILED, "PETSc could not start");
  errors_are_fatal = false;
}

void runtime_stop(MPI_Comm *comm)
{
  /* No rank may exit, and so have the launcher end the others, before rank 0 has spoken. */
  MPI_Barrier(*comm);
  MPI_Comm_free(comm);
  errors_are_fatal = true;
  if (PetscInitializeCalled && SlepcFinalize() != PETSC_SUCCESS)
    abort_job(BALCUT_FAILED, "PETSc could not stop");
  MPI_Finalize();
}
