/* Rules from a CSV table with one row for each label. */
#ifndef VOXHOM_LIBCORE_SOLVER_TABLES_MATERIAL_TABLE_H
#define VOXHOM_LIBCORE_SOLVER_TABLES_MATERIAL_TABLE_H

#include "libcore/physics/rules.h"

voxhom_status vh_read_material_table(voxhom_materials *materials, vh_span text,
                                     voxhom_error *error);

#endif
