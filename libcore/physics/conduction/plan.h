/* Choosing the precision and the preconditioner, and foreseeing the memory. See vh_physics. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_PLAN_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_PLAN_H

#include "libcore/physics/kernels.h"

vh_plan vh_conduction_plan(const vh_job *job);
double vh_conduction_solution_bytes(const vh_job *job, const vh_plan *plan);
double vh_conduction_work_bytes(const vh_job *job, const vh_plan *plan);
void vh_conduction_monitor(const vh_job *job, const vh_plan *plan, vh_monitor_settings *settings);

/* The diagonal of the homogeneous medium that the FFT inverts. */
const double *vh_conduction_reference(const vh_job *job);

/* Times that: the reference medium of the comparison methods, (1 - omega) kmin + omega kmax. */
double vh_conduction_lambda(const vh_job *job);

#endif
