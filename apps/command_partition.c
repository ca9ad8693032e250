#include "run.h"

Status command_partition(Run *run)
{
  return FAIL(BALCUT_UNMET, "%s is not built yet", COMMANDS[run->command].name);
}
