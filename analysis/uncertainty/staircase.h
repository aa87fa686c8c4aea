/* How much of a grid is staircase. The voxels' error goes with the share of their faces that lie
 * between two materials. That share doubles with the voxel size as long as every feature is several
 * voxels thick, and grows less where coarsening steps over thin ones. */
#ifndef VOXHOM_ANALYSIS_UNCERTAINTY_STAIRCASE_H
#define VOXHOM_ANALYSIS_UNCERTAINTY_STAIRCASE_H

#include <voxhom/voxhom.h>

/* The share among every second voxel, over that among all: from 4/3 to 2. The materials are those
 * of the result's phases. Collective. */
voxhom_status vh_measure_staircase(const voxhom_grid *grid, const voxhom_result *result,
                                   double *growth, voxhom_error *error);

#endif
