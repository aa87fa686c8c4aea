#include "libcore/physics/flow/problem.h"
#include "libcore/base/status.h"
#include "libcore/parallel/layout.h"
#include "libcore/physics/loads.h"

#include <math.h>

static voxhom_status check_pores(const double *values, int count, const char *whose,
                                 voxhom_error *error)
{
    (void)values;
    return count == 0 ? VOXHOM_OK
                      : VH_REFUSE("--flow takes the pores' labels alone; give %s no number", whose);
}

const vh_rule_kind vh_flow_rule = {.name = "flow",
                                   .option = "--flow",
                                   .noun = "pore label",
                                   .example = "--flow 0",
                                   .check = check_pores,
                                   .shape = VH_AS_LIST};

voxhom_status vh_flow_check(const voxhom_materials *materials, const voxhom_options *options,
                            voxhom_error *error)
{
    (void)materials;
    if (options->scheme != VOXHOM_SCHEME_AUTO && options->scheme != VOXHOM_SCHEME_FV)
        return VH_REFUSE("the flow needs finite volumes; use --scheme fv");
    if (options->preconditioner == VOXHOM_PRECOND_FFT)
        return VH_REFUSE("the FFT does not see the walls of the pores; use --precond multigrid");
    if (options->boundary == VOXHOM_BC_PLATES && vh_length_of(options->drop, 3) > 0 &&
        vh_axis_of(options->drop, 3) < 0)
        return VH_REFUSE(
            "plates drive the flow along one axis; give --drop two zeros, or use --bc periodic");
    return VOXHOM_OK;
}

enum {
    SOLID,
    PORE,
    SLEEVE
};

/* The sleeve round a core is a wall to the flow, but no part of the sample's surface. */
static bool describe_walls(const vh_sample *sample, vh_arena *arena, vh_interfaces *walls)
{
    static const uint16_t kinds[] = {SOLID, PORE, SLEEVE};
    static const double counts[] = {0, 1, 0, 1, 0, 0, 0, 0, 0};
    uint16_t *of_phase = VH_NEW(arena, uint16_t, sample->phase_count),
             *of_code = VH_NEW(arena, uint16_t, VOXHOM_MAX_LABELS);
    if (!vh_arena_agreed(arena, sample->grid->comm))
        return false;
    for (int p = 0; p < sample->phase_count; p++)
        of_phase[p] = sample->phases[p].is_outside ? SLEEVE : sample->phases[p].constants[0] > 0;
    vh_sample_by_code(sample, of_phase, of_code);
    *walls = (vh_interfaces){of_code, NULL, kinds, 3, counts, .are_smooth = true};
    return true;
}

voxhom_status vh_flow_model(vh_job *job, const voxhom_materials *materials, voxhom_options *options,
                            vh_arena *arena, vh_warnings *warnings, voxhom_error *error)
{
    const vh_sample *sample = job->sample;
    vh_pores *pores = VH_NEW(arena, vh_pores, 1);
    double *constants = VH_NEW(arena, double, sample->phase_count);
    if (!vh_arena_agreed(arena, sample->grid->comm))
        return VH_OUT_OF_MEMORY(error);
    for (int p = 0; p < sample->phase_count; p++) {
        voxhom_phase_result *phase = &sample->phases[p];
        constants[p] = !phase->is_outside && vh_rule_for(materials, &vh_flow_rule, phase->label);
        phase->constants = constants + p;
        phase->constant_count = phase->short_count = 1;
        for (int i = 0; i < 6; i++)
            phase->conductivity[i] = NAN;
        pores->porosity += constants[p] * phase->fraction;
    }
    if (!vh_material_map_create(&pores->map, arena, sample, constants, 1, false))
        return VH_OUT_OF_MEMORY(error);
    if (pores->map.empty < 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "the sample has no solid, and without a wall the permeability is infinite; "
                       "give --flow the pores' labels alone");
    const double *h = sample->grid->voxel_size, edge = fmin(h[0], fmin(h[1], h[2]));
    job->model = pores;
    job->map = &pores->map;
    job->scale = edge * edge;
    job->is_isotropic = true;
    options->scheme = VOXHOM_SCHEME_FV;
    if (job->units.metres == 0)
        vh_warn(warnings,
                "%s, so the permeability is in %s squared: it goes with the square of the voxel "
                "size; for m^2 and darcy give --voxel-size",
                job->units.edge == 1 ? "the voxel size is not known" : "the voxel size has no unit",
                job->units.edge == 1 ? "voxels" : "that unit");
    job->walls = &pores->walls;
    return describe_walls(sample, arena, &pores->walls) ? VOXHOM_OK : VH_OUT_OF_MEMORY(error);
}
