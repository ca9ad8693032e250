/* Refinement for cuts that another method has found. Its multilevel cycles start from those cuts and propose
 * none of their own, so the result is still that method's. */
#ifndef BALCUT_CUT_POLISH_H
#define BALCUT_CUT_POLISH_H

#include "cut/search.h"

/* Collective. Improves each cut of the population by cycles, and recombines it with the best one so far. The
 * best of the results is offered to the population. The population has at least one cut, and its graph is
 * undirected. Each cut costs 1, 3 or 10 cycles, by the preset. */
Status polish_cuts(Population *cuts, const SearchOptions *options, Deadline deadline, uint64_t seed);

#endif
