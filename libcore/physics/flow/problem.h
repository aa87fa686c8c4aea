/* Which labels are pores, and which flows can be solved. See vh_physics. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_PROBLEM_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_PROBLEM_H

#include "libcore/physics/physics.h"

typedef struct {
    vh_material_map map;
    double porosity;
    vh_interfaces walls;
} vh_pores;

extern const vh_rule_kind vh_flow_rule;

voxhom_status vh_flow_check(const voxhom_materials *materials, const voxhom_options *options,
                            voxhom_error *error);
voxhom_status vh_flow_model(vh_job *job, const voxhom_materials *materials, voxhom_options *options,
                            vh_arena *arena, vh_warnings *warnings, voxhom_error *error);

#endif
