/* Moves on all ranks at once: label propagation that starts warm. */
#ifndef BALCUT_REFINE_ANNEAL_H
#define BALCUT_REFINE_ANNEAL_H

#include "refine/mover.h"

/* Collective. Visits the boundary `sweeps` times while the temperature falls from `temperature`, a cut
 * weight, to zero. The cut may end worse than it began. */
Status anneal(Mover *mover, double temperature, int sweeps, uint64_t seed);

#endif
