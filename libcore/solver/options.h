/* What can be said of materials and options before there is a grid. */
#ifndef VOXHOM_LIBCORE_SOLVER_OPTIONS_H
#define VOXHOM_LIBCORE_SOLVER_OPTIONS_H

#include <voxhom/voxhom.h>

/* A caller's options, from whichever release, as this release's. They are the defaults after a
 * failure. */
voxhom_status vh_options_adopt(const voxhom_options *given, voxhom_options *options,
                               voxhom_error *error);

/* For adopted options. Fails with VOXHOM_BAD_ARGUMENT. */
voxhom_status vh_check_problem(const voxhom_materials *materials, const voxhom_options *options,
                               voxhom_error *error);

#endif
