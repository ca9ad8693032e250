/* Label files: text, or HDF5 where the name ends in .h5 or .hdf5. Labels are by owned vertex. */
#ifndef BALCUT_IO_LABELS_H
#define BALCUT_IO_LABELS_H

#include "io/graph_file.h"

/* Collective. Text has one label a line, or `id label` lines where the graph has ids or names. */
Status labels_write(const LoadedGraph *loaded, const char *path, const int32_t *label);

/* Collective. Labels are any 32-bit integers. Fails with BALCUT_BAD_INPUT if the file is malformed, and with
 * BALCUT_UNMET if it labels some other graph: its count or its ids differ. */
Status labels_read(const LoadedGraph *loaded, const char *path, int32_t *label);

#endif
