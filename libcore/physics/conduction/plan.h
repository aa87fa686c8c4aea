/* Choosing the precision and the preconditioner, and foreseeing the memory. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_PLAN_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_PLAN_H

#include "libcore/grid/survey.h"
#include "libcore/physics/conduction/kernels.h"

/* All that a plan depends on. The options' scheme is resolved, their preconditioner need not be. */
typedef struct {
    const voxhom_grid *grid;
    const vh_materials *materials;
    const voxhom_options *options;
    vh_occupancy occupancy;
    int load_count;
} vh_job;

/* Collective. */
vh_plan vh_plan_for(const vh_job *job);

/* Bytes that this rank allocates at the peak, and that it still holds afterwards for the fields. */
double vh_plan_peak_bytes(const vh_job *job, const vh_plan *plan);
double vh_plan_kept_bytes(const vh_job *job, const vh_plan *plan);

/* How the monitor can know the error under this plan: sets the estimator and its eigenvalue. */
void vh_plan_monitor(const vh_job *job, const vh_plan *plan, vh_monitor_settings *settings);

#endif
