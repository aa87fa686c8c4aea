/* Solving the problem of one solver on other grids. */
#ifndef VOXHOM_ANALYSIS_VARIATION_H
#define VOXHOM_ANALYSIS_VARIATION_H

#include <voxhom/voxhom.h>

/* The solver's settings, for a solve that gives its diagonal alone and reports no progress. */
voxhom_options vh_variation_options(const voxhom_solver *model);

/* Creates a solver like the model and runs it. It is the caller's to destroy, after a failure
 * too. */
voxhom_status vh_solve_variation(const voxhom_solver *model, const voxhom_grid *grid,
                                 const voxhom_options *options, voxhom_solver **solver,
                                 voxhom_error *error);

/* Whether every load has finished. */
bool vh_has_run(const voxhom_solver *solver);

#endif
