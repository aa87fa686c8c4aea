/* The methods that CG on the subspace is compared with. All solve the Lippmann-Schwinger equation
 * (I + B) e = e0, where B = P (L / lambda - I) and P = D (D'D)^+ D'. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_LIPPMANN_SCHWINGER_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_LIPPMANN_SCHWINGER_H

#include "libcore/physics/conduction/kernels/scheme.h"

/* Moulinec and Suquet's e <- e0 - B e, which for the potential is u <- u + (D'D)^+ r / lambda. Uses
 * the preconditioner and the vectors of `cg`. */
void vh_basic_iterate(vh_discrete *discrete, const vh_cg *cg, double lambda, vh_solution *solution,
                      vh_monitor *monitor) VH_PER_VARIANT(vh_basic_iterate);

/* Vector fields, one vector a voxel, and the projection onto gradients. */
typedef struct {
    vh_discrete *discrete;
    const vh_cg *cg; /* lends its preconditioner and vectors */
    vh_layout layout;
} vh_projector;

/* Both are collective, and false when memory is short on any rank. */
bool vh_projector_create(vh_projector *projector, vh_arena *arena, vh_discrete *discrete,
                         const vh_cg *cg) VH_PER_VARIANT(vh_projector_create);
bool vh_project(const vh_projector *projector, real *field) VH_PER_VARIANT(vh_project);

/* CG, or BiCG, applied to I + B as it stands, from e = e0. */
void vh_krylov_iterate(vh_discrete *discrete, const vh_cg *cg, double lambda, bool is_bicg,
                       vh_solution *solution, vh_monitor *monitor)
    VH_PER_VARIANT(vh_krylov_iterate);

#endif
