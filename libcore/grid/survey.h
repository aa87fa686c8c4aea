/* Quick looks at the geometry, for plans and warnings. All are collective; those that return bool
 * give false when memory is short on any rank. */
#ifndef VOXHOM_LIBCORE_GRID_SURVEY_H
#define VOXHOM_LIBCORE_GRID_SURVEY_H

#include "libcore/grid/medium.h"
#include "libcore/grid/specimen.h"

/* From a sample of the rows, as shares of all voxels. */
typedef struct {
    double filled;     /* with a material that is not empty */
    double stored;     /* in the bricks of the multigrid's finest level */
    double runs;       /* of filled voxels along x, per voxel */
    double interfaces; /* between two materials of those along x, per voxel */
} vh_occupancy;

vh_occupancy vh_survey_occupancy(const voxhom_grid *grid, const vh_material_map *map);

/* For each axis, by how much of its mean the area not labelled `outside` varies along it. */
bool vh_survey_core(const voxhom_grid *grid, int outside, double variation[3]);

/* The share of the voxels not labelled `outside` that lie in whole rows of such along the axis;
 * negative when memory is short. */
double vh_survey_straight_share(const voxhom_grid *grid, int outside, int axis);

/* Where in the grid the specimen lies, going by its materials. */
bool vh_survey_specimen(const voxhom_grid *grid, const vh_material_map *map, vh_specimen *specimen);

/* For each axis, whether the opposite faces differ far more than any neighbouring slices do. */
bool vh_survey_faces(const vh_medium *medium, bool mismatched[3]);

#endif
