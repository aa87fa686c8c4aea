/* A map from a CSV table of its points. The grey value stands first, unless the header says
 * otherwise. */
#ifndef VOXHOM_LIBCORE_SOLVER_TABLES_MAP_TABLE_H
#define VOXHOM_LIBCORE_SOLVER_TABLES_MAP_TABLE_H

#include "libcore/physics/rules.h"

voxhom_status vh_read_map_table(voxhom_materials *materials, const vh_rule_kind *kind, vh_span text,
                                vh_arena *arena, voxhom_error *error);

#endif
