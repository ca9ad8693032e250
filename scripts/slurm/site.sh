# shellcheck shell=bash disable=SC2034
# All that differs between clusters. Edit this file, or name a copy of it in BALCUT_SITE.

# What `module load` gets, as when the program was built: (openmpi petsc slepc hdf5).
modules=()

# What submit.sh adds to sbatch: (--account=mine --partition=compute).
sbatch_options=()

# Starts the ranks, and is given -n N: (srun --mpi=pmix), or (mpirun).
launcher=(srun --mpi=pmix)

# $scripts is the folder of the batch scripts.
program=${BALCUT_PROGRAM:-${scripts:?}/../../build/bin/balcut_mpi}

# A job is told to write its checkpoint this long before its time limit. Slurm may do so a minute earlier.
warning_seconds=300

# A job that has been requeued this often stops with its checkpoint in place.
most_requeues=20
