#include "libcore/solver/options.h"
#include "libcore/base/status.h"
#include "libcore/physics/loads.h"
#include "libcore/solver/properties.h"

#include <math.h>
#include <string.h>

voxhom_status vh_options_adopt(const voxhom_options *given, voxhom_options *options,
                               voxhom_error *error)
{
    const size_t first_release = offsetof(voxhom_options, progress_context) + sizeof(void *);
    *options = (voxhom_options)VOXHOM_OPTIONS_INIT;
    if (!given)
        return VOXHOM_OK;
    if (given->struct_size < first_release)
        return VH_REFUSE("the options are not initialised; start from VOXHOM_OPTIONS_INIT");
    if (given->struct_size > sizeof *options)
        return VH_REFUSE("the options are those of a later release than this library; upgrade it");
    memcpy(options, given, given->struct_size);
    options->struct_size = sizeof *options;
    return VOXHOM_OK;
}

static voxhom_status check_values(const voxhom_options *o, int components, voxhom_error *error)
{
    if ((unsigned)o->boundary > VOXHOM_BC_PLATES || (unsigned)o->sides > VOXHOM_SIDES_FREE ||
        (unsigned)o->scheme > VOXHOM_SCHEME_SPECTRAL || (unsigned)o->method > VOXHOM_METHOD_BICG ||
        (unsigned)o->preconditioner > VOXHOM_PRECOND_MULTIGRID ||
        (unsigned)o->stop > VOXHOM_STOP_RESIDUAL || (unsigned)o->spelling > VOXHOM_SPELL_PARAVIEW ||
        (unsigned)o->interface_area > VOXHOM_AREA_VOXEL || o->loads >> components)
        return VH_REFUSE(
            "an option has a value that this release does not know; use those of voxhom.h");
    if (!(o->tolerance >= 0 && o->tolerance < 1))
        return VH_REFUSE("--tol is %g; give a relative error above 0 and below 1, such as 1e-6",
                         o->tolerance);
    if (!(o->omega >= 0 && isfinite(o->omega)))
        return VH_REFUSE("--omega is %g; give a weight from 0 upward, such as 0.5", o->omega);
    if (o->max_iterations < 0)
        return VH_REFUSE("--max-iterations is negative; give a positive number");
    if (o->threads < 0 || o->threads > 4096)
        return VH_REFUSE("--threads is %d; give a number from 1 to 4096", o->threads);
    if (!isfinite(vh_length_of(o->e0, 3)))
        return VH_REFUSE("--e0 is not finite; give three numbers, such as 1,0,0");
    if (!isfinite(vh_length_of(o->strain, 6)))
        return VH_REFUSE("--strain is not finite; give six numbers, such as 0,0,-0.01,0,0,0");
    if (!isfinite(vh_length_of(o->drop, 3)))
        return VH_REFUSE("--drop is not finite; give three numbers, such as 0,0,1");
    if (o->has_outside && (o->outside_label < 0 || o->outside_label > UINT16_MAX))
        return VH_REFUSE("--outside is %d; give a label from 0 to 65535", o->outside_label);
    return VOXHOM_OK;
}

static voxhom_status check_loading(const vh_physics *physics, const voxhom_options *o,
                                   voxhom_error *error)
{
    const voxhom_property *property = &physics->property;
    const bool is_prescribed = vh_length_of(physics->prescribed(o), property->component_count) > 0;
    if (is_prescribed && o->loads)
        return VH_REFUSE("--%s takes the place of the unit loads; give either --%s or --load",
                         property->load_name, property->load_name);
    if (is_prescribed && o->bounds)
        return VH_REFUSE(
            "--bounds brackets Kii, which needs unit loads; give --load in place of --%s",
            property->load_name);
    if (o->has_outside && o->boundary != VOXHOM_BC_PLATES)
        return VH_REFUSE("--outside is for a core between plates; add --bc plates");
    return VOXHOM_OK;
}

/* Nothing that belongs to another property is passed over in silence. */
static voxhom_status check_property(const vh_physics *physics, const voxhom_materials *materials,
                                    const voxhom_options *o, voxhom_error *error)
{
    const char *name = physics->property.name;
    for (const vh_physics *const *other = vh_all_physics; *other; other++) {
        const voxhom_property *property = &(*other)->property;
        for (const vh_rule_kind *const *kind = (*other)->rules; *other != physics && *kind; kind++)
            for (int i = 0; i < materials->rule_count; i++)
                if (materials->rules[i].kind == *kind)
                    return VH_REFUSE(
                        "%s is for %s, and this run computes %s from %s; a run computes "
                        "one property, so leave one of them out",
                        (*kind)->option, property->name, name, physics->rules[0]->option);
        if (*other != physics &&
            vh_length_of((*other)->prescribed(o), property->component_count) > 0)
            return VH_REFUSE("--%s is for %s, and this run computes %s; use --%s, or --load",
                             property->load_name, property->name, name,
                             physics->property.load_name);
    }
    if (o->bounds && !physics->bracket)
        return VH_REFUSE("--bounds is for conductivity; for %s use --uncertainty", name);
    if (o->method != VOXHOM_METHOD_CG && !physics->has_methods)
        return VH_REFUSE("basic, cg-ls and bicg are for conductivity; for %s use --method cg",
                         name);
    if (o->sides == VOXHOM_SIDES_FREE && !physics->has_free_sides)
        return VH_REFUSE("--sides free is for stiffness; for %s use --sides sealed", name);
    return VOXHOM_OK;
}

voxhom_status vh_check_problem(const voxhom_materials *materials, const voxhom_options *options,
                               voxhom_error *error)
{
    const vh_physics *physics = vh_physics_of(materials);
    voxhom_status status = check_values(options, physics->property.component_count, error);
    if (!status)
        status = check_property(physics, materials, options, error);
    if (!status)
        status = check_loading(physics, options, error);
    return status ? status : physics->check(materials, options, error);
}
