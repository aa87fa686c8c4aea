#include "libcore/base/symmetric.h"

#include <gsl/gsl_eigen.h>

#include <math.h>

bool vh_symmetric_is_diagonal(const double k[6])
{
    return k[3] == 0 && k[4] == 0 && k[5] == 0;
}

bool vh_symmetric_is_isotropic(const double k[6])
{
    return vh_symmetric_is_diagonal(k) && k[0] == k[1] && k[1] == k[2];
}

bool vh_symmetric_is_zero(const double k[6])
{
    return vh_symmetric_is_isotropic(k) && k[0] == 0;
}

bool vh_symmetric_is_definite(const double k[6])
{
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        if (!(k[i] > 0 && k[j] > 0 && fabs(k[vh_voigt(i, j)]) < sqrt(k[i]) * sqrt(k[j])))
            return false;
    }
    double least = 0, greatest = 0;
    vh_symmetric_range(k, k, &least, &greatest);
    return least > 1e-14; /* below that it is singular, as far as doubles can tell */
}

void vh_symmetric_eigen(const double k[6], double values[3], double axes[3][3])
{
    double scale = 0, entries[9], vectors[9], work[4][3];
    for (int i = 0; i < 6; i++)
        scale = fmax(scale, fabs(k[i]));
    scale = scale > 0 ? ldexp(1, ilogb(scale)) : 1;
    for (int i = 0; i < 9; i++)
        entries[i] = k[vh_voigt(i / 3, i % 3)] / scale;

    /* The workspace lives here because GSL's allocator calls its aborting handler when it fails. */
    gsl_eigen_symmv_workspace workspace = {3, work[0], work[1], work[2], work[3]};
    gsl_matrix_view matrix = gsl_matrix_view_array(entries, 3, 3);
    gsl_matrix_view columns = gsl_matrix_view_array(vectors, 3, 3);
    gsl_vector_view spectrum = gsl_vector_view_array(values, 3);
    gsl_eigen_symmv(&matrix.matrix, &spectrum.vector, &columns.matrix, &workspace);
    gsl_eigen_symmv_sort(&spectrum.vector, &columns.matrix, GSL_EIGEN_SORT_VAL_DESC);

    for (int i = 0; i < 3; i++) {
        values[i] *= scale;
        double largest = 0;
        for (int j = 0; j < 3; j++)
            if (fabs(vectors[3 * j + i]) > fabs(largest))
                largest = vectors[3 * j + i];
        for (int j = 0; j < 3; j++)
            axes[i][j] = (largest < 0 ? -1 : 1) * vectors[3 * j + i] + 0.0;
    }
}

static void divide(const double k[6], const double by[3], double quotient[6])
{
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            quotient[vh_voigt(i, j)] =
                i == j ? k[i] / by[i] : k[vh_voigt(i, j)] / sqrt(by[i]) / sqrt(by[j]);
}

void vh_symmetric_range(const double k[6], const double by[3], double *least, double *greatest)
{
    double quotient[6], values[3], axes[3][3];
    divide(k, by, quotient);
    vh_symmetric_eigen(quotient, values, axes);
    *least = values[2];
    *greatest = values[0];
}

void vh_symmetric_invert(const double k[6], double inverse[6])
{
    /* With a unit diagonal the small eigenvalues are as accurate as the large. */
    double unit[6], unit_inverse[6] = {0}, values[3], axes[3][3];
    divide(k, k, unit);
    vh_symmetric_eigen(unit, values, axes);
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            for (int n = 0; n < 3; n++)
                unit_inverse[vh_voigt(i, j)] += axes[n][i] * axes[n][j] / values[n];
    divide(unit_inverse, k, inverse);
}
