/* An aggregation multigrid over the linked points alone, applied as a K-cycle. It is not a
 * linear map, so the CG round it must be flexible. */
#ifndef VOXHOM_ENGINE_MULTIGRID_MULTIGRID_H
#define VOXHOM_ENGINE_MULTIGRID_MULTIGRID_H

#include "libcore/engine/stencil.h"

/* The finest level, which leads to the others. */
typedef struct vh_level vh_multigrid;

/* Lives in the arena, and needs only the stencil's space afterwards. Collective; NULL when memory
 * is short on any rank. */
vh_multigrid *vh_multigrid_create(vh_arena *arena, const vh_stencil *stencil)
    VH_PER_VARIANT(vh_multigrid_create);

/* Two vh_operators: the preconditioner, and the seven-point matrix that it is built for. */
double vh_multigrid_cycle(void *multigrid, real *r, real *z) VH_PER_VARIANT(vh_multigrid_cycle);
double vh_multigrid_multiply(void *multigrid, real *x, real *out)
    VH_PER_VARIANT(vh_multigrid_multiply);

/* That matrix on one plane, whose ghosts are fresh. `out` is indexed as the vector is. */
void vh_multigrid_multiply_plane(const vh_multigrid *multigrid, int64_t z, const real *x, real *out)
    VH_PER_VARIANT(vh_multigrid_multiply_plane);

/* From now on the cycle adds this times a Jacobi step: for a matrix that is softer than the stencil
 * in its roughest modes. */
void vh_multigrid_add_jacobi(vh_multigrid *multigrid, double weight)
    VH_PER_VARIANT(vh_multigrid_add_jacobi);

/* From now on the cycle is a fixed, positive definite map, a W-cycle, as MINRES needs. */
void vh_multigrid_make_linear(vh_multigrid *multigrid) VH_PER_VARIANT(vh_multigrid_make_linear);

#endif
