/* Divides a small circuit, on one rank, into nested regions that are connected and round. */
#ifndef BALCUT_BOUND_ELECTRICAL_SPLIT_H
#define BALCUT_BOUND_ELECTRICAL_SPLIT_H

#include "linalg/multigrid/circuit.h"

/* Keeps the heaviest component of `circuit`, and divides it `levels` times, each region into at most
 * fan_out[level] parts, which is a multiple of 8. `mass` is by vertex. Fills `region`, by vertex, with the
 * number of its last region from left to right, or with LEFT_OUT. The conductances between regions are set to
 * 0. A level takes about ten shortest-path searches and, for every 8 parts, thirty passes over the arcs. */
Status split_into_regions(Circuit *circuit, const double *mass, int levels, const int *fan_out, uint64_t seed,
                          int32_t *region);

#endif
