/* The model of conduction: the distinct conductivities of a sample, scaled to order 1. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_CONDUCTORS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_CONDUCTORS_H

#include "libcore/grid/material_map.h"

typedef struct vh_conductors {
    vh_material_map map;
    double scale; /* a power of two: k times scale is in the user's unit */
    double (*k)[6];
    bool are_diagonal;
    double shape[3]; /* the typical diagonal: the geometric mean by volume, its largest entry 1 */

    /* Diagonal tensors that conduct no better in any direction; itself where it is diagonal. */
    const struct vh_conductors *weaker;
} vh_conductors;

/* From the phases' conductivities. Collective; NULL when memory is short on any rank. */
const vh_conductors *vh_conductors_create(vh_arena *arena, const vh_sample *sample);

/* The least and the greatest eigenvalue of the conductors, relative to the medium diag(by). */
void vh_conductors_range(const vh_conductors *conductors, const double by[3], double *least,
                         double *greatest);

#endif
