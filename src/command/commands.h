/* The commands. A new one needs a file, a member of CommandKind, a row of COMMANDS, its bit in the rows of
 * OPTIONS that it takes, and a function in the API. */
#ifndef BALCUT_COMMAND_COMMANDS_H
#define BALCUT_COMMAND_COMMANDS_H

#include "base/status.h"
#include "base/types.h"

/* The first is the default. */
typedef enum {
  COMMAND_CUT,
  COMMAND_SPARSEST,
  COMMAND_PARTITION,
  COMMAND_DECOMPOSE,
  COMMAND_HIERARCHY,
  COMMAND_LOCAL,
  COMMAND_MAXCUT,
  COMMAND_UNCUT,
  COMMAND_SDP,
  COMMAND_VERIFY,
  COMMAND_EVALUATE,
  COMMAND_CONVERT,
  COMMAND_GENERATE,
  COMMAND_COUNT
} CommandKind;

typedef struct Run Run;

/* Collective. Options and output paths have been checked. Adds to the run's summary and report. */
typedef Status Performer(Run *run);

typedef struct {
  const char *name;
  const char *purpose;
  Performer *perform;
  bool uses_solver; /* it computes exponentials, and so takes the -mfn_* options */
} Command;

extern const Command COMMANDS[COMMAND_COUNT];

Status command_cut(Run *run);
Status command_sparsest(Run *run);
Status command_partition(Run *run);
Status command_decompose(Run *run);
Status command_hierarchy(Run *run);
Status command_local(Run *run);
Status command_maxcut(Run *run);
Status command_uncut(Run *run);
Status command_sdp(Run *run);
Status command_verify(Run *run);
Status command_evaluate(Run *run);
Status command_convert(Run *run);
Status command_generate(Run *run);

#endif
