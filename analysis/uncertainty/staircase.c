#include "analysis/uncertainty/staircase.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

#define LEAST_GROWTH (4.0 / 3) /* below it, the voxels show too little of the shape to go by */

enum {
    DEPTH = 4, /* of a window: the slice that is counted, one before it and two after it */
    LEAST_WINDOWS = 8,
    SAMPLED_VOXELS = 1 << 20
};

typedef struct {
    const voxhom_grid *grid;
    const voxhom_phase_result **phase_of; /* by label */
    uint16_t *window;                     /* labels */
    size_t *bytes;                        /* of the window, by rank */
    int64_t stride[3];                    /* 0 along an axis of one voxel */
    double faces[2];                      /* between voxels one and two apart */
} tally;

static bool differ(const tally *t, int a, int b)
{
    if (a == b)
        return false;
    const voxhom_phase_result *p = t->phase_of[a], *q = t->phase_of[b];
    if (!p || !q || p->constant_count != q->constant_count)
        return true;
    for (int i = 0; i < p->constant_count; i++)
        if (p->constants[i] != q->constants[i])
            return true;
    return false;
}

/* A voxel unlike all its neighbours is noise, not shape, so its faces are taken off again. */
static void count_voxel(tally *t, const uint16_t *voxel)
{
    int axes = 0, unlike = 0;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t stride = t->stride[axis];
        const bool is_face = differ(t, *voxel, voxel[stride]);
        t->faces[0] += is_face;
        t->faces[1] += differ(t, *voxel, voxel[2 * stride]);
        axes += stride > 0;
        unlike += is_face && differ(t, *voxel, voxel[-stride]);
    }
    for (int i = 0; i < 2 && unlike == axes; i++)
        t->faces[i] -= 2 * axes;
}

/* Every rank gets the whole window, and so the same count however the grid is shared out. */
static void count_window(tally *t, int64_t first, int64_t depth)
{
    const voxhom_grid *grid = t->grid;
    const vh_comm *comm = grid->comm;
    const int64_t nx = grid->size[0], ny = grid->size[1], area = nx * ny;
    memset(t->bytes, 0, (size_t)comm->size * sizeof *t->bytes);
    for (int64_t k = 0; k < depth; k++) {
        const int64_t owner = (first + k) / vh_slab_of(grid->size[2], 0, comm->size).count;
        t->bytes[owner] += (size_t)area * sizeof *t->window;
        if (owner == comm->rank) /* cannot fail: the slice is this rank's, of a solved grid */
            (void)voxhom_grid_get_slices(grid, first + k, 1, t->window + k * area, VOXHOM_UINT16,
                                         NULL);
    }
    comm->gather(comm, t->window, t->bytes);
    const int64_t x_margin = nx > 1, y_margin = ny > 1;
    for (int64_t y = y_margin; y < ny - 2 * y_margin; y++)
        for (int64_t x = x_margin; x < nx - 2 * x_margin; x++)
            count_voxel(t, t->window + t->stride[2] + y * nx + x);
}

voxhom_status vh_measure_staircase(const voxhom_grid *grid, const voxhom_result *result,
                                   double *growth, voxhom_error *error)
{
    const int64_t *size = grid->size, area = size[0] * size[1], depth = size[2] > 1 ? DEPTH : 1;
    vh_arena arena = {0};
    tally t = {grid, VH_NEW(&arena, const voxhom_phase_result *, VOXHOM_MAX_LABELS),
               VH_NEW(&arena, uint16_t, depth * area), VH_NEW(&arena, size_t, grid->comm->size),
               .stride = {size[0] > 1, size[1] > 1 ? size[0] : 0, size[2] > 1 ? area : 0}};
    if (!vh_arena_agreed(&arena, grid->comm)) {
        vh_arena_release(&arena);
        return VH_NO_MEMORY(error, "a slice");
    }
    for (int p = 0; p < result->phase_count; p++)
        t.phase_of[result->phases[p]->label] = result->phases[p];
    /* An odd step, since binned and generated scans differ between odd and even slices. */
    const int64_t step = size[2] / (LEAST_WINDOWS + SAMPLED_VOXELS / area) | 1;
    for (int64_t z = step / 2; z + depth <= size[2]; z += step)
        count_window(&t, z, depth);
    vh_arena_release(&arena);
    *growth = t.faces[0] > 0 ? fmin(2, fmax(LEAST_GROWTH, t.faces[1] / t.faces[0])) : 2;
    return VOXHOM_OK;
}
