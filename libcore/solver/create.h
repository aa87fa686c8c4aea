/* Creating a solver: every automatic choice is resolved here. */
#ifndef VOXHOM_LIBCORE_SOLVER_CREATE_H
#define VOXHOM_LIBCORE_SOLVER_CREATE_H

#include <voxhom/voxhom.h>

typedef enum {
    VH_COPY_AND_WARN, /* of rules that no voxel uses */
    VH_COPY,
    VH_BORROW
} vh_rule_use;

voxhom_status vh_solver_create(const voxhom_grid *grid, const voxhom_materials *materials,
                               vh_rule_use use, const voxhom_options *options,
                               voxhom_solver **solver, voxhom_error *error);

#endif
