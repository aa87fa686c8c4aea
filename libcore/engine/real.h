/* What differs between the variants of the engine. The build defines VH_VARIANT, such as
 * single_avx2, and VH_SINGLE where that applies. */
#ifndef VOXHOM_ENGINE_REAL_H
#define VOXHOM_ENGINE_REAL_H

#include <float.h>

#ifdef VH_SINGLE
typedef float real;
#define VH_EPSILON FLT_EPSILON
#define VH_FFTW(name) fftwf_##name
#else
typedef double real;
#define VH_EPSILON DBL_EPSILON
#define VH_FFTW(name) fftw_##name
#endif

/* For a function with a vectorised sum: GCC leaves that scalar once it is inlined into a
 * thread's. */
#define VH_SUMMING __attribute__((noinline))

#define VH_QUOTE(text) #text
#define VH_QUOTE_VALUE(macro) VH_QUOTE(macro)

/* Ends a declaration. The linker sees the name with the variant's appended; the code does not. */
#define VH_PER_VARIANT(name)                                                                       \
    __asm__(VH_QUOTE_VALUE(__USER_LABEL_PREFIX__) #name "_" VH_QUOTE_VALUE(VH_VARIANT))

#endif
