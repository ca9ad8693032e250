#include "run.h"

Status command_maxcut(Run *run)
{
  (void)run;
  return FAIL(BALCUT_BAD_INPUT, "maxcut is not built yet");
}
