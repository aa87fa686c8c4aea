/* Linear elasticity: the stiffness tensor. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_ELASTICITY_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_ELASTICITY_H

#include "libcore/physics/physics.h"

extern const vh_physics vh_elasticity;

#endif
