/* How a quantity scatters among sub-volumes, and what that says about the sample's size. Intervals
 * and precisions are at 95 % confidence. NaN stands for what the data does not give. */
#ifndef VOXHOM_APPS_REV_STATISTICS_H
#define VOXHOM_APPS_REV_STATISTICS_H

#include "apps/rev/tiling.h"

/* Among the sub-volumes of one size. */
typedef struct {
    double voxels; /* in each */
    int64_t count;
    double mean, deviation;
    double lower, upper; /* of the mean */
} vh_scatter;

/* Of two values or more. */
vh_scatter vh_scatter_of(const double *values, int64_t count, double voxels);

/* How far one sub-volume may lie from the mean, relative to `value`. */
double vh_precision_of(double deviation, double value);

typedef enum {
    VH_LARGE_ENOUGH,
    VH_TOO_SMALL,
    /* The data cannot tell, because: */
    VH_BORDERLINE,
    VH_MEAN_DRIFTS,
    VH_SCATTER_STAYS,
    VH_TOO_FEW_SIZES,
    VH_VALUE_IS_ZERO
} vh_verdict;

typedef struct {
    double best, lower, upper;
} vh_estimate;

typedef struct {
    /* variance = variance_at_largest (voxels / largest)^-exponent, over the sizes from `first`. */
    int first;
    double largest, variance_at_largest;
    vh_estimate exponent;

    vh_estimate precision; /* of the whole sample, relative */
    vh_estimate needed;    /* voxels for the wanted precision; infinite beyond the fit's reach */
    double drift;          /* the largest sub-volumes' mean over the whole sample's value, less 1 */
    vh_verdict verdict;
} vh_finding;

/* `sizes` ascend. `whole` is the value for all `voxels` of the sample, `wanted` a relative
 * precision. */
vh_finding vh_judge(const vh_scatter *sizes, int count, double whole, double voxels, double wanted);

/* The fitted standard deviation. Beyond the largest size, the variance is never taken to fall
 * faster than for uncorrelated voxels. */
double vh_fitted_deviation(const vh_finding *finding, double voxels);

/* "large enough", "too small" or "cannot tell", and for the last the reason, else NULL. */
const char *vh_verdict_name(vh_verdict verdict);
const char *vh_verdict_reason(vh_verdict verdict);

#endif
