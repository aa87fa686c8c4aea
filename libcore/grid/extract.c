/* A box cut out of a grid, thinned or not. */
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

static bool lies_within(const voxhom_grid *grid, const int64_t first[3], const int64_t size[3],
                        const int step[3])
{
    for (int axis = 0; axis < 3; axis++)
        if (step[axis] < 1 || size[axis] < 1 || first[axis] < 0 ||
            first[axis] >= grid->size[axis] ||
            size[axis] - 1 > (grid->size[axis] - 1 - first[axis]) / step[axis])
            return false;
    return grid->comm->size == 1;
}

/* `bytes` is NULL where the labels need two. */
static void gather_slice(const voxhom_grid *grid, const int64_t first[3], const int64_t size[3],
                         const int step[3], int64_t z, uint8_t *bytes, uint16_t *labels)
{
    for (int64_t y = 0; y < size[1]; y++) {
        const uint8_t *codes =
            grid->codes + (z * grid->size[1] + first[1] + y * step[1]) * grid->size[0] + first[0];
        for (int64_t x = 0; bytes && x < size[0]; x++)
            bytes[y * size[0] + x] = (uint8_t)grid->label[codes[x * step[0]]];
        for (int64_t x = 0; !bytes && x < size[0]; x++)
            labels[y * size[0] + x] = grid->label[codes[x * step[0]]];
    }
}

static voxhom_status fill(const voxhom_grid *grid, const int64_t first[3], const int step[3],
                          voxhom_grid *part, voxhom_error *error)
{
    bool is_narrow = true;
    for (int code = 0; code < grid->code_count; code++)
        is_narrow &= grid->label[code] <= UINT8_MAX;
    vh_arena own = {0};
    void *slice = VH_NEW(&own, uint16_t, part->size[0] * part->size[1]);
    voxhom_status status =
        slice ? VOXHOM_OK
              : VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory for a slice; crop or bin the scan");
    for (int64_t z = 0; !status && z < part->size[2]; z++) {
        const int64_t from = first[2] + z * step[2];
        gather_slice(grid, first, part->size, step, from, is_narrow ? slice : NULL, slice);
        status = grid->is_set[from]
                     ? voxhom_grid_set_slices(part, z, 1, slice,
                                              is_narrow ? VOXHOM_UINT8 : VOXHOM_UINT16, error)
                     : VH_FAIL(error, VOXHOM_BAD_DATA,
                               "some slices of the grid were never set; set them all first");
    }
    vh_arena_release(&own);
    return status;
}

voxhom_status voxhom_grid_extract(const voxhom_grid *grid, const int64_t first[3],
                                  const int64_t size[3], const int step[3], voxhom_grid **part,
                                  voxhom_error *error)
{
    static const int every[3] = {1, 1, 1};
    step = step ? step : every;
    if (part)
        *part = NULL;
    if (!grid || !first || !size || !part || !lies_within(grid, first, size, step))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "give a grid, a box that lies within it, and a place for the new grid");
    double voxel_size[3];
    for (int axis = 0; axis < 3; axis++)
        voxel_size[axis] = grid->voxel_size[axis] * step[axis];
    voxhom_status status = voxhom_grid_create(size, voxel_size, part, error);
    if (!status)
        status = fill(grid, first, step, *part, error);
    if (status) {
        voxhom_grid_destroy(*part);
        *part = NULL;
    }
    return status;
}
