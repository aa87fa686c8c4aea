/* The further solves whose answers bound that of the exact voxel geometry. */
#ifndef VOXHOM_LIBCORE_SOLVER_BRACKET_H
#define VOXHOM_LIBCORE_SOLVER_BRACKET_H

#include "libcore/solver/solver.h"

/* It must not move: the job points to the options. */
typedef struct {
    voxhom_options options;
    vh_job job;
} vh_bracket;

/* Sets up the solves for one bound. Returns false where the solver's own serve. */
bool vh_bracket_for(const voxhom_solver *solver, bool is_upper, vh_bracket *bracket);

/* Bytes on this rank at the peak of the whole run. Collective. */
double vh_run_peak_bytes(const voxhom_solver *solver);

/* Puts the bound that these groups give into the solver's findings. */
void vh_bracket_take(voxhom_solver *solver, const vh_load_group *groups, bool is_upper);

#endif
