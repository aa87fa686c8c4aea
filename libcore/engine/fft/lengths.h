/* Which lengths of a transform are fast. */
#ifndef VOXHOM_LIBCORE_ENGINE_FFT_LENGTHS_H
#define VOXHOM_LIBCORE_ENGINE_FFT_LENGTHS_H

#include <stdint.h>

/* The length itself where FFTW has code for all its factors; else the fast length of a convolution
 * that does the same. */
int64_t vh_padded_length(int64_t length);

/* The rough time a point, relative to that of a power of two. */
double vh_length_cost(int64_t length);

#endif
