/* At a contrast of 1e12 a matrix of doubles has lost the weak phase to rounding. So GSL's Cholesky
 * factor only proposes corrections; residuals and energies come from the points, in long double. */
#include "tests/numerics/reference.h"

#include "tests/numerics/reference_model.h"
#include "tests/numerics/solving.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>

enum {
    NO_LOAD = -1,
    RESTARTS = 6,
    STEPS = 100
};

static real dot(const real *a, const real *b, int n)
{
    real sum = 0;
    for (int i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

static void fields_at(const model *m, const point *p, const real *u, int load, real e[3], real j[3])
{
    for (int a = 0; a < 3; a++) {
        e[a] = a == load;
        for (int t = p->first; t < p->end; t++)
            e[a] += m->terms[t].gradient[a] * u[m->terms[t].unknown];
    }
    for (int a = 0; a < 3; a++)
        j[a] = p->weight * dot(p->conductivity[a], e, 3);
}

/* Returns the energy, and stores half its gradient. */
static real differentiate(const model *m, const real *u, int load, real *slope)
{
    real energy = 0, e[3], j[3];
    for (int i = 0; i < m->unknown_count; i++)
        slope[i] = 0;
    for (const point *p = m->points; p < m->points + m->point_count; p++) {
        fields_at(m, p, u, load, e, j);
        energy += dot(e, j, 3);
        for (int t = p->first; t < p->end; t++)
            slope[m->terms[t].unknown] += dot(m->terms[t].gradient, j, 3);
    }
    return energy;
}

static gsl_matrix *factorise(const model *m)
{
    gsl_matrix *matrix = gsl_matrix_calloc(m->unknown_count, m->unknown_count);
    for (const point *p = m->points; p < m->points + m->point_count; p++) {
        for (const term *a = m->terms + p->first; a < m->terms + p->end; a++) {
            real j[3];
            for (int i = 0; i < 3; i++)
                j[i] = p->weight * dot(p->conductivity[i], a->gradient, 3);
            double *row = gsl_matrix_ptr(matrix, a->unknown, 0);
            for (const term *b = m->terms + p->first; b < m->terms + p->end; b++)
                if (b->unknown <= a->unknown)
                    row[b->unknown] += (double)dot(b->gradient, j, 3);
        }
    }
    for (int i = 0; i < m->unknown_count; i++)
        *gsl_matrix_ptr(matrix, i, i) *= 1 + 1e-13; /* so that rounding leaves it definite */
    gsl_linalg_cholesky_decomp1(matrix);
    return matrix;
}

static void substitute(const gsl_matrix *factor, const real *r, real *z)
{
    gsl_vector *x = gsl_vector_alloc(factor->size1);
    for (size_t i = 0; i < x->size; i++)
        x->data[i] = (double)r[i];
    gsl_linalg_cholesky_svx(factor, x);
    for (size_t i = 0; i < x->size; i++)
        z[i] = x->data[i];
    gsl_vector_free(x);
}

/* A run of conjugate gradients from a fresh residual. Returns false if u needed none. */
static bool refine(const model *m, const gsl_matrix *factor, int load, real *u)
{
    const int n = m->unknown_count;
    real *r = calloc(4 * (size_t)n, sizeof *r), *z = r + n, *p = z + n, *q = p + n;
    const real energy = differentiate(m, u, load, r);
    real previous = 1;
    int step = 0;
    for (; step < STEPS; step++) {
        substitute(factor, r, z);
        const real rz = dot(r, z, n);
        if (rz <= 1e-21L * energy)
            break;
        for (int i = 0; i < n; i++)
            p[i] = z[i] + rz / previous * p[i];
        const real alpha = rz / differentiate(m, p, NO_LOAD, q);
        for (int i = 0; i < n; i++) {
            u[i] -= alpha * p[i];
            r[i] -= alpha * q[i];
        }
        previous = rz;
    }
    free(r);
    return step > 0;
}

static void minimise(const model *m, unsigned loads, real *const u[3])
{
    if (!m->unknown_count)
        return;
    gsl_matrix *factor = factorise(m);
    for (int load = 0; load < 3; load++)
        for (int run = 0; loads >> load & 1 && refine(m, factor, load, u[load]); run++)
            assert_in_range(run, 0, RESTARTS);
    gsl_matrix_free(factor);
}

static void integrate(const model *m, unsigned loads, real *const u[3], real tensor[3][3],
                      double *currents)
{
    const int n = voxel_count(m->specimen);
    for (const point *p = m->points; p < m->points + m->point_count; p++) {
        real e[3][3] = {{0}}, j[3][3] = {{0}};
        for (int load = 0; load < 3; load++)
            if ((loads & m->roles[p->voxels[0]].loads) >> load & 1)
                fields_at(m, p, u[load], load, e[load], j[load]);
        for (int ij = 0; ij < 9; ij++) {
            const int load = ij / 3, a = ij % 3;
            tensor[load][a] += dot(e[load], j[a], 3);
            for (int half = 0; half < 2 && currents; half++)
                currents[3 * (load * n + p->voxels[half]) + a] += (double)(j[load][a] * n / 2);
        }
    }
}

/* Solves the loads that share one matrix. */
static void solve_model(const model *m, unsigned loads, reference *answer, double *currents)
{
    const int n = voxel_count(m->specimen);
    int connected[3] = {0};
    unsigned carried = 0;
    for (int v = 0; v < n; v++) {
        carried |= m->roles[v].loads & loads;
        for (int a = 0; a < 3; a++)
            connected[a] += (int)(m->roles[v].loads >> a & 1);
    }
    real *room = calloc(3 * (size_t)m->unknown_count + 1, sizeof *room), tensor[3][3] = {{0}};
    real *const u[3] = {room, room + m->unknown_count, room + 2 * m->unknown_count};
    minimise(m, carried, u);
    integrate(m, carried, u, tensor, currents);
    for (int i = 0; i < 3; i++) {
        if (loads >> i & 1)
            answer->connected_fraction[i] = (double)connected[i] / n;
        for (int j = 0; j < 3; j++)
            if (loads >> i & loads >> j & 1)
                answer->tensor[i][j] = (double)tensor[i][j];
    }
    free(room);
}

reference reference_solve(const specimen *s, const voxhom_options *options, double *currents)
{
    reference answer = {{{NAN, NAN, NAN}, {NAN, NAN, NAN}, {NAN, NAN, NAN}}, {NAN, NAN, NAN}};
    const unsigned loads = options->loads ? options->loads : 7;
    const bool plates = options->boundary == VOXHOM_BC_PLATES;
    for (int axis = 0; axis < (plates ? 3 : 1); axis++) {
        const unsigned together = plates ? loads & 1U << axis : loads;
        if (together) {
            model m = model_create(s, options, plates ? axis : -1);
            solve_model(&m, together, &answer, currents);
            model_destroy(&m);
        }
    }
    return answer;
}
