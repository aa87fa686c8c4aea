/* Blocks of voxels become one: their mean, or their commonest label. */
#include "filters/stages/stages.h"

#include <string.h>

VH_FILTER_KERNEL static void add_row(double *restrict sums, const double *restrict row,
                                     int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        sums[i] += row[i];
}

static voxhom_status bin_by_mean(const vh_task *task, voxhom_error *error)
{
    (void)error;
    const vh_stage *input = task->stage->input;
    const int *factor = task->stage->settings;
    const int64_t nx = task->stage->size[0], width = nx * factor[0];
    const double block = (double)factor[0] * factor[1] * factor[2];
    double *sums = task->scratch, *row = sums + width, *out = task->out;
    for (int64_t y = task->first_row; y < task->first_row + task->rows; y++) {
        memset(sums, 0, (size_t)width * sizeof *sums);
        for (int k = 0; k < factor[2]; k++)
            for (int j = 0; j < factor[1]; j++) {
                vh_to_doubles(input->type,
                              vh_stage_row(input, y * factor[1] + j, task->z * factor[2] + k),
                              width, row);
                add_row(sums, row, width);
            }
        for (int64_t x = 0; x < nx; x++) {
            double sum = 0;
            for (int i = 0; i < factor[0]; i++)
                sum += sums[x * factor[0] + i];
            *out++ = sum / block;
        }
    }
    return VOXHOM_OK;
}

static inline uint16_t label_at(const void *row, int64_t x, bool is_wide)
{
    return is_wide ? ((const uint16_t *)row)[x] : ((const uint8_t *)row)[x];
}

/* The commonest label from x = first to end - 1 of the rows; of several, the lowest. `votes` is all
 * 0 before and after. */
static uint16_t commonest(const void *const *rows, int64_t row_count, int64_t first, int64_t end,
                          bool is_wide, int64_t *votes)
{
    uint16_t winner = 0;
    int64_t best = 0;
    for (int64_t row = 0; row < row_count; row++)
        for (int64_t x = first; x < end; x++)
            votes[label_at(rows[row], x, is_wide)]++;
    for (int64_t row = 0; row < row_count; row++)
        for (int64_t x = first; x < end; x++) {
            const uint16_t label = label_at(rows[row], x, is_wide);
            if (votes[label] > best || (votes[label] == best && label < winner)) {
                best = votes[label];
                winner = label;
            }
            votes[label] = 0;
        }
    return winner;
}

static int64_t possible_labels(const vh_stage *stage)
{
    return stage->type == VOXHOM_UINT16 ? UINT16_MAX + 1 : UINT8_MAX + 1;
}

static voxhom_status bin_by_majority(const vh_task *task, voxhom_error *error)
{
    (void)error;
    const vh_stage *stage = task->stage;
    const int *factor = stage->settings;
    const bool is_wide = stage->type == VOXHOM_UINT16;
    const int64_t row_count = (int64_t)factor[1] * factor[2];
    int64_t *votes = memset(task->scratch, 0, (size_t)possible_labels(stage) * sizeof *votes);
    const void **rows = (const void **)(votes + possible_labels(stage));
    for (int64_t y = 0; y < task->rows; y++) {
        for (int64_t i = 0; i < row_count; i++)
            rows[i] = vh_stage_row(stage->input, (task->first_row + y) * factor[1] + i % factor[1],
                                   task->z * factor[2] + i / factor[1]);
        for (int64_t x = 0; x < stage->size[0]; x++) {
            const uint16_t label =
                commonest(rows, row_count, x * factor[0], (x + 1) * factor[0], is_wide, votes);
            if (is_wide)
                ((uint16_t *)task->out)[y * stage->size[0] + x] = label;
            else
                ((uint8_t *)task->out)[y * stage->size[0] + x] = (uint8_t)label;
        }
    }
    return VOXHOM_OK;
}

static vh_stage *append_bin(vh_pipeline *pipeline, const int factor[3])
{
    vh_stage *stage = vh_pipeline_append(pipeline);
    stage->settings = (void *)factor;
    stage->stride = factor[2];
    for (int axis = 0; axis < 3; axis++)
        stage->size[axis] /= factor[axis];
    return stage;
}

void vh_append_mean_bin(vh_pipeline *pipeline, const int factor[3])
{
    vh_stage *stage = append_bin(pipeline, factor);
    stage->compute = bin_by_mean;
    stage->type = VOXHOM_FLOAT64;
    stage->scratch_bytes = 2.0 * (double)stage->input->size[0] * sizeof(double);
}

void vh_append_majority_bin(vh_pipeline *pipeline, const int factor[3])
{
    vh_stage *stage = append_bin(pipeline, factor);
    stage->compute = bin_by_majority;
    stage->scratch_bytes = (double)possible_labels(stage) * sizeof(int64_t) +
                           (double)factor[1] * factor[2] * sizeof(void *);
}
