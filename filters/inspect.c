#include "filters/inspect.h"
#include "filters/chain.h"
#include "filters/progress.h"
#include "filters/survey/thumbnail.h"

#include <math.h>

enum {
    BLOCK_DEPTH = 20,
    BLOCK_AREA = 112 * 112,
    MOST_BLOCKS = 2 /* along each axis */
};

static vh_stage *last_of(vh_pipeline *pipeline)
{
    return &pipeline->stages[pipeline->stage_count - 1];
}

/* Reads only the slices that the thumbnail needs, where those are few. */
static voxhom_status make_thumbnail(voxhom_segmenter *segmenter, vh_extent extent, const char *step,
                                    vh_arena *arena, vh_thumbnail *thumbnail, voxhom_error *error)
{
    vh_pipeline pipeline = {0};
    voxhom_status status = vh_build_chain(segmenter, extent, &pipeline, NULL, error);
    vh_stage *stage = last_of(&pipeline);
    *thumbnail = vh_thumbnail_create(arena, stage, vh_are_labels(&segmenter->options));
    if (!status && !thumbnail->values)
        status = VH_FILTERS_NO_MEMORY(error);
    const int64_t ahead = thumbnail->step[2] < pipeline.threads ? stage->batch : 1;
    for (int64_t z = thumbnail->first[2]; z < stage->size[2] && !status; z += thumbnail->step[2]) {
        if (z >= stage->end)
            status =
                vh_pipeline_pull(&pipeline, stage, z, vh_least(z + ahead, stage->size[2]), error);
        if (status)
            break;
        vh_thumbnail_take(thumbnail, stage, z);
        status =
            vh_filter_report(&segmenter->options, step, (double)z / (double)stage->size[2], error);
    }
    vh_destroy_chain(&pipeline);
    return status ? status : vh_filter_report(&segmenter->options, step, 1, error);
}

voxhom_status vh_crop_to_specimen(voxhom_segmenter *segmenter, voxhom_error *error)
{
    const voxhom_status status = make_thumbnail(segmenter, VH_UP_TO_CROP, "finding the specimen",
                                                &segmenter->arena, &segmenter->overview, error);
    if (status)
        return status;
    vh_specimen specimen;
    if (!vh_find_specimen(&segmenter->overview, &specimen))
        return VH_FILTERS_NO_MEMORY(error);
    voxhom_segmentation *result = &segmenter->result;
    for (int axis = 0; axis < 3; axis++) {
        segmenter->overview_origin[axis] = result->crop_first[axis];
        result->crop_end[axis] = result->crop_first[axis] + specimen.end[axis];
        result->crop_first[axis] += specimen.first[axis];
    }
    return VOXHOM_OK;
}

voxhom_status vh_find_drift(voxhom_segmenter *segmenter, voxhom_error *error)
{
    vh_arena arena = {0};
    vh_thumbnail thumbnail;
    voxhom_status status =
        make_thumbnail(segmenter, VH_UP_TO_BIN, "measuring the drift", &arena, &thumbnail, error);
    if (!status &&
        !vh_fit_drift(&thumbnail, vh_phase_count(&segmenter->options), false, &segmenter->drift))
        status = VH_FILTERS_NO_MEMORY(error);
    vh_arena_release(&arena);
    return status;
}

/* The blocks lie round the centres of equal parts of the axis. */
static int64_t block_start(const vh_stage *stage, const vh_blocks *blocks, const int counts[3],
                           int axis, int index)
{
    return (2 * index + 1) * stage->size[axis] / (2 * (int64_t)counts[axis]) -
           blocks->size[axis] / 2;
}

static void copy_rows(const vh_stage *stage, int64_t z, int64_t first_x, int64_t first_y,
                      const int size[3], float *out)
{
    double piece[VH_PIECE];
    for (int y = 0; y < size[1]; y++) {
        const char *row = vh_stage_row(stage, first_y + y, z);
        vh_to_doubles(stage->type, row + first_x * vh_value_bytes(stage->type), size[0], piece);
        for (int x = 0; x < size[0]; x++)
            *out++ = fabs(piece[x]) < 1e30 ? (float)piece[x] : 0;
    }
}

static voxhom_status read_blocks(vh_pipeline *pipeline, vh_blocks *blocks, voxhom_error *error)
{
    vh_stage *stage = last_of(pipeline);
    const int edge =
        (int)sqrt((double)BLOCK_AREA * BLOCK_DEPTH / (double)vh_least(BLOCK_DEPTH, stage->size[2]));
    int counts[3];
    for (int axis = 0; axis < 3; axis++) {
        blocks->size[axis] = (int)vh_least(axis < 2 ? edge : BLOCK_DEPTH, stage->size[axis]);
        counts[axis] = (int)vh_least(MOST_BLOCKS, stage->size[axis] / blocks->size[axis]);
    }
    const int64_t area = (int64_t)blocks->size[0] * blocks->size[1], depth = blocks->size[2];
    const int in_slice = counts[0] * counts[1];
    blocks->count = in_slice * counts[2];
    blocks->values = VH_NEW(&pipeline->arena, float, blocks->count *area *depth);
    if (!blocks->values)
        return VH_FILTERS_NO_MEMORY(error);
    for (int layer = 0; layer < counts[2]; layer++) {
        const int64_t first = block_start(stage, blocks, counts, 2, layer);
        for (int64_t z = first; z < first + depth; z++) {
            const voxhom_status status =
                z < stage->end ? VOXHOM_OK
                               : vh_pipeline_pull(pipeline, stage, z,
                                                  vh_least(z + stage->batch, first + depth), error);
            if (status)
                return status;
            for (int i = 0; i < in_slice; i++)
                copy_rows(stage, z, block_start(stage, blocks, counts, 0, i % counts[0]),
                          block_start(stage, blocks, counts, 1, i / counts[0]), blocks->size,
                          blocks->values + ((layer * in_slice + i) * depth + z - first) * area);
        }
    }
    return VOXHOM_OK;
}

voxhom_status vh_find_blur(voxhom_segmenter *segmenter, voxhom_error *error)
{
    const voxhom_filter_options *options = &segmenter->options;
    voxhom_status status = VOXHOM_OK;
    if (!segmenter->is_measured && !vh_are_labels(options)) {
        vh_pipeline pipeline = {.is_deep = true};
        vh_blocks blocks;
        status = vh_build_chain(segmenter, VH_UP_TO_GAUSS, &pipeline, NULL, error);
        if (!status)
            status = read_blocks(&pipeline, &blocks, error);
        const double *cuts = segmenter->thresholds.count > 0 ? segmenter->thresholds.values : NULL;
        if (!status && !vh_measure_blur(&blocks, vh_phase_count(options), cuts, &segmenter->blur))
            status = VH_FILTERS_NO_MEMORY(error);
        vh_destroy_chain(&pipeline);
    }
    segmenter->is_measured = !status;
    segmenter->result.level_count = segmenter->blur.phases;
    segmenter->result.levels = segmenter->blur.levels;
    segmenter->result.blur = segmenter->blur.sigma;
    segmenter->result.noise = segmenter->blur.phases ? segmenter->blur.noise : 0;
    return status;
}
