/* Builds the pipeline that the options ask for, and walks through its slices. */
#include "filters/segmenter.h"
#include "filters/despeckle.h"
#include "filters/histogram.h"
#include "filters/options.h"
#include "filters/progress.h"
#include "filters/stages/stages.h"
#include "filters/surprises.h"
#include "libcore/base/spelling.h"
#include "libcore/base/status.h"
#include "libcore/base/threads.h"
#include "libcore/grid/grid.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct voxhom_segmenter {
    voxhom_source source;
    voxhom_filter_options options;
    voxhom_segmentation result;
    vh_pipeline pipeline;
    vh_stage *values, *labels; /* the last stage before the thresholds, and the last of all */
    vh_thresholds thresholds;
    vh_tally *tally, *label_tally; /* the second where labels are streamed */
    const voxhom_histogram *label_histogram;
    vh_warnings warnings;
    vh_slice_watcher watcher;
    void *watcher_context;
    _Atomic bool refused_labels;
};

/* ---- Planning ---- */

static voxhom_status check_source(const voxhom_source *source, voxhom_error *error)
{
    if (!source || !source->read || (unsigned)source->type > VOXHOM_FLOAT64)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "give a source with a type and a read function");
    const int64_t *size = source->size;
    if (size[0] < 1 || size[1] < 1 || size[2] < 1)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "the scan is empty; it needs at least one voxel along each axis");
    if ((double)size[0] * (double)size[1] * (double)size[2] > 0x1p56 ||
        vh_most(size[0], vh_most(size[1], size[2])) > INT32_MAX)
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "a scan of %" PRId64 " x %" PRId64 " x %" PRId64
                       " voxels is beyond any memory; check its size",
                       size[0], size[1], size[2]);
    return VOXHOM_OK;
}

static voxhom_status copy_options(voxhom_segmenter *segmenter, const voxhom_filter_options *given,
                                  voxhom_error *error)
{
    voxhom_filter_options *options = &segmenter->options;
    const voxhom_status status =
        vh_adopt_filter_options(given, options, segmenter->thresholds.values, error);
    segmenter->thresholds.count = segmenter->result.threshold_count = options->threshold_count;
    segmenter->result.thresholds = segmenter->thresholds.values;
    segmenter->result.warnings = segmenter->warnings.list;
    segmenter->warnings.spelling = options->spelling;
    return status;
}

static voxhom_status plan_size(voxhom_segmenter *segmenter, voxhom_error *error)
{
    voxhom_segmentation *result = &segmenter->result;
    const voxhom_status status = vh_crop_box(segmenter->source.size, &segmenter->options,
                                             result->crop_first, result->crop_end, error);
    for (int axis = 0; axis < 3 && !status; axis++) {
        const int64_t voxels = result->crop_end[axis] - result->crop_first[axis];
        result->bin[axis] = voxels > 1 && segmenter->options.bin > 1 ? segmenter->options.bin : 1;
        result->size[axis] = voxels / result->bin[axis];
        if (result->size[axis] == 0)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "a bin of %d leaves nothing of the %" PRId64
                           " voxels along %c; take a smaller one",
                           result->bin[axis], voxels, "xyz"[axis]);
    }
    return status;
}

static void warn(voxhom_segmenter *segmenter, const int64_t voxels[VOXHOM_MAX_PHASES])
{
    vh_warn_of_surprises(&segmenter->options, &segmenter->result, voxels, &segmenter->warnings);
    segmenter->result.warning_count = segmenter->warnings.count;
}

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
    warn(segmenter, voxels);
}

static void watch_slice(void *context, const vh_stage *stage, int64_t z)
{
    voxhom_segmenter *segmenter = context;
    voxhom_segmentation *result = &segmenter->result;
    const void *values = vh_stage_row(stage, 0, z);
    const int64_t count = stage->size[0] * stage->size[1];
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
    if (segmenter->tally) {
        vh_tally_add(segmenter->tally, values, count);
        if (z == stage->size[2] - 1)
            result->histogram = vh_tally_finish(segmenter->tally);
    }
}

