/* Preconditioned conjugate gradients, for every scheme and preconditioner. */
#ifndef VOXHOM_LIBCORE_ENGINE_KRYLOV_CG_H
#define VOXHOM_LIBCORE_ENGINE_KRYLOV_CG_H

#include "libcore/engine/krylov/monitor.h"
#include "libcore/engine/vector.h"

/* out = a positive semidefinite map of `in`, whose ghosts it may refresh. Returns (in, out). */
typedef struct {
    double (*apply)(void *state, real *in, real *out);
    void *state;
} vh_operator;

typedef struct {
    const vh_layout *layout;
    vh_operator matrix, preconditioner;
    real *r, *p, *q;
    real *z; /* one of its own makes the method flexible; else q serves */

    /* Where z is q, or NULL: r -= alpha z, and then the preconditioner, in one pass over memory. */
    double (*step_and_precondition)(void *state, real alpha, real *r, real *z);
} vh_cg;

/* Gives the method its vectors. Collective; false when memory is short on any rank. */
bool vh_cg_allocate(vh_cg *cg, vh_arena *arena, bool is_flexible) VH_PER_VARIANT(vh_cg_allocate);

/* Improves u, whose residual is in r, until the monitor has a reason to stop. */
void vh_cg_iterate(const vh_cg *cg, real *u, vh_monitor *monitor) VH_PER_VARIANT(vh_cg_iterate);

#endif
