#include "verify.h"

Status verify_sdp(Run *run, uint64_t seed)
{
  (void)run;
  (void)seed;
  return FAIL(BALCUT_BAD_INPUT, "sdp is not built yet");
}
