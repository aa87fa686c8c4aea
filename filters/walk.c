#include "filters/walk.h"
#include "filters/chain.h"
#include "filters/despeckle.h"
#include "filters/otsu.h"
#include "filters/progress.h"
#include "filters/surprises.h"
#include "filters/survey/thumbnail.h"
#include "filters/thresholds.h"
#include "libcore/base/threads.h"
#include "libcore/grid/grid.h"

#include <inttypes.h>
#include <string.h>

static void watch_labels(voxhom_segmenter *segmenter, const void *labels, int64_t z)
{
    const int64_t *size = segmenter->result.size;
    vh_tally_add(segmenter->label_tally, labels, size[0] * size[1]);
    if (z < size[2] - 1)
        return;
    const voxhom_histogram *histogram = vh_tally_finish(segmenter->label_tally);
    int64_t voxels[VOXHOM_MAX_PHASES] = {0};
    for (int bin = 0; bin < histogram->bin_count && histogram->first + bin < VOXHOM_MAX_PHASES;
         bin++)
        voxels[(int)histogram->first + bin] = histogram->counts[bin];
    segmenter->label_histogram = histogram;
    vh_warn_of_labels(segmenter, voxels);
}

static void watch_slice(void *context, const vh_stage *stage, int64_t z)
{
    voxhom_segmenter *segmenter = context;
    voxhom_segmentation *result = &segmenter->result;
    const void *values = vh_stage_row(stage, 0, z);
    const int64_t count = stage->size[0] * stage->size[1];
    if (!stage->input && segmenter->thumbnail.values) {
        vh_thumbnail_take(&segmenter->thumbnail, stage, z);
        if (z == stage->size[2] - 1)
            vh_warn_of_scan(segmenter);
    }
    if (!stage->input)
        result->nan_stored += vh_count_nans(stage->type, values, count);
    if (stage == segmenter->labels && segmenter->label_tally && !segmenter->label_histogram)
        watch_labels(segmenter, values, z);
    if (stage != segmenter->values)
        return;
    if (!stage->input)
        result->nan_filtered = result->nan_stored;
    else if (vh_is_float(segmenter->source.type))
        result->nan_filtered += vh_count_nans(stage->type, values, count);
    if (segmenter->watcher)
        segmenter->watcher(segmenter->watcher_context, z, values, stage->type);
    if (segmenter->tally && segmenter->grey_scale)
        vh_grey_scale_add(segmenter->grey_scale, &segmenter->arena, values, stage->type, count);
    if (segmenter->tally) {
        vh_tally_add(segmenter->tally, values, count);
        if (z == stage->size[2] - 1)
            result->histogram = vh_tally_finish(segmenter->tally);
    }
}

/* Takes the slices from `first` to end - 1, which are in the stage's ring. */
typedef voxhom_status (*consumer)(const vh_pipeline *pipeline, const vh_stage *stage, int64_t first,
                                  int64_t end, void *target, voxhom_error *error);

static voxhom_status walk(voxhom_segmenter *segmenter, vh_stage *stage, int64_t first, int64_t end,
                          const char *step, consumer consume, void *target, voxhom_error *error)
{
    segmenter->pipeline.watch = watch_slice;
    segmenter->pipeline.watch_context = segmenter;
    segmenter->pipeline.threads = vh_threads_grant(segmenter->pipeline.threads);
    voxhom_status status =
        vh_pipeline_allocate(&segmenter->pipeline) ? VOXHOM_OK : VH_FILTERS_NO_MEMORY(error);
    for (int64_t z = first, next = 0; z < end && !status; z = next) {
        next = vh_least(z + stage->batch, end);
        /* A whole batch, however few slices were asked for, so that every thread has work. */
        if (z < stage->first || next > stage->end)
            status = vh_pipeline_pull(&segmenter->pipeline, stage, z,
                                      vh_least(z + stage->batch, stage->size[2]), error);
        if (!status && segmenter->arena.failed)
            status = VH_FILTERS_NO_MEMORY(error);
        if (!status && consume)
            status = consume(&segmenter->pipeline, stage, z, next, target, error);
        if (!status)
            status = vh_filter_report(&segmenter->options, step,
                                      (double)next / (double)stage->size[2], error);
    }
    return status;
}

