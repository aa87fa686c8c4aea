/* The pressure's gradient and the velocity's divergence, a brick at a time. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_KERNELS_COUPLING_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_KERNELS_COUPLING_H

#include "libcore/physics/flow/kernels/faces.h"

typedef struct vh_coupling vh_coupling;

/* One for each brick. Collective; NULL when memory is short on any rank. */
vh_coupling *vh_couplings_create(const vh_staggered *grid, vh_arena *arena)
    VH_PER_VARIANT(vh_couplings_create);

/* out = a (viscous + G p, G' u) + b out, on one plane. `viscous` has that plane of the three
 * velocities, one after another. */
void vh_couple(const vh_space *space, const vh_coupling *couplings, int64_t z, const real *viscous,
               real a, const real *in, real b, real *out) VH_PER_VARIANT(vh_couple);

#endif
