/* Grey values as the labels of their scale. */
#include "filters/stages/stages.h"

static voxhom_status label_values(const vh_task *task, voxhom_error *error)
{
    (void)error;
    const vh_stage *input = task->stage->input;
    const char *values = vh_stage_row(input, task->first_row, task->z);
    const int64_t total = task->rows * input->size[0];
    for (int64_t first = 0; first < total; first += VH_PIECE) {
        const int64_t count = vh_least(VH_PIECE, total - first);
        double piece[VH_PIECE];
        vh_to_doubles(input->type, values + first * vh_value_bytes(input->type), count, piece);
        vh_grey_scale_label(task->stage->settings, piece, count, (uint16_t *)task->out + first);
    }
    return VOXHOM_OK;
}

void vh_append_grey(vh_pipeline *pipeline, vh_grey_scale *scale)
{
    vh_stage *stage = vh_pipeline_append(pipeline);
    stage->compute = label_values;
    stage->settings = scale;
    stage->type = VOXHOM_UINT16;
}
