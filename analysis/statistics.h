/* How a quantity scatters among sub-volumes, and what that says about the sample's size. Intervals
 * and precisions are at 95 % confidence. NaN stands for what the data does not give. */
#ifndef VOXHOM_ANALYSIS_STATISTICS_H
#define VOXHOM_ANALYSIS_STATISTICS_H

#include "analysis/tiling.h"

/* Of two values or more. */
voxhom_scatter vh_scatter_of(const double *values, int64_t count, double voxels);

/* How far one sub-volume may lie from the mean, relative to `value`. */
double vh_precision_of(double deviation, double value);

/* `sizes` ascend. `whole` is the value for all `voxels` of the sample, `wanted` a relative
 * precision. */
voxhom_finding vh_judge(const voxhom_scatter *sizes, int count, double whole, double voxels,
                        double wanted);

/* The fitted standard deviation. Beyond the largest size, the variance is never taken to fall
 * faster than for uncorrelated voxels. */
double vh_fitted_deviation(const voxhom_finding *finding, double voxels);

#endif
