/* Where the unknowns of a scheme lie, and how a vector of them is stored.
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

typedef enum {
    VH_CENTRES,
    VH_CORNERS,
    VH_FACES /* a voxel with the three faces before it; a plate's faces take one more point */
} vh_points;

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
bool vh_space_create(vh_space *space, vh_arena *arena, const vh_medium *medium, vh_points points,
                     bool is_sparse) VH_PER_VARIANT(vh_space_create);

/* Row y of plane z, which may be a ghost: in the vector itself, or spread out in `buffer`. */
const real *vh_space_read(const vh_space *space, const real *vector, int64_t y, int64_t z,
                          real *buffer) VH_PER_VARIANT(vh_space_read);

/* The elements of a vector that hold a row. */
typedef struct {
    int64_t first, end;
} vh_stored;

static inline vh_stored vh_space_row(const vh_space *space, int64_t y, int64_t z)
{
    if (space->column) {
        const int64_t *bricks = space->row_start + z * space->size[1] + y;
        return (vh_stored){bricks[0] * VH_BRICK, bricks[1] * VH_BRICK};
    }
    const int64_t first = space->layout.start[z] + y * space->size[0];
    return (vh_stored){first, first + space->size[0]};
}

/* Evaluates an expression of `at`, the element; `x`, its point in the row; and `lane`, its place in
 * a brick. The expression must not make one lane depend on another. */
#define VH_EACH_STORED(space, stored, expression)                                                  \
    do {                                                                                           \
        const int32_t *const columns = (space)->column;                                            \
        int64_t brick = (stored).first;                                                            \
        for (; brick + VH_BRICK <= (stored).end; brick += VH_BRICK) {                              \
            const int64_t west =                                                                   \
                columns ? (int64_t)columns[brick / VH_BRICK] * VH_BRICK : brick - (stored).first;  \
            VH_PRAGMA(omp simd)                                                                    \
            for (int64_t lane = 0; lane < VH_BRICK; lane++) {                                      \
                const int64_t at = brick + lane, x = west + lane;                                  \
                (void)at, (void)(expression);                                                      \
            }                                                                                      \
        }                                                                                          \
        for (int64_t at = brick, lane = 0; at < (stored).end; at++, lane++) {                      \
            const int64_t x = at - (stored).first;                                                 \
            (void)(expression);                                                                    \
        }                                                                                          \
    } while (0)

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
