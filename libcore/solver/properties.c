#include "libcore/solver/properties.h"
#include "libcore/physics/conduction/conduction.h"
#include "libcore/physics/elasticity/elasticity.h"
#include "libcore/physics/flow/flow.h"

#include <string.h>

const vh_physics *const vh_all_physics[] = {&vh_conduction, &vh_elasticity, &vh_flow, NULL};

const vh_physics *vh_physics_of(const voxhom_materials *materials)
{
    for (const vh_physics *const *physics = vh_all_physics; *physics; physics++)
        if (materials->chosen ? materials->chosen == &(*physics)->property
                              : vh_rules_have(materials, (*physics)->rules[0]))
            return *physics;
    return vh_all_physics[0];
}

const vh_rule_kind *vh_rule_kind_named(const char *name)
{
    for (const vh_physics *const *physics = vh_all_physics; *physics; physics++)
        for (const vh_rule_kind *const *kind = (*physics)->rules; *kind; kind++)
            if (strcmp((*kind)->name, name) == 0)
                return *kind;
    return NULL;
}

double vh_least_bytes(const voxhom_materials *materials, const voxhom_options *options)
{
    const vh_physics *physics = vh_physics_of(materials);
    bool may_be_empty = options->has_outside;
    for (int i = 0; i < materials->rule_count; i++)
        may_be_empty |= materials->rules[i].kind->shape == VH_BY_GREY ||
                        (materials->rules[i].kind == physics->rules[0] &&
                         vh_rule_is_empty(&materials->rules[i]));
    return may_be_empty ? 1 : physics->least_bytes;
}
