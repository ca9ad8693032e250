#include "verify.h"

Status verify_maxcut(Run *run, uint64_t seed, bool *recognised)
{
  (void)run;
  (void)seed;
  *recognised = false;
  return BALCUT_OK;
}
