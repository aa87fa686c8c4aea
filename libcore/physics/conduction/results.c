/* The effective tensor, and the numbers that go with it. */
#include "libcore/physics/conduction/results.h"
#include "libcore/base/symmetric.h"
#include "libcore/physics/conduction/bounds.h"
#include "libcore/physics/conduction/conductors.h"

#include <math.h>
#include <string.h>

static void describe_sample(const vh_job *job, double straight, voxhom_result *result)
{
    double least = INFINITY, greatest = 0, conducting = 0, inside = 0;
    bool is_isotropic = true;
    for (int p = 0; p < job->sample->phase_count; p++) {
        const voxhom_phase_result *phase = &job->sample->phases[p];
        if (phase->is_outside)
            continue;
        is_isotropic &= vh_symmetric_is_isotropic(phase->conductivity) && isnan(phase->fibre[0]);
        least = fmin(least, phase->conductivity[0]);
        greatest = fmax(greatest, phase->conductivity[0]);
        inside += (double)phase->voxels;
        conducting += (job->porosities ? phase->porosity : phase->conductivity[0] > 0) *
                      (double)phase->voxels;
    }
    result->porosity = conducting / inside;
    /* Unless the core is a prism, the outside is one more phase, which insulates. */
    result->hashin_shtrikman_lower =
        is_isotropic ? vh_conduction_hashin_shtrikman(job, straight < 1 ? 0 : least) : NAN;
    result->hashin_shtrikman_upper =
        is_isotropic ? vh_conduction_hashin_shtrikman(job, greatest) : NAN;
    vh_wiener_bounds(job, straight, result->wiener_lower, result->wiener_upper);
    for (int axis = 0; axis < 3 && job->interfaces; axis++) /* they assume perfect contact */
        result->wiener_lower[axis] = result->hashin_shtrikman_lower = NAN;
}

/* The conductivity that all conductors share, or NaN. */
static double only_conductivity(const vh_sample *sample, int axis)
{
    const double *only = NULL;
    for (int p = 0; p < sample->phase_count; p++) {
        const double *k = sample->phases[p].conductivity;
        if (vh_symmetric_is_zero(k))
            continue;
        for (int i = 0; i < 6; i++)
            if (!isnan(sample->phases[p].fibre[0]) || (only && only[i] != k[i]))
                return NAN;
        only = k;
    }
    return only ? only[axis] : NAN;
}

static void describe_axes(const vh_job *job, const vh_findings *findings, voxhom_result *result)
{
    const double *free_k = ((const vh_conductors *)job->model)->free_k;
    for (int axis = 0; axis < 3; axis++) {
        const double k = findings->matrix[axis][axis], connected = findings->connected[axis];
        memcpy(result->tensor[axis], findings->matrix[axis], sizeof result->tensor[axis]);
        result->bounds_lower[axis] = findings->lower[axis];
        result->bounds_upper[axis] = findings->upper[axis];
        result->connected_fraction[axis] =
            job->porosities && connected > result->porosity ? result->porosity : connected;
        const double straight =
            job->porosities ? result->porosity * free_k[axis] : result->wiener_upper[axis];
        result->tortuosity[axis] = k == 0 ? INFINITY : straight / k;
        result->formation_factor[axis] =
            (job->porosities ? free_k[axis] : only_conductivity(job->sample, axis)) / k;
    }
}

static voxhom_quantity *add_axes(vh_quantities *all, const char *name, const char *title,
                                 const double values[3])
{
    return vh_add_list(all, name, title, 3, vh_axis_names, values);
}

/* A grey map tells nothing of pores without porosities, and with them a solid must not conduct. */
static bool is_porous(const vh_job *job, double porosity)
{
    for (int p = 0; p < job->sample->phase_count; p++) {
        const voxhom_phase_result *phase = &job->sample->phases[p];
        if (job->porosities ? phase->porosity == 0 && phase->conductivity[0] > 0
                            : !isnan(phase->grey_value))
            return false;
    }
    return porosity < 1;
}

/* Tortuosity speaks of paths through pores, and across a single slice there are none. */
static void list_porous(const vh_job *job, const voxhom_result *result, vh_quantities *all)
{
    const uint64_t unless_porous = is_porous(job, result->porosity) ? 0 : VH_ALL_HIDDEN;
    uint64_t hidden = unless_porous;
    for (int axis = 0; axis < 3; axis++)
        hidden |= (uint64_t)(job->sample->grid->size[axis] == 1) << axis;
    add_axes(all, "tortuosity", "Tortuosity factor", result->tortuosity)->hidden = hidden;
    add_axes(all, "formation_factor", "Formation factor", result->formation_factor)->hidden =
        hidden;
    add_axes(all, "connected_fraction", "Connected porosity", result->connected_fraction)->hidden =
        hidden;
    vh_add_number(all, "porosity",
                  job->porosities ? "Total porosity" : "Total porosity (the share that conducts)",
                  result->porosity)
        ->hidden = job->porosities ? 0 : unless_porous;
}

static void list_structure(const vh_job *job, const vh_findings *findings, vh_quantities *all)
{
    const vh_orientation *orientation = &((const vh_conductors *)job->model)->orientation;
    if (job->interfaces)
        vh_add_number(all, "interface_area", "Interface area per volume", findings->surface)
            ->length_power = -1;
    if (!job->directions)
        return;
    double tensor[3][3];
    for (int i = 0; i < 9; i++)
        tensor[i / 3][i % 3] = orientation->whole[vh_voigt(i / 3, i % 3)];
    vh_add_matrix(all, "orientation_tensor", "Fibre orientation tensor", 3, vh_axis_names,
                  (const double *)tensor, 3);
    vh_add_number(all, "fibre_radius", "Fibre radius", orientation->radius)->length_power = 1;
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
    vh_null_if_unknown(add_axes(all, "wiener.lower", "Wiener lower bound", result->wiener_lower));
    add_axes(all, "wiener.upper", "Wiener upper bound", result->wiener_upper);
    list_porous(job, result, all);
    vh_null_if_unknown(vh_add_number(all, "hashin_shtrikman.lower",
                                     "Hashin-Shtrikman lower bound, were the medium isotropic",
                                     result->hashin_shtrikman_lower));
    vh_null_if_unknown(vh_add_number(all, "hashin_shtrikman.upper",
                                     "Hashin-Shtrikman upper bound, were the medium isotropic",
                                     result->hashin_shtrikman_upper));
    list_structure(job, findings, all);
}
