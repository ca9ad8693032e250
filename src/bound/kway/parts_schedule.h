/* Chooses between the two proofs for any number of parts: funnels and electrical flows. `search_work` is the
 * work that the search for the partition took. */
#ifndef BALCUT_BOUND_KWAY_PARTS_SCHEDULE_H
#define BALCUT_BOUND_KWAY_PARTS_SCHEDULE_H

#include "bound/kway/parts_certificate.h"
#include "bound/kway/parts_game.h"

/* Returns the `work` of the goal of a quick bound. Takes constant time. */
double parts_quick_work(const Graph *graph, double search_work);

/* Returns the memory that electrical flows would take over all ranks if the graph is a mesh, or 0 if they
 * would not be tried. Reads only the graph's counts and totals, in constant time. */
double parts_electrical_bytes(const Graph *graph, const PartsGoal *goal, double search_work);

/* Collective. Sets the certificate's bound, its kind and its proof. A quick goal takes less than about twice
 * as long as the search. */
Status parts_prove(const Graph *graph, const PartsGoal *goal, double search_work,
                   PartsCertificate *certificate);

#endif
