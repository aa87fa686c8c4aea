/* Stored values taken as labels. */
#include "filters/stages/stages.h"
#include "libcore/base/status.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

typedef struct {
    int limit;
    _Atomic bool *refused;
    _Atomic int count;
    _Atomic bool met[UINT16_MAX + 1];
} register_of_labels;

static inline void enter(register_of_labels *labels, uint16_t label)
{
    if (!atomic_load_explicit(&labels->met[label], memory_order_relaxed) &&
        !atomic_exchange(&labels->met[label], true))
        labels->count++;
}

static voxhom_status convert_piece(const vh_task *task, const char *values, int64_t first,
                                   int64_t count, voxhom_error *error)
{
    const voxhom_type type = task->stage->input->type;
    register_of_labels *labels = task->stage->settings;
    double piece[VH_PIECE];
    vh_to_doubles(type, values + first * vh_value_bytes(type), count, piece);
    for (int64_t i = 0; i < count; i++) {
        if (!(piece[i] >= 0 && piece[i] <= UINT16_MAX && piece[i] == (uint16_t)piece[i])) {
            *labels->refused = true;
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "the value %.9g is no label, as labels are whole numbers from 0 to "
                           "65535; give a threshold",
                           isnan(piece[i]) ? NAN : piece[i]);
        }
        enter(labels, ((uint16_t *)task->out)[first + i] = (uint16_t)piece[i]);
    }
    return VOXHOM_OK;
}

static voxhom_status check_labels(const vh_task *task, voxhom_error *error)
{
    const vh_stage *input = task->stage->input;
    register_of_labels *labels = task->stage->settings;
    const void *values = vh_stage_row(input, task->first_row, task->z);
    const int64_t count = task->rows * input->size[0];
    voxhom_status status = VOXHOM_OK;
    if (input->type == task->stage->type)
        memcpy(task->out, values, (size_t)(count * vh_value_bytes(input->type)));
    if (input->type == VOXHOM_UINT8)
        for (int64_t i = 0; i < count; i++)
            enter(labels, ((const uint8_t *)values)[i]);
    else if (input->type == VOXHOM_UINT16)
        for (int64_t i = 0; i < count; i++)
            enter(labels, ((const uint16_t *)values)[i]);
    else
        for (int64_t i = 0; i < count && !status; i += VH_PIECE)
            status = convert_piece(task, values, i, vh_least(VH_PIECE, count - i), error);
    if (status || labels->count <= labels->limit)
        return status;
    *labels->refused = true;
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "there are more than %d different values, so they look like grey values, not "
                   "labels; give a threshold",
                   labels->limit);
}

void vh_append_labels(vh_pipeline *pipeline, int limit, _Atomic bool *refused)
{
    vh_stage *stage = vh_pipeline_append(pipeline);
    stage->compute = check_labels;
    stage->type = stage->input->type == VOXHOM_UINT8 ? VOXHOM_UINT8 : VOXHOM_UINT16;
    register_of_labels *labels = stage->settings = VH_NEW(&pipeline->arena, register_of_labels, 1);
    if (labels) {
        labels->limit = limit;
        labels->refused = refused;
    }
}
