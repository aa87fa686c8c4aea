/* The model of flow: which phases are pores, and where their walls are. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_PORES_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_PORES_H

#include "libcore/grid/interfaces.h"
#include "libcore/grid/material_map.h"
#include "libcore/physics/flow/materials.h"

typedef struct {
    vh_material_map map;
    double porosity;
    vh_interfaces walls;
} vh_pores;

/* Also gives the phases their constants. Collective. */
voxhom_status vh_pores_create(vh_pores *pores, vh_arena *arena, const vh_sample *sample,
                              const voxhom_materials *materials, voxhom_error *error);

#endif
