/* The kind of rule of flow, and what it gives the phases. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_MATERIALS_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_MATERIALS_H

#include "libcore/grid/sample.h"
#include "libcore/physics/rules.h"

extern const vh_rule_kind vh_flow_rule;

/* `constant` becomes the phase's: 1 for a pore, and else 0. */
void vh_flow_assign(voxhom_phase_result *phase, const voxhom_materials *materials,
                    double *constant);

#endif
