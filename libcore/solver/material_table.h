/* Rules from a CSV table: one row a label, or the points of a map. */
#ifndef VOXHOM_LIBCORE_SOLVER_MATERIAL_TABLE_H
#define VOXHOM_LIBCORE_SOLVER_MATERIAL_TABLE_H

#include "libcore/physics/rules.h"

/* `map` is the kind of map, or NULL for a table of materials. After a failure no rule is added. */
voxhom_status vh_read_table(voxhom_materials *materials, const vh_rule_kind *map, const void *bytes,
                            size_t length, voxhom_error *error);

#endif
