/* Lowers the rank of a primal's factor. */
#ifndef BALCUT_SDP_COMPRESS_H
#define BALCUT_SDP_COMPRESS_H

#include "sdp/sdp.h"

/* Collective. Turns the factor to its principal axes, widest first, and leaves out the last ones that
 * together have at most this share of the trace. `to` brings room for as wide a factor; its figures are not
 * set. */
Status compress_factor(const SdpProgram *program, const SdpPrimal *from, double share, SdpPrimal *to);

#endif
