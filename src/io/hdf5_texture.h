/* What kind of graph a sparse matrix in HDF5 is, told from a few of its rows. */
#ifndef BALCUT_IO_HDF5_TEXTURE_H
#define BALCUT_IO_HDF5_TEXTURE_H

#include "io/graph_file.h"
#include "io/hdf5_layout.h"

/* Collective. Rank 0 reads the starts of 64 rows. Whatever is wrong with them is left for the reading to
 * find.
 */
Texture hdf5_texture(MPI_Comm comm, const Hdf5Reader *file, const Hdf5Layout *layout, int64_t arcs);

#endif
