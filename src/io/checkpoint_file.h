/* Writes and reads a checkpoint as an HDF5 file. docs/cluster.md describes the layout. */
#ifndef BALCUT_IO_CHECKPOINT_FILE_H
#define BALCUT_IO_CHECKPOINT_FILE_H

#include "control/checkpoint.h"
#include "io/graph_file.h"

/* Collective. Returns a hash of all that a result depends on in the graph: its edges and its vertex weights.
 * The hash does not depend on the number of ranks. Takes one pass over the owned arcs, and two reductions. */
uint64_t checkpoint_file_hash_graph(const LoadedGraph *loaded);

/* Collective. Writes the checkpoint's fields to `path`, with a digest of them and with `graph_hash`, which
 * comes from checkpoint_file_hash_graph(). The file appears whole or not at all, and failures are those of
 * output.h. Each rank writes its own slice of the fields that are by vertex or spread, and rank 0 writes the
 * other fields. Takes time linear in what a rank writes. */
Status checkpoint_file_write(const Graph *graph, uint64_t graph_hash, const char *path,
                             const Checkpoint *checkpoint);

/* Collective. Adds the file's fields to `checkpoint`, whose pool owns them. Fields by vertex are distributed
 * as `graph` is, whatever the number of ranks that wrote them. Fails with BALCUT_BAD_INPUT if the file is
 * damaged, or was written with another `graph_hash`. Takes time and memory linear in what a rank reads. */
Status checkpoint_file_read(const Graph *graph, uint64_t graph_hash, const char *path,
                            Checkpoint *checkpoint);

#endif
