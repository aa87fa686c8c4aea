/* Fibre directions from a .vti. */
#include "io/vtk/grid_file.h"
#include "io/vtk/image_reader.h"
#include "io/vtk/names.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static voxhom_status choose(const vh_image_info *info, const char *path, const int64_t size[3],
                            int *index, voxhom_error *error)
{
    *index = info->vector_count == 1 ? info->array_count : -1;
    for (int i = info->array_count; i < info->array_count + info->vector_count; i++)
        if (strcmp(info->arrays[i].name, VH_DIRECTION_ARRAY) == 0)
            *index = i;
    if (*index < 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s has %d arrays of three components; save the directions as one, "
                       "named " VH_DIRECTION_ARRAY,
                       path, info->vector_count);
    const vh_image_array *array = &info->arrays[*index];
    if (array->type != VOXHOM_FLOAT32 && array->type != VOXHOM_FLOAT64)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s holds whole numbers in '%s'; save the directions as floats", path,
                       array->name);
    if (memcmp(array->size, size, sizeof array->size) != 0)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "%s has %" PRId64 " x %" PRId64 " x %" PRId64 " directions, and the grid %" PRId64
            " x %" PRId64 " x %" PRId64 " voxels; give one for each, after any crop and bin",
            path, array->size[0], array->size[1], array->size[2], size[0], size[1], size[2]);
    return VOXHOM_OK;
}

static voxhom_status read_slab(vh_image *image, voxhom_type type, voxhom_grid *grid,
                               voxhom_error *error)
{
    void *slice = malloc((size_t)(grid->size[0] * grid->size[1]) * 3 * sizeof(double));
    voxhom_status status = slice ? VOXHOM_OK : VH_NO_MEMORY(error, "the directions");
    for (int64_t z = grid->slab.first; z < grid->slab.first + grid->slab.count && !status; z++) {
        status = vh_image_read(image, z, 1, slice, error);
        if (!status)
            status = voxhom_grid_set_directions(grid, z, 1, slice, type, error);
    }
    free(slice);
    return status;
}

voxhom_status vh_read_directions(const char *path, voxhom_grid *grid, voxhom_error *error)
{
    vh_image *image = NULL;
    int index = 0;
    voxhom_status status = vh_image_open(path, &image, error);
    if (!status)
        status = choose(vh_image_describe(image), path, grid->size, &index, error);
    if (!status)
        status = vh_image_select(image, index, error);
    if (!status)
        status = read_slab(image, vh_image_describe(image)->arrays[index].type, grid, error);
    vh_image_close(image);
    return status;
}
