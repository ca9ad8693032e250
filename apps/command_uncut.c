#include "run.h"

Status command_uncut(Run *run)
{
  (void)run;
  return FAIL(BALCUT_BAD_INPUT, "uncut is not built yet");
}
