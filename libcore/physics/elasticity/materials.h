/* The kinds of rule of elasticity, and what they give the phases. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_MATERIALS_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_MATERIALS_H

#include "libcore/grid/sample.h"
#include "libcore/physics/rules.h"

enum {
    VH_TRIANGLE = 21,
    VH_SOLID_CONSTANTS = VH_TRIANGLE + 3 /* with the expansion */
};

extern const vh_rule_kind vh_elastic_rule, vh_expansion_rule;

/* `constants` is zeroed, and becomes the phase's. An empty phase has the one constant 0. */
voxhom_status vh_elasticity_assign(voxhom_phase_result *phase, const voxhom_materials *materials,
                                   double constants[VH_SOLID_CONSTANTS], voxhom_error *error);

#endif
