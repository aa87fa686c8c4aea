/* Symmetric 6 x 6 matrices in Voigt's order xx, yy, zz, yz, xz, xy, with engineering shear. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_MODULI_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_MODULI_H

#include <stdbool.h>

typedef struct {
    double of[6][6];
} vh_voigt_matrix;

typedef struct {
    double bulk, shear;
} vh_isotropic;

vh_isotropic vh_isotropic_of(double young, double poisson);
double vh_young_of(vh_isotropic moduli);
double vh_poisson_of(vh_isotropic moduli);

vh_voigt_matrix vh_isotropic_stiffness(vh_isotropic moduli);

/* From the upper triangle, row by row. */
vh_voigt_matrix vh_stiffness_from(const double triangle[21]);

/* The least and the greatest energy of a strain, over that in the isotropic medium. */
void vh_stiffness_range(const vh_voigt_matrix *stiffness, vh_isotropic by, double *least,
                        double *greatest);

/* Of a positive semidefinite matrix. The diagonal is infinite where it has 0, and the rest of that
 * row and column NaN; any other strain that costs nothing gives huge entries. */
vh_voigt_matrix vh_voigt_inverse(const vh_voigt_matrix *matrix);

/* The means over all orientations: of the stiffness, and of the compliance. */
vh_isotropic vh_voigt_average(const vh_voigt_matrix *stiffness);
vh_isotropic vh_reuss_average(const vh_voigt_matrix *compliance);

#endif
