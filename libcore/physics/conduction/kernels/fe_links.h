/* The stand-in for trilinear elements that the multigrid is built on. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FE_LINKS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FE_LINKS_H

#include "libcore/physics/conduction/kernels/scheme.h"

void vh_fe_links(const vh_discrete *fe, int64_t y, int64_t z, real *weights, void *scratch)
    VH_PER_VARIANT(vh_fe_links);

#endif