/* The steps, in their order. A new local filter is a file of its own and a line here. */
static void append_stages(voxhom_segmenter *segmenter)
{
    const voxhom_filter_options *options = &segmenter->options;
    voxhom_segmentation *result = &segmenter->result;
    vh_pipeline *pipeline = &segmenter->pipeline;
    const bool are_labels = options->by == VOXHOM_BY_LABELS || options->by == VOXHOM_BY_FEW_LABELS;

    vh_append_crop(pipeline, &segmenter->source, result->crop_first, result->crop_end);
    if (are_labels)
        vh_append_labels(pipeline,
                         options->by == VOXHOM_BY_LABELS ? VOXHOM_MAX_PHASES : VH_FEW_LABELS,
                         &segmenter->refused_labels);
    if (options->bin > 1)
        (are_labels ? vh_append_majority_bin : vh_append_mean_bin)(pipeline, result->bin);
    if (options->median > 0)
        vh_append_median(pipeline, options->median);
    if (options->gauss > 0)
        vh_append_gauss(pipeline, options->gauss);
    segmenter->values = &pipeline->stages[pipeline->stage_count - 1];
    if (options->by == VOXHOM_BY_THRESHOLDS || options->by == VOXHOM_BY_OTSU)
        vh_append_thresholds(pipeline, &segmenter->thresholds);
    segmenter->labels = &pipeline->stages[pipeline->stage_count - 1];

    result->value_type = segmenter->values->type;
    result->label_type = segmenter->labels->type;
}

static voxhom_status check_memory(const voxhom_segmenter *segmenter, double bytes, const char *cure,
                                  voxhom_error *error)
{
    const uint64_t limit = segmenter->options.memory_limit;
    if (limit && bytes > (double)limit)
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "segmenting needs %.3g GB of memory, and %.3g GB are available; %s",
                       bytes * 1e-9, (double)limit * 1e-9, cure);
    return VOXHOM_OK;
}

static voxhom_status out_of_memory(voxhom_error *error)
{
    return VH_FAIL(error, VOXHOM_NO_MEMORY,
                   "out of memory for the filters; crop the scan, or use fewer threads");
}

static voxhom_status build_pipeline(voxhom_segmenter *segmenter, voxhom_error *error)
{
    vh_pipeline *pipeline = &segmenter->pipeline;
    pipeline->threads = vh_threads_grant(segmenter->options.threads);
    pipeline->watch = watch_slice;
    pipeline->watch_context = segmenter;
    append_stages(segmenter);
    /* Many threads on large slices must leave most of the memory to the grid. */
    const uint64_t limit = segmenter->options.memory_limit;
    const double budget = limit ? (double)limit / 4 : 4e9;
    const double bytes = vh_pipeline_plan(pipeline, budget) + vh_tally_bytes(pipeline->threads);
    const voxhom_status status =
        check_memory(segmenter, bytes, "crop the scan, or use narrower filters", error);
    if (status)
        return status;
    if (pipeline->arena.failed || !vh_pipeline_allocate(pipeline))
        return out_of_memory(error);
    segmenter->result.memory_estimate = (uint64_t)bytes;
    return VOXHOM_OK;
}

voxhom_status voxhom_segmenter_create(const voxhom_source *source,
                                      const voxhom_filter_options *options,
                                      voxhom_segmenter **segmenter, voxhom_error *error)
{
    if (!segmenter)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "a segmenter needs a place to go");
    *segmenter = NULL;
    voxhom_status status = check_source(source, error);
    if (status)
        return status;
    voxhom_segmenter *made = calloc(1, sizeof *made);
    if (!made)
        return out_of_memory(error);
    made->source = *source;
    status = copy_options(made, options, error);
    if (!status)
        status = plan_size(made, error);
    if (!status)
        status = build_pipeline(made, error);
    status = vh_respell_error(made->options.spelling, status, error);
    if (status)
        voxhom_segmenter_destroy(made);
    else
        *segmenter = made;
    return status;
}

