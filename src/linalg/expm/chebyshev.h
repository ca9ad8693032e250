/* A solver type named `chebyshev` for SLEPc's matrix functions (MFN). It applies exp(-tau A) to a whole block
 * of interleaved columns at once.
 *
 * The solver's FN must be the exponential, with the inner scale -tau. Its tolerance is relative to the
 * output, not to the input, unless the output is below 1e-100 of the input or the operator's deadline
 * passes. Its Mat is of one of two kinds:
 * - A graph's operator from operator_as_mat(), of width SKETCH_WIDTH. The option -mfn_chebyshev_kernel
 *   avx512|avx2|plain then overrides the choice of instruction set.
 * - A general matrix from symmetric_as_mat(), of any width. The reason MFN_DIVERGED_BREAKDOWN then means that
 *   the guesses about its spectrum were wrong and have been corrected, and that the solve should be
 *   repeated. */
#ifndef BALCUT_LINALG_EXPM_CHEBYSHEV_H
#define BALCUT_LINALG_EXPM_CHEBYSHEV_H

#include <slepcmfn.h>

#define MFNCHEBYSHEV "chebyshev"

/* Registers the type with SLEPc. May be called any number of times after SlepcInitialize(). Takes constant
 * time. */
PetscErrorCode chebyshev_register(void);

/* Reads the option -mfn_chebyshev_kernel for an MFN of this type, and fails if the processor cannot run that
 * kernel. This is not left to MFNSetFromOptions(), because an error inside that function would leak memory.
 * Takes constant time. */
PetscErrorCode chebyshev_choose_kernel(MFN mfn);

#endif
