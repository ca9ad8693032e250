#include "run.h"

Status command_local(Run *run)
{
  (void)run;
  return FAIL(BALCUT_BAD_INPUT, "local is not built yet");
}