static voxhom_status start_tally(voxhom_segmenter *segmenter, voxhom_error *error)
{
    if (segmenter->tally)
        return VOXHOM_OK;
    vh_pipeline *pipeline = &segmenter->pipeline;
    vh_pipeline_rewind(pipeline);
    segmenter->result.nan_stored = segmenter->result.nan_filtered = 0;
    segmenter->tally =
        vh_tally_create(&pipeline->arena, segmenter->values->type, pipeline->threads);
    return segmenter->tally ? VOXHOM_OK : VH_FILTERS_NO_MEMORY(error);
}

voxhom_status vh_segmenter_watch(voxhom_segmenter *segmenter, vh_slice_watcher watcher,
                                 void *context, voxhom_error *error)
{
    segmenter->watcher = watcher;
    segmenter->watcher_context = context;
    return start_tally(segmenter, error);
}

static voxhom_status finish_grey_scale(voxhom_segmenter *segmenter, voxhom_error *error)
{
    voxhom_segmentation *result = &segmenter->result;
    vh_grey_scale *scale = segmenter->grey_scale;
    const int64_t lacking =
        result->size[0] * result->size[1] * result->size[2] - result->histogram->total;
    if (lacking > 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%" PRId64 " voxels are NaN or infinite, and so have no grey value; crop "
                       "them away, or give them one",
                       lacking);
    if (!scale->values)
        vh_grey_scale_finish(scale, &segmenter->arena, result->histogram);
    if (segmenter->arena.failed)
        return VH_FILTERS_NO_MEMORY(error);
    result->grey_count = scale->count;
    result->grey_values = scale->values;
    /* With 0 among them it is a grey scan, whose precision is that of its range. */
    if (scale->floor > 0 && result->histogram->min > 0)
        vh_warn(&segmenter->warnings,
                "the values span too many decades to be kept to 1 part in 10,000; those below %.2g "
                "are kept to 1 in 200 or better",
                scale->floor);
    result->warning_count = segmenter->warnings.count;
    return VOXHOM_OK;
}

voxhom_status voxhom_segmenter_survey(voxhom_segmenter *segmenter, voxhom_error *error)
{
    if (!segmenter)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "give a segmenter");
    voxhom_segmentation *result = &segmenter->result;
    voxhom_status status = start_tally(segmenter, error);
    if (!status)
        status = walk(segmenter, segmenter->values, segmenter->values->watched, result->size[2],
                      "histogram", NULL, NULL, error);
    if (!status && segmenter->grey_scale)
        return finish_grey_scale(segmenter, error);
    if (status || !vh_finds_thresholds(&segmenter->options) || result->threshold_count > 0)
        return status;
    const int phases = vh_phase_count(&segmenter->options);
    status = segmenter->options.by == VOXHOM_BY_OTSU
                 ? vh_otsu(result->histogram, phases, segmenter->thresholds.values, error)
                 : vh_match_fractions(result->histogram, result->nan_filtered, segmenter->given,
                                      phases - 1, segmenter->thresholds.values, error);
    if (!status)
        result->threshold_count = segmenter->thresholds.count = phases - 1;
    return status;
}

static voxhom_status prepare_labels(voxhom_segmenter *segmenter, voxhom_error *error)
{
    if (segmenter->options.by == VOXHOM_BY_NOTHING)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "VOXHOM_BY_NOTHING gives no labels; set `by` to another value");
    const bool needs_survey = vh_finds_thresholds(&segmenter->options) ||
                              (segmenter->grey_scale && !segmenter->result.grey_values);
    return needs_survey ? voxhom_segmenter_survey(segmenter, error) : VOXHOM_OK;
}

static voxhom_status copy_to_array(const vh_pipeline *pipeline, const vh_stage *stage,
                                   int64_t first, int64_t end, void *target, voxhom_error *error)
{
    (void)error;
    char **array = target;
    const int64_t bytes = stage->size[0] * stage->size[1] * vh_value_bytes(stage->type);
#pragma omp parallel for num_threads(pipeline->threads) if (end - first > 1)
    for (int64_t z = first; z < end; z++)
        memcpy(*array + (z - first) * bytes, vh_stage_row(stage, 0, z), (size_t)bytes);
    *array += (end - first) * bytes;
    return VOXHOM_OK;
}

