/* The loads that the options ask for, in groups that share their boundary conditions. */
#ifndef VOXHOM_LIBCORE_SOLVER_LOAD_LIST_H
#define VOXHOM_LIBCORE_SOLVER_LOAD_LIST_H

#include "libcore/solver/solver.h"

/* Also resolves options.loads, and gives the job its counts. */
void vh_list_loads(voxhom_solver *solver);

#endif
