/* The elements' operator, in the working precision. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_KERNELS_OPERATOR_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_KERNELS_OPERATOR_H

#include "libcore/physics/elasticity/kernels/mesh.h"

/* out = factor times the forces under the mean strain plus that of u. Returns the sum of strain
 * times stress. Collective. */
double vh_mesh_apply(const vh_mesh *mesh, real *u, const double strain[6], real factor, real *out)
    VH_PER_VARIANT(vh_mesh_apply);

#endif
