/* The calls that know conduction alone, as a front on the driver. */
#include "libcore/base/spelling.h"
#include "libcore/physics/conduction/conduction.h"
#include "libcore/solver/create.h"
#include "libcore/solver/options.h"

#include <string.h>

static voxhom_status add_phases(voxhom_materials *materials, const voxhom_phase *phases,
                                size_t count, voxhom_error *error)
{
    if (count > 0 && !phases)
        return VH_REFUSE("the phases are missing; give each label a conductivity");
    voxhom_status status = VOXHOM_OK;
    for (size_t i = 0; i < count && !status; i++) {
        const int label = phases[i].label;
        if (label < 0 || label > UINT16_MAX)
            return VH_REFUSE("there is no label %d; labels run from 0 to 65535", label);
        vh_rule rule = {.kind = vh_conduction.rules[0], .first = label, .last = label, .count = 6};
        if (vh_rule_for(materials, rule.kind, label))
            return VH_REFUSE("label %d has two conductivities; give it one", label);
        memcpy(rule.values, phases[i].conductivity, sizeof phases[i].conductivity);
        status = vh_rules_add(materials, &rule, error);
    }
    return status;
}

voxhom_status voxhom_solver_create(const voxhom_grid *grid, const voxhom_phase *phases,
                                   size_t phase_count, const voxhom_options *options,
                                   voxhom_solver **solver, voxhom_error *error)
{
    if (solver)
        *solver = NULL;
    voxhom_options adopted;
    voxhom_materials materials = {0};
    voxhom_status status = vh_options_adopt(options, &adopted, error);
    if (!status && adopted.tolerance == 0)
        status = VH_REFUSE("--tol is 0; give a relative error above 0 and below 1, such as 1e-6");
    if (!status)
        status = add_phases(&materials, phases, phase_count, error);
    status = status ? vh_respell_error(adopted.spelling, status, error)
                    : vh_solver_create(grid, &materials, VH_COPY, &adopted, solver, error);
    vh_rules_release(&materials);
    return status;
}

voxhom_status voxhom_solver_field(const voxhom_solver *solver, int load, voxhom_field field,
                                  int64_t first, int64_t count, void *values, voxhom_type type,
                                  voxhom_error *error)
{
    if (!solver || (unsigned)field > VOXHOM_FIELD_POTENTIAL ||
        voxhom_solver_result(solver)->property != &vh_conduction.property)
        return VH_REFUSE("give a solver of conductivity and a voxhom_field; for other properties "
                         "use voxhom_solver_read_field");
    if (load < 0 || load >= voxhom_solver_result(solver)->load_count)
        return VH_REFUSE("there is no finished load %d; count the solver's loads from 0", load);
    return voxhom_solver_read_field(solver, load * vh_conduction.fields->count + (int)field, first,
                                    count, values, type, error);
}
