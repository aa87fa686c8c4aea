/* Velocities and pressures at the voxels, in double whatever a solution x is stored in. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_KERNELS_MEASURE_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_KERNELS_MEASURE_H

#include "libcore/engine/space.h"

/* A row's states. A voxel's velocity is the mean over its two faces. `rows` has two rows. */
void vh_flow_states(const vh_space *space, const real *x, int64_t y, int64_t z, double (*states)[4],
                    real *rows) VH_PER_VARIANT(vh_flow_states);

/* The sums of each velocity, and of the speed. Collective; false when memory is short on any
 * rank. */
bool vh_flow_sums(const vh_space *space, const real *x, double sums[4])
    VH_PER_VARIANT(vh_flow_sums);

#endif
