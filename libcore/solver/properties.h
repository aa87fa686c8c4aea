/* The table of physics, and which of them a set of rules chooses. */
#ifndef VOXHOM_LIBCORE_SOLVER_PROPERTIES_H
#define VOXHOM_LIBCORE_SOLVER_PROPERTIES_H

#include "libcore/physics/physics.h"

/* In the order of vh_property_names; ends with NULL. */
extern const vh_physics *const vh_all_physics[];

/* That of the first rule which chooses one; conduction where none does. */
const vh_physics *vh_physics_of(const voxhom_materials *materials);

/* NULL where no physics has such rules. */
const vh_rule_kind *vh_rule_kind_named(const char *name);

/* Bytes per voxel that a solve takes at least, whatever the grid holds. */
double vh_least_bytes(const voxhom_materials *materials, const voxhom_options *options);

#endif
