#include "tests/numerics/solving.h"

#include <math.h>
#include <stdlib.h>

voxhom_options variant(int index, double tolerance)
{
    voxhom_options options = VOXHOM_OPTIONS_INIT;
    options.tolerance = tolerance;
    options.threads = 1;
    options.preconditioner = index % 2 ? VOXHOM_PRECOND_MULTIGRID : VOXHOM_PRECOND_FFT;
    options.boundary = index / 2 % 3 ? VOXHOM_BC_PLATES : VOXHOM_BC_PERIODIC;
    options.sides = index / 2 % 3 == 2 ? VOXHOM_SIDES_PERIODIC : VOXHOM_SIDES_SEALED;
    options.scheme = VOXHOM_SCHEME_FV + index / 6;
    return options;
}

static voxhom_grid *grid_of(const specimen *s)
{
    voxhom_grid *grid = NULL;
    const int64_t size[3] = {s->size[0], s->size[1], s->size[2]};
    uint16_t *labels = test_calloc(voxel_count(s), sizeof *labels);
    for (int v = 0; v < voxel_count(s); v++)
        labels[v] = s->phases[s->phase_of[v]].label;
    assert_int_equal(voxhom_grid_create(size, s->voxel_size, &grid, NULL), VOXHOM_OK);
    assert_int_equal(voxhom_grid_set_slices(grid, 0, size[2], labels, VOXHOM_UINT16, NULL),
                     VOXHOM_OK);
    test_free(labels);
    return grid;
}

trial trial_create(const specimen *s, const voxhom_options *options)
{
    trial t = {.grid = grid_of(s)};
    t.status =
        voxhom_solver_create(t.grid, s->phases, s->phase_count, options, &t.solver, &t.error);
    if (t.status == VOXHOM_OK)
        t.result = voxhom_solver_result(t.solver);
    return t;
}

trial trial_run(const specimen *s, const voxhom_options *options)
{
    trial t = trial_create(s, options);
    if (t.status == VOXHOM_OK)
        t.status = voxhom_solver_run(t.solver, &t.error);
    return t;
}

trial trial_solve(const specimen *s, const voxhom_options *options)
{
    trial t = trial_run(s, options);
    if (t.status != VOXHOM_OK) {
        describe(s, options);
        fail_msg("status %d: %s", t.status, t.error.message);
    }
    return t;
}

void trial_destroy(trial *t)
{
    voxhom_solver_destroy(t->solver);
    voxhom_grid_destroy(t->grid);
}

double *trial_field(const trial *t, int load, voxhom_field field)
{
    const int64_t *size = voxhom_grid_size(t->grid);
    const int components = field == VOXHOM_FIELD_POTENTIAL ? 1 : 3;
    double *values = calloc(size[0] * size[1] * size[2] * components, sizeof *values);
    voxhom_error error = {""};
    if (voxhom_solver_field(t->solver, load, field, 0, size[2], values, VOXHOM_FLOAT64, &error))
        fail_msg("%s", error.message);
    return values;
}

voxhom_result solve(const specimen *s, const voxhom_options *options)
{
    trial t = trial_solve(s, options);
    voxhom_result result = *voxhom_solver_result(t.solver);
    result.settings = NULL;
    result.phases = NULL;
    result.loads = NULL;
    result.warnings = NULL;
    trial_destroy(&t);
    return result;
}

double tensor_error(const double *got, const double *want)
{
    double worst = 0;
    for (int ij = 0; ij < 9; ij++) {
        if (isnan(got[ij]) != isnan(want[ij]))
            return INFINITY;
        if (!isnan(want[ij]) && got[ij] != want[ij]) {
            const double scale = sqrt(want[ij / 3 * 4]) * sqrt(want[ij % 3 * 4]);
            worst = fmax(worst, scale > 0 ? fabs(got[ij] - want[ij]) / scale : INFINITY);
        }
    }
    return worst;
}

void describe(const specimen *s, const voxhom_options *o)
{
    static const char *const schemes[] = {"auto", "fv", "fe", "spectral"};
    static const char *const preconditioners[] = {"auto", "fft", "multigrid"};
    static const char *const sides[] = {"plates, sealed", "plates, periodic sides"};
    print_error("  %dx%dx%d voxels of %.3g x %.3g x %.3g; %s, %s, precond %s, tol %g, loads %u, "
                "%d threads, method %d\n",
                s->size[0], s->size[1], s->size[2], s->voxel_size[0], s->voxel_size[1],
                s->voxel_size[2], schemes[o->scheme],
                o->boundary == VOXHOM_BC_PERIODIC ? "periodic" : sides[o->sides],
                preconditioners[o->preconditioner], o->tolerance, o->loads, o->threads, o->method);
    int voxels[VOXHOM_MAX_PHASES] = {0};
    for (int v = 0; v < voxel_count(s); v++)
        voxels[s->phase_of[v]]++;
    for (int p = 0; p < s->phase_count && p < 4; p++) {
        const double *k = s->phases[p].conductivity;
        if (voxels[p])
            print_error("    %d of k = %.3g,%.3g,%.3g,%.3g,%.3g,%.3g\n", voxels[p], k[0], k[1],
                        k[2], k[3], k[4], k[5]);
    }
}

void check_near(double got, double want, double slack, const char *what, const char *file, int line)
{
    if (!(fabs(got - want) <= slack)) {
        print_error("%s is %.12g, not within %.3g of %.12g\n", what, got, slack, want);
        _fail(file, line);
    }
}
