/* Energies and fields, in double whatever u is stored in. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_KERNELS_MEASURE_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_KERNELS_MEASURE_H

#include "libcore/physics/elasticity/kernels/mesh.h"
#include "libcore/physics/kernels.h"

/* For the last of `count` solutions. Collective. */
void vh_mesh_measure(const vh_mesh *mesh, const vh_deformation *solutions, int count, vh_sums *sums)
    VH_PER_VARIANT(vh_mesh_measure);

/* Each voxel's mean strain, and then its mean u. `scratch` has four rows of reals. */
void vh_mesh_slice(const vh_mesh *mesh, const vh_deformation *solution, vh_band band,
                   double (*states)[9], real *scratch) VH_PER_VARIANT(vh_mesh_slice);

#endif
