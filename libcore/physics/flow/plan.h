/* Choosing the precision, and foreseeing the memory. See vh_physics. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_PLAN_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_PLAN_H

#include "libcore/physics/kernels.h"

vh_plan vh_flow_plan(const vh_job *job);
double vh_flow_solution_bytes(const vh_job *job, const vh_plan *plan);
double vh_flow_work_bytes(const vh_job *job, const vh_plan *plan);
void vh_flow_monitor(const vh_job *job, const vh_plan *plan, vh_monitor_settings *settings);

#endif
