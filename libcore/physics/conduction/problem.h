/* From the rules and options of conduction to its model. See vh_physics. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_PROBLEM_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_PROBLEM_H

#include "libcore/physics/physics.h"

voxhom_status vh_conduction_check(const voxhom_materials *materials, const voxhom_options *options,
                                  voxhom_error *error);
voxhom_status vh_conduction_model(vh_job *job, const voxhom_materials *materials,
                                  voxhom_options *options, vh_arena *arena, vh_warnings *warnings,
                                  voxhom_error *error);
void vh_conduction_bracket(vh_job *job, voxhom_options *options, bool is_upper);

#endif
