/* The model of elasticity: a sample's distinct stiffnesses, scaled to order 1. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_SOLIDS_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_SOLIDS_H

#include "libcore/grid/material_map.h"
#include "libcore/physics/elasticity/materials.h"
#include "libcore/physics/elasticity/moduli.h"

typedef struct {
    vh_voigt_matrix stiffness, compliance;
    double expansion[3]; /* less the mean, so that a uniform one is exact at any tolerance */
    double fraction;     /* of the sample */
} vh_solid;

typedef struct {
    vh_material_map map;
    double scale; /* a power of two: a stiffness times this is in the user's unit */
    vh_solid *of; /* by material */
    bool are_isotropic, expand;
    double mean_expansion[3]; /* weighted by volume and stiffness */
    vh_isotropic reference;   /* the medium that they differ least from */
    double least, greatest;   /* their energies over its */
} vh_solids;

/* Also gives the phases their constants. Collective. */
voxhom_status vh_solids_create(vh_solids *solids, vh_arena *arena, const vh_sample *sample,
                               const voxhom_materials *materials, voxhom_error *error);

#endif
