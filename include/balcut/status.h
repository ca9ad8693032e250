/* The outcome of every operation. The values are also the program's exit codes. */
#ifndef BALCUT_STATUS_H
#define BALCUT_STATUS_H

typedef enum {
  BALCUT_OK = 0,
  BALCUT_FAILED = 1,    /* the machine failed us: memory, disk, MPI */
  BALCUT_BAD_INPUT = 2, /* a bad option or file */
  BALCUT_UNMET = 3,     /* the request cannot be met, or a certificate is rejected */
  BALCUT_STOPPED = 75   /* on request, with a checkpoint written */
} BalcutStatus;

#endif
