/* The Stokes operator, [A G; G' 0], with its block-diagonal preconditioner. A vector has four
 * blocks: the velocities, and the pressure. */
#ifndef VOXHOM_LIBCORE_PHYSICS_FLOW_KERNELS_STOKES_H
#define VOXHOM_LIBCORE_PHYSICS_FLOW_KERNELS_STOKES_H

#include "libcore/engine/multigrid/multigrid.h"
#include "libcore/physics/flow/kernels/coupling.h"

typedef struct {
    vh_staggered grid;
    vh_coupling *couplings;
    vh_multigrid *cycles[4]; /* of each velocity's A, and of Darcy's law */
    vh_scratch planes;
} vh_stokes;

/* For a grid that is made. Spoils the three vectors. Collective; false when memory is short on any
 * rank. */
bool vh_stokes_create(vh_stokes *stokes, vh_arena *work, real *const spare[3])
    VH_PER_VARIANT(vh_stokes_create);

/* A uniform force on the fluid. */
void vh_stokes_force(const vh_stokes *stokes, const double force[3], real *out)
    VH_PER_VARIANT(vh_stokes_force);

/* See vh_minres. */
double vh_stokes_multiply(void *state, double a, real *in, double b, real *out)
    VH_PER_VARIANT(vh_stokes_multiply);
double vh_stokes_precondition(void *state, real *r, real *z) VH_PER_VARIANT(vh_stokes_precondition);

#endif
