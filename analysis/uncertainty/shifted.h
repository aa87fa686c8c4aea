/* A scan's labels with the thresholds moved. */
#ifndef VOXHOM_ANALYSIS_UNCERTAINTY_SHIFTED_H
#define VOXHOM_ANALYSIS_UNCERTAINTY_SHIFTED_H

#include <voxhom/filters.h>

/* Three grids of every step-th voxel: with each threshold lowered by its shift, as it is, and
 * raised. `again` is a fresh segmenter that gives the model's values. The grids are not
 * despeckled, and are the caller's to destroy, after a failure too. */
voxhom_status vh_shift_thresholds(const voxhom_segmentation *model, voxhom_segmenter *again,
                                  const double *shifts, const int step[3],
                                  const double voxel_size[3], voxhom_grid *grids[3],
                                  voxhom_error *error);

bool vh_have_same_census(const voxhom_grid *a, const voxhom_grid *b);

#endif
