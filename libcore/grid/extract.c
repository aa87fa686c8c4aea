/* A box cut out of a grid, thinned or not. */
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"
#include "libcore/parallel/agree.h"
#include "libcore/parallel/layout.h"

#include <string.h>

static bool lies_within(const voxhom_grid *grid, const int64_t first[3], const int64_t size[3],
                        const int step[3])
{
    for (int axis = 0; axis < 3; axis++)
        if (step[axis] < 1 || size[axis] < 1 || first[axis] < 0 ||
            first[axis] >= grid->size[axis] ||
            size[axis] - 1 > (grid->size[axis] - 1 - first[axis]) / step[axis])
            return false;
    return true;
}

/* What is taken of a voxel; the first in one byte, the others in two. */
typedef enum {
    NARROW_LABEL,
    LABEL,
    DIRECTION
} content;

static void gather_slice(const voxhom_grid *grid, const int64_t first[3], const int64_t size[3],
                         const int step[3], int64_t z, content what, void *slice)
{
    for (int64_t y = 0; y < size[1]; y++) {
        const int64_t from =
            ((z - grid->slab.first) * grid->size[1] + first[1] + y * step[1]) * grid->size[0] +
            first[0];
        const int64_t to = y * size[0];
        for (int64_t x = 0; what == NARROW_LABEL && x < size[0]; x++)
            ((uint8_t *)slice)[to + x] = (uint8_t)grid->label[grid->codes[from + x * step[0]]];
        for (int64_t x = 0; what == LABEL && x < size[0]; x++)
            ((uint16_t *)slice)[to + x] = grid->label[vh_code_at(grid, from + x * step[0])];
        for (int64_t x = 0; what == DIRECTION && x < size[0]; x++)
            ((vh_direction *)slice)[to + x] = grid->directions[from + x * step[0]];
    }
}

static voxhom_status out_of_memory(voxhom_error *error)
{
    return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory for a slice; crop or bin the scan");
}

/* The rank that has a slice hands it to all; `part` is NULL on those that take none. */
static voxhom_status fill(const voxhom_grid *grid, const int64_t first[3], const int64_t size[3],
                          const int step[3], content what, voxhom_grid *part, voxhom_error *error)
{
    const vh_comm *comm = grid->comm;
    const bool is_narrow = what == NARROW_LABEL;
    vh_arena own = {0};
    void *slice = VH_NEW(&own, uint16_t, size[0] * size[1]);
    size_t *bytes = VH_NEW(&own, size_t, comm->size);
    const bool has_room = vh_arena_agreed(&own, comm);
    voxhom_status status = has_room ? VOXHOM_OK : out_of_memory(error);
    for (int64_t z = 0; has_room && z < size[2]; z++) {
        const int64_t from = first[2] + z * step[2];
        const int64_t owner = from / vh_slab_of(grid->size[2], 0, comm->size).count;
        if (owner == comm->rank && !grid->is_set[from - grid->slab.first])
            status = VH_FAIL(error, VOXHOM_BAD_DATA,
                             "some slices of the grid were never set; set them all first");
        if (owner == comm->rank)
            gather_slice(grid, first, size, step, from, what, slice);
        bytes[owner] = (size_t)(size[0] * size[1]) * (is_narrow ? 1 : 2);
        comm->gather(comm, slice, bytes);
        bytes[owner] = 0;
        if (status || !part || z < part->slab.first || z >= part->slab.first + part->slab.count)
            continue;
        if (what == DIRECTION)
            memcpy(part->directions + (z - part->slab.first) * size[0] * size[1], slice,
                   (size_t)(size[0] * size[1]) * sizeof(vh_direction));
        else
            status = voxhom_grid_set_slices(part, z, 1, slice,
                                            is_narrow ? VOXHOM_UINT8 : VOXHOM_UINT16, error);
    }
    vh_arena_release(&own);
    return status;
}

static content labels_of(const voxhom_grid *grid)
{
    bool is_narrow = !grid->high_codes;
    for (int code = 0; code < grid->code_count; code++)
        is_narrow &= grid->label[code] <= UINT8_MAX;
    return vh_comm_all(grid->comm, is_narrow) ? NARROW_LABEL : LABEL;
}

static voxhom_status inherit(const voxhom_grid *grid, voxhom_grid *part, voxhom_error *error)
{
    part->metres = grid->metres;
    if (grid->directions && !vh_grid_add_directions(part))
        return out_of_memory(error);
    return grid->grey_values
               ? voxhom_grid_set_grey_values(part, grid->grey_values, grid->grey_count, error)
               : VOXHOM_OK;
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
    const vh_comm *all = grid->comm, *busy = NULL;
    if (!all->narrow(all, vh_busy_ranks(size[2], all->size), &busy))
        return out_of_memory(error);
    voxhom_status status =
        busy ? vh_grid_create_slab(size, voxel_size, busy, part, error) : VOXHOM_OK;
    if (*part)
        (*part)->owns_comm = true;
    else if (busy)
        busy->release(busy);
    status = vh_agree(all, *part ? inherit(grid, *part, error) : status, error);
    if (!status)
        status = vh_agree(all, fill(grid, first, size, step, labels_of(grid), *part, error), error);
    if (!status && grid->directions)
        status = vh_agree(all, fill(grid, first, size, step, DIRECTION, *part, error), error);
    if (status) {
        voxhom_grid_destroy(*part);
        *part = NULL;
    }
    return status;
}
