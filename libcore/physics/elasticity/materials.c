#include "libcore/physics/elasticity/materials.h"
#include "libcore/physics/elasticity/moduli.h"

#include <math.h>
#include <string.h>

static bool are_zero(const double *values, int count)
{
    for (int i = 0; i < count; i++)
        if (values[i] != 0)
            return false;
    return true;
}

static voxhom_status check_matrix(const double *values, const char *whose, voxhom_error *error)
{
    double scaled[VH_TRIANGLE], largest = 0, least = 0, greatest = 0;
    for (int i = 0; i < VH_TRIANGLE; i++)
        largest = fmax(largest, fabs(values[i]));
    for (int i = 0; i < VH_TRIANGLE && largest > 0; i++)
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
    if (count != 2 && count != VH_TRIANGLE && !(count == 1 && values[0] == 0))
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
    if (count == VH_TRIANGLE)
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

voxhom_status vh_elasticity_assign(voxhom_phase_result *phase, const voxhom_materials *materials,
                                   double constants[VH_SOLID_CONSTANTS], voxhom_error *error)
{
    const vh_rule *rule =
        phase->is_outside ? NULL : vh_rule_for(materials, &vh_elastic_rule, phase->label);
    const bool is_empty =
        !rule || are_zero(rule->values, rule->count == VH_TRIANGLE ? VH_TRIANGLE : 1);
    phase->constants = constants;
    phase->constant_count = phase->short_count = is_empty ? 1 : rule->count;
    if (is_empty)
        return VOXHOM_OK;
    memcpy(constants, rule->values, (size_t)rule->count * sizeof *constants);
    const vh_rule *expansion = vh_rule_for(materials, &vh_expansion_rule, phase->label);
    for (int i = 0; i < 3 && expansion; i++)
        constants[VH_TRIANGLE + i] = expansion->values[i % expansion->count];
    if (!expansion && vh_rules_have(materials, &vh_expansion_rule))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "label %d has no expansion; add --expansion %d=ALPHA, or "
                       "--expansion rest=ALPHA",
                       phase->label, phase->label);
    return VOXHOM_OK;
}
