/* Where the unknowns of fv and fe lie, and how a vector of them is stored.
 *
 * The points form a box: the voxels' centres, or their corners. Dense storage holds them all.
 * Sparse storage holds bricks, eight points in a row along x, where at least one touches a
 * filled voxel. The schemes read and write whole rows, and so serve both. */
#ifndef VOXHOM_ENGINE_SPACE_H
#define VOXHOM_ENGINE_SPACE_H

#include "libcore/engine/real.h"
#include "libcore/grid/medium.h"
#include "libcore/parallel/layout.h"

enum {
    VH_BRICK = 8
};

typedef struct {
    const vh_medium *medium;
    vh_layout layout;
    bool on_corners;
    int64_t size[3]; /* points, on all ranks. Corners on plates are stored, and always 0 */
    int64_t pitch;   /* elements that a row's buffer needs: whole bricks, and one to spare */

    /* Sparse storage only; else NULL. Brick b takes the elements from b * VH_BRICK. */
    int64_t *row_start; /* first brick of row y in plane z, at z * size[1] + y; z from -1 */
    int32_t *column;    /* a brick's x / VH_BRICK */
} vh_space;

/* Collective; false when memory is short on any rank. */
bool vh_space_create(vh_space *space, vh_arena *arena, const vh_medium *medium, bool on_corners,
                     bool is_sparse) VH_PER_VARIANT(vh_space_create);

/* Row y of plane z, which may be a ghost: in the vector itself, or spread out in `buffer`. */
const real *vh_space_read(const vh_space *space, const real *vector, int64_t y, int64_t z,
                          real *buffer) VH_PER_VARIANT(vh_space_read);

/* Where to compute a row: in the vector itself, or in `buffer`. vh_space_write then stores it. */
static inline real *vh_space_target(const vh_space *space, real *vector, int64_t y, int64_t z,
                                    real *buffer)
{
    return space->column ? buffer : vector + space->layout.start[z] + y * space->size[0];
}

/* A buffer must hold zeros past the end of the row. */
void vh_space_write(const vh_space *space, const real *row, int64_t y, int64_t z, real *vector)
    VH_PER_VARIANT(vh_space_write);

/* Whether the points with this index along an axis, counted over all ranks, lie on a plate. */
static inline bool vh_space_is_fixed(const vh_space *space, int axis, int64_t index)
{
    return space->on_corners && space->medium->bc[axis] == VH_PLATES &&
           (index == 0 || index == space->size[axis] - 1);
}

/* Zeroes those points of a row that lie on a plate. */
void vh_space_fix(const vh_space *space, real *row, int64_t y, int64_t z)
    VH_PER_VARIANT(vh_space_fix);

#endif
