/* The model of conduction: the distinct conductivities of a sample, scaled to order 1. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_CONDUCTORS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_CONDUCTORS_H

#include "libcore/grid/material_map.h"
#include "libcore/physics/conduction/bodies.h"
#include "libcore/physics/conduction/orientation.h"
#include "libcore/physics/kernels.h"

typedef struct vh_conductors {
    vh_material_map map;
    double scale; /* a power of two: k times scale is in the user's unit */
    double (*k)[6];
    double *excess;   /* along a fibre, over k; NULL without fibres */
    double *porosity; /* NULL unless the materials give any */
    vh_bodies bodies; /* of_phase is NULL without interfaces */
    vh_orientation orientation;
    double free_k[3]; /* with porosities: see vh_free_conductivity */
    bool are_diagonal;
    double shape[3]; /* the typical diagonal: the geometric mean by volume, its largest entry 1 */

    /* Diagonal tensors that conduct no better in any direction; itself where it is diagonal. */
    const struct vh_conductors *weaker;
} vh_conductors;

/* From the phases' constants. Collective. */
voxhom_status vh_conductors_create(vh_conductors *conductors, vh_arena *arena, const vh_job *job,
                                   const voxhom_materials *materials, voxhom_error *error);

/* The least and the greatest eigenvalue of the conductors, relative to the medium diag(by). The
 * least is that of a link through the worst interface, were its normal to have this cosine. */
void vh_conductors_range(const vh_conductors *conductors, const double by[3], double cosine,
                         double *least, double *greatest);

#endif
