#include "libcore/physics/elasticity/solids.h"
#include "libcore/base/status.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

enum {
    TRIANGLE = 21,
    CONSTANTS = TRIANGLE + 3 /* with the expansion */
};

static bool are_zero(const double *values, int count)
{
    for (int i = 0; i < count; i++)
        if (values[i] != 0)
            return false;
    return true;
}

static voxhom_status check_matrix(const double *values, const char *whose, voxhom_error *error)
{
    double scaled[TRIANGLE], largest = 0, least = 0, greatest = 0;
    for (int i = 0; i < TRIANGLE; i++)
        largest = fmax(largest, fabs(values[i]));
    for (int i = 0; i < TRIANGLE && largest > 0; i++)
        scaled[i] = values[i] / largest;
    if (largest == 0)
        return VOXHOM_OK;
    const vh_voigt_matrix stiffness = vh_stiffness_from(scaled);
    vh_stiffness_range(&stiffness, (vh_isotropic){1, 1}, &least, &greatest);
    if (!(least > 1e-13 * greatest && least > 0))
        return VH_REFUSE(
            "the stiffness of %s is not positive definite; give its upper triangle row "
            "by row, C11,C12,...,C16,C22,...,C66, in the order xx,yy,zz,yz,xz,xy",
            whose);
    return VOXHOM_OK;
}

static voxhom_status check_elastic(const double *values, int count, const char *whose,
                                   voxhom_error *error)
{
    if (count != 2 && count != TRIANGLE && !(count == 1 && values[0] == 0))
        return VH_REFUSE(
            "the stiffness of %s is 2 numbers (Young's modulus, Poisson's ratio), 21 (the "
            "matrix's upper triangle) or 0 for an empty pore, not %d; decimals take a point, "
            "as in --elastic 1=70,0.33",
            whose, count);
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return VH_REFUSE(
                "the stiffness of %s is not finite; for a rigid phase give 1e6 times the "
                "others' modulus",
                whose);
    if (count == TRIANGLE)
        return check_matrix(values, whose, error);
    if (values[0] < 0)
        return VH_REFUSE(
            "the Young's modulus of %s is negative (%g); give a positive one, or 0 for an "
            "empty pore",
            whose, values[0]);
    if (count == 2 && !(values[1] > -1 && values[1] < 0.5))
        return VH_REFUSE(
            "the Poisson's ratio of %s is %g; it must lie above -1 and below 0.5, so give "
            "rubber 0.49",
            whose, values[1]);
    return VOXHOM_OK;
}

static const vh_column_set elastic_columns[] = {
    {{"young|youngsmodulus|e", "poisson|poissonsratio|nu"}, 2}, {{NULL}, 0}};

const vh_rule_kind vh_elastic_rule = {.name = "elastic",
                                      .option = "--elastic",
                                      .noun = "stiffness",
                                      .form = "E,NU",
                                      .example = "--elastic 1=70,0.33",
                                      .check = check_elastic,
                                      .columns = elastic_columns};

static voxhom_status check_expansion(const double *values, int count, const char *whose,
                                     voxhom_error *error)
{
    if ((count != 1 && count != 3) || !isfinite(values[0] + values[count - 1] + values[count / 2]))
        return VH_REFUSE(
            "the expansion of %s is 1 number or 3 (xx,yy,zz), as in --expansion 1=23e-6", whose);
    return VOXHOM_OK;
}

static const vh_column_set expansion_columns[] = {{{"expansion|alpha|cte"}, 1}, {{NULL}, 0}};

const vh_rule_kind vh_expansion_rule = {.name = "expansion",
                                        .option = "--expansion",
                                        .noun = "expansion",
                                        .form = "ALPHA",
                                        .example = "--expansion 1=23e-6",
                                        .check = check_expansion,
                                        .columns = expansion_columns};

/* An empty phase has the one constant 0. */
static voxhom_status assign(voxhom_phase_result *phase, const voxhom_materials *materials,
                            double constants[CONSTANTS], voxhom_error *error)
{
    const vh_rule *rule =
        phase->is_outside ? NULL : vh_rule_for(materials, &vh_elastic_rule, phase->label);
    const bool is_empty = !rule || are_zero(rule->values, rule->count == TRIANGLE ? TRIANGLE : 1);
    phase->constants = constants;
    phase->constant_count = phase->short_count = is_empty ? 1 : rule->count;
    for (int i = 0; i < 6; i++)
        phase->conductivity[i] = NAN;
    if (is_empty)
        return VOXHOM_OK;
    memcpy(constants, rule->values, (size_t)rule->count * sizeof *constants);
    const vh_rule *expansion = vh_rule_for(materials, &vh_expansion_rule, phase->label);
    for (int i = 0; i < 3 && expansion; i++)
        constants[TRIANGLE + i] = expansion->values[i % expansion->count];
    if (!expansion && vh_rules_have(materials, &vh_expansion_rule))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "label %d has no expansion; add --expansion %d=ALPHA, or "
                       "--expansion rest=ALPHA",
                       phase->label, phase->label);
    return VOXHOM_OK;
}

static vh_solid solid_of(const voxhom_phase_result *phase, double scale)
{
    const double *constants = phase->constants;
    double scaled[TRIANGLE];
    for (int i = 0; i < TRIANGLE; i++)
        scaled[i] = constants[i] / scale;
    vh_solid solid = {.stiffness =
                          phase->constant_count == 2
                              ? vh_isotropic_stiffness(vh_isotropic_of(scaled[0], constants[1]))
                              : vh_stiffness_from(scaled)};
    solid.compliance = vh_voigt_inverse(&solid.stiffness);
    memcpy(solid.expansion, constants + TRIANGLE, sizeof solid.expansion);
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
    double(*constants)[CONSTANTS] = vh_arena_alloc(arena, sample->phase_count, sizeof *constants);
    *solids = (vh_solids){.of = VH_NEW(arena, vh_solid, sample->phase_count),
                          .are_isotropic = true,
                          .expand = vh_rules_have(materials, &vh_expansion_rule)};
    if (!vh_arena_agreed(arena, sample->grid->comm))
        return VH_OUT_OF_MEMORY(error);
    double largest = 0;
    for (int p = 0; p < sample->phase_count; p++) {
        const voxhom_status status = assign(&sample->phases[p], materials, constants[p], error);
        if (status)
            return status;
        largest = fmax(largest, constants[p][0]);
        solids->are_isotropic &= sample->phases[p].constant_count < TRIANGLE;
    }
    solids->scale = largest > 0 ? ldexp(1, ilogb(largest)) : 1;
    if (!vh_material_map_create(&solids->map, arena, sample, *constants, CONSTANTS, false))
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
