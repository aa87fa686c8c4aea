/* The label is the number of thresholds that are at most the value. */
#include "filters/stages/stages.h"

#include <string.h>

VH_FILTER_KERNEL static void count_reached(const double *restrict values, int64_t count,
                                           double threshold, uint8_t *restrict labels)
{
    for (int64_t i = 0; i < count; i++)
        labels[i] += values[i] >= threshold;
}

static voxhom_status apply_thresholds(const vh_task *task, voxhom_error *error)
{
    (void)error;
    const vh_stage *input = task->stage->input;
    const vh_thresholds *thresholds = task->stage->settings;
    const char *values = vh_stage_row(input, task->first_row, task->z);
    const int64_t total = task->rows * input->size[0];
    uint8_t *labels = memset(task->out, 0, (size_t)total);
    for (int64_t first = 0; first < total; first += VH_PIECE) {
        const int64_t count = vh_least(VH_PIECE, total - first);
        double piece[VH_PIECE];
        vh_to_doubles(input->type, values + first * vh_value_bytes(input->type), count, piece);
        for (int i = 0; i < thresholds->count; i++)
            count_reached(piece, count, thresholds->values[i], labels + first);
    }
    return VOXHOM_OK;
}

void vh_append_thresholds(vh_pipeline *pipeline, vh_thresholds *thresholds)
{
    vh_stage *stage = vh_pipeline_append(pipeline);
    stage->compute = apply_thresholds;
    stage->settings = thresholds;
    stage->type = VOXHOM_UINT8;
}
