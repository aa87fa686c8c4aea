/* Energies of finite volumes, in double whatever u is stored in. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FV_RESULTS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FV_RESULTS_H

#include "libcore/physics/conduction/kernels/scheme.h"

bool vh_fv_measure(vh_discrete *fv, vh_arena *arena, vh_solution *solutions, int count,
                   vh_sums *sums) VH_PER_VARIANT(vh_fv_measure);

#endif
