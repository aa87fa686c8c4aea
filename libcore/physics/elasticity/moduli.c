#include "libcore/physics/elasticity/moduli.h"

#include <gsl/gsl_eigen.h>

#include <math.h>

vh_isotropic vh_isotropic_of(double young, double poisson)
{
    return (vh_isotropic){young / (3 * (1 - 2 * poisson)), young / (2 * (1 + poisson))};
}

double vh_young_of(vh_isotropic moduli)
{
    return moduli.shear == 0 || moduli.bulk == 0 ? 0 : 9 / (3 / moduli.shear + 1 / moduli.bulk);
}

double vh_poisson_of(vh_isotropic moduli)
{
    return (3 * moduli.bulk - 2 * moduli.shear) / (6 * moduli.bulk + 2 * moduli.shear);
}

vh_voigt_matrix vh_isotropic_stiffness(vh_isotropic moduli)
{
    vh_voigt_matrix c = {{{0}}};
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            c.of[i][j] = moduli.bulk + moduli.shear * (i == j ? 4.0 : -2.0) / 3;
        c.of[3 + i][3 + i] = moduli.shear;
    }
    return c;
}

vh_voigt_matrix vh_stiffness_from(const double triangle[21])
{
    vh_voigt_matrix c;
    for (int i = 0; i < 6; i++)
        for (int j = i; j < 6; j++)
            c.of[i][j] = c.of[j][i] = *triangle++;
    return c;
}

/* The vectors are the columns. */
static void eigen(vh_voigt_matrix matrix, double values[6], vh_voigt_matrix *vectors)
{
    /* The workspace lives here because GSL's allocator calls its aborting handler when it fails. */
    double work[4][6];
    gsl_eigen_symmv_workspace workspace = {6, work[0], work[1], work[2], work[3]};
    gsl_matrix_view entries = gsl_matrix_view_array((double *)matrix.of, 6, 6);
    gsl_matrix_view columns = gsl_matrix_view_array((double *)vectors->of, 6, 6);
    gsl_vector_view spectrum = gsl_vector_view_array(values, 6);
    gsl_eigen_symmv(&entries.matrix, &spectrum.vector, &columns.matrix, &workspace);
}

static vh_voigt_matrix product(const vh_voigt_matrix *a, const vh_voigt_matrix *b)
{
    vh_voigt_matrix c = {{{0}}};
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            for (int k = 0; k < 6; k++)
                c.of[i][j] += a->of[i][k] * b->of[k][j];
    return c;
}

void vh_stiffness_range(const vh_voigt_matrix *stiffness, vh_isotropic by, double *least,
                        double *greatest)
{
    /* The inverse square root of the medium's stiffness. */
    const double swell = 1 / sqrt(3 * by.bulk), distort = 1 / sqrt(2 * by.shear);
    vh_voigt_matrix root = {{{0}}}, vectors;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            root.of[i][j] = (swell - distort) / 3 + (i == j ? distort : 0);
        root.of[3 + i][3 + i] = 1 / sqrt(by.shear);
    }
    const vh_voigt_matrix half = product(stiffness, &root);
    double values[6];
    eigen(product(&root, &half), values, &vectors);
    *least = *greatest = values[0];
    for (int i = 1; i < 6; i++) {
        *least = fmin(*least, values[i]);
        *greatest = fmax(*greatest, values[i]);
    }
}

vh_voigt_matrix vh_voigt_inverse(const vh_voigt_matrix *matrix)
{
    vh_voigt_matrix scaled, vectors, inverse;
    double scale[6], values[6];
    for (int i = 0; i < 6; i++)
        scale[i] = matrix->of[i][i] > 0 ? 1 / sqrt(matrix->of[i][i]) : 0;
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            scaled.of[i][j] = i == j ? 1 : scale[i] * matrix->of[i][j] * scale[j];
    eigen(scaled, values, &vectors);
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++) {
            double sum = 0;
            for (int k = 0; k < 6; k++)
                sum += vectors.of[i][k] * vectors.of[j][k] / fmax(values[k], 1e-15);
            inverse.of[i][j] = scale[i] > 0 && scale[j] > 0 ? scale[i] * sum * scale[j]
                               : i == j                     ? INFINITY
                                                            : NAN;
        }
    return inverse;
}

/* Of the normal diagonal, the couplings between normals, and the shear diagonal. */
static void sum_blocks(const vh_voigt_matrix *matrix, double sums[3])
{
    const vh_voigt_matrix m = *matrix;
    sums[0] = m.of[0][0] + m.of[1][1] + m.of[2][2];
    sums[1] = m.of[0][1] + m.of[0][2] + m.of[1][2];
    sums[2] = m.of[3][3] + m.of[4][4] + m.of[5][5];
}

vh_isotropic vh_voigt_average(const vh_voigt_matrix *stiffness)
{
    double s[3];
    sum_blocks(stiffness, s);
    return (vh_isotropic){(s[0] + 2 * s[1]) / 9, (s[0] - s[1] + 3 * s[2]) / 15};
}

vh_isotropic vh_reuss_average(const vh_voigt_matrix *compliance)
{
    double s[3];
    sum_blocks(compliance, s);
    if (isinf(s[0]))
        return (vh_isotropic){0, 0};
    return (vh_isotropic){1 / (s[0] + 2 * s[1]), 15 / (4 * (s[0] - s[1]) + 3 * s[2])};
}
