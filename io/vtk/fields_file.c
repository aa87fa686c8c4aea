#include "io/vtk/fields_file.h"
#include "io/vtk/labels.h"
#include "io/vtk/names.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

#include <math.h>
#include <stdlib.h>

enum {
    FIELDS = 3, /* the values of voxhom_field */
    BATCH_VOXELS = 1 << 18,
    WRITER_BYTES = 2 << 20
};

typedef struct {
    vh_cell_array arrays[1 + 3 * FIELDS];
    vh_field_datum data[6];
    double converged;
    vh_image_layout image;
} fields_layout;

/* Whether values of this order leave float no room for their peaks, or no digits. */
static bool needs_double(double order)
{
    return order > 1e28 || (order > 0 && order < 1e-28);
}

static voxhom_type type_for(const vh_fields_file *fields, const voxhom_result *result, int load,
                            voxhom_field field)
{
    const double *e0 = result->loads[load]->e0;
    const double e = fmax(fabs(e0[0]), fmax(fabs(e0[1]), fabs(e0[2])));
    bool wide = field == VOXHOM_FIELD_E && needs_double(e);
    for (int axis = 0; axis < 3; axis++) {
        if (field == VOXHOM_FIELD_POTENTIAL)
            wide |= needs_double(e * fields->header->voxel_size[axis]);
        for (int i = 0; i < result->phase_count && field == VOXHOM_FIELD_J; i++)
            wide |= needs_double(e * result->phases[i]->conductivity[axis]);
    }
    return wide ? VOXHOM_FLOAT64 : VOXHOM_FLOAT32;
}

static void lay_out(const vh_fields_file *fields, fields_layout *layout)
{
    static const char *const names[FIELDS] = {"e", "j", "potential"};
    static const char *const suffixes[] = {"", "_load_x", "_load_y", "_load_z"};
    const voxhom_result *result = voxhom_solver_result(fields->solver);
    /* The result's labels, unlike a slab's, are the same on all ranks. */
    const bool wide = result->phases[result->phase_count - 1]->label > UINT8_MAX;
    *layout = (fields_layout){.arrays = {{VH_LABEL_ARRAY, wide ? VOXHOM_UINT16 : VOXHOM_UINT8, 1}},
                              .data = {{"K", .values = (const double *)result->tensor, .count = 9},
                                       {"converged", .values = &layout->converged, .count = 1},
                                       {"settings", .text = fields->settings},
                                       {"version", .text = voxhom_version()}},
                              .converged = 1,
                              .image = {fields->header, fields->grid->slab, layout->arrays,
                                        1 + FIELDS * result->load_count, VH_LABEL_ARRAY,
                                        layout->arrays[1 + VOXHOM_FIELD_J].name, layout->data}};
    for (int i = 0; i < FIELDS * result->load_count; i++) {
        const voxhom_load_result *load = result->loads[i / FIELDS];
        const voxhom_field field = (voxhom_field)(i % FIELDS);
        vh_cell_array *array = &layout->arrays[1 + i];
        (void)snprintf(array->name, sizeof array->name, "%s%s", names[field],
                       suffixes[load->axis + 1]);
        array->type = type_for(fields, result, i / FIELDS, field);
        array->components = field == VOXHOM_FIELD_POTENTIAL ? 1 : 3;
        layout->converged = load->converged ? layout->converged : 0;
    }
}

/* Enough slices for the threads to share, but a small part of the slab. */
static int64_t batch_slices(const voxhom_grid *grid)
{
    const int64_t wanted = 2 + BATCH_VOXELS / (grid->size[0] * grid->size[1]);
    const int64_t most = 1 + grid->slab.count / 16;
    return wanted < most ? wanted : most;
}

static size_t batch_bytes(const voxhom_grid *grid)
{
    return (size_t)(batch_slices(grid) * grid->size[0] * grid->size[1]) * 3 * sizeof(double);
}

uint64_t vh_fields_memory(const voxhom_grid *grid)
{
    return batch_bytes(grid) + WRITER_BYTES;
}

static voxhom_status add_field(vh_image_writer *image, const vh_fields_file *fields,
                               const fields_layout *layout, int index, void *buffer,
                               voxhom_error *error)
{
    const voxhom_grid *grid = fields->grid;
    const vh_cell_array *array = &layout->arrays[1 + index];
    const size_t slice_bytes = (size_t)(grid->size[0] * grid->size[1] * array->components) *
                               (array->type == VOXHOM_FLOAT32 ? sizeof(float) : sizeof(double));
    const int64_t slices = grid->slab.count, step = batch_slices(grid);
    voxhom_status status = VOXHOM_OK;
    for (int64_t done = 0; done < slices && !status; done += step) {
        fields->progress((index + (double)done / (double)slices) / (layout->image.array_count - 1),
                         fields->context);
        const int64_t count = step < slices - done ? step : slices - done;
        status = voxhom_solver_field(fields->solver, index / FIELDS, (voxhom_field)(index % FIELDS),
                                     grid->slab.first + done, count, buffer, array->type, error);
        if (!status)
            status = vh_image_writer_add(image, buffer, (size_t)count * slice_bytes, error);
    }
    return status;
}

voxhom_status vh_write_fields(vh_output *output, const vh_fields_file *fields, voxhom_error *error)
{
    fields_layout layout;
    lay_out(fields, &layout);
    void *buffer = malloc(batch_bytes(fields->grid));
    if (!buffer)
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory while writing %s",
                       vh_output_name(output));
    vh_image_writer *image = NULL;
    voxhom_status status = vh_image_writer_open(output, &layout.image, &image, error);
    if (!status)
        status = vh_add_labels(image, fields->grid, layout.arrays[0].type, error);
    for (int i = 0; i + 1 < layout.image.array_count && !status; i++)
        status = add_field(image, fields, &layout, i, buffer, error);
    fields->progress(1, fields->context);
    vh_image_writer_close(image);
    free(buffer);
    return status;
}

voxhom_status vh_write_fields_index(vh_output *output, const vh_fields_file *fields,
                                    const char *const *pieces, voxhom_error *error)
{
    fields_layout layout;
    lay_out(fields, &layout);
    return vh_write_image_index(output, &layout.image, pieces, fields->grid->comm->size, error);
}
