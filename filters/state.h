/* The inside of voxhom_segmenter. */
#ifndef VOXHOM_FILTERS_STATE_H
#define VOXHOM_FILTERS_STATE_H

#include "filters/histogram.h"
#include "filters/options.h"
#include "filters/stages/stages.h"
#include "libcore/base/warnings.h"

/* The most that VOXHOM_BY_FEW_LABELS takes. */
enum {
    VH_FEW_LABELS = 16
};

typedef void (*vh_slice_watcher)(void *context, int64_t z, const void *values, voxhom_type type);

struct voxhom_segmenter {
    voxhom_source source;
    voxhom_filter_options options;
    double given[VOXHOM_MAX_PHASES - 1]; /* the options' thresholds or fractions */
    voxhom_segmentation result;
    vh_warnings warnings;
    vh_thresholds thresholds;
    vh_grey_scale *grey_scale; /* NULL unless the grey values need one */
    vh_drift drift;
    vh_blur blur;
    bool is_measured;
    vh_thumbnail overview; /* of the scan before crop_auto; no values without that */
    int64_t overview_origin[3];
    vh_arena arena;

    vh_pipeline pipeline;
    vh_stage *values, *labels; /* the last stage before the thresholds, and the last of all */
    vh_thumbnail thumbnail; /* of the box that is used, to warn from; no values if it is not to */
    vh_tally *tally, *label_tally; /* the second where labels are streamed */
    const voxhom_histogram *label_histogram;
    vh_slice_watcher watcher;
    void *watcher_context;
    _Atomic bool refused_labels;
};

#define VH_FILTERS_NO_MEMORY(error)                                                                \
    VH_FAIL(error, VOXHOM_NO_MEMORY,                                                               \
            "out of memory for the filters; crop the scan, or use fewer threads")

#endif
