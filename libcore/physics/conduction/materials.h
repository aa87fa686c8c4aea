/* The kinds of rule of conduction, and what they give the phases. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_MATERIALS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_MATERIALS_H

#include "libcore/grid/sample.h"
#include "libcore/physics/rules.h"

extern const vh_rule_kind vh_conductivity_rule, vh_conductivity_map, vh_fibre_rule,
    vh_porosity_rule, vh_porosity_map, vh_interface_rule;

/* A fibre's `conductivity` is that across it. Where any phase is given a porosity, the others have
 * 1 if they conduct, and else 0. */
voxhom_status vh_conduction_assign(const vh_sample *sample, const voxhom_materials *materials,
                                   voxhom_error *error);

/* The diagonal conductivity at a porosity of 1; NaN if the materials do not tell it. */
void vh_free_conductivity(const vh_sample *sample, const voxhom_materials *materials, double k[3]);

#endif
