/* The sparsest cut, with no balance asked. */
#ifndef BALCUT_CUT_SPARSEST_H
#define BALCUT_CUT_SPARSEST_H

#include "cut/search.h"

/* Collective. As search_cut(). At least two vertices have measure. */
Status search_sparsest(const Graph *graph, const SearchOptions *options, Deadline deadline, uint64_t seed,
                       Cut *cut, SearchRecord *record);

#endif
