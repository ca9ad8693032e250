/* From what a user calls a vertex to its number. */
#ifndef BALCUT_IO_VERTEX_LOOKUP_H
#define BALCUT_IO_VERTEX_LOOKUP_H

#include "io/graph_file.h"

/* Collective. `text` is a name or an id, or where the file has neither, a position as its format counts them.
 * Fails with BALCUT_BAD_INPUT, saying what the vertices are called. One pass over the owned vertices. */
Status vertex_lookup(const LoadedGraph *loaded, const char *text, Global *vertex);

#endif
