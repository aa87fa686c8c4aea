#include "libcore/physics/conduction/problem.h"
#include "libcore/base/symmetric.h"
#include "libcore/physics/conduction/conductors.h"
#include "libcore/physics/loads.h"

#include <math.h>

/* From 1, 3 or 6 numbers. */
static void expand(const double *values, int count, double k[6])
{
    for (int i = 0; i < 6; i++)
        k[i] = i < count ? values[i] : i < 3 ? values[0] : 0;
}

static voxhom_status check_conductivity(const double *values, int count, const char *whose,
                                        voxhom_error *error)
{
    if (count != 1 && count != 3 && count != 6)
        return VH_REFUSE(
            "the conductivity of %s is 1 number, 3 (xx,yy,zz) or 6 "
            "(xx,yy,zz,yz,xz,xy), not %d; a comma separates numbers, and decimals take a "
            "point, as in 0.6",
            whose, count);
    double k[6];
    expand(values, count, k);
    for (int i = 0; i < 6; i++) {
        if (!isfinite(k[i]))
            return VH_REFUSE("the conductivity of %s is not finite; for a perfect conductor give "
                             "1e9 times the others'",
                             whose);
        if (i < 3 && k[i] < 0)
            return VH_REFUSE("the conductivity of %s is negative (%g); it must be positive "
                             "definite, or 0 for an insulator",
                             whose, k[i]);
    }
    if (!vh_symmetric_is_zero(k) && !vh_symmetric_is_definite(k))
        return VH_REFUSE("the conductivity of %s is not positive definite; the order is "
                         "xx,yy,zz,yz,xz,xy, and an insulator is 0 in every direction",
                         whose);
    return VOXHOM_OK;
}

const vh_rule_kind vh_conductivity_rule = {.name = "conductivity",
                                           .option = "-k",
                                           .noun = "conductivity",
                                           .form = "K",
                                           .example = "-k 0=0.025",
                                           .check = check_conductivity};

static voxhom_status check_method(const voxhom_options *o, voxhom_error *error)
{
    const bool on_fields = o->method == VOXHOM_METHOD_CG_LS || o->method == VOXHOM_METHOD_BICG;
    const bool multigrid = o->preconditioner == VOXHOM_PRECOND_MULTIGRID;
    if (multigrid && o->scheme == VOXHOM_SCHEME_SPECTRAL)
        return VH_REFUSE("the spectral scheme has no multigrid; use --precond fft, or --scheme fv");
    if (multigrid && o->method != VOXHOM_METHOD_CG)
        return VH_REFUSE(
            "basic, cg-ls and bicg are defined by the FFT; with --precond multigrid use "
            "--method cg");
    if (on_fields && o->boundary == VOXHOM_BC_PLATES)
        return VH_REFUSE("cg-ls and bicg solve the periodic problem; with plates use --method cg");
    if (on_fields && o->scheme == VOXHOM_SCHEME_FE)
        return VH_REFUSE(
            "cg-ls and bicg need one field vector a voxel, which fe has not; use --method "
            "cg, or --scheme spectral");
    return VOXHOM_OK;
}

voxhom_status vh_conduction_check(const voxhom_materials *materials, const voxhom_options *options,
                                  voxhom_error *error)
{
    (void)materials;
    const bool plates = options->boundary == VOXHOM_BC_PLATES;
    if (plates && vh_length_of(options->e0, 3) > 0 && vh_axis_of(options->e0, 3) < 0)
        return VH_REFUSE(
            "plates drive a field along one axis; give --e0 two zeros, or use --bc periodic");
    if (plates && options->scheme == VOXHOM_SCHEME_SPECTRAL)
        return VH_REFUSE(
            "the spectral scheme is periodic; with plates use --scheme fv or --scheme fe");
    return check_method(options, error);
}

