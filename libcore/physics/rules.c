#include "libcore/physics/rules.h"
#include "libcore/base/status.h"

#include <stdlib.h>

/* The kind's place in the index, or the first that is free. */
static int place_of(const voxhom_materials *materials, const vh_rule_kind *kind)
{
    int place = 0;
    while (materials->index[place].kind && materials->index[place].kind != kind)
        place++;
    return place;
}

static bool make_room(voxhom_materials *materials, const vh_rule_kind *kind)
{
    const int place = place_of(materials, kind);
    if (materials->rule_count == materials->capacity) {
        const int capacity = 2 * materials->capacity + 4;
        vh_rule *rules = realloc(materials->rules, (size_t)capacity * sizeof *rules);
        if (!rules)
            return false;
        materials->rules = rules;
        materials->capacity = capacity;
    }
    if (!materials->index[place].rule_of)
        materials->index[place].rule_of = VH_NEW(&materials->arena, int32_t, VH_REST + 1);
    return materials->index[place].rule_of != NULL;
}

static voxhom_status check_overlap(const int32_t *rule_of, const vh_rule *rule, voxhom_error *error)
{
    const vh_rule_kind *kind = rule->kind;
    if (rule->first == VH_REST && rule_of[VH_REST])
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "rest has its %s already; give it one",
                       kind->noun);
    for (int label = rule->first; label <= rule->last; label++)
        if (rule_of[label])
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "label %d has its %s already; give each label one, and use %s rest=%s "
                           "for all the others",
                           label, kind->noun, kind->option, kind->form);
    return VOXHOM_OK;
}

voxhom_status vh_rules_add(voxhom_materials *materials, const vh_rule *rule, voxhom_error *error)
{
    char whose[32] = "the rest";
    if (rule->first != VH_REST)
        (void)snprintf(whose, sizeof whose, rule->first < rule->last ? "labels %d-%d" : "label %d",
                       rule->first, rule->last);
    voxhom_status status = rule->kind->check(rule->values, rule->count, whose, error);
    if (status)
        return status;
    if (!make_room(materials, rule->kind))
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory for the materials");
    const int place = place_of(materials, rule->kind);
    int32_t *rule_of = materials->index[place].rule_of;
    status = check_overlap(rule_of, rule, error);
    if (status)
        return status;
    materials->index[place].kind = rule->kind;
    materials->rules[materials->rule_count++] = *rule;
    for (int label = rule->first; label <= rule->last; label++)
        rule_of[label] = materials->rule_count;
    return VOXHOM_OK;
}

const vh_rule *vh_rule_for(const voxhom_materials *materials, const vh_rule_kind *kind, int label)
{
    const int32_t *rule_of = materials->index[place_of(materials, kind)].rule_of;
    const int32_t number = !rule_of ? 0 : rule_of[label] ? rule_of[label] : rule_of[VH_REST];
    return number ? &materials->rules[number - 1] : NULL;
}

bool vh_rules_have(const voxhom_materials *materials, const vh_rule_kind *kind)
{
    return materials->index[place_of(materials, kind)].kind != NULL;
}

bool vh_rule_is_empty(const vh_rule *rule)
{
    for (int i = 0; i < rule->count; i++)
        if (rule->values[i] != 0)
            return false;
    return true;
}

voxhom_status vh_rules_copy(voxhom_materials *copy, const voxhom_materials *materials,
                            voxhom_error *error)
{
    voxhom_status status = VOXHOM_OK;
    for (int i = 0; i < materials->rule_count && !status; i++)
        status = vh_rules_add(copy, &materials->rules[i], error);
    return status;
}

void vh_rules_release(voxhom_materials *materials)
{
    free(materials->rules);
    vh_arena_release(&materials->arena);
}
