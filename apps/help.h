/* What -help prints. */
#ifndef BALCUT_APPS_HELP_H
#define BALCUT_APPS_HELP_H

#include <stdbool.h>

/* The help for one command, after an overview of all if asked. */
void help_print(int command, bool with_overview);

#endif
