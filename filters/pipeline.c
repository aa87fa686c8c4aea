#include "filters/pipeline.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum {
    TASK_ROWS = 32,
    BATCH_VOXELS = 1 << 20, /* a thread: enough to hide the cost of starting the threads */
    CACHE_LINE = 64
};

vh_stage *vh_pipeline_append(vh_pipeline *pipeline)
{
    vh_stage *stage = &pipeline->stages[pipeline->stage_count];
    *stage = (vh_stage){.stride = 1, .task_rows = TASK_ROWS};
    if (pipeline->stage_count++ > 0) {
        stage->input = stage - 1;
        stage->type = stage->input->type;
        memcpy(stage->size, stage->input->size, sizeof stage->size);
    }
    return stage;
}

static int64_t slice_voxels(const vh_stage *stage)
{
    return stage->size[0] * stage->size[1];
}

static double plan_with_batch(vh_pipeline *pipeline, int64_t batch)
{
    for (int i = 0; i < pipeline->stage_count; i++) {
        vh_stage *stage = &pipeline->stages[i];
        batch = stage->batch = vh_least(vh_most(1, batch / stage->stride), stage->size[2]);
        stage->capacity = batch;
        if (stage->input)
            stage->input->capacity =
                vh_least(batch * stage->stride + 2 * stage->halo, stage->input->size[2]);
    }
    double rings = 0, scratch = 0;
    for (int i = 0; i < pipeline->stage_count; i++) {
        const vh_stage *stage = &pipeline->stages[i];
        rings +=
            (double)stage->capacity * (double)slice_voxels(stage) * vh_value_bytes(stage->type);
        scratch = fmax(scratch, stage->scratch_bytes);
    }
    pipeline->scratch_bytes = ((int64_t)scratch / CACHE_LINE + 1) * CACHE_LINE;
    return rings + pipeline->threads * scratch;
}

double vh_pipeline_plan(vh_pipeline *pipeline, double budget)
{
    /* The source is read a whole slice to a thread: two each even out their times. */
    const int64_t slices = BATCH_VOXELS / slice_voxels(&pipeline->stages[0]);
    int64_t batch =
        pipeline->threads * (pipeline->is_deep ? vh_most(1, slices / 32) : vh_most(2, slices));
    while (batch > 1 && plan_with_batch(pipeline, batch) > budget)
        batch /= 2;
    return plan_with_batch(pipeline, batch);
}

bool vh_pipeline_allocate(vh_pipeline *pipeline)
{
    if (pipeline->scratch)
        return true;
    pipeline->scratch =
        vh_arena_alloc(&pipeline->window, pipeline->threads, (size_t)pipeline->scratch_bytes);
    for (int i = 0; i < pipeline->stage_count; i++) {
        vh_stage *stage = &pipeline->stages[i];
        stage->ring = vh_arena_alloc(&pipeline->window, stage->capacity * slice_voxels(stage),
                                     (size_t)vh_value_bytes(stage->type));
    }
    if (pipeline->window.failed)
        vh_pipeline_release(pipeline);
    return pipeline->scratch != NULL;
}

void vh_pipeline_release(vh_pipeline *pipeline)
{
    vh_arena_release(&pipeline->window);
    pipeline->scratch = NULL;
    for (int i = 0; i < pipeline->stage_count; i++)
        pipeline->stages[i].first = pipeline->stages[i].end = 0;
}

/* Of several failures, that of the first task is reported, whichever thread meets it. */
static voxhom_status compute(const vh_pipeline *pipeline, const vh_stage *stage, int64_t first,
                             int64_t count, voxhom_error *error)
{
    const int64_t per_slice = (stage->size[1] + stage->task_rows - 1) / stage->task_rows;
    const int64_t tasks = count * per_slice;
    _Atomic int64_t first_failure = tasks;
    voxhom_status status = VOXHOM_OK;
#pragma omp parallel for schedule(dynamic) num_threads(pipeline->threads)
    for (int64_t i = 0; i < tasks; i++) {
        if (i > first_failure)
            continue;
        vh_task task = {.stage = stage,
                        .z = first + i / per_slice,
                        .first_row = i % per_slice * stage->task_rows,
                        .scratch =
                            pipeline->scratch + omp_get_thread_num() * pipeline->scratch_bytes};
        task.rows = vh_least(stage->task_rows, stage->size[1] - task.first_row);
        task.out = vh_stage_row(stage, task.first_row, task.z);
        voxhom_error own_error = {"the source could not be read"};
        const voxhom_status own_status = stage->compute(&task, &own_error);
        if (!own_status)
            continue;
#pragma omp critical(voxhom_pipeline)
        if (i < first_failure) {
            first_failure = i;
            status = own_status;
            if (error)
                *error = own_error;
        }
    }
    return status;
}

voxhom_status vh_pipeline_pull(vh_pipeline *pipeline, vh_stage *stage, int64_t first, int64_t end,
                               voxhom_error *error)
{
    if (first < stage->first || first > stage->end)
        stage->first = stage->end = first;
    while (stage->end < end) {
        const int64_t from = stage->end, to = vh_least(from + stage->batch, end);
        voxhom_status status = VOXHOM_OK;
        if (stage->input)
            status = vh_pipeline_pull(
                pipeline, stage->input, vh_most(0, from * stage->stride - stage->halo),
                vh_least(stage->input->size[2], to * stage->stride + stage->halo), error);
        stage->first = vh_most(stage->first, to - stage->capacity);
        if (!status)
            status = compute(pipeline, stage, from, to - from, error);
        if (status)
            return status;
        stage->end = to;
        while (pipeline->watch && stage->watched >= from && stage->watched < to)
            pipeline->watch(pipeline->watch_context, stage, stage->watched++);
    }
    return VOXHOM_OK;
}

void vh_pipeline_rewind(vh_pipeline *pipeline)
{
    for (int i = 0; i < pipeline->stage_count; i++)
        pipeline->stages[i].first = pipeline->stages[i].end = pipeline->stages[i].watched = 0;
}
