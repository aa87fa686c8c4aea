#include "libcore/physics/conduction/materials.h"
#include "libcore/base/status.h"
#include "libcore/base/symmetric.h"

#include <math.h>
#include <string.h>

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

static const vh_column_set conductivity_columns[] = {
    {{"k|conductivity"}, 1},
    {{"kxx", "kyy", "kzz", "kyz|kzy", "kxz|kzx", "kxy|kyx"}, 3},
    {{NULL}, 0}};

const vh_rule_kind vh_conductivity_rule = {.name = "conductivity",
                                           .option = "-k",
                                           .noun = "conductivity",
                                           .form = "K",
                                           .example = "-k 0=0.025",
                                           .check = check_conductivity,
                                           .columns = conductivity_columns};

const vh_rule_kind vh_conductivity_map = {.name = "k-map",
                                          .option = "--k-map",
                                          .noun = "conductivity",
                                          .form = "K",
                                          .example = "--k-map 10000=1,24000=0",
                                          .check = check_conductivity,
                                          .shape = VH_BY_GREY,
                                          .replaces = &vh_conductivity_rule};

static voxhom_status check_fibre(const double *values, int count, const char *whose,
                                 voxhom_error *error)
{
    if (count != 2 || !(values[0] > 0 && values[1] > 0 && isfinite(values[0] + values[1])))
        return VH_REFUSE(
            "the fibres of %s take two conductivities above 0, along and across, as in "
            "--fibre 1=12,0.7",
            whose);
    return VOXHOM_OK;
}

static const vh_column_set fibre_columns[] = {{{"kl|kalong", "kt|kacross"}, 2}, {{NULL}, 0}};

const vh_rule_kind vh_fibre_rule = {.name = "fibre",
                                    .option = "--fibre",
                                    .noun = "conductivity",
                                    .form = "KL,KT",
                                    .example = "--fibre 1=12,0.7",
                                    .check = check_fibre,
                                    .replaces = &vh_conductivity_rule,
                                    .columns = fibre_columns};

static voxhom_status check_porosity(const double *values, int count, const char *whose,
                                    voxhom_error *error)
{
    if (count != 1 || !(values[0] >= 0 && values[0] <= 1))
        return VH_REFUSE("the porosity of %s is one number from 0 to 1; for 35 %% give 0.35",
                         whose);
    return VOXHOM_OK;
}

static const vh_column_set porosity_columns[] = {{{"porosity"}, 1}, {{NULL}, 0}};

const vh_rule_kind vh_porosity_rule = {.name = "porosity",
                                       .option = "--porosity",
                                       .noun = "porosity",
                                       .form = "P",
                                       .example = "--porosity 2=0.5",
                                       .check = check_porosity,
                                       .columns = porosity_columns};

const vh_rule_kind vh_porosity_map = {.name = "porosity-map",
                                      .option = "--porosity-map",
                                      .noun = "porosity",
                                      .form = "P",
                                      .example = "--porosity-map 10000=1,24000=0",
                                      .check = check_porosity,
                                      .shape = VH_BY_GREY,
                                      .replaces = &vh_porosity_rule};

static voxhom_status check_resistance(const double *values, int count, const char *whose,
                                      voxhom_error *error)
{
    if (count != 1 || !(values[0] >= 0))
        return VH_REFUSE("the resistance of %s is one number from 0, or inf to insulate; decimals "
                         "take a point, as in 2.5e-6",
                         whose);
    return VOXHOM_OK;
}

const vh_rule_kind vh_interface_rule = {.name = "interface",
                                        .option = "--interface",
                                        .noun = "resistance",
                                        .form = "R",
                                        .example = "--interface 0:1=3e-6",
                                        .check = check_resistance,
                                        .shape = VH_BY_PAIR};

/* A map of the values themselves has not been checked. */
static voxhom_status apply_map(const vh_rule *map, double grey, double *value, voxhom_error *error)
{
    *value = vh_map_value(map, grey);
    if (map->count > 0 || !map->kind->check(value, 1, "", NULL))
        return VOXHOM_OK;
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "the grid holds the value %g, which is no %s; mend the image, or give %s points",
                   grey, map->kind->noun, map->kind->option);
}

static voxhom_status give_conductivity(const vh_rule *rule, double grey, voxhom_phase_result *phase,
                                       voxhom_error *error)
{
    double value = 0;
    voxhom_status status = VOXHOM_OK;
    if (rule->kind == &vh_conductivity_map) {
        status = apply_map(rule, phase->grey_value = grey, &value, error);
    } else if (rule->kind == &vh_fibre_rule) {
        phase->fibre[0] = rule->values[0];
        value = phase->fibre[1] = rule->values[1];
    }
    const bool is_plain = rule->kind == &vh_conductivity_rule;
    expand(is_plain ? rule->values : &value, is_plain ? rule->count : 1, phase->conductivity);
    return status;
}

voxhom_status vh_conduction_assign(const vh_sample *sample, const voxhom_materials *materials,
                                   voxhom_error *error)
{
    const bool has_porosities = vh_rules_have(materials, &vh_porosity_rule);
    voxhom_status status = VOXHOM_OK;
    for (int p = 0; p < sample->phase_count && !status; p++) {
        voxhom_phase_result *phase = &sample->phases[p];
        const double grey = vh_grey_value(sample, p), *k = phase->conductivity;
        if (phase->is_outside)
            memset(phase->conductivity, 0, sizeof phase->conductivity);
        else
            status = give_conductivity(vh_rule_for(materials, &vh_conductivity_rule, phase->label),
                                       grey, phase, error);
        phase->constants = k;
        phase->constant_count = 6;
        phase->short_count = vh_symmetric_is_isotropic(k) ? 1 : vh_symmetric_is_diagonal(k) ? 3 : 6;
        if (!has_porosities || phase->is_outside || status)
            continue;
        const vh_rule *rule = vh_rule_for(materials, &vh_porosity_rule, phase->label);
        phase->porosity = rule ? rule->values[0] : k[0] > 0;
        if (rule && rule->kind == &vh_porosity_map)
            status = apply_map(rule, grey, &phase->porosity, error);
    }
    return status;
}

void vh_free_conductivity(const vh_sample *sample, const voxhom_materials *materials, double k[3])
{
    k[0] = k[1] = k[2] = NAN;
    for (int p = 0; p < sample->phase_count; p++)
        for (int axis = 0; axis < 3 && sample->phases[p].porosity == 1; axis++)
            k[axis] = fmax(k[axis], sample->phases[p].conductivity[axis]);
    const vh_rule *pores = vh_rule_for(materials, &vh_porosity_rule, VH_REST),
                  *map = vh_rule_for(materials, &vh_conductivity_rule, VH_REST);
    if (!pores || pores->kind != &vh_porosity_map || !map || map->kind != &vh_conductivity_map)
        return;
    for (int i = 0; i < pores->count; i += 2)
        for (int axis = 0; axis < 3 && pores->points[i + 1] == 1; axis++)
            k[axis] = fmax(k[axis], vh_map_value(map, pores->points[i]));
}
