/* The effective tensor, and the numbers that go with it. */
#include "libcore/base/symmetric.h"
#include "libcore/solver/problem.h"
#include "libcore/solver/solver.h"

#include <math.h>

/* In the materials' unit. With sealed sides the mean field across the load is free, which lowers
 * the bound for full tensors. */
static void wiener_bounds(const voxhom_solver *solver, double lower[3], double upper[3])
{
    double mean_inverse[6] = {0}, harmonic[6] = {0};
    bool insulates = false;
    upper[0] = upper[1] = upper[2] = 0;
    for (int p = 0; p < solver->result.phase_count; p++) {
        const voxhom_phase_result *phase = &solver->phases[p];
        double k[6], inverse[6];
        for (int i = 0; i < 6; i++)
            k[i] = phase->conductivity[i] / solver->materials.scale;
        insulates |= phase->fraction > 0 && vh_symmetric_is_zero(k);
        if (vh_symmetric_is_zero(k))
            continue;
        vh_symmetric_invert(k, inverse);
        for (int i = 0; i < 6; i++)
            mean_inverse[i] += phase->fraction * inverse[i];
        for (int axis = 0; axis < 3; axis++)
            upper[axis] += phase->fraction * k[axis];
    }
    if (solver->options.boundary == VOXHOM_BC_PLATES)
        mean_inverse[3] = mean_inverse[4] = mean_inverse[5] = 0;
    if (!insulates)
        vh_symmetric_invert(mean_inverse, harmonic);
    for (int axis = 0; axis < 3; axis++)
        lower[axis] = harmonic[axis];
}

/* 1 / <1 / (k + (d - 1) k0)> - (d - 1) k0 in d dimensions, written without the subtraction. */
static double hashin_shtrikman(const voxhom_solver *solver, double k0)
{
    const int64_t *size = solver->grid->size;
    const double shift =
        (size[0] == 1 || size[1] == 1 || size[2] == 1 ? 1 : 2) * (k0 / solver->materials.scale);
    double weighted = 0, weights = 0;
    for (int p = 0; p < solver->result.phase_count && k0 > 0; p++) {
        const double k = solver->phases[p].conductivity[0] / solver->materials.scale;
        weighted += solver->phases[p].fraction * k / (k + shift);
        weights += solver->phases[p].fraction / (k + shift);
    }
    return k0 > 0 ? weighted / weights * solver->materials.scale : 0;
}

static void forget(double *values, int count)
{
    for (int i = 0; i < count; i++)
        values[i] = NAN;
}

void vh_solver_describe_sample(voxhom_solver *solver)
{
    voxhom_result *result = &solver->result;
    double least = INFINITY, greatest = 0, conducting = 0, inside = 0;
    bool is_isotropic = true;
    for (int p = 0; p < result->phase_count; p++) {
        const voxhom_phase_result *phase = &solver->phases[p];
        if (phase->fraction == 0)
            continue;
        is_isotropic &= vh_symmetric_is_isotropic(phase->conductivity);
        least = fmin(least, phase->conductivity[0]);
        greatest = fmax(greatest, phase->conductivity[0]);
        inside += (double)phase->voxels;
        conducting += phase->conductivity[0] > 0 ? (double)phase->voxels : 0;
    }
    result->porosity = conducting / inside;
    result->hashin_shtrikman_lower = is_isotropic ? hashin_shtrikman(solver, least) : NAN;
    result->hashin_shtrikman_upper = is_isotropic ? hashin_shtrikman(solver, greatest) : NAN;
    wiener_bounds(solver, result->wiener_lower, result->wiener_upper);
    for (int axis = 0; axis < 3; axis++) {
        result->wiener_lower[axis] *= solver->materials.scale;
        result->wiener_upper[axis] *= solver->materials.scale;
        forget(result->tensor[axis], 3);
        forget(result->principal_axes[axis], 3);
    }
    double *unknown[] = {result->principal_values, result->bounds_lower,
                         result->bounds_upper,     result->tortuosity,
                         result->formation_factor, result->connected_fraction};
    for (size_t i = 0; i < sizeof unknown / sizeof *unknown; i++)
        forget(unknown[i], 3);
}

static void describe_axis(voxhom_solver *solver, int axis, double connected_voxels)
{
    voxhom_result *result = &solver->result;
    const vh_materials *materials = &solver->materials;
    const int64_t *size = solver->grid->size;
    const double k = result->tensor[axis][axis];
    result->connected_fraction[axis] =
        connected_voxels / round(solver->inside * (double)(size[0] * size[1] * size[2]));
    result->tortuosity[axis] = k == 0 ? INFINITY : result->wiener_upper[axis] / k;
    if (materials->count - (materials->insulator >= 0) == 1)
        result->formation_factor[axis] =
            materials->k[materials->insulator == 0][axis] * materials->scale / k;
}

static void describe_load(voxhom_solver *solver, int index)
{
    const vh_outcome *outcome = vh_outcome_of(solver, solver->stages, index);
    const int place = vh_place_of(solver, index).load;
    voxhom_load_result *load = &solver->loads[index];
    load->finished = true;
    load->converged = outcome->stop_reason == VH_CONVERGED;
    load->iterations = outcome->iterations;
    load->error_estimate = outcome->estimate;
    load->history = outcome->history;
    load->seconds = outcome->seconds;
    if (outcome->stop_reason == VH_DIVERGED)
        return;

    /* Along e0 the energy gives the current, with the square of the field's error. */
    const double *direction = solver->stages[vh_place_of(solver, index).stage].e0[place];
    const double length = vh_length_of(load->e0);
    double excess = -outcome->energy[place];
    for (int axis = 0; axis < 3; axis++)
        excess += direction[axis] * outcome->current[axis];
    for (int axis = 0; axis < 3; axis++)
        load->mean_j[axis] =
            length *
            vh_solver_unscale(solver, outcome->current[axis] -
                                          (load->converged ? excess * direction[axis] : 0));

    const int axis = vh_axis_of(load->e0);
    for (int other = 0; axis >= 0 && other <= place; other++) {
        const int earlier = index - place + other,
                  other_axis = vh_axis_of(solver->loads[earlier].e0);
        if (vh_outcome_of(solver, solver->stages, earlier)->stop_reason != VH_DIVERGED)
            solver->result.tensor[axis][other_axis] = solver->result.tensor[other_axis][axis] =
                vh_solver_unscale(solver, outcome->energy[other]);
    }
    if (axis >= 0)
        describe_axis(solver, axis, outcome->connected);
}

void vh_solver_describe_loads(voxhom_solver *solver)
{
    voxhom_result *result = &solver->result;
    for (int load = 0; load < result->load_count; load++) {
        result->double_precision |=
            solver->stages[vh_place_of(solver, load).stage].plan.double_precision;
        if (vh_outcome_of(solver, solver->stages, load)->finished)
            describe_load(solver, load);
    }
    double k[6];
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++) {
            k[vh_voigt(i, j)] = result->tensor[i][j];
            if (!isfinite(result->tensor[i][j]))
                return;
        }
    vh_symmetric_eigen(k, result->principal_values, result->principal_axes);
    for (int i = 0; i < 3; i++) /* rounding may take a value of 0 below it */
        result->principal_values[i] = fmax(result->principal_values[i], 0);
}
