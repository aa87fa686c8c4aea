/* Builds the levels of bodies after those of a scalar multigrid. */
#ifndef VOXHOM_LIBCORE_ENGINE_RIGID_COARSEN_H
#define VOXHOM_LIBCORE_ENGINE_RIGID_COARSEN_H

#include "libcore/engine/rigid/bodies.h"

/* All are collective, and fail on every rank when one is out of memory. */

/* With the nodes of `model`; its origins and joints are yet to be set. */
vh_level *vh_bodies_create(vh_arena *arena, const vh_level *model, double length, int threads)
    VH_PER_VARIANT(vh_bodies_create);

/* Adds all that lies below a finished level. */
bool vh_bodies_coarsen(vh_level *level, vh_arena *arena, const vh_level *model, int threads)
    VH_PER_VARIANT(vh_bodies_coarsen);

#endif
