/* The local filters, one a file. Each appends its stages to a pipeline, and takes its settings from
 * the pipeline's arena, where a failure shows. What is passed by pointer must outlive the
 * pipeline. */
#ifndef VOXHOM_FILTERS_STAGES_STAGES_H
#define VOXHOM_FILTERS_STAGES_STAGES_H

#include "filters/grey_scale.h"
#include "filters/pipeline.h"
#include "filters/survey/blur.h"
#include "filters/survey/drift.h"

#include <voxhom/filters.h>

/* The box that the options ask for, or why the scan does not have it. */
voxhom_status vh_crop_box(const int64_t size[3], const voxhom_filter_options *options,
                          int64_t first[3], int64_t end[3], voxhom_error *error);
void vh_append_crop(vh_pipeline *pipeline, const voxhom_source *source, const int64_t first[3],
                    const int64_t end[3]);

/* Checks that the values are labels, at most `limit` different ones, and gives them as VOXHOM_UINT8
 * or VOXHOM_UINT16. Sets `refused` when they are not. */
void vh_append_labels(vh_pipeline *pipeline, int limit, _Atomic bool *refused);

void vh_append_mean_bin(vh_pipeline *pipeline, const int factor[3]);
void vh_append_majority_bin(vh_pipeline *pipeline, const int factor[3]);
void vh_append_flatten(vh_pipeline *pipeline, vh_drift *drift);
void vh_append_median(vh_pipeline *pipeline, int radius);
void vh_append_gauss(vh_pipeline *pipeline, double sigma);

/* Needs the levels of two phases or more. */
void vh_append_sharpen(vh_pipeline *pipeline, vh_blur *blur, double sigma);

/* The values may be filled in later, before the first slice is pulled. */
typedef struct {
    int count;
    double values[VOXHOM_MAX_PHASES - 1];
} vh_thresholds;

void vh_append_thresholds(vh_pipeline *pipeline, vh_thresholds *thresholds);

/* The scale, too, may be finished later. */
void vh_append_grey(vh_pipeline *pipeline, vh_grey_scale *scale);

#endif
