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
    made.label = VH_NEW(&made.arena, uint16_t, VOXHOM_MAX_LABELS);
    made.voxels = VH_NEW(&made.arena, int64_t, VOXHOM_MAX_LABELS);
    made.code_of = VH_NEW(&made.arena, uint16_t, VOXHOM_MAX_LABELS);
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

void vh_grid_look_up(const voxhom_grid *grid, int64_t first, int64_t count, const uint16_t *of_code,
                     uint16_t *out)
{
    const uint8_t *low = grid->codes + first;
    if (!grid->high_codes) {
        for (int64_t i = 0; i < count; i++)
            out[i] = of_code[low[i]];
        return;
    }
    const uint8_t *high = grid->high_codes + first;
    for (int64_t i = 0; i < count; i++)
        out[i] = of_code[low[i] | high[i] << 8];
}

int voxhom_grid_labels(const voxhom_grid *grid, int capacity, uint16_t *labels, int64_t *voxels)
{
    int count = 0;
    for (int label = 0; label < VOXHOM_MAX_LABELS; label++) {
        const int code = vh_code_of(grid, label);
        if (code >= 0 && count < capacity) {
            labels[count] = (uint16_t)label;
            voxels[count] = grid->voxels[code];
        }
        count += code >= 0;
    }
    return count;
}

int voxhom_grid_census(const voxhom_grid *grid, uint16_t labels[VOXHOM_MAX_PHASES],
                       int64_t voxels[VOXHOM_MAX_PHASES])
{
    const int count = voxhom_grid_labels(grid, VOXHOM_MAX_PHASES, labels, voxels);
    return count < VOXHOM_MAX_PHASES ? count : VOXHOM_MAX_PHASES;
}

voxhom_status voxhom_grid_set_length_unit(voxhom_grid *grid, double metres, voxhom_error *error)
{
    if (!grid || !(metres == 0 || (metres > 1e-20 && metres < 1e20)))
        return VH_REFUSE("give a grid, and its unit of length in metres, such as 1e-6");
    grid->metres = metres;
    return VOXHOM_OK;
}

voxhom_status voxhom_grid_set_grey_values(voxhom_grid *grid, const double *values, int count,
                                          voxhom_error *error)
{
    if (!grid || !values || count < 1 || count > VOXHOM_MAX_LABELS)
        return VH_REFUSE("give a grid, and from 1 to %d grey values", VOXHOM_MAX_LABELS);
    for (int label = 0; label < count; label++)
        if (!isfinite(values[label]))
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "label %d has the grey value %g; give finite ones", label,
                           values[label]);
    if (!grid->grey_values)
        grid->grey_values = VH_NEW(&grid->arena, double, VOXHOM_MAX_LABELS);
    if (!grid->grey_values)
        return VH_NO_MEMORY(error, "the grey values");
    memcpy(grid->grey_values, values, (size_t)count * sizeof *values);
    grid->grey_count = count;
    return VOXHOM_OK;
}

bool vh_grid_add_directions(voxhom_grid *grid)
{
    bool has_room = false;
#pragma omp critical(voxhom_grid)
    {
        if (!grid->directions)
            grid->directions = VH_NEW(&grid->arena, vh_direction,
                                      grid->size[0] * grid->size[1] * grid->slab.count);
        has_room = grid->directions != NULL;
    }
    return has_room;
}

voxhom_status voxhom_grid_set_directions(voxhom_grid *grid, int64_t first, int64_t count,
                                         const void *vectors, voxhom_type type, voxhom_error *error)
{
    if (!grid || !vectors || (type != VOXHOM_FLOAT32 && type != VOXHOM_FLOAT64))
        return VH_REFUSE("give a grid and an array of VOXHOM_FLOAT32 or VOXHOM_FLOAT64 vectors");
    const voxhom_status status = vh_grid_check_slices(grid, first, count, error);
    if (status)
        return status;
    if (!vh_grid_add_directions(grid))
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "out of memory for the directions; crop or bin the scan");
    const int64_t area = grid->size[0] * grid->size[1];
    vh_direction *out = grid->directions + (first - grid->slab.first) * area;
    const float *floats = vectors;
    const double *doubles = vectors;
    for (int64_t i = 0; i < count * area; i++)
        out[i] = type == VOXHOM_FLOAT32
                     ? vh_direction_of(floats[3 * i], floats[3 * i + 1], floats[3 * i + 2])
                     : vh_direction_of(doubles[3 * i], doubles[3 * i + 1], doubles[3 * i + 2]);
    return VOXHOM_OK;
}
