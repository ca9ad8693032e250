/* The readers and writers behind graph_file.h, and what they share. All of them are collective. A reader that
 * fails leaves `loaded` for its caller to free. */
#ifndef BALCUT_IO_FORMATS_H
#define BALCUT_IO_FORMATS_H

#include "graph/build.h"
#include "io/graph_file.h"
#include "io/input.h"

typedef Status GraphReader(Input *input, const ReadOptions *options, LoadedGraph *loaded);
typedef Status GraphWriter(const LoadedGraph *loaded, const char *path);

GraphReader hdf5_graph_read;
GraphWriter hdf5_graph_write;

GraphReader metis_read;
GraphWriter metis_write;

/* Not collective. Whether the file's start is METIS and could hardly be an edge list. */
bool metis_recognize(const Input *input);

GraphReader matrix_market_read;

/* Not collective. */
bool matrix_market_recognize(const Input *input);

GraphReader edge_list_read;
GraphReader name_list_read; /* an edge list whose vertices are names, even those that look like numbers */
GraphWriter edge_list_write;
GraphWriter csv_write;
GraphWriter tsv_write;

/* Not collective. Applies the rule to an edge's weight, or says what is wrong with it, but not where. */
Status weight_accept(WeightRule rule, double *weight);
Status weight_parse(Span field, char separator, WeightRule rule, double *weight);

/* Puts the path before the message of a failure to build the graph, or says what building dropped or merged.
 * `lists_both_ways` is whether the format asks for both directions of each edge; then an arc without its
 * reverse is named, counting vertices from `base`. */
Status report_build(const char *path, Status built, const Graph *graph, const BuildCounts *counts,
                    bool lists_both_ways, Global base);

#endif
