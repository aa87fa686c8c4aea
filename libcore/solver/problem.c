#include "libcore/solver/problem.h"
#include "libcore/base/status.h"
#include "libcore/base/symmetric.h"

#include <math.h>
#include <string.h>

#define REFUSE(...) VH_FAIL(error, VOXHOM_BAD_ARGUMENT, __VA_ARGS__)

bool vh_has_e0(const voxhom_options *options)
{
    return options->e0[0] != 0 || options->e0[1] != 0 || options->e0[2] != 0;
}

int vh_axis_of(const double vector[3])
{
    for (int axis = 0; axis < 3; axis++)
        if (vector[axis] != 0 && vector[(axis + 1) % 3] == 0 && vector[(axis + 2) % 3] == 0)
            return axis;
    return -1;
}

double vh_length_of(const double vector[3])
{
    return hypot(hypot(vector[0], vector[1]), vector[2]);
}

const char *vh_load_name(int axis)
{
    static const char *const names[] = {"e0", "x", "y", "z"};
    return names[axis + 1];
}

voxhom_status vh_options_adopt(const voxhom_options *given, voxhom_options *options,
                               voxhom_error *error)
{
    const size_t first_release = offsetof(voxhom_options, progress_context) + sizeof(void *);
    *options = (voxhom_options)VOXHOM_OPTIONS_INIT;
    if (!given)
        return VOXHOM_OK;
    if (given->struct_size < first_release)
        return REFUSE("the options are not initialised; start from VOXHOM_OPTIONS_INIT");
    if (given->struct_size > sizeof *options)
        return REFUSE("the options are those of a later release than this library, %s; upgrade it",
                      voxhom_version());
    memcpy(options, given, given->struct_size);
    options->struct_size = sizeof *options;
    return VOXHOM_OK;
}

static voxhom_status check_values(const voxhom_options *o, voxhom_error *error)
{
    if ((unsigned)o->boundary > VOXHOM_BC_PLATES || (unsigned)o->sides > VOXHOM_SIDES_PERIODIC ||
        (unsigned)o->scheme > VOXHOM_SCHEME_SPECTRAL || (unsigned)o->method > VOXHOM_METHOD_BICG ||
        (unsigned)o->preconditioner > VOXHOM_PRECOND_MULTIGRID ||
        (unsigned)o->stop > VOXHOM_STOP_RESIDUAL || o->loads > 7)
        return REFUSE(
            "an option has a value that this release does not know; use those of voxhom.h");
    if (!(o->tolerance > 0 && o->tolerance < 1))
        return REFUSE("--tol is %g; give a relative error above 0 and below 1, such as 1e-6",
                      o->tolerance);
    if (!(o->omega >= 0 && isfinite(o->omega)))
        return REFUSE("--omega is %g; give a weight from 0 upward, such as 0.5", o->omega);
    if (o->max_iterations < 0)
        return REFUSE("--max-iterations is negative; give a positive number");
    if (o->threads < 0 || o->threads > 4096)
        return REFUSE("--threads is %d; give a number from 1 to 4096", o->threads);
    if (!isfinite(vh_length_of(o->e0)))
        return REFUSE("--e0 is not finite; give three numbers, such as 1,0,0");
    if (o->has_outside && (o->outside_label < 0 || o->outside_label > UINT16_MAX))
        return REFUSE("--outside is %d; give a label from 0 to 65535", o->outside_label);
    return VOXHOM_OK;
}

static voxhom_status check_loading(const voxhom_options *o, voxhom_error *error)
{
    const bool plates = o->boundary == VOXHOM_BC_PLATES;
    if (vh_has_e0(o) && o->loads)
        return REFUSE("--e0 takes the place of the unit loads; give either --e0 or --load");
    if (vh_has_e0(o) && o->bounds)
        return REFUSE(
            "--bounds brackets Kii, which needs unit loads; give --load in place of --e0");
    if (vh_has_e0(o) && plates && vh_axis_of(o->e0) < 0)
        return REFUSE(
            "plates drive a field along one axis; give --e0 two zeros, or use --bc periodic");
    if (o->has_outside && !plates)
        return REFUSE("--outside is for a core between plates; add --bc plates");
    if (o->scheme == VOXHOM_SCHEME_SPECTRAL && plates)
        return REFUSE(
            "the spectral scheme is periodic; with plates use --scheme fv or --scheme fe");
    return VOXHOM_OK;
}

static voxhom_status check_method(const voxhom_options *o, voxhom_error *error)
{
    const bool on_fields = o->method == VOXHOM_METHOD_CG_LS || o->method == VOXHOM_METHOD_BICG;
    const bool multigrid = o->preconditioner == VOXHOM_PRECOND_MULTIGRID;
    if (multigrid && o->scheme == VOXHOM_SCHEME_SPECTRAL)
        return REFUSE("the spectral scheme has no multigrid; use --precond fft, or --scheme fv");
    if (multigrid && o->method != VOXHOM_METHOD_CG)
        return REFUSE("basic, cg-ls and bicg are defined by the FFT; with --precond multigrid use "
                      "--method cg");
    if (on_fields && o->boundary == VOXHOM_BC_PLATES)
        return REFUSE("cg-ls and bicg solve the periodic problem; with plates use --method cg");
    if (on_fields && o->scheme == VOXHOM_SCHEME_FE)
        return REFUSE(
            "cg-ls and bicg need one field vector a voxel, which fe has not; use --method "
            "cg, or --scheme spectral");
    return VOXHOM_OK;
}

static voxhom_status check_phase(const voxhom_phase *phase, voxhom_error *error)
{
    const double *k = phase->conductivity;
    if (phase->label < 0 || phase->label > UINT16_MAX)
        return REFUSE("there is no label %d; labels run from 0 to 65535", phase->label);
    for (int i = 0; i < 6; i++) {
        if (!isfinite(k[i]))
            return REFUSE(
                "the conductivity of label %d is not finite; for a perfect conductor give "
                "1e9 times the others'",
                phase->label);
        if (i < 3 && k[i] < 0)
            return REFUSE("the conductivity of label %d is negative (%g); it must be positive "
                          "definite, or 0 for an insulator",
                          phase->label, k[i]);
    }
    if (!vh_symmetric_is_zero(k) && !vh_symmetric_is_definite(k))
        return REFUSE("the conductivity of label %d is not positive definite; the order is "
                      "xx,yy,zz,yz,xz,xy, and an insulator is 0 in every direction",
                      phase->label);
    return VOXHOM_OK;
}

static voxhom_status check_phases(const voxhom_phase *phases, size_t count, voxhom_error *error)
{
    uint64_t seen[(UINT16_MAX + 1) / 64] = {0};
    if (count > 0 && !phases)
        return REFUSE("the phases are missing; give each label a conductivity");
    for (size_t i = 0; i < count; i++) {
        const voxhom_status status = check_phase(&phases[i], error);
        if (status)
            return status;
        const int label = phases[i].label;
        if (seen[label / 64] >> label % 64 & 1)
            return REFUSE("label %d has two conductivities; give it one", label);
        seen[label / 64] |= UINT64_C(1) << label % 64;
    }
    return VOXHOM_OK;
}

voxhom_status vh_check_problem(const voxhom_phase *phases, size_t phase_count,
                               const voxhom_options *options, voxhom_error *error)
{
    voxhom_options adopted;
    voxhom_status status = vh_options_adopt(options, &adopted, error);
    if (!status)
        status = check_values(&adopted, error);
    if (!status)
        status = check_loading(&adopted, error);
    if (!status)
        status = check_method(&adopted, error);
    return status ? status : check_phases(phases, phase_count, error);
}