static voxhom_status check_slices(const voxhom_segmenter *segmenter, int64_t first, int64_t count,
                                  const void *array, voxhom_error *error)
{
    if (!segmenter || !array)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "give a segmenter and an array");
    const int64_t nz = segmenter->result.size[2];
    if (first < 0 || count < 0 || count > nz - first)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "%" PRId64 " slices from z = %" PRId64 " do not lie within 0 to %" PRId64,
                       count, first, nz - 1);
    return VOXHOM_OK;
}

voxhom_status voxhom_segmenter_values(voxhom_segmenter *segmenter, int64_t first, int64_t count,
                                      void *values, voxhom_error *error)
{
    const voxhom_status status = check_slices(segmenter, first, count, values, error);
    char *array = values;
    return status ? status
                  : walk(segmenter, segmenter->values, first, first + count, "filtering",
                         copy_to_array, &array, error);
}

voxhom_status voxhom_segmenter_labels(voxhom_segmenter *segmenter, int64_t first, int64_t count,
                                      void *labels, voxhom_error *error)
{
    voxhom_status status = check_slices(segmenter, first, count, labels, error);
    if (!status && segmenter->options.despeckle > 1)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "despeckling needs the whole grid; use voxhom_segmenter_grid");
    if (!status && segmenter->labels->watched == 0)
        status = prepare_labels(segmenter, error);
    if (!status && !segmenter->label_tally && segmenter->labels->watched == 0) {
        segmenter->label_tally = vh_tally_create(
            &segmenter->pipeline.arena, segmenter->labels->type, segmenter->pipeline.threads);
        status = segmenter->label_tally ? VOXHOM_OK : VH_FILTERS_NO_MEMORY(error);
    }
    char *array = labels;
    return status ? status
                  : walk(segmenter, segmenter->labels, first, first + count, "segmenting",
                         copy_to_array, &array, error);
}

static voxhom_status copy_to_grid(const vh_pipeline *pipeline, const vh_stage *stage, int64_t first,
                                  int64_t end, void *grid, voxhom_error *error)
{
    /* The labels have been counted, so only memory can be short. */
    int failures = 0;
#pragma omp parallel for num_threads(pipeline->threads) reduction(+ : failures)
    for (int64_t z = first; z < end; z++)
        failures += voxhom_grid_set_slices(grid, z, 1, vh_stage_row(stage, 0, z), stage->type,
                                           NULL) != VOXHOM_OK;
    return failures ? VH_FILTERS_NO_MEMORY(error) : VOXHOM_OK;
}

voxhom_status voxhom_segmenter_grid(voxhom_segmenter *segmenter, const double voxel_size[3],
                                    voxhom_grid **grid, voxhom_error *error)
{
    if (!segmenter || !grid)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "give a segmenter and a place for the grid");
    *grid = NULL;
    voxhom_segmentation *result = &segmenter->result;
    double binned[3];
    for (int axis = 0; axis < 3; axis++)
        binned[axis] = voxel_size ? voxel_size[axis] * result->bin[axis] : 1;
    const int64_t voxels = result->size[0] * result->size[1] * result->size[2];
    const uint64_t bytes = result->memory_estimate +
                           (uint64_t)voxels * (1 + (segmenter->options.by == VOXHOM_BY_GREY));
    voxhom_status status =
        vh_check_filter_memory(segmenter, (double)bytes, "crop or bin the scan", error);
    if (!status)
        status = voxhom_grid_create(result->size, binned, grid, error);
    if (!status)
        status = prepare_labels(segmenter, error);
    if (!status && result->grey_values)
        status = voxhom_grid_set_grey_values(*grid, result->grey_values, result->grey_count, error);
    if (!status)
        status = walk(segmenter, segmenter->labels, 0, result->size[2], "segmenting", copy_to_grid,
                      *grid, error);
    if (!status && segmenter->options.despeckle > 1) {
        voxhom_filter_options options = segmenter->options;
        options.threads = segmenter->pipeline.threads;
        options.memory_limit = options.memory_limit ? options.memory_limit - bytes + 1 : 0;
        status = vh_despeckle(*grid, &options, result, error);
    }
    if (status) {
        voxhom_grid_destroy(*grid);
        *grid = NULL;
        return status;
    }
    int64_t counts[VOXHOM_MAX_PHASES] = {0};
    for (int code = 0; result->threshold_count > 0 && code < (*grid)->code_count; code++)
        counts[(*grid)->label[code]] += (*grid)->voxels[code];
    vh_warn_of_labels(segmenter, counts);
    vh_pipeline_release(&segmenter->pipeline);
    return VOXHOM_OK;
}
