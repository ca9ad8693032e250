/* balcut: graph cuts with checkable bounds.
 *
 * A function labelled "Collective" must be called by all ranks of its communicator, with the same options. It
 * returns the same status and message on all of them. After a failure there is nothing to free, and the
 * handles that it would have given are NULL. No function prints or aborts. The exception is a failure of MPI
 * itself, which goes to the communicator's error handler, and is fatal if that handler would only return.
 * A NULL graph, program, matrix or communicator leaves a rank no way to tell the others: it alone returns
 * BALCUT_BAD_INPUT, and they wait for ever unless they have made the same mistake.
 *
 * A function labelled "Not collective" does not communicate, and its cost does not depend on the graph. One
 * that returns a status fails with BALCUT_BAD_INPUT if a required argument is NULL.
 *
 * MPI must be running, and only one thread at a time may call the library. A program that uses PETSc must
 * initialise it before its first call; otherwise the library initialises PETSc itself. Destroy all handles
 * before MPI or PETSc is finalised. */
#ifndef BALCUT_BALCUT_H
#define BALCUT_BALCUT_H

#include <balcut/status.h>

/* Leave out MPI's withdrawn C++ bindings, which would need another library to be linked. */
#ifndef OMPI_SKIP_MPICXX
#define OMPI_SKIP_MPICXX 1
#endif
#include <mpi.h>
#include <stdint.h>

typedef struct BalcutOptions BalcutOptions;
typedef struct BalcutGraph BalcutGraph;
typedef struct BalcutResult BalcutResult;

/* Not collective. Returns the version as a static string, such as "0.1.0". */
BALCUT_API const char *balcut_version(void);

/* The options are those of balcut_mpi, and their names may be given with or without the dash. Any function
 * that takes options accepts NULL for the defaults. An option that names an output (out, certificate, report,
 * plot, tree) makes the command write that file. */

/* Not collective. Creates an empty set of options, to be freed with balcut_options_destroy(). Fails with
 * BALCUT_FAILED if there is no memory. */
BALCUT_API BalcutStatus balcut_options_create(BalcutOptions **options);

/* Not collective. Frees the options and sets `*options` to NULL. Does nothing if it is NULL already. */
BALCUT_API void balcut_options_destroy(BalcutOptions **options);

/* Not collective. Sets an option, and copies both strings. The value of a flag may be NULL. If a name is set
 * twice, the last value counts. Nothing is checked here: the call that uses the options reports any mistake
 * or lack of memory, on all ranks. */
BALCUT_API void balcut_options_set(BalcutOptions *options, const char *name, const char *value);

/* Not collective. Sets an option to a number or a count, as balcut_options_set() would to its exact decimal
 * text. */
BALCUT_API void balcut_options_set_number(BalcutOptions *options, const char *name, double value);

/* Not collective. Returns the text that the option was set to, "" for a flag without a value, or NULL if it
 * has not been set. The text belongs to the options. */
BALCUT_API const char *balcut_options_get(const BalcutOptions *options, const char *name);

typedef enum {
  BALCUT_NOTICE, /* on rank 0: something that the user should hear once, such as what a reader dropped */
  BALCUT_STEP,   /* on rank 0: a step of progress; at most one a second unless verbose is set */
  BALCUT_ALARM   /* on any rank: PETSc ran out of memory or MPI failed, so other ranks may wait for ever */
} BalcutMessage;

/* Receives one line of notice or progress. `seconds` is the time since the start of the call. */
typedef void BalcutListener(BalcutMessage kind, double seconds, const char *line, void *context);

/* Not collective. Sets the function that receives the messages of calls with these options, and the `context`
 * that is passed to it. The listener must not communicate, but it may answer an alarm with MPI_Abort(). */
BALCUT_API void balcut_options_listen(BalcutOptions *options, BalcutListener *listener, void *context);

/* A graph holds its own copy of the data, spread evenly over a duplicate of the communicator. It can be used
 * for any number of commands, and is freed with balcut_graph_destroy(). Making one takes time and memory
 * about linear in a rank's share of the arcs, and may send each arc to another rank.
 *
 * The functions that make a graph use the options weights, directed and signed_weights; for a file they also
 * use format, dataset and encoding. They ignore the commands' options, so that one set of options can serve
 * both. Self-loops, repeated edges and missing reverse arcs are treated as they are in a file. Invalid data
 * is BALCUT_BAD_INPUT. */

