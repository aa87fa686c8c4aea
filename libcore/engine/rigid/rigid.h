/* A multigrid for elastic solids. Its coarse unknowns are the six rigid motions of aggregates, so
 * it sees how slender parts bend. The aggregates are those of the scalar multigrid, whose K-cycle
 * it shares too; the CG round it must be flexible. */
#ifndef VOXHOM_LIBCORE_ENGINE_RIGID_RIGID_H
#define VOXHOM_LIBCORE_ENGINE_RIGID_RIGID_H

#include "libcore/engine/krylov/cg.h"
#include "libcore/engine/triples.h"

typedef struct {
    const vh_triples *triples; /* sparse */
    vh_operator matrix;

    /* A voxel's matrix. Unknown 3 i + c is component c at corner i = x + 2 y + 4 z. */
    void (*element)(const void *context, int material, double matrix[24][24]);
    const void *context;
} vh_elements;

typedef struct vh_rigid vh_rigid;

/* Lives in the arena. Collective; NULL when memory is short on any rank. */
vh_rigid *vh_rigid_create(vh_arena *arena, const vh_elements *elements)
    VH_PER_VARIANT(vh_rigid_create);

/* A vh_operator. */
double vh_rigid_cycle(void *state, real *r, real *z) VH_PER_VARIANT(vh_rigid_cycle);

#endif
