/* The inside of voxhom_solver, shared by the files that create it, run it and read it. */
#ifndef VOXHOM_LIBCORE_SOLVER_SOLVER_H
#define VOXHOM_LIBCORE_SOLVER_SOLVER_H

#include "libcore/solver/load_group.h"

enum {
    VH_MOST_WARNINGS = 16,
    VH_WARNING_LENGTH = 512
};

struct voxhom_solver {
    const voxhom_grid *grid;
    voxhom_options options; /* the result's settings */
    vh_materials materials;
    vh_job job;
    vh_plan plan;
    double inside; /* the share of the grid that is sample */
    bool has_run;
    vh_stage stages[3];

    voxhom_result result;
    voxhom_phase_result phases[VOXHOM_MAX_PHASES];
    const voxhom_phase_result *phase_list[VOXHOM_MAX_PHASES];
    voxhom_load_result loads[3];
    const voxhom_load_result *load_list[3];
    char warnings[VH_MOST_WARNINGS][VH_WARNING_LENGTH];
    const char *warning_list[VH_MOST_WARNINGS];
};

#define VH_MEMORY_CURES "crop or bin the scan, solve one load (--load z), or use voxhom-solve-mpi"

/* Which of a solver's stages a load belongs to, and its place there. */
typedef struct {
    int stage, load;
} vh_place;

static inline vh_place vh_place_of(const voxhom_solver *solver, int load)
{
    return solver->options.boundary == VOXHOM_BC_PLATES ? (vh_place){load, 0} : (vh_place){0, load};
}

static inline const vh_outcome *vh_outcome_of(const voxhom_solver *solver, const vh_stage stages[3],
                                              int load)
{
    const vh_place place = vh_place_of(solver, load);
    return &stages[place.stage].outcomes[place.load];
}

/* sample.c: lists the phases present on any rank, with their conductivities. Collective. */
voxhom_status vh_solver_take_phases(voxhom_solver *solver, const voxhom_phase *phases,
                                    size_t phase_count, voxhom_error *error);

/* solver.c: the solves that give the lower or the upper bound. `options` and `materials` receive
 * what the job points to. Returns false where the solver's own loads serve. */
bool vh_solver_bound_job(const voxhom_solver *solver, bool is_upper, voxhom_options *options,
                         vh_materials *materials, vh_job *job);

/* tensor.c: what follows from the fractions alone, and from the finished loads. */
void vh_solver_describe_sample(voxhom_solver *solver);
void vh_solver_describe_loads(voxhom_solver *solver);

/* A mean over the grid in the materials' unit, as one over the sample in the user's. */
static inline double vh_solver_unscale(const voxhom_solver *solver, double mean)
{
    return mean / solver->inside * solver->materials.scale;
}

#endif
