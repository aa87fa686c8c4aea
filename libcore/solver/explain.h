/* The warnings that follow from a run. */
#ifndef VOXHOM_LIBCORE_SOLVER_EXPLAIN_H
#define VOXHOM_LIBCORE_SOLVER_EXPLAIN_H

#include "libcore/solver/solver.h"

/* Of loads that have not converged: the solver's own, or those of a bound. Returns the first
 * warning, or NULL. */
const char *vh_explain_failures(voxhom_solver *solver, const vh_load_group *groups);

/* Of faces that do not match, and of loads that nothing carries. */
void vh_explain_geometry(voxhom_solver *solver);

#endif
