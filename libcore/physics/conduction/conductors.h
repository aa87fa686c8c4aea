/* The distinct conductivities of a sample, scaled to order 1. Labels that share one are one
 * material, so every insulator is the same material. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_CONDUCTORS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_CONDUCTORS_H

#include "libcore/grid/grid.h"

typedef struct {
    int count;
    int insulator; /* or -1 */
    double scale;  /* a power of two: k times scale is in the user's unit */
    double k[VOXHOM_MAX_PHASES][6];
    double fraction[VOXHOM_MAX_PHASES]; /* of the whole grid */
    uint8_t of_code[VOXHOM_MAX_PHASES]; /* the material of each of the grid's codes */
} vh_materials;

/* `phases` are those present on any rank. */
void vh_materials_collect(vh_materials *materials, const voxhom_grid *grid,
                          const voxhom_phase_result *phases, int phase_count);

bool vh_materials_are_diagonal(const vh_materials *materials);

/* Replaces each full tensor by a diagonal one that conducts no better in any direction. */
void vh_materials_lower_to_diagonal(vh_materials *materials);

/* The least and the greatest eigenvalue of the conductors, relative to the medium diag(by). */
void vh_materials_range(const vh_materials *materials, const double by[3], double *least,
                        double *greatest);

/* The conductors' typical diagonal: the geometric mean by volume, with 1 as its largest entry. */
void vh_materials_shape(const vh_materials *materials, double shape[3]);

#endif
