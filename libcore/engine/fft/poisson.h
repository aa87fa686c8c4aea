/* The FFT preconditioner of fv and fe: the exact inverse of the scheme for a homogeneous medium. */
#ifndef VOXHOM_LIBCORE_ENGINE_FFT_POISSON_H
#define VOXHOM_LIBCORE_ENGINE_FFT_POISSON_H

#include "libcore/engine/fft/columns.h"
#include "libcore/engine/fft/lines.h"

typedef struct {
    const vh_space *space; /* dense */
    vh_lines axes[2];
    vh_columns columns;
    vh_scratch scratch;
} vh_poisson;

/* Collective; false when memory is short on any rank. */
bool vh_poisson_create(vh_poisson *poisson, vh_arena *arena, const vh_space *space,
                       const double reference[3]) VH_PER_VARIANT(vh_poisson_create);

/* A vh_operator. Returns NaN when the ranks' exchange runs out of memory. */
double vh_poisson_apply(void *state, real *r, real *z) VH_PER_VARIANT(vh_poisson_apply);

/* See vh_cg's step_and_precondition. */
double vh_poisson_step(void *state, real alpha, real *r, real *z) VH_PER_VARIANT(vh_poisson_step);

#endif
