/* The forward transform of one contiguous complex line.
 *
 * For such lines FFTW's estimated plans are as good as measured ones: planning takes no time, and
 * every run does the same arithmetic. A length with a large prime factor becomes a convolution of a
 * friendly length, as Bluestein showed; that is up to four times faster than FFTW's own choice. */
#ifndef VOXHOM_LIBCORE_ENGINE_FFT_DFT_H
#define VOXHOM_LIBCORE_ENGINE_FFT_DFT_H

#include "libcore/base/arena.h"
#include "libcore/engine/real.h"

typedef struct {
    int64_t length, padded; /* the convolution's, or the same */
    real *chirp, *filter;   /* complex factors, each as (re, re) and then, a table on, (-im, im) */
    void **plans;           /* forward, and for a convolution backward */
} vh_dft;

/* Lives in the arena. False when memory is short. */
bool vh_dft_create(vh_dft *dft, vh_arena *arena, int64_t length) VH_PER_VARIANT(vh_dft_create);

/* In reals, a multiple of a cache line. */
int64_t vh_dft_scratch(const vh_dft *dft) VH_PER_VARIANT(vh_dft_scratch);

/* Spoils `in`. All three start on a cache line, and the lines have room for three more numbers. */
void vh_dft_run(const vh_dft *dft, real *in, real *out, real *scratch) VH_PER_VARIANT(vh_dft_run);

#endif
