/* From dual variables to a certified bound. */
#ifndef BALCUT_SDP_DUAL_H
#define BALCUT_SDP_DUAL_H

#include "sdp/sdp.h"

/* Collective. b . y, and how far rounding can have moved it. */
double dual_objective(const SdpProgram *program, const double *y, double *error);

/* Collective. Fills the floor and the bound of dual->y, to within about `tolerance` of its true bound, in
 * such a way that sdp_verify() reaches them. Adds to `products`. */
Status dual_certify(const SdpProgram *program, const SdpOptions *options, double tolerance, uint64_t seed,
                    SdpDual *dual, double *products);

#endif
