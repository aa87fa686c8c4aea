#include "io/vtk/fields_file.h"
#include "io/quantities.h"
#include "io/vtk/labels.h"
#include "io/vtk/names.h"
#include "libcore/base/status.h"
#include "libcore/solver/solver.h"

#include <stdlib.h>
#include <string.h>

enum {
    BATCH_VOXELS = 1 << 18,
    WRITER_BYTES = 2 << 20
};

typedef struct {
    vh_cell_array arrays[1 + VH_MOST_FIELDS];
    vh_field_datum data[6];
    double converged;
    vh_image_layout image;
} fields_layout;

static void lay_out(const vh_fields_file *fields, fields_layout *layout)
{
    const voxhom_result *result = voxhom_solver_result(fields->solver);
    const voxhom_quantity *property = result->quantities[0];
    /* The result's labels, unlike a slab's, are the same on all ranks. */
    const bool wide = result->phases[result->phase_count - 1]->label > UINT8_MAX;
    *layout = (fields_layout){.arrays = {{VH_LABEL_ARRAY, wide ? VOXHOM_UINT16 : VOXHOM_UINT8, 1}},
                              .data = {{result->property->symbol, .values = property->values,
                                        .count = vh_entry_count(property)},
                                       {"converged", .values = &layout->converged, .count = 1},
                                       {"settings", .text = fields->settings},
                                       {"version", .text = voxhom_version()}},
                              .converged = 1,
                              .image = {fields->header, fields->grid->slab, layout->arrays,
                                        1 + result->field_count, VH_LABEL_ARRAY, NULL, layout->data,
                                        result->phase_count > VOXHOM_MAX_PHASES}};
    for (int i = result->field_count - 1; i >= 0; i--) {
        const voxhom_field_info *field = result->fields[i];
        vh_cell_array *array = &layout->arrays[1 + i];
        (void)snprintf(array->name, sizeof array->name, "%s", field->name);
        array->type = field->type;
        array->components = field->components;
        if (field->is_main_vector)
            layout->image.vectors = array->name;
    }
    for (int load = 0; load < result->load_count; load++)
        if (!result->loads[load]->converged)
            layout->converged = 0;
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
    return (size_t)(batch_slices(grid) * grid->size[0] * grid->size[1]) * VH_MOST_LOADS *
           sizeof(double);
}

uint64_t vh_fields_memory(const voxhom_grid *grid)
{
    return batch_bytes(grid) + WRITER_BYTES;
}

/* ParaView's filters take six components for a symmetric tensor's xx, yy, zz, xy, yz, xz. */
static void reorder_shears(const voxhom_field_info *field, void *values, int64_t voxels)
{
    const float share = 1 / (float)field->shear_factor;
    for (int64_t i = 0; field->type == VOXHOM_FLOAT32 && i < voxels; i++) {
        float *shear = (float *)values + 6 * i + 3;
        memcpy(shear, (float[]){share * shear[2], share * shear[0], share * shear[1]},
               3 * sizeof *shear);
    }
    for (int64_t i = 0; field->type == VOXHOM_FLOAT64 && i < voxels; i++) {
        double *shear = (double *)values + 6 * i + 3;
        memcpy(shear, (double[]){share * shear[2], share * shear[0], share * shear[1]},
               3 * sizeof *shear);
    }
}

static voxhom_status add_field(vh_image_writer *image, const vh_fields_file *fields,
                               const fields_layout *layout, int index, void *buffer,
                               voxhom_error *error)
{
    const voxhom_grid *grid = fields->grid;
    const vh_cell_array *array = &layout->arrays[1 + index];
    const voxhom_field_info *field = voxhom_solver_result(fields->solver)->fields[index];
    const size_t slice_bytes = (size_t)(grid->size[0] * grid->size[1] * array->components) *
                               (array->type == VOXHOM_FLOAT32 ? sizeof(float) : sizeof(double));
    const int64_t slices = grid->slab.count, step = batch_slices(grid);
    voxhom_status status = VOXHOM_OK;
    for (int64_t done = 0; done < slices && !status; done += step) {
        fields->progress((index + (double)done / (double)slices) / (layout->image.array_count - 1),
                         fields->context);
        const int64_t count = step < slices - done ? step : slices - done;
        status = voxhom_solver_read_field(fields->solver, index, grid->slab.first + done, count,
                                          buffer, array->type, error);
        if (!status && field->shear_factor)
            reorder_shears(field, buffer, count * grid->size[0] * grid->size[1]);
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
