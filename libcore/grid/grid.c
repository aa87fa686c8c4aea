#include "libcore/grid/grid.h"
#include "libcore/base/status.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static voxhom_status check_shape(const int64_t size[3], const double voxel_size[3],
                                 voxhom_error *error)
{
    for (int axis = 0; axis < 3; axis++) {
        if (size[axis] < 1)
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "the grid has %" PRId64 " voxels along %c; it needs at least one",
                           size[axis], "xyz"[axis]);
        if (!(voxel_size[axis] > 0 && isfinite(voxel_size[axis])))
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "the voxel size along %c is %g; give a positive length", "xyz"[axis],
                           voxel_size[axis]);
    }
    const double voxels = (double)size[0] * (double)size[1] * (double)size[2];
    if (voxels > 0x1p56 || size[0] > 1 << 28 || size[1] > 1 << 28 || size[2] > 1 << 28)
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "a grid of %" PRId64 " x %" PRId64 " x %" PRId64
                       " voxels is beyond any memory; check the size, or crop or bin the scan",
                       size[0], size[1], size[2]);
    return VOXHOM_OK;
}

voxhom_status vh_grid_create_slab(const int64_t size[3], const double voxel_size[3],
                                  const vh_comm *comm, voxhom_grid **grid, voxhom_error *error)
{
    static const double cube[3] = {1, 1, 1};
    if (!size || !grid)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "a grid needs a size and a place to go");
    *grid = NULL;
    voxel_size = voxel_size ? voxel_size : cube;
    const voxhom_status status = check_shape(size, voxel_size, error);
    if (status)
        return status;

    voxhom_grid made = {.comm = comm, .slab = vh_slab_of(size[2], comm->rank, comm->size)};
    memcpy(made.size, size, sizeof made.size);
    memcpy(made.voxel_size, voxel_size, sizeof made.voxel_size);
    const int64_t voxels = size[0] * size[1] * made.slab.count;
    made.codes = VH_NEW(&made.arena, uint8_t, voxels);
    made.is_set = VH_NEW(&made.arena, bool, made.slab.count);
    *grid = made.arena.failed ? NULL : malloc(sizeof made);
    if (!*grid) {
        vh_arena_release(&made.arena);
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "out of memory for a grid of %.3g GB; crop or bin the scan",
                       (double)voxels * 1e-9);
    }
    **grid = made;
    return VOXHOM_OK;
}

voxhom_status voxhom_grid_create(const int64_t size[3], const double voxel_size[3],
                                 voxhom_grid **grid, voxhom_error *error)
{
    return vh_grid_create_slab(size, voxel_size, &vh_comm_alone, grid, error);
}

void voxhom_grid_destroy(voxhom_grid *grid)
{
    if (grid && grid->owns_comm)
        grid->comm->release(grid->comm);
    if (grid)
        vh_arena_release(&grid->arena);
    free(grid);
}

voxhom_status vh_grid_check_slices(const voxhom_grid *grid, int64_t first, int64_t count,
                                   voxhom_error *error)
{
    const int64_t end = grid->slab.first + grid->slab.count;
    if (first < grid->slab.first || first > end || count < 0 || count > end - first)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "%" PRId64 " slices from z = %" PRId64 " do not lie within %" PRId64
                       " to %" PRId64,
                       count, first, grid->slab.first, end - 1);
    return VOXHOM_OK;
}

const int64_t *voxhom_grid_size(const voxhom_grid *grid)
{
    return grid->size;
}

const double *voxhom_grid_voxel_size(const voxhom_grid *grid)
{
    return grid->voxel_size;
}

int voxhom_grid_census(const voxhom_grid *grid, uint16_t labels[VOXHOM_MAX_PHASES],
                       int64_t voxels[VOXHOM_MAX_PHASES])
{
    int count = 0;
    for (int code = 0; code < grid->code_count; code++) {
        if (grid->voxels[code] == 0)
            continue;
        int place = count++;
        for (; place > 0 && labels[place - 1] > grid->label[code]; place--) {
            labels[place] = labels[place - 1];
            voxels[place] = voxels[place - 1];
        }
        labels[place] = grid->label[code];
        voxels[place] = grid->voxels[code];
    }
    return count;
}
