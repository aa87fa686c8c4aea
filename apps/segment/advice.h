/* How a scan might be segmented, going by its histogram. */
#ifndef VOXHOM_APPS_SEGMENT_ADVICE_H
#define VOXHOM_APPS_SEGMENT_ADVICE_H

#include "apps/segment/census.h"
#include "filters/walk.h"

typedef struct {
    bool could_be_labels; /* if so, the census lists them */
    vh_census census;
    /* Otsu's for two phases, or one between each two values where those are few; none where there
     * is nothing to tell apart. */
    int threshold_count;
    double thresholds[VH_FEW_LABELS - 1];
} vh_advice;

/* For a scan that has been surveyed. */
voxhom_status vh_advise(const voxhom_segmentation *result, vh_advice *advice, voxhom_error *error);

#endif
