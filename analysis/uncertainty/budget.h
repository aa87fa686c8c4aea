/* From the trials to an estimate of the true value, and the size of each error. */
#ifndef VOXHOM_ANALYSIS_UNCERTAINTY_BUDGET_H
#define VOXHOM_ANALYSIS_UNCERTAINTY_BUDGET_H

#include "analysis/uncertainty/trials.h"

typedef enum {
    VH_VOXEL_ERROR,
    VH_BLUR_ERROR,
    VH_THRESHOLD_ERROR,
    VH_SAMPLE_ERROR,
    VH_ERRORS
} vh_error_source;

/* NaN for what is not known. */
typedef struct {
    voxhom_estimate estimate;
    const char *doubt; /* why there is no best estimate, or NULL */
    double threshold_lower, threshold_upper;
    double plain, trend[3];   /* unsharpened; and sharp, with voxels 1, 2 and 4 times as long */
    double growth;            /* of the staircase, from the first of those to the second */
    double errors[VH_ERRORS]; /* relative */
} vh_budget;

vh_budget vh_budget_of(const vh_trials *trials, const voxhom_result *result, int load);

#endif
