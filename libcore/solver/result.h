/* Fills a solver's result. */
#ifndef VOXHOM_LIBCORE_SOLVER_RESULT_H
#define VOXHOM_LIBCORE_SOLVER_RESULT_H

#include "libcore/solver/solver.h"

/* All that is known before the run, once the loads are listed. False when memory is short. */
bool vh_result_begin(voxhom_solver *solver);

/* Takes in a finished load. Those before it in its group come first. */
void vh_result_take_load(voxhom_solver *solver, int index);

/* Has the physics describe the findings so far. */
void vh_result_update(voxhom_solver *solver);

#endif
