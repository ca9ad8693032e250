/* The words of the command line. PETSc ignores a word that it does not know; here it is an error. */
#ifndef BALCUT_APPS_ARGUMENTS_H
#define BALCUT_APPS_ARGUMENTS_H

#include "base/pool.h"
#include "commands.h"

typedef struct {
  CommandKind command;
  bool command_named;
  bool help;
  bool version;
  int count;
  char **words; /* for PETSc: the program's name, then options as "-name" or "-name" "value", then NULL */
  Pool pool;    /* PETSc keeps pointers to the words until it is finalised */
} Arguments;

/* Takes out the command, -help and -version. Needs neither MPI nor PETSc. The caller frees the pool, also on
 * failure. */
Status arguments_split(int argc, char **argv, Arguments *arguments);

/* Fails where PETSc could not open an -options_file, which it would notice on rank 0 alone. */
Status arguments_check_options_files(const Arguments *arguments);

/* Collective. Fails unless each option on the command line or in its options files is one of the command's,
 * or has been read by PETSc or SLEPc, or is one that they read later. Options from PETSC_OPTIONS and .petscrc
 * are not checked: they may be meant for other programs. */
Status arguments_check_names(MPI_Comm comm, const Arguments *arguments);

#endif
