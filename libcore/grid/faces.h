/* The voxel faces that lie on an interface. They overstate a slanted surface, a sphere's by half,
 * however fine the grid. So a face across axis i stands for |n_i| of its area, where n is the
 * normal of the smoothed bodies. */
#ifndef VOXHOM_LIBCORE_GRID_FACES_H
#define VOXHOM_LIBCORE_GRID_FACES_H

#include "libcore/grid/medium.h"

#define VH_LEAST_COSINE 0.05 /* that a resistance is divided by */

/* A face belongs to the voxel after it, so those at 0 lie round a periodic cell. */
typedef struct vh_faces {
    int64_t *start; /* of those across an axis in a row, at 3 (z ny + y) + axis; z to slab.count */
    int32_t *x;
    double *resistance; /* of a face's whole area */
} vh_faces;

/* Lists the faces of the medium's interfaces, unless `faces` is NULL, and gives their area per
 * volume of the grid, in the unit of its voxel size. Collective; false when memory is short on any
 * rank. */
bool vh_faces_find(vh_faces *faces, vh_arena *arena, const voxhom_grid *grid,
                   const vh_medium *medium, double *area);

#endif
