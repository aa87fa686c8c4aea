#include "libcore/physics/flow/materials.h"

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

void vh_flow_assign(voxhom_phase_result *phase, const voxhom_materials *materials, double *constant)
{
    *constant = !phase->is_outside && vh_rule_for(materials, &vh_flow_rule, phase->label);
    phase->constants = constant;
    phase->constant_count = phase->short_count = 1;
}
