#include "analysis/uncertainty/shifted.h"
#include "filters/values.h"
#include "libcore/base/arena.h"
#include "libcore/base/status.h"

#include <string.h>

typedef struct {
    const voxhom_segmentation *model;
    const double *shifts;
    const int *step;
    int64_t size[3];
    char *values;
    double *row;
    uint8_t *labels; /* three slices */
} thinning;

static void label_slice(const thinning *t)
{
    const voxhom_segmentation *model = t->model;
    const int64_t nx = t->size[0], area = nx * t->size[1];
    const int64_t pitch = t->step[1] * model->size[0] * vh_value_bytes(model->value_type);
    memset(t->labels, 0, 3 * (size_t)area);
    for (int64_t y = 0; y < t->size[1]; y++) {
        vh_to_doubles(model->value_type, t->values + y * pitch, model->size[0], t->row);
        for (int k = 0; k < 3; k++)
            for (int i = 0; i < model->threshold_count; i++) {
                const double threshold = model->thresholds[i] + (k - 1) * t->shifts[i];
                uint8_t *labels = t->labels + k * area + y * nx;
                for (int64_t x = 0; x < nx; x++)
                    labels[x] += t->row[x * t->step[0]] >= threshold;
            }
    }
}

voxhom_status vh_shift_thresholds(const voxhom_segmentation *model, voxhom_segmenter *again,
                                  const double *shifts, const int step[3],
                                  const double voxel_size[3], voxhom_grid *grids[3],
                                  voxhom_error *error)
{
    thinning t = {model, shifts, step, .values = NULL};
    double edges[3];
    for (int axis = 0; axis < 3; axis++) {
        t.size[axis] = model->size[axis] / step[axis];
        edges[axis] = voxel_size[axis] * step[axis];
    }
    const int64_t area = t.size[0] * t.size[1];
    vh_arena arena = {0};
    t.values = vh_arena_alloc(&arena, model->size[0] * model->size[1], sizeof(double));
    t.row = VH_NEW(&arena, double, model->size[0]);
    t.labels = VH_NEW(&arena, uint8_t, 3 * area);
    voxhom_status status = arena.failed ? VH_NO_MEMORY(error, "a slice") : VOXHOM_OK;
    for (int k = 0; k < 3 && !status; k++)
        status = voxhom_grid_create(t.size, edges, &grids[k], error);
    for (int64_t z = 0; z < t.size[2] && !status; z++) {
        status = voxhom_segmenter_values(again, z * step[2], 1, t.values, error);
        label_slice(&t);
        for (int k = 0; k < 3 && !status; k++)
            status =
                voxhom_grid_set_slices(grids[k], z, 1, t.labels + k * area, VOXHOM_UINT8, error);
    }
    vh_arena_release(&arena);
    return status;
}

bool vh_have_same_census(const voxhom_grid *a, const voxhom_grid *b)
{
    uint16_t labels[2][VOXHOM_MAX_PHASES] = {{0}};
    int64_t voxels[2][VOXHOM_MAX_PHASES] = {{0}};
    voxhom_grid_census(a, labels[0], voxels[0]);
    voxhom_grid_census(b, labels[1], voxels[1]);
    return memcmp(labels[0], labels[1], sizeof *labels) == 0 &&
           memcmp(voxels[0], voxels[1], sizeof *voxels) == 0;
}