void voxhom_segmenter_destroy(voxhom_segmenter *segmenter)
{
    if (!segmenter)
        return;
    vh_pipeline_release(&segmenter->pipeline);
    vh_arena_release(&segmenter->pipeline.arena);
    free(segmenter);
}

const voxhom_segmentation *voxhom_segmenter_result(const voxhom_segmenter *segmenter)
{
    return &segmenter->result;
}

const voxhom_histogram *vh_segmenter_label_histogram(const voxhom_segmenter *segmenter)
{
    return segmenter->label_histogram;
}

bool vh_segmenter_refused_labels(const voxhom_segmenter *segmenter)
{
    return segmenter->refused_labels;
}

/* ---- Running ---- */

/* Takes the slices from `first` to end - 1, which are in the stage's ring. */
typedef voxhom_status (*consumer)(const vh_pipeline *pipeline, const vh_stage *stage, int64_t first,
                                  int64_t end, void *target, voxhom_error *error);

static voxhom_status walk(voxhom_segmenter *segmenter, vh_stage *stage, int64_t first, int64_t end,
                          const char *step, consumer consume, void *target, voxhom_error *error)
{
    segmenter->pipeline.threads = vh_threads_grant(segmenter->pipeline.threads);
    voxhom_status status =
        vh_pipeline_allocate(&segmenter->pipeline) ? VOXHOM_OK : out_of_memory(error);
    for (int64_t z = first, next = 0; z < end && !status; z = next) {
        next = vh_least(z + stage->batch, end);
        /* A whole batch, however few slices were asked for, so that every thread has work. */
        if (z < stage->first || next > stage->end)
            status = vh_pipeline_pull(&segmenter->pipeline, stage, z,
                                      vh_least(z + stage->batch, stage->size[2]), error);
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
    return segmenter->tally ? VOXHOM_OK : out_of_memory(error);
}

voxhom_status vh_segmenter_watch(voxhom_segmenter *segmenter, vh_slice_watcher watcher,
                                 void *context, voxhom_error *error)
{
    segmenter->watcher = watcher;
    segmenter->watcher_context = context;
    return start_tally(segmenter, error);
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
    if (status || segmenter->options.by != VOXHOM_BY_OTSU || result->threshold_count > 0)
        return status;
    const int phases = segmenter->options.otsu_phases ? segmenter->options.otsu_phases : 2;
    status = vh_otsu(result->histogram, phases, segmenter->thresholds.values, error);
    if (!status)
        result->threshold_count = segmenter->thresholds.count = phases - 1;
    return status;
}

static voxhom_status prepare_labels(voxhom_segmenter *segmenter, voxhom_error *error)
{
    if (segmenter->options.by == VOXHOM_BY_NOTHING)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "VOXHOM_BY_NOTHING gives no labels; set `by` to another value");
    return segmenter->options.by == VOXHOM_BY_OTSU ? voxhom_segmenter_survey(segmenter, error)
                                                   : VOXHOM_OK;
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
    if (!status)
        status = prepare_labels(segmenter, error);
    if (!status && !segmenter->label_tally && segmenter->labels->watched == 0) {
        segmenter->label_tally = vh_tally_create(
            &segmenter->pipeline.arena, segmenter->labels->type, segmenter->pipeline.threads);
        status = segmenter->label_tally ? VOXHOM_OK : out_of_memory(error);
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
    return failures ? out_of_memory(error) : VOXHOM_OK;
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
    const uint64_t bytes = result->memory_estimate + (uint64_t)voxels;
    voxhom_status status = check_memory(segmenter, (double)bytes, "crop or bin the scan", error);
    if (!status)
        status = voxhom_grid_create(result->size, binned, grid, error);
    if (!status)
        status = prepare_labels(segmenter, error);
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
    warn(segmenter, counts);
    vh_pipeline_release(&segmenter->pipeline);
    return VOXHOM_OK;
}
