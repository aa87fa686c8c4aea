/* The inside of voxhom_solver, shared by the files that create it, run it and read it. */
#ifndef VOXHOM_LIBCORE_SOLVER_SOLVER_H
#define VOXHOM_LIBCORE_SOLVER_SOLVER_H

#include "libcore/solver/load_group.h"

enum {
    VH_MOST_FIELDS = 4 * VH_MOST_LOADS + 1
};

/* Which of a solver's groups a load belongs to, and its place there. */
typedef struct {
    int group, load;
} vh_place;

struct voxhom_solver {
    const vh_physics *physics;
    const voxhom_materials *materials; /* its own, or those of the solver that it is like */
    voxhom_materials own_materials;
    voxhom_options options; /* the result's settings */
    vh_sample sample;
    vh_job job;
    vh_plan plan;
    bool has_run;
    vh_place places[VH_MOST_LOADS];
    vh_load_group groups[VH_MOST_LOADS];
    bool has_fields[VH_MOST_LOADS]; /* a group's */
    vh_findings findings;
    vh_arena arena;

    voxhom_result result;
    voxhom_load_result loads[VH_MOST_LOADS];
    const voxhom_load_result *load_list[VH_MOST_LOADS];
    voxhom_field_info fields[VH_MOST_FIELDS];
    const voxhom_field_info *field_list[VH_MOST_FIELDS];
    char field_names[VH_MOST_FIELDS][32];
    vh_quantities quantities;
    vh_warnings warnings;
};

static inline const vh_outcome *vh_outcome_of(const voxhom_solver *solver,
                                              const vh_load_group *groups, int load)
{
    return &groups[solver->places[load].group].outcomes[solver->places[load].load];
}

/* A mean over the grid in the model's unit, as one over the sample in the user's. */
static inline double vh_solver_unscale(const voxhom_solver *solver, double mean)
{
    return mean / solver->sample.inside * solver->job.scale;
}

#endif
