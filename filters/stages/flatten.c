/* Maps the local levels of the darkest and the brightest phase to their means. */
#include "filters/stages/stages.h"

VH_FILTER_KERNEL static void flatten_piece(const vh_drift *drift, const double *dark,
                                           const double *contrast, double first, double step,
                                           int count, double *restrict values)
{
    const double least = 0.2 * drift->mean_contrast, mean_dark = drift->mean_dark,
                 mean_contrast = drift->mean_contrast;
    for (int i = 0; i < count; i++) {
        const double x = first + step * i;
        double low = 0, span = 0;
        for (int k = VH_DRIFT_DEGREE; k >= 0; k--) {
            low = low * x + dark[k];
            span = span * x + contrast[k];
        }
        values[i] = mean_dark + (values[i] - low) * mean_contrast / (span > least ? span : least);
    }
}

static inline int rounded_within(double value, double most)
{
    const double above_0 = value < 0 ? 0 : value;
    return (int)((above_0 > most ? most : above_0) + 0.5);
}

/* Whole numbers stay so, which keeps the median and the histogram quick. */
VH_FILTER_KERNEL static void store_flattened(voxhom_type type, const double *values, int count,
                                             void *out)
{
    for (int i = 0; type == VOXHOM_FLOAT32 && i < count; i++)
        ((float *)out)[i] = (float)values[i];
    for (int i = 0; type == VOXHOM_UINT8 && i < count; i++)
        ((uint8_t *)out)[i] = (uint8_t)rounded_within(values[i], UINT8_MAX);
    for (int i = 0; type == VOXHOM_UINT16 && i < count; i++)
        ((uint16_t *)out)[i] = (uint16_t)rounded_within(values[i], UINT16_MAX);
}

static voxhom_status flatten(const vh_task *task, voxhom_error *error)
{
    (void)error;
    const vh_stage *stage = task->stage, *input = stage->input;
    const int64_t nx = stage->size[0];
    for (int64_t y = task->first_row; y < task->first_row + task->rows; y++) {
        double dark[VH_DRIFT_DEGREE + 1], contrast[VH_DRIFT_DEGREE + 1], piece[VH_PIECE];
        vh_drift_along_row(stage->settings, vh_centred(y, stage->size[1]),
                           vh_centred(task->z, stage->size[2]), dark, contrast);
        const char *row = vh_stage_row(input, y, task->z);
        char *out = vh_stage_row(stage, y, task->z);
        for (int64_t x = 0; x < nx; x += VH_PIECE) {
            const int count = (int)vh_least(VH_PIECE, nx - x);
            vh_to_doubles(input->type, row + x * vh_value_bytes(input->type), count, piece);
            flatten_piece(stage->settings, dark, contrast, vh_centred(x, nx), 2 / (double)nx, count,
                          piece);
            store_flattened(stage->type, piece, count, out + x * vh_value_bytes(stage->type));
        }
    }
    return VOXHOM_OK;
}

void vh_append_flatten(vh_pipeline *pipeline, vh_drift *drift)
{
    vh_stage *stage = vh_pipeline_append(pipeline);
    stage->compute = flatten;
    stage->settings = drift;
    if (stage->type != VOXHOM_UINT8 && stage->type != VOXHOM_UINT16)
        stage->type = VOXHOM_FLOAT32;
}
