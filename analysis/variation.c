#include "analysis/variation.h"

/* The scheme stays: left to itself, a part that lacks a phase might choose another. */
voxhom_options vh_variation_options(const voxhom_solver *model)
{
    voxhom_options options = *voxhom_solver_result(model)->settings;
    options.preconditioner = VOXHOM_PRECOND_AUTO;
    options.bounds = options.keep_fields = false;
    options.trust_box = true;
    options.progress = NULL;
    options.load_finished = NULL;
    return options;
}

voxhom_status vh_solve_variation(const voxhom_solver *model, const voxhom_grid *grid,
                                 const voxhom_options *options, voxhom_solver **solver,
                                 voxhom_error *error)
{
    const voxhom_status status = voxhom_solver_create_like(model, grid, options, solver, error);
    return status ? status : voxhom_solver_run(*solver, error);
}

bool vh_has_run(const voxhom_solver *solver)
{
    const voxhom_result *result = voxhom_solver_result(solver);
    return result->loads[result->load_count - 1]->finished;
}
