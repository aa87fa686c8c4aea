/* What a flow gives. See vh_physics. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_RESULTS_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_RESULTS_H

#include "libcore/physics/physics.h"

extern const vh_field_set vh_flow_fields;

void vh_flow_describe(const vh_job *job, const vh_findings *findings, vh_quantities *all,
                      voxhom_result *result, double range[2][VH_MOST_LOADS]);

#endif
