/* Steady conduction, or diffusion: div (L e) = 0, where e is a gradient with the mean e0. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_CONDUCTION_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_CONDUCTION_H

#include "libcore/physics/physics.h"

extern const vh_physics vh_conduction;

#endif
