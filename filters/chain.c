#include "filters/chain.h"
#include "libcore/base/threads.h"

/* A new local filter is a file in stages/ and a line here. */
static void append_stages(voxhom_segmenter *segmenter, vh_extent extent, vh_pipeline *pipeline)
{
    const voxhom_filter_options *options = &segmenter->options;
    voxhom_segmentation *result = &segmenter->result;
    vh_append_crop(pipeline, &segmenter->source, result->crop_first, result->crop_end);
    if (extent == VH_UP_TO_CROP)
        return;
    if (vh_are_labels(options))
        vh_append_labels(pipeline,
                         options->by == VOXHOM_BY_LABELS ? VOXHOM_MAX_LABELS : VH_FEW_LABELS,
                         &segmenter->refused_labels);
    if (options->bin > 1)
        (vh_are_labels(options) ? vh_append_majority_bin : vh_append_mean_bin)(pipeline,
                                                                               result->bin);
    if (extent == VH_UP_TO_BIN)
        return;
    if (segmenter->drift.terms > 0)
        vh_append_flatten(pipeline, &segmenter->drift);
    if (options->median > 0)
        vh_append_median(pipeline, options->median);
    if (options->gauss > 0)
        vh_append_gauss(pipeline, options->gauss);
    if (extent == VH_UP_TO_GAUSS)
        return;
    if (result->sharpened > 0)
        vh_append_sharpen(pipeline, &segmenter->blur, result->sharpened);
    segmenter->values = &pipeline->stages[pipeline->stage_count - 1];
    if (options->by == VOXHOM_BY_THRESHOLDS || vh_finds_thresholds(options))
        vh_append_thresholds(pipeline, &segmenter->thresholds);
    const voxhom_type type = segmenter->values->type;
    if (options->by == VOXHOM_BY_GREY && type != VOXHOM_UINT8 && type != VOXHOM_UINT16)
        vh_append_grey(pipeline,
                       segmenter->grey_scale = VH_NEW(&pipeline->arena, vh_grey_scale, 1));
    segmenter->labels = &pipeline->stages[pipeline->stage_count - 1];
    result->value_type = segmenter->values->type;
    result->label_type = segmenter->labels->type;
}

voxhom_status vh_check_filter_memory(const voxhom_segmenter *segmenter, double bytes,
                                     const char *cure, voxhom_error *error)
{
    const uint64_t limit = segmenter->options.memory_limit;
    if (limit && bytes > (double)limit)
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "segmenting needs %.3g GB of memory, and %.3g GB are available; %s",
                       bytes * 1e-9, (double)limit * 1e-9, cure);
    return VOXHOM_OK;
}

voxhom_status vh_build_chain(voxhom_segmenter *segmenter, vh_extent extent, vh_pipeline *pipeline,
                             uint64_t *bytes, voxhom_error *error)
{
    pipeline->threads = vh_threads_grant(segmenter->options.threads);
    append_stages(segmenter, extent, pipeline);
    /* Many threads on large slices must leave most of the memory to the grid. */
    const uint64_t limit = segmenter->options.memory_limit;
    const double budget = limit ? (double)limit / 4 : 4e9;
    const double need = vh_pipeline_plan(pipeline, budget) + vh_tally_bytes(pipeline->threads);
    const voxhom_status status =
        vh_check_filter_memory(segmenter, need, "crop the scan, or use narrower filters", error);
    if (status)
        return status;
    if (bytes)
        *bytes = (uint64_t)need;
    return pipeline->arena.failed || !vh_pipeline_allocate(pipeline) ? VH_FILTERS_NO_MEMORY(error)
                                                                     : VOXHOM_OK;
}

void vh_destroy_chain(vh_pipeline *pipeline)
{
    vh_pipeline_release(pipeline);
    vh_arena_release(&pipeline->arena);
}
