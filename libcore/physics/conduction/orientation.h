/* The directions of a sample's fibres, given or found, and their means. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_ORIENTATION_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_ORIENTATION_H

#include "libcore/grid/sample.h"

typedef struct {
    const vh_direction *directions; /* of planes -1 to slab.count; none outside the fibres */
    double (*of_phase)[6];          /* the mean of d d' */
    double whole[6];                /* the same over all fibres */
    double radius;                  /* NaN where the directions were given */
} vh_orientation;

/* For the phases whose `fibre` is set. Collective. */
voxhom_status vh_orientation_create(vh_orientation *orientation, vh_arena *arena,
                                    const vh_sample *sample, int threads, voxhom_error *error);

#endif
