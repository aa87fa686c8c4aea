/* The cycle's operations on rigid bodies. The planes take the two colours in turn, and each gets a
 * symmetric Gauss-Seidel sweep. */
#ifndef VOXHOM_LIBCORE_ENGINE_RIGID_BODY_CYCLE_H
#define VOXHOM_LIBCORE_ENGINE_RIGID_BODY_CYCLE_H

#include "libcore/engine/rigid/bodies.h"

extern const vh_level_kind vh_bodies_kind VH_PER_VARIANT(vh_bodies_kind);

#endif
