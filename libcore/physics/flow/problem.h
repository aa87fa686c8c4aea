/* From the rules and options of flow to its model. See vh_physics. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_PROBLEM_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_PROBLEM_H

#include "libcore/physics/physics.h"

voxhom_status vh_flow_check(const voxhom_materials *materials, const voxhom_options *options,
                            voxhom_error *error);
voxhom_status vh_flow_model(vh_job *job, const voxhom_materials *materials, voxhom_options *options,
                            vh_arena *arena, vh_warnings *warnings, voxhom_error *error);

#endif
