/* The files that the options of the materials name. */
#ifndef VOXHOM_APPS_SOLVE_MATERIALS_H
#define VOXHOM_APPS_SOLVE_MATERIALS_H

#include "apps/solve/solve.h"

/* Adds the tables' rules, and protects all these files from the outputs. */
voxhom_status vh_read_material_files(vh_cli *cli, vh_solve_request *request);

#endif
