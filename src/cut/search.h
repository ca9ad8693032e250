/* The search for a best cut: multilevel cycles around BalCut, and the recombination of their results. */
#ifndef BALCUT_CUT_SEARCH_H
#define BALCUT_CUT_SEARCH_H

#include "cut/propose.h"

typedef enum { PRESET_FAST, PRESET_DEFAULT, PRESET_STRONG } Preset;
typedef enum { REFINE_ALL, REFINE_MOVES, REFINE_NONE } Refine;

/* A zeroed struct is a fast search with everything on. */
typedef struct {
  Preset preset;
  Start start;
  Refine refine;
  bool single_level;   /* BalCut on the graph itself */
  double gather_bytes; /* the memory cap of what is gathered on one rank, or 0 for the default */
} SearchOptions;

#define SEARCH_GATHER_BYTES 128e6

typedef struct {
  double sweep_conductance; /* of the best balanced cut proposed, before refinement; infinite if there was
                               none */
  int64_t rounds;
  int64_t products;
  int cycles;
  bool timed_out;
  double work; /* arcs visited by all ranks together */
} SearchRecord;

/* Collective. `cut` has room for the owned vertices and ghosts. It is recounted, but may miss the objective's
 * least measures. One cycle is finished even if the deadline has passed. */
Status search_cut(const Graph *graph, const Objective *objective, const SearchOptions *options,
                  Deadline deadline, uint64_t seed, Cut *cut, SearchRecord *record);

#endif
