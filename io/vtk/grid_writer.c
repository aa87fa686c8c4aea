#include "io/vtk/grid_file.h"
#include "io/vtk/image_writer.h"
#include "io/vtk/labels.h"
#include "io/vtk/names.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

#include <stdlib.h>

struct vh_grid_writer {
    vh_image_writer *image;
    voxhom_type type;
    int64_t slice_voxels;
    int label_count;
    bool seen[UINT16_MAX + 1];
};

static voxhom_status no_memory(voxhom_error *error)
{
    return VH_NO_MEMORY(error, "writing the labels");
}

voxhom_status vh_grid_writer_open(vh_output *output, const vh_grid_header *header, voxhom_type type,
                                  vh_grid_writer **writer, voxhom_error *error)
{
    *writer = NULL;
    for (int axis = 0; axis < 3; axis++)
        if (header->size[axis] < 1 || header->size[axis] >= INT32_MAX)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "a grid has from 1 to 2^31 - 2 voxels along %c; change its size",
                           "xyz"[axis]);
    vh_grid_writer *made = calloc(1, sizeof *made);
    if (!made)
        return no_memory(error);
    made->type = type;
    made->slice_voxels = header->size[0] * header->size[1];
    const vh_cell_array labels = {VH_LABEL_ARRAY, type, 1};
    const vh_image_layout layout = {
        header, {0, header->size[2]}, &labels, 1, .scalars = labels.name};
    const voxhom_status status = vh_image_writer_open(output, &layout, &made->image, error);
    if (status)
        free(made);
    else
        *writer = made;
    return status;
}

voxhom_status vh_grid_writer_add(vh_grid_writer *writer, const void *labels, int64_t count,
                                 voxhom_error *error)
{
    const size_t voxels = (size_t)(count * writer->slice_voxels);
    if (writer->type == VOXHOM_UINT8)
        return vh_image_writer_add(writer->image, labels, voxels, error);
    for (const uint16_t *label = labels, *end = label + voxels; label < end; label++)
        if (!writer->seen[*label]) {
            writer->seen[*label] = true;
            writer->label_count++;
        }
    if (writer->label_count > VOXHOM_MAX_PHASES)
        vh_image_writer_raise_version(writer->image);
    return vh_image_writer_add(writer->image, labels, 2 * voxels, error);
}

void vh_grid_writer_close(vh_grid_writer *writer)
{
    if (writer)
        vh_image_writer_close(writer->image);
    free(writer);
}

voxhom_type vh_label_type(const voxhom_grid *grid)
{
    for (int code = 0; code < grid->code_count; code++)
        if (grid->voxels[code] > 0 && grid->label[code] > UINT8_MAX)
            return VOXHOM_UINT16;
    return VOXHOM_UINT8;
}

voxhom_status vh_add_labels(vh_image_writer *image, const voxhom_grid *grid, voxhom_type type,
                            voxhom_error *error)
{
    const size_t bytes = (size_t)(grid->size[0] * grid->size[1]) * (type == VOXHOM_UINT8 ? 1 : 2);
    void *slice = malloc(bytes);
    voxhom_status status = slice ? VOXHOM_OK : no_memory(error);
    for (int64_t i = 0; i < grid->slab.count && !status; i++) {
        status = voxhom_grid_get_slices(grid, grid->slab.first + i, 1, slice, type, error);
        if (!status)
            status = vh_image_writer_add(image, slice, bytes, error);
    }
    free(slice);
    return status;
}

voxhom_status vh_write_grid(vh_output *output, const vh_grid_header *header,
                            const voxhom_grid *grid, voxhom_error *error)
{
    vh_grid_writer *writer = NULL;
    voxhom_status status = vh_grid_writer_open(output, header, vh_label_type(grid), &writer, error);
    if (!status && voxhom_grid_labels(grid, 0, NULL, NULL) > VOXHOM_MAX_PHASES)
        vh_image_writer_raise_version(writer->image);
    if (!status)
        status = vh_add_labels(writer->image, grid, writer->type, error);
    vh_grid_writer_close(writer);
    return status;
}
