/* Symmetric 3 x 3 tensors, stored as xx, yy, zz, yz, xz, xy. The entries must be finite. */
#ifndef VOXHOM_LIBCORE_BASE_SYMMETRIC_H
#define VOXHOM_LIBCORE_BASE_SYMMETRIC_H

#include <stdbool.h>

/* Where entry ij is stored. */
static inline int vh_voigt(int i, int j)
{
    return i == j ? i : 6 - i - j;
}

static inline void vh_symmetric_times(const double k[6], const double v[3], double out[3])
{
    out[0] = k[0] * v[0] + k[5] * v[1] + k[4] * v[2];
    out[1] = k[5] * v[0] + k[1] * v[1] + k[3] * v[2];
    out[2] = k[4] * v[0] + k[3] * v[1] + k[2] * v[2];
}

bool vh_symmetric_is_zero(const double k[6]);
bool vh_symmetric_is_diagonal(const double k[6]);
bool vh_symmetric_is_isotropic(const double k[6]);
bool vh_symmetric_is_definite(const double k[6]);

/* Eigenvalues, descending, and their unit vectors, each with its largest component positive. */
void vh_symmetric_eigen(const double k[6], double values[3], double axes[3][3]);

/* The least and the greatest v.k v / v.diag(by) v. `by` is positive. */
void vh_symmetric_range(const double k[6], const double by[3], double *least, double *greatest);

/* Of a positive definite tensor. */
void vh_symmetric_invert(const double k[6], double inverse[6]);

#endif
