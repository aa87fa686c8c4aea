/* Choosing the precision and the preconditioner, and foreseeing the memory. See vh_physics. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_PLAN_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_PLAN_H

#include "libcore/physics/kernels.h"

vh_plan vh_elasticity_plan(const vh_job *job);
double vh_elasticity_solution_bytes(const vh_job *job, const vh_plan *plan);
double vh_elasticity_work_bytes(const vh_job *job, const vh_plan *plan);
void vh_elasticity_monitor(const vh_job *job, const vh_plan *plan, vh_monitor_settings *settings);

#endif
