#include "libcore/solver/labels.h"

#include <math.h>
#include <string.h>

enum {
    MOST_NAMED = 12
};

typedef struct {
    int count, first;
    char text[MOST_NAMED * 8 + 8];
} label_list;

static void list_label(label_list *list, int label)
{
    const size_t used = strlen(list->text);
    if (list->count < MOST_NAMED)
        (void)snprintf(list->text + used, sizeof list->text - used, "%s%d", used ? ", " : "",
                       label);
    else if (list->count == MOST_NAMED)
        (void)snprintf(list->text + used, sizeof list->text - used, ", ...");
    if (list->count++ == 0)
        list->first = label;
}

voxhom_status vh_check_labels(const vh_sample *sample, const voxhom_materials *materials,
                              const vh_rule_kind *kind, voxhom_error *error)
{
    for (int i = 0; i < materials->rule_count && sample->grid->grey_values; i++)
        if (materials->rules[i].first != VH_REST)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "the grid holds grey values that are no labels, so %s cannot name them; "
                           "use --k-map, or segment the scan with --threshold",
                           materials->rules[i].kind->option);
    label_list missing = {0};
    for (int p = 0; p < sample->phase_count && kind->shape != VH_AS_LIST; p++)
        if (!sample->phases[p].is_outside && !vh_rule_for(materials, kind, sample->phases[p].label))
            list_label(&missing, sample->phases[p].label);
    if (missing.count == 0)
        return VOXHOM_OK;
    return VH_FAIL(
        error, VOXHOM_BAD_DATA,
        "the grid's label%s %s %s no %s; add %s %d=%s, or %s rest=%s for all without one",
        missing.count > 1 ? "s" : "", missing.text, missing.count > 1 ? "have" : "has", kind->noun,
        kind->option, missing.first, kind->form, kind->option, kind->form);
}

static bool is_idle(const vh_sample *sample, int first, int last)
{
    const int phase = vh_sample_find(sample, first);
    return first != VH_REST && (phase == sample->phase_count || sample->phases[phase].label > last);
}

static void warn_of_map(const vh_sample *sample, const vh_rule *map, vh_warnings *warnings)
{
    double least = INFINITY, greatest = -INFINITY;
    for (int p = 0; p < sample->phase_count; p++) {
        least = fmin(least, vh_grey_value(sample, p));
        greatest = fmax(greatest, vh_grey_value(sample, p));
    }
    if (map->count > 0 && (least >= map->points[map->count - 2] || greatest <= map->points[0]))
        vh_warn(warnings,
                "the grid's values run from %g to %g, beyond all points of %s, so they all get one "
                "%s; check the points, and that the grid was made with --grey",
                least, greatest, map->kind->option, map->kind->noun);
}

static void warn_of_kind(const vh_sample *sample, const voxhom_materials *materials,
                         const vh_rule_kind *kind, const label_list *all, vh_warnings *warnings)
{
    label_list idle = {0};
    for (int i = 0; i < materials->rule_count; i++) {
        const vh_rule *rule = &materials->rules[i];
        if (rule->kind != kind)
            continue;
        if (kind->shape == VH_BY_GREY)
            warn_of_map(sample, rule, warnings);
        if (kind->shape == VH_BY_PAIR && is_idle(sample, rule->other_first, rule->other_last))
            list_label(&idle, rule->other_first);
        if (rule->first == VH_REST)
            continue;
        const int phase = vh_sample_find(sample, rule->first);
        if (is_idle(sample, rule->first, rule->last))
            list_label(&idle, rule->first);
        else if (rule->first == rule->last && sample->phases[phase].is_outside &&
                 kind->shape == VH_BY_LABEL && !vh_rule_is_empty(rule))
            vh_warn(warnings,
                    "label %d is the outside, which is empty; what %s gives it is ignored",
                    rule->first, kind->option);
    }
    if (idle.count > 0)
        vh_warn(warnings, "%s names label%s %s, which no voxel has; the grid has %s", kind->option,
                idle.count > 1 ? "s" : "", idle.text, all->text);
}

void vh_warn_of_idle_rules(const vh_sample *sample, const voxhom_materials *materials,
                           const vh_physics *physics, vh_warnings *warnings)
{
    label_list all = {0};
    for (int p = 0; p < sample->phase_count; p++)
        list_label(&all, sample->phases[p].label);
    for (const vh_rule_kind *const *kind = physics->rules; *kind; kind++)
        warn_of_kind(sample, materials, *kind, &all, warnings);
    if (*materials->unread_column)
        vh_warn(warnings,
                "the table's column '%s' holds numbers, and is not used; check its name if it "
                "should be",
                materials->unread_column);
}