/* Collective. Reads a graph from a file in any of the supported formats. */
BALCUT_API BalcutStatus balcut_graph_read(MPI_Comm comm, const char *path, const BalcutOptions *options,
                                          BalcutGraph **graph);

/* Collective. Makes a graph from arrays as ParMETIS takes them. Rank r has the vertices vtxdist[r] ..
 * vtxdist[r + 1] - 1, which may be none. The neighbours of its i-th vertex are adjncy[xadj[i] .. xadj[i + 1]
 * - 1]. The entries of all three arrays count from vtxdist[0], which is 0 or 1. The vertex weights `vwgt` and
 * the arc weights `adjwgt` may each be NULL. */
BALCUT_API BalcutStatus balcut_graph_from_csr(MPI_Comm comm, const int64_t *vtxdist, const int64_t *xadj,
                                              const int64_t *adjncy, const int64_t *vwgt,
                                              const int64_t *adjwgt, const BalcutOptions *options,
                                              BalcutGraph **graph);

/* Collective. Does what balcut_graph_from_csr() does, for arrays of 32-bit integers. */
BALCUT_API BalcutStatus balcut_graph_from_csr32(MPI_Comm comm, const int32_t *vtxdist, const int32_t *xadj,
                                                const int32_t *adjncy, const int32_t *vwgt,
                                                const int32_t *adjwgt, const BalcutOptions *options,
                                                BalcutGraph **graph);

/* Collective. Frees the graph and its communicator, and sets `*graph` to NULL. Does nothing if it is NULL
 * already. */
BALCUT_API void balcut_graph_destroy(BalcutGraph **graph);

/* Not collective. Gives the number of vertices of the whole graph, and this rank's range: the `count`
 * vertices from `first` on, counted from 0. Labels are passed and returned for this range. It holds the
 * vertices that this rank supplied, or a share of them if the graph was read or generated. Any of the three
 * pointers may be NULL. */
BALCUT_API BalcutStatus balcut_graph_range(const BalcutGraph *graph, int64_t *vertices, int64_t *first,
                                           int64_t *count);

/* Not collective. Tells what the graph's source calls the vertex at `index` in this rank's range, counted
 * from 0. If the file has names, `*name` points into the graph and `*id` is the vertex's position in the
 * whole graph, counted from 0. Otherwise `*name` is NULL, and `*id` is the vertex's id or its number as the
 * source counts. Fails with BALCUT_BAD_INPUT if the index is out of range. */
BALCUT_API BalcutStatus balcut_graph_vertex(const BalcutGraph *graph, int64_t index, int64_t *id,
                                            const char **name);

/* The commands of balcut_mpi. Each gives a result, to be freed with balcut_result_destroy(). If only files
 * are wanted, `result` may be NULL on all ranks. The manual's page for each command describes its options,
 * its time and its memory. A bad option is BALCUT_BAD_INPUT, and a request that cannot be met is
 * BALCUT_UNMET. */

/* Collective. Finds a balanced cut of low conductance, and a lower bound on the conductance of all balanced
 * cuts. Label 1 marks the smaller side or, in a digraph, the side that the counted arcs leave. */
BALCUT_API BalcutStatus balcut_cut(BalcutGraph *graph, const BalcutOptions *options, BalcutResult **result);

/* Collective. Finds a cut of low conductance, of any balance, and a lower bound on all cuts. */
BALCUT_API BalcutStatus balcut_sparsest(BalcutGraph *graph, const BalcutOptions *options,
                                        BalcutResult **result);

/* Collective. Divides the vertices into parts of given weights, cutting few edges, and proves a lower bound
 * on the cut weight unless the option bound is none. Needs the option parts or targets. */
BALCUT_API BalcutStatus balcut_partition(BalcutGraph *graph, const BalcutOptions *options,
                                         BalcutResult **result);

/* Collective. Divides the vertices into clusters, each proved to have a conductance of at least phi. Needs
 * the option phi. */
BALCUT_API BalcutStatus balcut_decompose(BalcutGraph *graph, const BalcutOptions *options,
                                         BalcutResult **result);

/* Collective. Builds a binary cluster tree of low Dasgupta cost. The result has the array "linkage", which
 * holds consecutive rows of SciPy's linkage matrix, four numbers each; the ranks' parts follow one another in
 * rank order. It has labels only if the option parts is set. */
BALCUT_API BalcutStatus balcut_hierarchy(BalcutGraph *graph, const BalcutOptions *options,
                                         BalcutResult **result);

