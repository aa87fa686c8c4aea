/* The labels of a .vti, a few slices at a time on each thread. */
#include "io/vtk/grid_state.h"
#include "io/vtk/names.h"
#include "libcore/base/memory.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

#include <inttypes.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum {
    BATCH_VOXELS = 1 << 20,
    MOST_READERS = 8
};

static double value_at(const void *values, voxhom_type type, int64_t i)
{
    switch (type) {
    case VOXHOM_UINT8:
        return ((const uint8_t *)values)[i];
    case VOXHOM_INT8:
        return ((const int8_t *)values)[i];
    case VOXHOM_UINT16:
        return ((const uint16_t *)values)[i];
    case VOXHOM_INT16:
        return ((const int16_t *)values)[i];
    case VOXHOM_UINT32:
        return ((const uint32_t *)values)[i];
    case VOXHOM_INT32:
        return ((const int32_t *)values)[i];
    case VOXHOM_UINT64:
        return (double)((const uint64_t *)values)[i];
    case VOXHOM_INT64:
        return (double)((const int64_t *)values)[i];
    case VOXHOM_FLOAT32:
        return ((const float *)values)[i];
    default:
        return ((const double *)values)[i];
    }
}

static voxhom_status no_memory(const vh_grid_file *file, voxhom_error *error)
{
    return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory while reading %s; crop or bin it",
                   file->path);
}

static voxhom_status read_converted(const vh_grid_file *file, vh_image *image, int64_t first,
                                    int64_t count, uint16_t *labels, voxhom_error *error)
{
    const int64_t *size = file->header.size, voxels = size[0] * size[1] * count;
    if (file->array->type == VOXHOM_UINT16)
        return vh_image_read(image, first, count, labels, error);
    void *values = malloc((size_t)voxels * file->array->value_bytes);
    voxhom_status status =
        values ? vh_image_read(image, first, count, values, error) : no_memory(file, error);
    const bool are_bytes = file->array->type == VOXHOM_UINT8;
    for (int64_t i = 0; i < voxels && !status && are_bytes; i++)
        labels[i] = ((const uint8_t *)values)[i];
    for (int64_t i = 0; i < voxels && !status && !are_bytes; i++) {
        const double value = value_at(values, file->array->type, i);
        labels[i] = value >= 0 && value <= UINT16_MAX ? (uint16_t)value : 0;
        if (labels[i] != value)
            status = VH_FAIL(error, VOXHOM_BAD_DATA,
                             "%s holds %.9g in '%s' at (%" PRId64 ", %" PRId64 ", %" PRId64
                             "), but labels are whole numbers from 0 to 65535; segment or "
                             "renumber the values",
                             file->path, value, file->array->name, i % size[0],
                             i / size[0] % size[1], first + i / size[0] / size[1]);
    }
    free(values);
    return status;
}

static voxhom_status select_labels(vh_grid_file *file, voxhom_error *error)
{
    const voxhom_status status =
        file->is_selected ? VOXHOM_OK : vh_image_select(file->image, file->index, error);
    file->is_selected = !status;
    return status;
}

voxhom_status vh_grid_file_read_slices(vh_grid_file *file, int64_t first, int64_t count,
                                       uint16_t *labels, voxhom_error *error)
{
    const voxhom_status status = select_labels(file, error);
    return status ? status : read_converted(file, file->image, first, count, labels, error);
}

vh_vti_content vh_grid_file_content(const char *path, const char *array)
{
    vh_grid_file *file = NULL;
    if (vh_grid_file_open(path, array, &file, NULL) ||
        !isnan(vh_image_describe(file->image)->format_version) || select_labels(file, NULL)) {
        vh_grid_file_close(file);
        return VH_OWN_GRID;
    }
    const int64_t *size = file->header.size;
    uint16_t *labels = calloc((size_t)(size[0] * size[1]), sizeof *labels);
    bool seen[UINT16_MAX + 1] = {false};
    int different =
        labels && vh_grid_file_read_slices(file, size[2] / 2, 1, labels, NULL) == VOXHOM_BAD_DATA
            ? UINT16_MAX
            : 0;
    for (int64_t i = 0; labels && i < size[0] * size[1]; seen[labels[i++]] = true)
        different += !seen[labels[i]];
    const bool is_grey =
        different > VOXHOM_MAX_PHASES && strcmp(file->array->name, VH_LABEL_ARRAY) != 0;
    free(labels);
    vh_grid_file_close(file);
    return is_grey ? VH_GREY_VALUES : VH_FOREIGN_LABELS;
}

