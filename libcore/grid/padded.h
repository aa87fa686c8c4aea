/* A number for each voxel of the slab and of a margin round it, for filters that read far. */
#ifndef VOXHOM_LIBCORE_GRID_PADDED_H
#define VOXHOM_LIBCORE_GRID_PADDED_H

#include "libcore/grid/grid.h"

typedef struct {
    const uint16_t *origin; /* the slab's first voxel */
    int64_t stride[3];      /* 0 along y or z where the grid has one voxel, and so no margin */
} vh_padded;

/* The margin continues the grid periodically along the axes that `wrap`, else as its mirror image.
 * Eight more numbers may be read past any row. Collective; `origin` is NULL when memory is short on
 * any rank. */
vh_padded vh_padded_create(vh_arena *arena, const voxhom_grid *grid, const uint16_t *of_code,
                           const int margin[3], const bool wrap[3], int threads);

static inline const uint16_t *vh_padded_row(const vh_padded *padded, int64_t y, int64_t z)
{
    return padded->origin + y * padded->stride[1] + z * padded->stride[2];
}

#endif
