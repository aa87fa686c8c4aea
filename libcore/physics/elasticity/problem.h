/* From the rules and options of elasticity to its model and boundary conditions. See vh_physics. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_PROBLEM_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_PROBLEM_H

#include "libcore/physics/physics.h"

voxhom_status vh_elasticity_check(const voxhom_materials *materials, const voxhom_options *options,
                                  voxhom_error *error);
voxhom_status vh_elasticity_model(vh_job *job, const voxhom_materials *materials,
                                  voxhom_options *options, vh_arena *arena, vh_warnings *warnings,
                                  voxhom_error *error);
int vh_elasticity_boundaries(const voxhom_options *options, const double *strain, vh_bc bc[3]);

#endif
