#include "libcore/physics/elasticity/problem.h"
#include "libcore/base/status.h"
#include "libcore/parallel/layout.h"
#include "libcore/physics/elasticity/solids.h"
#include "libcore/physics/loads.h"

enum {
    NORMAL_LOADS = VOXHOM_LOAD_XX | VOXHOM_LOAD_YY | VOXHOM_LOAD_ZZ
};

/* Unlike the stiffness, the expansion errs with the square root of the tolerance. */
#define EXPANSION_TOLERANCE 1e-6

static voxhom_status check_free_sides(const voxhom_materials *materials, const voxhom_options *o,
                                      voxhom_error *error)
{
    const int axis = vh_axis_of(o->strain, 6);
    if (o->boundary != VOXHOM_BC_PLATES)
        return VH_REFUSE("--sides free is a compression test between plates; add --bc plates");
    if (o->loads & ~(unsigned)NORMAL_LOADS)
        return VH_REFUSE("frictionless plates cannot shear a sample with free sides; use --load "
                         "xx,yy,zz, or --sides sealed for the shear moduli");
    if (vh_length_of(o->strain, 6) > 0 && (axis < 0 || axis > 2))
        return VH_REFUSE("with free sides the plates strain one axis; give --strain one of its "
                         "first three numbers, and five zeros");
    if (vh_rules_have(materials, &vh_expansion_rule))
        return VH_REFUSE("--expansion needs the stiffness, and free sides give Young's modulus "
                         "alone; use --sides sealed");
    return VOXHOM_OK;
}

voxhom_status vh_elasticity_check(const voxhom_materials *materials, const voxhom_options *options,
                                  voxhom_error *error)
{
    const bool plates = options->boundary == VOXHOM_BC_PLATES;
    if (options->scheme != VOXHOM_SCHEME_AUTO && options->scheme != VOXHOM_SCHEME_FE)
        return VH_REFUSE("the stiffness needs finite elements; use --scheme fe");
    if (options->sides == VOXHOM_SIDES_FREE)
        return check_free_sides(materials, options, error);
    if (plates && options->sides == VOXHOM_SIDES_PERIODIC)
        return VH_REFUSE("between plates a solid's sides are held or free; use --sides sealed, "
                         "--sides free, or --bc periodic");
    if (options->has_outside)
        return VH_REFUSE("nothing holds the sides of an --outside core; add --sides free, or "
                         "take a box from inside it with --crop auto for the whole stiffness");
    if (plates && vh_length_of(options->strain + 3, 3) > 0 && vh_axis_of(options->strain, 6) < 0)
        return VH_REFUSE("plates give normal strains, or one shear alone; give --strain such a "
                         "one, or use --bc periodic");
    return VOXHOM_OK;
}

voxhom_status vh_elasticity_model(vh_job *job, const voxhom_materials *materials,
                                  voxhom_options *options, vh_arena *arena, vh_warnings *warnings,
                                  voxhom_error *error)
{
    vh_solids *solids = VH_NEW(arena, vh_solids, 1);
    if (!vh_arena_agreed(arena, job->sample->grid->comm))
        return VH_OUT_OF_MEMORY(error);
    const voxhom_status status = vh_solids_create(solids, arena, job->sample, materials, error);
    if (status)
        return status;
    job->model = solids;
    job->map = &solids->map;
    job->scale = solids->scale;
    job->joins_at_corners = true;
    job->is_isotropic = solids->are_isotropic && !solids->expand;
    options->scheme = VOXHOM_SCHEME_FE;
    const bool is_prescribed = vh_length_of(options->strain, 6) > 0;
    if (options->sides == VOXHOM_SIDES_FREE) {
        job->symbol = "E";
        if (!options->loads && !is_prescribed && !options->has_outside)
            options->loads = NORMAL_LOADS;
    }
    const unsigned needed = options->boundary == VOXHOM_BC_PLATES ? NORMAL_LOADS : 63;
    if (solids->expand && (is_prescribed || (options->loads && needed & ~options->loads)))
        vh_warn(warnings, "the expansion needs all %s loads, so it is not computed; leave out %s",
                needed == NORMAL_LOADS ? "three normal" : "six",
                is_prescribed ? "--strain" : "--load");
    else if (solids->expand && options->tolerance == 0)
        options->tolerance = EXPANSION_TOLERANCE;
    return VOXHOM_OK;
}

/* Between held sides the normal loads share their conditions, and each shear has its own. */
int vh_elasticity_boundaries(const voxhom_options *options, const double *strain, vh_bc bc[3])
{
    const bool plates = options->boundary == VOXHOM_BC_PLATES,
               is_free = options->sides == VOXHOM_SIDES_FREE;
    const int load = vh_axis_of(strain, 6);
    for (int axis = 0; axis < 3; axis++)
        bc[axis] = !plates ? VH_PERIODIC : is_free && axis != load ? VH_SEALED : VH_PLATES;
    return plates && (is_free || load > 2) ? load : -1;
}
