/* Creating a segmenter: its options, and what they need to know of the scan. */
#include "filters/chain.h"
#include "filters/inspect.h"
#include "filters/options.h"
#include "filters/survey/thumbnail.h"
#include "libcore/base/spelling.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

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

static voxhom_status plan_size(voxhom_segmenter *segmenter, voxhom_error *error)
{
    voxhom_segmentation *result = &segmenter->result;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t voxels = result->crop_end[axis] - result->crop_first[axis];
        result->specimen_first[axis] = result->crop_first[axis];
        result->specimen_end[axis] = result->crop_end[axis];
        result->bin[axis] = voxels > 1 && segmenter->options.bin > 1 ? segmenter->options.bin : 1;
        result->size[axis] = voxels / result->bin[axis];
        if (result->size[axis] == 0)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "a bin of %d leaves nothing of the %" PRId64
                           " voxels along %c; take a smaller one",
                           result->bin[axis], voxels, "xyz"[axis]);
    }
    return VOXHOM_OK;
}

static voxhom_status plan_sharpening(voxhom_segmenter *segmenter, voxhom_error *error)
{
    const double wanted = segmenter->options.sharpen;
    const voxhom_status status = wanted != 0 ? vh_find_blur(segmenter, error) : VOXHOM_OK;
    if (status || wanted == 0 || vh_are_labels(&segmenter->options))
        return status;
    if (segmenter->blur.phases == 0)
        vh_warn(&segmenter->warnings,
                "the scan was not sharpened: that needs the grey levels of 2 to %d phases, which "
                "could not be told apart; check --threshold",
                VH_MOST_CLASSES);
    else if (wanted > 0 || segmenter->blur.sigma >= VOXHOM_LEAST_BLUR)
        segmenter->result.sharpened = wanted > 0 ? wanted : segmenter->blur.sigma;
    return VOXHOM_OK;
}

/* With a model, whose findings serve. */
static voxhom_status plan(voxhom_segmenter *segmenter, const voxhom_segmenter *model,
                          voxhom_error *error)
{
    const voxhom_filter_options *options = &segmenter->options;
    voxhom_segmentation *result = &segmenter->result;
    voxhom_status status =
        vh_crop_box(segmenter->source.size, options, result->crop_first, result->crop_end, error);
    if (!status && options->crop_auto)
        status = vh_crop_to_specimen(segmenter, error);
    if (!status)
        status = plan_size(segmenter, error);
    if (model) {
        segmenter->drift = model->drift;
        segmenter->blur = model->blur;
        segmenter->is_measured = model->is_measured;
    } else if (!status && options->flatten && !vh_are_labels(options)) {
        status = vh_find_drift(segmenter, error);
    }
    result->flattened = segmenter->drift.range;
    if (!status)
        status = plan_sharpening(segmenter, error);
    if (!status)
        status = vh_build_chain(segmenter, VH_ALL_STEPS, &segmenter->pipeline,
                                &result->memory_estimate, error);
    if (!status && !model)
        segmenter->thumbnail = vh_thumbnail_create(&segmenter->arena, segmenter->pipeline.stages,
                                                   vh_are_labels(options));
    result->warning_count = segmenter->warnings.count;
    return !status && segmenter->arena.failed ? VH_FILTERS_NO_MEMORY(error) : status;
}

static voxhom_status create(const voxhom_source *source, const voxhom_filter_options *options,
                            const voxhom_segmenter *model, voxhom_segmenter **segmenter,
                            voxhom_error *error)
{
    if (!segmenter)
        return VH_REFUSE("a segmenter needs a place to go");
    *segmenter = NULL;
    voxhom_status status = check_source(source, error);
    if (status)
        return status;
    voxhom_segmenter *made = calloc(1, sizeof *made);
    if (!made)
        return VH_FILTERS_NO_MEMORY(error);
    made->source = *source;
    status = vh_adopt_filter_options(options, &made->options, made->given, error);
    made->warnings.spelling = made->options.spelling;
    made->result.settings = &made->options;
    made->result.thresholds = made->thresholds.values;
    made->result.warnings = made->warnings.list;
    if (!status && made->options.by == VOXHOM_BY_THRESHOLDS) {
        made->thresholds.count = made->result.threshold_count = made->options.threshold_count;
        memcpy(made->thresholds.values, made->given, sizeof made->given);
    }
    status =
        vh_respell_error(made->options.spelling, status ? status : plan(made, model, error), error);
    if (status)
        voxhom_segmenter_destroy(made);
    else
        *segmenter = made;
    return status;
}

voxhom_status voxhom_segmenter_create(const voxhom_source *source,
                                      const voxhom_filter_options *options,
                                      voxhom_segmenter **segmenter, voxhom_error *error)
{
    return create(source, options, NULL, segmenter, error);
}

voxhom_status voxhom_segmenter_create_like(const voxhom_segmenter *model, double sharpen,
                                           voxhom_filter_callback progress, void *progress_context,
                                           voxhom_segmenter **segmenter, voxhom_error *error)
{
    if (!model || model->result.threshold_count == 0)
        return VH_REFUSE("give a segmenter that has its thresholds");
    voxhom_filter_options options = model->options;
    memcpy(options.crop_first, model->result.crop_first, sizeof options.crop_first);
    memcpy(options.crop_end, model->result.crop_end, sizeof options.crop_end);
    options.crop_auto = options.crop_cylinder = false;
    options.sharpen = sharpen;
    options.progress = progress;
    options.progress_context = progress_context;
    if (options.by == VOXHOM_BY_OTSU) {
        options.by = VOXHOM_BY_THRESHOLDS;
        options.thresholds = model->result.thresholds;
        options.threshold_count = model->result.threshold_count;
    }
    return create(&model->source, &options, model, segmenter, error);
}

void voxhom_segmenter_destroy(voxhom_segmenter *segmenter)
{
    if (!segmenter)
        return;
    vh_destroy_chain(&segmenter->pipeline);
    vh_arena_release(&segmenter->arena);
    free(segmenter);
}

const voxhom_segmentation *voxhom_segmenter_result(const voxhom_segmenter *segmenter)
{
    return &segmenter->result;
}

voxhom_status voxhom_segmenter_measure(voxhom_segmenter *segmenter, voxhom_error *error)
{
    return segmenter ? vh_find_blur(segmenter, error) : VH_REFUSE("give a segmenter");
}
