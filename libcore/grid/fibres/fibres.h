/* The local direction of fibres. The structure tensor gives it wherever a fibre runs alone. Where
 * fibres cross, that blends their directions, so a voxel there takes the direction of the nearest
 * axis that leads in from outside. */
#ifndef VOXHOM_LIBCORE_GRID_FIBRES_FIBRES_H
#define VOXHOM_LIBCORE_GRID_FIBRES_FIBRES_H

#include "libcore/grid/grid.h"

/* `of_code` is 0 for all but fibres, and tells those of different labels apart. Fills the slab's
 * directions in the fibres, and gives their radius in the unit of the voxel size. No direction
 * depends on the threads or the ranks. Collective; false when memory is short on any rank. */
bool vh_find_fibres(const voxhom_grid *grid, const uint16_t *of_code, int threads,
                    vh_direction *directions, double *radius);

#endif
