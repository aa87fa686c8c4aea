/* The structure tensor: a fibre runs where its surface varies least, within a window as wide as it
 * is. */
#ifndef VOXHOM_LIBCORE_GRID_FIBRES_STRUCTURE_H
#define VOXHOM_LIBCORE_GRID_FIBRES_STRUCTURE_H

#include "libcore/grid/padded.h"

/* The two measures count from 0 to 255. */
typedef struct {
    vh_direction direction;
    uint8_t doubt;  /* the least eigenvalue over the next: 0 for a cylinder */
    uint8_t offset; /* how far the surface's normals fail to cancel: 0 on a cylinder's axis */
} vh_local_fibre;

/* The fibres of a range of planes, which may reach beyond the slab. */
typedef struct {
    const voxhom_grid *grid;
    int threads;
    double radius[3]; /* in voxels along each axis */
    vh_slab planes;   /* in the whole grid */
    vh_padded labels; /* 0 for all but fibres */
    vh_local_fibre *voxels;
} vh_fibre_field;

/* Fills the last two members, from the arena. Collective; false when memory is short on any rank.
 * `depth` is the same on all ranks, and at least how far any rank's planes pass its slab. */
bool vh_structure_tensor(vh_fibre_field *field, vh_arena *arena, const uint16_t *of_code,
                         int depth);

#endif