static voxhom_status read_batch(const vh_grid_file *file, vh_image *image, vh_slab batch,
                                void *labels, voxhom_grid *grid, voxhom_error *error)
{
    const voxhom_type type = file->array->type == VOXHOM_UINT8 ? VOXHOM_UINT8 : VOXHOM_UINT16;
    voxhom_status status =
        type == VOXHOM_UINT8 ? vh_image_read(image, batch.first, batch.count, labels, error)
                             : read_converted(file, image, batch.first, batch.count, labels, error);
    if (status)
        return status;
    voxhom_error why;
    status = voxhom_grid_set_slices(grid, batch.first, batch.count, labels, type, &why);
    return status ? VH_FAIL(error, status, "%s: %s", file->path, why.message) : VOXHOM_OK;
}

/* Every reader but the first needs a parser of its own. */
static voxhom_status read_share(const vh_grid_file *file, voxhom_grid *grid, int reader,
                                int readers, voxhom_error *error)
{
    const vh_slab share = vh_slab_of(grid->slab.count, reader, readers);
    const int64_t slice = grid->size[0] * grid->size[1], step = 1 + BATCH_VOXELS / slice;
    void *labels = malloc((size_t)(step * slice) * sizeof(uint16_t));
    vh_image *own = NULL;
    voxhom_status status = labels ? VOXHOM_OK : no_memory(file, error);
    if (!status && reader > 0)
        status = vh_image_clone(file->image, &own, error);
    for (int64_t done = 0; done < share.count && !status; done += step) {
        const vh_slab batch = {grid->slab.first + share.first + done,
                               step < share.count - done ? step : share.count - done};
        status = read_batch(file, own ? own : file->image, batch, labels, grid, error);
    }
    vh_image_close(own);
    free(labels);
    return status;
}

static voxhom_status fill_grid(const vh_grid_file *file, voxhom_grid *grid, voxhom_error *error)
{
    int readers = omp_get_max_threads() < MOST_READERS ? omp_get_max_threads() : MOST_READERS;
    if (!vh_image_describe(file->image)->is_appended || grid->slab.count < readers ||
        grid->size[0] * grid->size[1] * grid->slab.count < 2 * (int64_t)BATCH_VOXELS)
        readers = 1;
    voxhom_status statuses[MOST_READERS];
    voxhom_error errors[MOST_READERS];
#pragma omp parallel for if (readers > 1)
    for (int reader = 0; reader < readers; reader++)
        statuses[reader] = read_share(file, grid, reader, readers, &errors[reader]);
    for (int reader = 0; reader < readers; reader++)
        if (statuses[reader])
            return VH_FAIL(error, statuses[reader], "%s", errors[reader].message);
    return VOXHOM_OK;
}

static voxhom_status check_memory(const vh_grid_file *file, const vh_comm *comm,
                                  voxhom_error *error)
{
    const int64_t *size = file->header.size;
    const double needed = (double)size[0] * (double)size[1] *
                          (double)vh_slab_of(size[2], comm->rank, comm->size).count;
    const vh_memory memory = vh_memory_available();
    if (needed <= (double)memory.bytes)
        return VOXHOM_OK;
    return VH_FAIL(error, VOXHOM_NO_MEMORY,
                   "%s claims %" PRId64 " x %" PRId64 " x %" PRId64
                   " voxels, which need %s of memory%s, and %s is available (%s); if the size is "
                   "right, --crop or --bin the scan, or spread it over more machines with "
                   "voxhom-solve-mpi",
                   file->path, size[0], size[1], size[2], vh_format_bytes(needed).text,
                   comm->size > 1 ? " per rank" : "", vh_format_bytes((double)memory.bytes).text,
                   memory.limit);
}

voxhom_status vh_grid_file_read(vh_grid_file *file, const vh_comm *comm, voxhom_grid **grid,
                                voxhom_error *error)
{
    *grid = NULL;
    voxhom_status status = check_memory(file, comm, error);
    if (!status)
        status = select_labels(file, error);
    if (!status)
        status = vh_grid_create_slab(file->header.size, file->header.voxel_size, comm, grid, error);
    if (!status)
        status = vh_apply_header(&file->header, *grid, error);
    if (!status)
        status = fill_grid(file, *grid, error);
    if (status) {
        voxhom_grid_destroy(*grid);
        *grid = NULL;
    }
    return status;
}
