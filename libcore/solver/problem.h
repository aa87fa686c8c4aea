/* What can be said of phases and options before there is a grid. */
#ifndef VOXHOM_LIBCORE_SOLVER_PROBLEM_H
#define VOXHOM_LIBCORE_SOLVER_PROBLEM_H

#include <voxhom/voxhom.h>

/* The checks of voxhom_solver_create that need no grid. Fails with VOXHOM_BAD_ARGUMENT. */
voxhom_status vh_check_problem(const voxhom_phase *phases, size_t phase_count,
                               const voxhom_options *options, voxhom_error *error);

/* A caller's options, from whichever release, as this release's. */
voxhom_status vh_options_adopt(const voxhom_options *given, voxhom_options *options,
                               voxhom_error *error);

bool vh_has_e0(const voxhom_options *options);

/* The axis that a vector lies along, or -1. */
int vh_axis_of(const double vector[3]);

double vh_length_of(const double vector[3]);

/* "x", "y" or "z" for a unit load's axis, and "e0" for -1. */
const char *vh_load_name(int axis);

#endif
