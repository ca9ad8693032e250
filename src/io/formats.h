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

/* Not collective. Applies the options to an edge's weight, or says what is wrong with it, but not where. */
Status weight_accept(const ReadOptions *options, double *weight);
Status weight_parse(Span field, char separator, const ReadOptions *options, double *weight);

typedef enum {
  LISTS_ARCS,      /* in one direction or both */
  LISTS_BOTH_WAYS, /* the format asks for both directions of each edge, so a missing one is named */
  LISTS_EDGES      /* an entry stands for both directions, also under -directed */
} Listing;

/* The step from a file's entries to the graph. */
typedef struct {
  const Input *input;
  const ReadOptions *options;
  Listing listing;
  Global base;        /* the number by which messages call the first vertex */
  BuildCounts counts; /* a result */
} Assembly;

/* Build the graph and its signs, and say what was dropped or merged. They empty `arcs` and `rows`. */
Status assemble_arcs(Assembly *assembly, Global vertices, ArcList *arcs, LoadedGraph *loaded);
Status assemble_rows(Assembly *assembly, GraphRows *rows, LoadedGraph *loaded);

#endif
