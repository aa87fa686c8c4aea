/* The staggered grid: a pressure in each pore voxel, and a velocity on each face between two.
 *
 * A boundary is a mirror. The flow slides along a sealed one. It meets a plate at right angles, at
 * the plate's pressure, through faces that have half a volume. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_KERNELS_FACES_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_KERNELS_FACES_H

#include "libcore/engine/stencil.h"

/* What a face is to the velocity next to it. */
typedef enum {
    VH_IN_WALL, /* the wall lies halfway: a mirror image, of the opposite sign */
    VH_ON_WALL, /* it holds 0 */
    VH_OPEN,
    VH_SLIPPING /* a mirror image of the same sign */
} vh_face_kind;

typedef struct {
    vh_space space;
    uint8_t *deep;      /* the voxels two planes below the slab */
    vh_scratch scratch; /* eight rows of reals */
} vh_staggered;

/* Collective; false when memory is short on any rank. */
bool vh_staggered_create(vh_staggered *grid, vh_arena *arena, vh_arena *work,
                         const vh_medium *medium) VH_PER_VARIANT(vh_staggered_create);

/* The kinds of a row's faces across an axis, from x = -1 to one past the row of points. y and z too
 * may lie one beyond the points. */
void vh_face_kinds(const vh_staggered *grid, int axis, int64_t y, int64_t z, uint8_t *kinds)
    VH_PER_VARIANT(vh_face_kinds);

/* Whether the faces across an axis with this index lie on a plate; z counts within the slab. */
static inline bool vh_is_on_plate(const vh_medium *medium, int axis, int64_t index)
{
    index += axis == 2 ? medium->slab.first : 0;
    return medium->bc[axis] == VH_PLATES && (index == 0 || index == medium->size[axis]);
}

/* A row's volumes of the open faces across an axis, and 0 for the others. */
void vh_face_volumes(const vh_staggered *grid, int axis, int64_t y, int64_t z, real *volumes)
    VH_PER_VARIANT(vh_face_volumes);

/* The links of a velocity's Laplacian; see vh_stencil. */
void vh_viscous_links(const vh_staggered *grid, int axis, int64_t y, int64_t z, real *weights)
    VH_PER_VARIANT(vh_viscous_links);

/* Those of Darcy's law for the pressure. `mobility` has a block for each axis, with fresh
 * ghosts. */
void vh_darcy_links(const vh_staggered *grid, const real *mobility, int64_t y, int64_t z,
                    real *weights) VH_PER_VARIANT(vh_darcy_links);

#endif
