/* The methods that CG on the subspace is compared with. All solve the Lippmann-Schwinger equation
 * (I + B) e = e0, where B = P (L / lambda - I) and P = D (D'D)^+ D'. */
#ifndef VOXHOM_ENGINE_COMPARISON_H
#define VOXHOM_ENGINE_COMPARISON_H

#include "libcore/engine/scheme.h"

/* Moulinec and Suquet's e <- e0 - B e, which for the potential is u <- u + (D'D)^+ r / lambda. Uses
 * the preconditioner and the vectors of `cg`. */
void vh_basic_iterate(vh_discrete *discrete, const vh_cg *cg, double lambda, vh_solution *solution,
                      vh_monitor *monitor) VH_PER_VARIANT(vh_basic_iterate);

/* Vector fields, one vector a voxel, and the projection onto gradients. */
typedef struct {
    vh_discrete *discrete;
    const vh_cg *cg; /* lends its preconditioner and vectors */
    vh_layers layers;
} vh_fields;

/* Both are collective, and false when memory is short on any rank. */
bool vh_fields_create(vh_fields *fields, vh_arena *arena, vh_discrete *discrete, const vh_cg *cg)
    VH_PER_VARIANT(vh_fields_create);
bool vh_fields_project(const vh_fields *fields, real *field) VH_PER_VARIANT(vh_fields_project);

/* CG, or BiCG, applied to I + B as it stands, from e = e0. */
void vh_krylov_iterate(vh_discrete *discrete, const vh_cg *cg, double lambda, bool is_bicg,
                       vh_solution *solution, vh_monitor *monitor)
    VH_PER_VARIANT(vh_krylov_iterate);

#endif
