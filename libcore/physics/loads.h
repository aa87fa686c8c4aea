/* What every physics asks of loads. */
#ifndef VOXHOM_LIBCORE_PHYSICS_LOADS_H
#define VOXHOM_LIBCORE_PHYSICS_LOADS_H

#include "libcore/physics/kernels.h"

double vh_length_of(const double *load, int components);

/* The one component that is not 0, or -1. */
int vh_axis_of(const double *load, int components);

/* The boundary conditions of a mean gradient; see vh_physics. */
int vh_gradient_boundaries(const voxhom_options *options, const double *load, vh_bc bc[3]);

/* Threads share out planes, so a single slice is solved with its y and z swapped where the model
 * allows. That moves no voxel in memory. */
bool vh_is_turned(const vh_job *job);

/* Swaps y and z in a vector, or in a symmetric tensor; leaves a number alone. */
static inline void vh_turn(double *values, int components)
{
    for (int y = 1; y < components; y += 3) {
        const double kept = values[y];
        values[y] = values[y + 1];
        values[y + 1] = kept;
    }
}

#endif
