/* The Gaussian filter: one stage along z, whose window holds the stored type, then one along y and
 * x. Each adds weighted differences to the middle value, so a flat region keeps its value exactly,
 * and with it its side of a threshold. */
#include "filters/stages/stages.h"

#include <math.h>
#include <string.h>

typedef struct {
    int radius;
    double weights[]; /* by distance, from 0 to the radius */
} bell;

VH_FILTER_KERNEL static void add_pair(double *restrict sums, const double *middle,
                                      const double *before, const double *after, double weight,
                                      int64_t count)
{
    for (int64_t i = 0; i < count; i++) {
        /* An infinity taken from itself would give NaN. */
        const double offset = fabs(middle[i]) < HUGE_VAL ? middle[i] : 0;
        sums[i] += weight * ((before[i] - offset) + (after[i] - offset));
    }
}

static voxhom_status blur_along_z(const vh_task *task, voxhom_error *error)
{
    (void)error;
    const vh_stage *input = task->stage->input;
    const bell *curve = task->stage->settings;
    const int64_t total = task->rows * input->size[0], bytes = vh_value_bytes(input->type);
    for (int64_t first = 0; first < total; first += VH_PIECE) {
        const int64_t count = vh_least(VH_PIECE, total - first);
        double middle[VH_PIECE], sides[2][VH_PIECE], *sums = (double *)task->out + first;
        const char *values = vh_stage_row(input, task->first_row, task->z);
        vh_to_doubles(input->type, values + first * bytes, count, middle);
        memcpy(sums, middle, (size_t)count * sizeof *sums);
        for (int k = task->stage->halo; k > 0; k--) {
            for (int side = 0; side < 2; side++) {
                values = vh_stage_row(input, task->first_row, task->z + (side ? k : -k));
                vh_to_doubles(input->type, values + first * bytes, count, sides[side]);
            }
            add_pair(sums, middle, sides[0], sides[1], curve->weights[k], count);
        }
    }
    return VOXHOM_OK;
}

static voxhom_status blur_in_plane(const vh_task *task, voxhom_error *error)
{
    (void)error;
    const vh_stage *input = task->stage->input;
    const bell *curve = task->stage->settings;
    const int64_t nx = input->size[0];
    double *row = (double *)task->scratch + curve->radius, *out = task->out;
    for (int64_t y = task->first_row; y < task->first_row + task->rows; y++, out += nx) {
        const double *middle = vh_stage_row(input, y, task->z);
        memcpy(row, middle, (size_t)nx * sizeof *row);
        for (int k = curve->radius; k > 0; k--)
            add_pair(row, middle, vh_stage_row(input, y - k, task->z),
                     vh_stage_row(input, y + k, task->z), curve->weights[k], nx);
        for (int k = 1; k <= curve->radius; k++) {
            row[-k] = row[vh_mirror(-k, nx)];
            row[nx - 1 + k] = row[vh_mirror(nx - 1 + k, nx)];
        }
        memcpy(out, row, (size_t)nx * sizeof *row);
        for (int k = curve->radius; k > 0; k--)
            add_pair(out, row, row - k, row + k, curve->weights[k], nx);
    }
    return VOXHOM_OK;
}

static bell *make_bell(vh_arena *arena, double sigma, int radius)
{
    bell *curve = vh_arena_alloc(arena, 1, sizeof(bell) + (size_t)(radius + 1) * sizeof(double));
    if (!curve)
        return NULL;
    curve->radius = radius;
    double sum = curve->weights[0] = 1;
    for (int k = radius; k > 0; k--) {
        curve->weights[k] = exp(-0.5 * k * k / (sigma * sigma));
        sum += 2 * curve->weights[k];
    }
    for (int k = 0; k <= radius; k++)
        curve->weights[k] /= sum;
    return curve;
}

void vh_append_gauss(vh_pipeline *pipeline, double sigma)
{
    const int radius = (int)lround(4 * sigma);
    vh_stage *along_z = vh_pipeline_append(pipeline);
    along_z->compute = blur_along_z;
    along_z->type = VOXHOM_FLOAT64;
    along_z->halo = along_z->size[2] > 1 ? radius : 0;

    vh_stage *in_plane = vh_pipeline_append(pipeline);
    in_plane->compute = blur_in_plane;
    in_plane->scratch_bytes = (double)(in_plane->size[0] + 2 * radius) * sizeof(double);
    along_z->settings = in_plane->settings = make_bell(&pipeline->arena, sigma, radius);
}
