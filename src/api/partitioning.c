/* `partition` as a type of PETSc's MatPartitioning. It goes through the public API. */
#include "base/petsc.h"
#include "base/pool.h"

#include <balcut/petsc.h>
#include <petsc/private/matimpl.h>
#include <stdio.h>

enum { PREFIX_BYTES = 512, TARGET_BYTES = 26 };

typedef struct {
  MatPartitioning part;
  MPI_Comm comm;
  PetscInt first;
  PetscInt end;
  PetscInt vertices;
  PetscInt *wanted; /* the parts of a positive weight; PETSc allows others, which stay empty */
  PetscInt parts;
  BalcutOptions *options;
  Pool pool;
} Job;

static Status choose_parts(Job *job)
{
  MatPartitioning part = job->part;
  job->wanted = POOL_NEW(&job->pool, PetscInt, MAX(part->n, 0));
  if (!job->wanted)
    return pool_check(&job->pool);
  if (part->ncon > 1)
    return FAIL(BALCUT_BAD_INPUT, "only one weight a vertex can be balanced");
  for (PetscInt p = 0; p < part->n; p++)
    if (!part->part_weights || part->part_weights[p] != 0)
      job->wanted[job->parts++] = p;
  return job->parts > 0 ? BALCUT_OK : FAIL(BALCUT_BAD_INPUT, "there is no part of a positive weight");
}

static Status set_options(Job *job)
{
  Status status = BALCUT_OK;
  MatPartitioning part = job->part;
  const char *own = ((PetscObject)part)->prefix;
  char prefix[PREFIX_BYTES];
  (void)snprintf(prefix, sizeof prefix, "%smat_partitioning_balcut_", own ? own : "");
  char *targets = POOL_ZERO(&job->pool, char, TARGET_BYTES *(int64_t)job->parts);
  TRY(pool_check(&job->pool));
  TRY(balcut_options_create(&job->options));
  balcut_options_set(job->options, "bound", "none");
  balcut_options_set(job->options, "weights", part->use_edge_weights ? "abs" : "pattern");
  TRY(balcut_options_set_from_petsc(job->options, "partition", prefix));
  balcut_options_set_number(job->options, "parts", (double)job->parts);
  /* Whole numbers need no decimal mark, which depends on the locale. */
  double largest = 0;
  for (PetscInt p = 0; part->part_weights && p < part->n; p++)
    largest = MAX(largest, fabs(part->part_weights[p]));
  char *end = targets;
  for (PetscInt p = 0; part->part_weights && p < job->parts; p++)
    end += snprintf(end, TARGET_BYTES, "%s%.0f", p > 0 ? "," : "",
                    0x1p53 * (part->part_weights[job->wanted[p]] / largest));
  if (part->part_weights)
    balcut_options_set(job->options, "targets", targets);
done:
  return status;
}

/* Collective. */
static Status find_parts(Job *job, PetscInt *index)
{
  Status status = BALCUT_OK;
  BalcutGraph *graph = NULL;
  BalcutResult *result = NULL;
  MatPartitioning part = job->part;
  PetscInt rows = job->end - job->first;
  PetscReal *weight = part->vertex_weights ? POOL_NEW(&job->pool, PetscReal, rows) : NULL;
  TRY(pool_agree(&job->pool, job->comm));
  for (PetscInt v = 0; weight && v < rows; v++)
    weight[v] = (PetscReal)part->vertex_weights[v];
  const int32_t *label;
  TRY(balcut_graph_from_mat(part->adj, weight, job->options, &graph));
  TRY(balcut_partition(graph, job->options, &result));
  TRY(balcut_result_labels(result, &label, NULL));
  for (PetscInt v = 0; v < rows; v++)
    index[v] = job->wanted[label[v]];
done:
  balcut_result_destroy(&result);
  balcut_graph_destroy(&graph);
  return status;
}

/* Collective. */
static Status assign_parts(Job *job, IS *partitioning)
{
  Status status = BALCUT_OK;
  TRY_PETSC(job->comm, MatGetSize(job->part->adj, &job->vertices, NULL));
  TRY_PETSC(job->comm, MatGetOwnershipRange(job->part->adj, &job->first, &job->end));
  TRY(status_agree(job->comm, choose_parts(job)));
  TRY(status_agree(job->comm, set_options(job)));
  PetscInt rows = job->end - job->first;
  PetscInt *index = POOL_NEW(&job->pool, PetscInt, rows);
  TRY(pool_agree(&job->pool, job->comm));
  /* A coarse mesh may have fewer cells than there are ranks, and PETSc expects empty parts then. */
  if (job->vertices > job->parts)
    TRY(find_parts(job, index));
  for (PetscInt v = 0; job->vertices <= job->parts && v < rows; v++)
    index[v] = job->wanted[job->first + v];
  TRY_PETSC(job->comm, ISCreateGeneral(job->comm, rows, index, PETSC_COPY_VALUES, partitioning));
done:
  return status;
}

static PetscErrorCode apply(MatPartitioning part, IS *partitioning)
{
  PetscFunctionBeginUser;
  Job job = {.part = part, .comm = PetscObjectComm((PetscObject)part->adj)};
  Status status = assign_parts(&job, partitioning);
  balcut_options_destroy(&job.options);
  pool_free(&job.pool);
  PetscCheck(status == BALCUT_OK, job.comm, status == BALCUT_FAILED ? PETSC_ERR_LIB : PETSC_ERR_ARG_WRONG,
             "balcut: %s", status_message());
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode create(MatPartitioning part)
{
  part->ops->apply = apply;
  return PETSC_SUCCESS;
}

PetscErrorCode balcut_register_partitioning(void)
{
  return MatPartitioningRegister(MATPARTITIONINGBALCUT, create);
}

/* PETSc calls this when it loads libbalcut for -dll_append. */
BALCUT_API PetscErrorCode PetscDLLibraryRegister_balcut(void);

PetscErrorCode PetscDLLibraryRegister_balcut(void)
{
  return balcut_register_partitioning();
}
