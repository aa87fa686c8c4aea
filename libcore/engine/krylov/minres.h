/* Paige and Saunders' minimum residual method, for a symmetric system that is indefinite. */
#ifndef VOXHOM_LIBCORE_ENGINE_KRYLOV_MINRES_H
#define VOXHOM_LIBCORE_ENGINE_KRYLOV_MINRES_H

#include "libcore/engine/krylov/cg.h"

/* A vector is several blocks of one layout, its `length` apart. */
typedef struct {
    const vh_layout *layout;
    int blocks;

    /* out = a S in + b out. Returns (in, out). */
    double (*multiply)(void *state, double a, real *in, double b, real *out);
    vh_operator preconditioner; /* linear and positive definite; with the same state */
    real *r[2], *z, *w[2];
} vh_minres;

/* Improves x, whose residual is in r[0], until the monitor has a reason to stop. The monitor's
 * energy is 2 (f, x) - (x, S x). */
void vh_minres_iterate(const vh_minres *minres, real *x, vh_monitor *monitor)
    VH_PER_VARIANT(vh_minres_iterate);

#endif
