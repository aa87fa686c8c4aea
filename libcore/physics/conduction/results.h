/* The named results and the local fields of conduction. See vh_physics. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_RESULTS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_RESULTS_H

#include "libcore/physics/physics.h"

void vh_conduction_describe(const vh_job *job, const vh_findings *findings, vh_quantities *all,
                            voxhom_result *result, double range[2][VH_MOST_LOADS]);

/* In the order of voxhom_field. */
extern const vh_field_set vh_conduction_fields;

#endif
