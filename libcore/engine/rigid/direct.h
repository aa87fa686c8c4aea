/* The coarsest level of bodies, by Cholesky's method. GSL's aborts on a pivot that rounding has
 * made negative. */
#ifndef VOXHOM_LIBCORE_ENGINE_RIGID_DIRECT_H
#define VOXHOM_LIBCORE_ENGINE_RIGID_DIRECT_H

#include "libcore/engine/rigid/bodies.h"

/* Sets `direct`, for a small level on one rank. False when memory is short. */
bool vh_bodies_factor(vh_level *level, vh_arena *arena) VH_PER_VARIANT(vh_bodies_factor);
void vh_bodies_solve(const vh_level *level, const real *b, real *x) VH_PER_VARIANT(vh_bodies_solve);

#endif
