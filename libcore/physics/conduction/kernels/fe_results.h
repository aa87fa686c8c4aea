/* Energies and fields of trilinear elements, in double whatever u is stored in. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FE_RESULTS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FE_RESULTS_H

#include "libcore/physics/conduction/kernels/scheme.h"

bool vh_fe_measure(vh_discrete *fe, vh_arena *arena, vh_solution *solutions, int count,
                   vh_sums *sums) VH_PER_VARIANT(vh_fe_measure);
void vh_fe_slice(const vh_discrete *fe, const vh_solution *solution, vh_band band,
                 double (*values)[4], void *scratch) VH_PER_VARIANT(vh_fe_slice);

#endif
