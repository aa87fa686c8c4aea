/* The local fields of finite volumes. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FV_FIELDS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FV_FIELDS_H

#include "libcore/physics/conduction/kernels/scheme.h"

void vh_fv_slice(const vh_discrete *fv, const vh_solution *solution, vh_band band,
                 double (*values)[4], void *scratch) VH_PER_VARIANT(vh_fv_slice);

#endif
