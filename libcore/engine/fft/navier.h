/* The inverse of lambda grad div + mu (grad div + laplace) on trilinear elements: a 3 x 3 block for
 * each frequency.
 *
 * A component takes sines along an axis on whose faces it is fixed, and else cosines. That is exact
 * where each face holds either the normal component or the two others. Where it holds none, the
 * coupling along that axis is left out. */
#ifndef VOXHOM_LIBCORE_ENGINE_FFT_NAVIER_H
#define VOXHOM_LIBCORE_ENGINE_FFT_NAVIER_H

#include "libcore/engine/fft/lines.h"
#include "libcore/engine/triples.h"

/* The factors of one axis, by mode. */
typedef struct {
    real *stiffness, *mass, *slope;
    real *weight[3]; /* of each component's mode */
} vh_symbols;

typedef struct {
    const vh_triples *triples; /* dense */
    real lambda, mu;
    vh_lines lines[3][3]; /* by component and axis */
    vh_symbols symbols[3];
    int64_t chunk;    /* modes of a plane whose columns one rank takes */
    int64_t *offsets; /* of each of all planes, in the array that holds the columns */
    int64_t stride;   /* from one component to the next there */
    real *columns;    /* that array; NULL for one rank, which uses the vector itself */
    vh_scratch scratch;
} vh_navier;

/* Collective; false when memory is short on any rank. */
bool vh_navier_create(vh_navier *navier, vh_arena *arena, const vh_triples *triples, double lambda,
                      double mu) VH_PER_VARIANT(vh_navier_create);

/* See vh_cg's step_and_precondition. Returns NaN when the ranks' exchange runs out of memory. */
double vh_navier_step(void *state, real alpha, real *r, real *z) VH_PER_VARIANT(vh_navier_step);

#endif
