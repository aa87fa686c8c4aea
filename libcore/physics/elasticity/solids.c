#include "libcore/physics/elasticity/solids.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

static vh_solid solid_of(const voxhom_phase_result *phase, double scale)
{
    const double *constants = phase->constants;
    double scaled[VH_TRIANGLE];
    for (int i = 0; i < VH_TRIANGLE; i++)
        scaled[i] = constants[i] / scale;
    vh_solid solid = {.stiffness =
                          phase->constant_count == 2
                              ? vh_isotropic_stiffness(vh_isotropic_of(scaled[0], constants[1]))
                              : vh_stiffness_from(scaled)};
    solid.compliance = vh_voigt_inverse(&solid.stiffness);
    memcpy(solid.expansion, constants + VH_TRIANGLE, sizeof solid.expansion);
    return solid;
}

static void centre_expansions(vh_solids *solids)
{
    for (int i = 0; i < 3; i++) {
        double sum = 0, weights = 0;
        for (const vh_solid *solid = solids->of; solid < solids->of + solids->map.count; solid++) {
            sum += solid->fraction * solid->stiffness.of[i][i] * solid->expansion[i];
            weights += solid->fraction * solid->stiffness.of[i][i];
        }
        solids->mean_expansion[i] = weights > 0 ? sum / weights : 0;
        for (int m = 0; m < solids->map.count; m++)
            solids->of[m].expansion[i] -= solids->mean_expansion[i];
    }
}

/* Its ratio of bulk to shear modulus centres the solids' ranges of the two on each other. */
static void find_reference(vh_solids *solids)
{
    vh_isotropic low = {INFINITY, INFINITY}, high = {0, 0};
    for (int m = 0; m < solids->map.count; m++) {
        const vh_isotropic mean = vh_voigt_average(&solids->of[m].stiffness);
        if (m == solids->map.empty)
            continue;
        low = (vh_isotropic){fmin(low.bulk, mean.bulk), fmin(low.shear, mean.shear)};
        high = (vh_isotropic){fmax(high.bulk, mean.bulk), fmax(high.shear, mean.shear)};
    }
    const double ratio = high.shear > 0 ? sqrt(low.bulk / low.shear * high.bulk / high.shear) : 1;
    solids->reference = (vh_isotropic){fmin(fmax(ratio, 1e-3), 1e3), 1};
    solids->least = high.shear > 0 ? INFINITY : 1;
    solids->greatest = high.shear > 0 ? 0 : 1;
    for (int m = 0; m < solids->map.count; m++) {
        const vh_voigt_matrix *stiffness = &solids->of[m].stiffness;
        const vh_isotropic mean = vh_voigt_average(stiffness);
        double ends[2] = {mean.bulk / solids->reference.bulk, mean.shear};
        if (m == solids->map.empty)
            continue;
        if (!solids->are_isotropic)
            vh_stiffness_range(stiffness, solids->reference, &ends[0], &ends[1]);
        solids->least = fmin(solids->least, fmin(ends[0], ends[1]));
        solids->greatest = fmax(solids->greatest, fmax(ends[0], ends[1]));
    }
}

voxhom_status vh_solids_create(vh_solids *solids, vh_arena *arena, const vh_sample *sample,
                               const voxhom_materials *materials, voxhom_error *error)
{
    double(*constants)[VH_SOLID_CONSTANTS] =
        vh_arena_alloc(arena, sample->phase_count, sizeof *constants);
    *solids = (vh_solids){.of = VH_NEW(arena, vh_solid, sample->phase_count),
                          .are_isotropic = true,
                          .expand = vh_rules_have(materials, &vh_expansion_rule)};
    if (!vh_arena_agreed(arena, sample->grid->comm))
        return VH_OUT_OF_MEMORY(error);
    double largest = 0;
    for (int p = 0; p < sample->phase_count; p++) {
        const voxhom_status status =
            vh_elasticity_assign(&sample->phases[p], materials, constants[p], error);
        if (status)
            return status;
        largest = fmax(largest, constants[p][0]);
        solids->are_isotropic &= sample->phases[p].constant_count < VH_TRIANGLE;
    }
    solids->scale = largest > 0 ? ldexp(1, ilogb(largest)) : 1;
    if (!vh_material_map_create(&solids->map, arena, sample, *constants, VH_SOLID_CONSTANTS, false))
        return VH_OUT_OF_MEMORY(error);
    for (int m = 0; m < solids->map.count; m++)
        solids->of[m] = solid_of(&sample->phases[solids->map.phase[m]], solids->scale);
    for (int p = 0; p < sample->phase_count; p++)
        solids->of[solids->map.of_phase[p]].fraction += sample->phases[p].fraction;
    centre_expansions(solids);
    find_reference(solids);
    if (!(solids->greatest / solids->least < 1e30))
        return VH_REFUSE("the moduli are more than 1e30 apart; give 0 for an empty pore");
    return VOXHOM_OK;
}