/* Collective. Finds a set of low conductance near one vertex, or else a bound on mixing. Needs the options
 * start and phi. For a graph that was made from arrays, start counts from vtxdist[0]. */
BALCUT_API BalcutStatus balcut_local(BalcutGraph *graph, const BalcutOptions *options, BalcutResult **result);

/* Collective. Finds a large cut, and an upper bound on all cuts. A graph with negative weights must have been
 * made with the option signed_weights. */
BALCUT_API BalcutStatus balcut_maxcut(BalcutGraph *graph, const BalcutOptions *options,
                                      BalcutResult **result);

/* Collective. Finds a cut that leaves little weight uncut, and a lower bound on that weight. A graph with
 * negative weights must have been made with the option signed_weights. */
BALCUT_API BalcutStatus balcut_uncut(BalcutGraph *graph, const BalcutOptions *options, BalcutResult **result);

/* Collective. Checks the file that the option certificate names against the graph. Fails with BALCUT_UNMET if
 * the certificate is rejected. */
BALCUT_API BalcutStatus balcut_verify(BalcutGraph *graph, const BalcutOptions *options,
                                      BalcutResult **result);

/* Collective. Gives the statistics of the graph. It also recounts `labels`, which has one entry for each
 * vertex of this rank's range, unless `labels` is NULL on all ranks. */
BALCUT_API BalcutStatus balcut_evaluate(BalcutGraph *graph, const int32_t *labels,
                                        const BalcutOptions *options, BalcutResult **result);

/* Collective. Writes the graph to the file that the option out names. */
BALCUT_API BalcutStatus balcut_convert(BalcutGraph *graph, const BalcutOptions *options,
                                       BalcutResult **result);

/* Collective. Makes a seeded test graph, to be freed with balcut_graph_destroy(). Needs the options model and
 * vertices. The result has the planted labels, if the model has any. */
BALCUT_API BalcutStatus balcut_generate(MPI_Comm comm, const BalcutOptions *options, BalcutGraph **graph,
                                        BalcutResult **result);

/* Collective. Solves the semidefinite program in the file that the option problem names. The result has the
 * arrays "dual" and "factor". balcut/sdp.h describes those, and solves programs that have no file. */
BALCUT_API BalcutStatus balcut_sdp(MPI_Comm comm, const BalcutOptions *options, BalcutResult **result);

/* Collective. Runs the named command from files to files, as balcut_mpi does. The result has no labels and no
 * arrays. */
BALCUT_API BalcutStatus balcut_run(MPI_Comm comm, const char *command, const BalcutOptions *options,
                                   BalcutResult **result);

/* Not collective, and safe in a signal handler. Asks the running command to stop, or else the next one,
 * provided that it has the option checkpoint. That command writes its checkpoint and returns BALCUT_STOPPED
 * on all ranks. */
BALCUT_API void balcut_request_stop(void);

/* A result stays valid after its graph and its options have been destroyed. The pointers that these functions
 * give are valid until the result itself is destroyed. Asking for something that the result does not have is
 * BALCUT_BAD_INPUT. */

/* Not collective. Gives a number from the report, such as "conductance" or "seconds.total". It is the same on
 * all ranks. A flag is given as 0 or 1, and an undefined or infinite number as NaN. */
BALCUT_API BalcutStatus balcut_result_number(const BalcutResult *result, const char *key, double *number);

/* Not collective. Gives a text from the report, such as "bound_kind". */
BALCUT_API BalcutStatus balcut_result_text(const BalcutResult *result, const char *key, const char **text);

/* Not collective. Gives one label for each vertex of this rank's range, and their number. `count` may be
 * NULL. */
BALCUT_API BalcutStatus balcut_result_labels(const BalcutResult *result, const int32_t **labels,
                                             int64_t *count);

/* Not collective. Gives this rank's part of a named array, such as "linkage", and its length. `count` may be
 * NULL. */
BALCUT_API BalcutStatus balcut_result_array(const BalcutResult *result, const char *name,
                                            const double **values, int64_t *count);

/* Not collective. Returns the report as JSON. Only on rank 0 does it have the tables. */
BALCUT_API const char *balcut_result_json(const BalcutResult *result);

/* Not collective. Returns the summary that balcut_mpi prints, which has up to ten lines. */
BALCUT_API const char *balcut_result_summary(const BalcutResult *result);

/* Not collective. Frees the result and sets `*result` to NULL. Does nothing if it is NULL already. */
BALCUT_API void balcut_result_destroy(BalcutResult **result);

#endif
