#include "run.h"

Status command_hierarchy(Run *run)
{
  (void)run;
  return FAIL(BALCUT_BAD_INPUT, "hierarchy is not built yet");
}