static void assign(const vh_sample *sample, const voxhom_materials *materials)
{
    for (int p = 0; p < sample->phase_count; p++) {
        voxhom_phase_result *phase = &sample->phases[p];
        const vh_rule *rule = vh_rule_for(materials, &vh_conductivity_rule, phase->label);
        double *k = phase->conductivity;
        if (!phase->is_outside)
            expand(rule->values, rule->count, k);
        phase->constants = k;
        phase->constant_count = 6;
        phase->short_count = vh_symmetric_is_isotropic(k) ? 1 : vh_symmetric_is_diagonal(k) ? 3 : 6;
    }
}

/* Beyond this, products of the scaled numbers would leave the range of a double. */
static voxhom_status check_contrast(const vh_sample *sample, voxhom_error *error)
{
    double least = INFINITY, greatest = 0;
    for (int p = 0; p < sample->phase_count; p++)
        for (int axis = 0; axis < 3 && sample->phases[p].conductivity[0] > 0; axis++) {
            least = fmin(least, sample->phases[p].conductivity[axis]);
            greatest = fmax(greatest, sample->phases[p].conductivity[axis]);
        }
    if (greatest / least > 1e80)
        return VH_REFUSE(
            "the conductivities run from %g to %g, more than 1e80 apart; give 0 for an insulator",
            least, greatest);
    return VOXHOM_OK;
}

/* The first label whose conductivity gives `wanted` in a test, or -1. */
static int label_where(const vh_sample *sample, bool (*test)(const double k[6]), bool wanted)
{
    for (int p = 0; p < sample->phase_count; p++)
        if (test(sample->phases[p].conductivity) == wanted)
            return sample->phases[p].label;
    return -1;
}

static voxhom_status resolve_scheme(const vh_sample *sample, voxhom_options *options,
                                    voxhom_error *error)
{
    const int full = label_where(sample, vh_symmetric_is_diagonal, false);
    const int insulator = label_where(sample, vh_symmetric_is_zero, true);
    const bool on_fields =
        options->method == VOXHOM_METHOD_CG_LS || options->method == VOXHOM_METHOD_BICG;
    if (options->scheme == VOXHOM_SCHEME_AUTO)
        options->scheme = full < 0    ? VOXHOM_SCHEME_FV
                          : on_fields ? VOXHOM_SCHEME_SPECTRAL
                                      : VOXHOM_SCHEME_FE;
    if (options->scheme == VOXHOM_SCHEME_FV && full >= 0)
        return VH_FAIL(
            error, VOXHOM_BAD_ARGUMENT,
            "label %d has off-diagonal entries, which finite volumes cannot hold; use --scheme fe",
            full);
    if (options->scheme == VOXHOM_SCHEME_SPECTRAL && insulator >= 0)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "label %d insulates, which the spectral scheme cannot hold; use --scheme fv "
                       "or --scheme fe%s",
                       insulator, on_fields ? ", with --method cg" : "");
    return VOXHOM_OK;
}

voxhom_status vh_conduction_model(vh_job *job, const voxhom_materials *materials,
                                  voxhom_options *options, vh_arena *arena, vh_warnings *warnings,
                                  voxhom_error *error)
{
    assign(job->sample, materials);
    voxhom_status status = check_contrast(job->sample, error);
    if (!status)
        status = resolve_scheme(job->sample, options, error);
    if (status)
        return status;
    const vh_conductors *conductors = vh_conductors_create(arena, job->sample);
    if (!conductors)
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory; " VH_MEMORY_CURES);
    job->model = conductors;
    job->map = &conductors->map;
    job->scale = conductors->scale;
    job->joins_at_corners = options->scheme == VOXHOM_SCHEME_FE;
    if (options->bounds && !conductors->are_diagonal)
        vh_warn(warnings,
                "for the lower bound, phases with off-diagonal entries were replaced by weaker "
                "diagonal ones: it holds, but does not close in as the grid is refined");
    return VOXHOM_OK;
}

/* Elements restrict the potential, and finite volumes the current. */
void vh_conduction_bracket(vh_job *job, voxhom_options *options, bool is_upper)
{
    options->scheme = is_upper ? VOXHOM_SCHEME_FE : VOXHOM_SCHEME_FV;
    job->joins_at_corners = is_upper;
    if (!is_upper)
        job->model = ((const vh_conductors *)job->model)->weaker;
}
