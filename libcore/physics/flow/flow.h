/* Slow flow of one fluid through the pores: the permeability tensor. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_FLOW_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_FLOW_H

#include "libcore/physics/physics.h"

extern const vh_physics vh_flow;

#endif
