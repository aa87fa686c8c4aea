/* The effective tensor, and the numbers that go with it. */
#include "libcore/physics/conduction/results.h"
#include "libcore/base/symmetric.h"

#include <math.h>
#include <string.h>

/* With sealed sides the mean field across the load is free, which lowers the bound for full
 * tensors. In a core that is not a prism, the uniform current that gives the lower bound fits only
 * into the straight rows, a share c of it; however the phases lie, that leaves c^2 of the bound. */
static void wiener_bounds(const vh_job *job, double straight, double lower[3], double upper[3])
{
    double mean_inverse[6] = {0}, harmonic[6] = {0};
    bool insulates = false;
    upper[0] = upper[1] = upper[2] = 0;
    for (int p = 0; p < job->sample->phase_count; p++) {
        const voxhom_phase_result *phase = &job->sample->phases[p];
        double k[6], inverse[6];
        for (int i = 0; i < 6; i++)
            k[i] = phase->conductivity[i] / job->scale;
        insulates |= phase->fraction > 0 && vh_symmetric_is_zero(k);
        if (vh_symmetric_is_zero(k))
            continue;
        vh_symmetric_invert(k, inverse);
        for (int i = 0; i < 6; i++)
            mean_inverse[i] += phase->fraction * inverse[i];
        for (int axis = 0; axis < 3; axis++)
            upper[axis] += phase->fraction * k[axis];
    }
    if (job->options->boundary == VOXHOM_BC_PLATES)
        mean_inverse[3] = mean_inverse[4] = mean_inverse[5] = 0;
    if (!insulates)
        vh_symmetric_invert(mean_inverse, harmonic);
    for (int axis = 0; axis < 3; axis++) {
        const bool is_across_core =
            job->options->has_outside && job->options->loads && !(job->options->loads >> axis & 1);
        lower[axis] = is_across_core ? 0 : straight * straight * harmonic[axis] * job->scale;
        upper[axis] *= job->scale;
    }
}

/* 1 / <1 / (k + (d - 1) k0)> - (d - 1) k0 in d dimensions, written without the subtraction. */
static double hashin_shtrikman(const vh_job *job, double k0)
{
    const vh_sample *sample = job->sample;
    const int64_t *size = sample->grid->size;
    const double shift = (size[0] == 1 || size[1] == 1 || size[2] == 1 ? 1 : 2) * (k0 / job->scale);
    double weighted = 0, weights = 0;
    for (int p = 0; p < sample->phase_count && k0 > 0; p++) {
        const double k = sample->phases[p].conductivity[0] / job->scale;
        weighted += sample->phases[p].fraction * k / (k + shift);
        weights += sample->phases[p].fraction / (k + shift);
    }
    return k0 > 0 ? weighted / weights * job->scale : 0;
}

static void describe_sample(const vh_job *job, double straight, voxhom_result *result)
{
    double least = INFINITY, greatest = 0, conducting = 0, inside = 0;
    bool is_isotropic = true;
    for (int p = 0; p < job->sample->phase_count; p++) {
        const voxhom_phase_result *phase = &job->sample->phases[p];
        if (phase->is_outside)
            continue;
        is_isotropic &= vh_symmetric_is_isotropic(phase->conductivity);
        least = fmin(least, phase->conductivity[0]);
        greatest = fmax(greatest, phase->conductivity[0]);
        inside += (double)phase->voxels;
        conducting += phase->conductivity[0] > 0 ? (double)phase->voxels : 0;
    }
    result->porosity = conducting / inside;
    /* Unless the core is a prism, the outside is one more phase, which insulates. */
    result->hashin_shtrikman_lower =
        is_isotropic ? hashin_shtrikman(job, straight < 1 ? 0 : least) : NAN;
    result->hashin_shtrikman_upper = is_isotropic ? hashin_shtrikman(job, greatest) : NAN;
    wiener_bounds(job, straight, result->wiener_lower, result->wiener_upper);
}

static void describe_axes(const vh_job *job, const vh_findings *findings, voxhom_result *result)
{
    const vh_material_map *map = job->map;
    const bool has_one_conductor = map->count - (map->empty >= 0) == 1;
    for (int axis = 0; axis < 3; axis++) {
        const double k = findings->matrix[axis][axis];
        memcpy(result->tensor[axis], findings->matrix[axis], sizeof result->tensor[axis]);
        result->bounds_lower[axis] = findings->lower[axis];
        result->bounds_upper[axis] = findings->upper[axis];
        result->connected_fraction[axis] = findings->connected[axis];
        result->tortuosity[axis] = k == 0 ? INFINITY : result->wiener_upper[axis] / k;
        result->formation_factor[axis] =
            has_one_conductor
                ? job->sample->phases[map->phase[map->empty == 0]].conductivity[axis] / k
                : NAN;
    }
}

static voxhom_quantity *add_axes(vh_quantities *all, const char *name, const char *title,
                                 const double values[3])
{
    return vh_add_list(all, name, title, 3, vh_axis_names, values);
}

/* Tortuosity speaks of paths through pores, and across a single slice there are none. */
static void list_porous(const vh_job *job, const voxhom_result *result, vh_quantities *all)
{
    const uint64_t unless_porous = result->porosity < 1 ? 0 : VH_ALL_HIDDEN;
    uint64_t hidden = unless_porous;
    for (int axis = 0; axis < 3; axis++)
        hidden |= (uint64_t)(job->sample->grid->size[axis] == 1) << axis;
    add_axes(all, "tortuosity", "Tortuosity factor", result->tortuosity)->hidden = hidden;
    add_axes(all, "formation_factor", "Formation factor", result->formation_factor)->hidden =
        hidden;
    add_axes(all, "connected_fraction", "Connected porosity", result->connected_fraction)->hidden =
        hidden;
    vh_add_number(all, "porosity", "Total porosity (the share that conducts)", result->porosity)
        ->hidden = unless_porous;
}

void vh_conduction_describe(const vh_job *job, const vh_findings *findings, vh_quantities *all,
                            voxhom_result *result, double range[2][VH_MOST_LOADS])
{
    describe_sample(job, findings->straight, result);
    describe_axes(job, findings, result);
    memcpy(range[0], result->wiener_lower, sizeof result->wiener_lower);
    memcpy(range[1], result->wiener_upper, sizeof result->wiener_upper);

    const double *tensor = (const double *)result->tensor;
    vh_add_matrix(all, "tensor", "Effective tensor K", 3, vh_axis_names, tensor, 3);
    vh_add_principal(all, tensor, 3, result->principal_values, result->principal_axes);
    vh_null_if_unknown(add_axes(all, "bounds.lower", "Exact Kii at least", result->bounds_lower));
    vh_null_if_unknown(add_axes(all, "bounds.upper", "Exact Kii at most", result->bounds_upper));
    add_axes(all, "wiener.lower", "Wiener lower bound", result->wiener_lower);
    add_axes(all, "wiener.upper", "Wiener upper bound", result->wiener_upper);
    list_porous(job, result, all);
    vh_null_if_unknown(vh_add_number(all, "hashin_shtrikman.lower",
                                     "Hashin-Shtrikman lower bound, were the medium isotropic",
                                     result->hashin_shtrikman_lower));
    vh_null_if_unknown(vh_add_number(all, "hashin_shtrikman.upper",
                                     "Hashin-Shtrikman upper bound, were the medium isotropic",
                                     result->hashin_shtrikman_upper));
}
