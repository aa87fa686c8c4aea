#include "libcore/physics/conduction/problem.h"
#include "libcore/base/symmetric.h"
#include "libcore/parallel/layout.h"
#include "libcore/physics/conduction/conductors.h"
#include "libcore/physics/conduction/materials.h"
#include "libcore/physics/loads.h"

#include <math.h>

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
        return VH_REFUSE("cg-ls and bicg do not work with finite elements; use --method cg, or "
                         "--scheme spectral");
    return VOXHOM_OK;
}

static voxhom_status check_materials(const voxhom_materials *materials, const voxhom_options *o,
                                     voxhom_error *error)
{
    const bool has_interfaces = vh_rules_have(materials, &vh_interface_rule),
               has_fibres = vh_rules_have(materials, &vh_fibre_rule);
    if (has_interfaces && has_fibres)
        return VH_REFUSE("--interface needs finite volumes, and --fibre finite elements; give the "
                         "fibres one conductivity or three with -k, or leave out --interface and "
                         "lower KT to stand for it");
    if (has_interfaces && o->scheme != VOXHOM_SCHEME_AUTO && o->scheme != VOXHOM_SCHEME_FV)
        return VH_REFUSE("--interface needs finite volumes; use --scheme fv");
    if (has_interfaces && o->bounds)
        return VH_REFUSE("--bounds needs finite elements, which have no interface resistance; "
                         "leave it out, and use --uncertainty");
    if (has_fibres && o->scheme != VOXHOM_SCHEME_AUTO && o->scheme != VOXHOM_SCHEME_FE)
        return VH_REFUSE("--fibre needs finite elements; use --scheme fe");
    if (has_fibres && (o->method == VOXHOM_METHOD_CG_LS || o->method == VOXHOM_METHOD_BICG))
        return VH_REFUSE("--fibre needs finite elements, which cg-ls and bicg cannot solve; use "
                         "--method cg");
    return VOXHOM_OK;
}

voxhom_status vh_conduction_check(const voxhom_materials *materials, const voxhom_options *options,
                                  voxhom_error *error)
{
    const bool plates = options->boundary == VOXHOM_BC_PLATES;
    if (plates && vh_length_of(options->e0, 3) > 0 && vh_axis_of(options->e0, 3) < 0)
        return VH_REFUSE(
            "plates drive a field along one axis; give --e0 two zeros, or use --bc periodic");
    if (plates && options->scheme == VOXHOM_SCHEME_SPECTRAL)
        return VH_REFUSE(
            "the spectral scheme is periodic; with plates use --scheme fv or --scheme fe");
    const voxhom_status status = check_method(options, error);
    return status ? status : check_materials(materials, options, error);
}

/* Beyond this, products of the scaled numbers would leave the range of a double. */
static voxhom_status check_contrast(const vh_sample *sample, voxhom_error *error)
{
    double least = INFINITY, greatest = 0;
    for (int p = 0; p < sample->phase_count; p++)
        for (int axis = 0; axis < 3 && sample->phases[p].conductivity[0] > 0; axis++) {
            least =
                fmin(fmin(least, sample->phases[p].fibre[0]), sample->phases[p].conductivity[axis]);
            greatest = fmax(fmax(greatest, sample->phases[p].fibre[0]),
                            sample->phases[p].conductivity[axis]);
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

static voxhom_status resolve_scheme(const vh_sample *sample, const voxhom_materials *materials,
                                    voxhom_options *options, voxhom_error *error)
{
    const int full = label_where(sample, vh_symmetric_is_diagonal, false);
    const int insulator = label_where(sample, vh_symmetric_is_zero, true);
    const bool on_fields =
        options->method == VOXHOM_METHOD_CG_LS || options->method == VOXHOM_METHOD_BICG;
    if (full >= 0 && vh_rules_have(materials, &vh_interface_rule))
        return VH_REFUSE("label %d has off-diagonal entries, and --interface needs finite volumes, "
                         "which cannot hold those; give its diagonal alone",
                         full);
    if (vh_rules_have(materials, &vh_fibre_rule))
        options->scheme = VOXHOM_SCHEME_FE;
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

static void average_fibres(const vh_sample *sample, const vh_orientation *orientation)
{
    for (int p = 0; p < sample->phase_count; p++) {
        voxhom_phase_result *phase = &sample->phases[p];
        for (int i = 0; i < 6 && !isnan(phase->fibre[0]); i++)
            phase->conductivity[i] +=
                (phase->fibre[0] - phase->fibre[1]) * orientation->of_phase[p][i];
    }
}

static void warn_of_model(const vh_job *job, vh_warnings *warnings)
{
    const vh_conductors *conductors = job->model;
    const double radius = conductors->orientation.radius;
    if (job->options->bounds && !conductors->are_diagonal)
        vh_warn(warnings,
                "for the lower bound, phases with off-diagonal entries were replaced by weaker "
                "diagonal ones: it holds, but does not close in as the grid is refined");
    if (conductors->bodies.greatest > 0 && job->units.metres == 0)
        vh_warn(warnings,
                "the voxel size is not known, so the resistances of --interface are taken "
                "in voxel edges over the unit of k; for SI units give --voxel-size");
    if (conductors->excess && radius < 1.2 * vh_shortest_edge(job->sample->grid))
        vh_warn(warnings, "the fibres are under 2.5 voxels thick, too thin to show their "
                          "directions well; use a finer scan, or give --directions");
    if (job->sample->grid->directions && !conductors->excess)
        vh_warn(warnings, "--directions is not used, as no label is a fibre; add --fibre");
    if (conductors->porosity && isnan(conductors->free_k[0]))
        vh_warn(warnings, "no phase has the porosity 1, so the free fluid's conductivity is not "
                          "known, nor the tortuosity; it is the porosity times that, over K");
}

voxhom_status vh_conduction_model(vh_job *job, const voxhom_materials *materials,
                                  voxhom_options *options, vh_arena *arena, vh_warnings *warnings,
                                  voxhom_error *error)
{
    vh_conductors *conductors = VH_NEW(arena, vh_conductors, 1);
    if (!vh_arena_agreed(arena, job->sample->grid->comm))
        return VH_OUT_OF_MEMORY(error);
    voxhom_status status = vh_conduction_assign(job->sample, materials, error);
    if (!status)
        status = check_contrast(job->sample, error);
    if (!status)
        status = resolve_scheme(job->sample, materials, options, error);
    if (!status)
        status = vh_conductors_create(conductors, arena, job, materials, error);
    if (status)
        return status;
    if (conductors->bodies.greatest > 1e80)
        return VH_REFUSE("a resistance of --interface is more than 1e80 times that of a voxel; "
                         "check its unit, or give inf");
    average_fibres(job->sample, &conductors->orientation);
    job->model = conductors;
    job->map = &conductors->map;
    job->scale = conductors->scale;
    job->joins_at_corners = options->scheme == VOXHOM_SCHEME_FE;
    job->has_plane_fields = options->scheme == VOXHOM_SCHEME_SPECTRAL;
    job->is_isotropic =
        !conductors->excess && label_where(job->sample, vh_symmetric_is_isotropic, false) < 0;
    job->interfaces = conductors->bodies.of_phase ? &conductors->bodies.interfaces : NULL;
    job->directions = conductors->orientation.directions;
    job->porosities = conductors->porosity;
    warn_of_model(job, warnings);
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
