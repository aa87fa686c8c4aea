/* How a scan might be segmented. */
#ifndef VOXHOM_APPS_SEGMENT_ADVICE_H
#define VOXHOM_APPS_SEGMENT_ADVICE_H

#include "apps/segment/census.h"
#include "filters/walk.h"

typedef struct {
    bool could_be_labels;   /* if so, the census lists them */
    bool looks_like_grains; /* many values, each in patches */
    vh_census census;
    /* Otsu's for two phases, or one between each two values where those are few; none where there
     * is nothing to tell apart. */
    int threshold_count;
    double thresholds[VH_FEW_LABELS - 1];
} vh_advice;

/* For a segmenter that has surveyed its scan. */
voxhom_status vh_advise(voxhom_segmenter *segmenter, vh_arena *arena, vh_advice *advice,
                        voxhom_error *error);

#endif
