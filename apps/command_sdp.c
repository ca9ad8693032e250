#include "run.h"

Status command_sdp(Run *run)
{
  (void)run;
  return FAIL(BALCUT_BAD_INPUT, "sdp is not built yet");
}
