/* The words of the command line. PETSc ignores a word that it does not know; here it is an error. */
#ifndef BALCUT_APPS_ARGUMENTS_H
#define BALCUT_APPS_ARGUMENTS_H

#include <balcut/status.h>
#include <stdbool.h>

typedef struct {
  int command; /* its index in the catalogue */
  bool command_named;
  bool help;
  bool version;
  int count;
  char **words; /* for PETSc: the program's name, then options as "-name" or "-name" "value", then NULL */
  char *names;  /* the room for their names */
} Arguments;

/* Takes out the command, -help and -version. Needs neither MPI nor PETSc. */
BalcutStatus arguments_split(int argc, char **argv, Arguments *arguments);

/* Also after a failure, but only once PETSc is finalised: it keeps pointers to the words. */
void arguments_free(Arguments *arguments);

/* Fails where PETSc could not open an -options_file, which it would notice on rank 0 alone. */
BalcutStatus arguments_check_options_files(const Arguments *arguments);

/* Collective over PETSc's ranks. Checks the name of each option on the command line or in its options files.
 * Those from PETSC_OPTIONS and .petscrc may be meant for other programs. */
BalcutStatus arguments_check_names(const Arguments *arguments);

#endif
