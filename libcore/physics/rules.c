#include "libcore/physics/rules.h"
#include "libcore/base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The kind's place in the index, or the first that is free. */
static int place_of(const voxhom_materials *materials, const vh_rule_kind *kind)
{
    int place = 0;
    kind = kind->replaces ? kind->replaces : kind;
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

static voxhom_status check_overlap(const voxhom_materials *materials, const int32_t *rule_of,
                                   const vh_rule *rule, voxhom_error *error)
{
    const vh_rule_kind *kind = rule->kind;
    for (int label = rule->first; label <= rule->last; label++) {
        if (!rule_of[label])
            continue;
        const vh_rule_kind *earlier = materials->rules[rule_of[label] - 1].kind;
        if (earlier != kind)
            return VH_REFUSE("%s gets its %s from both %s and %s; leave one out",
                             vh_name_labels(label, label).text, kind->noun, earlier->option,
                             kind->option);
        if (kind->shape == VH_AS_LIST)
            return VH_REFUSE("%s names %s twice; name each once", kind->option,
                             vh_name_labels(label, label).text);
        if (kind->shape == VH_BY_GREY)
            return VH_REFUSE("%s is given twice; put all its points into one", kind->option);
        if (label == VH_REST)
            return VH_REFUSE("rest has its %s already; give it one", kind->noun);
        return VH_REFUSE("label %d has its %s already; give each label one, and use %s rest=%s "
                         "for all the others",
                         label, kind->noun, kind->option, kind->form);
    }
    return VOXHOM_OK;
}

vh_labels_text vh_name_labels(int first, int last)
{
    vh_labels_text name = {"the rest"};
    if (first != VH_REST)
        (void)snprintf(name.text, sizeof name.text, first < last ? "labels %d-%d" : "label %d",
                       first, last);
    return name;
}

voxhom_status vh_parse_labels(vh_span text, int *first_label, int *last_label, voxhom_error *error)
{
    const vh_span whole = vh_span_trim(text);
    int64_t first = VH_REST, last = VH_REST;
    vh_span low;
    (void)vh_span_split(&text, '-', &low);
    if (!vh_span_is(whole, "rest") &&
        (vh_parse_integer(low, 0, UINT16_MAX, &first, NULL) ||
         vh_parse_integer(text.start ? text : low, first, UINT16_MAX, &last, NULL)))
        return VH_REFUSE("'%.*s' is not a label; give one whole number from 0 to 65535, a rising "
                         "range like 90-255, or the word rest",
                         (int)whole.length, whole.start);
    *first_label = (int)first;
    *last_label = (int)last;
    return VOXHOM_OK;
}

static int compare_numbers(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* Gives the map a sorted copy of its points. */
static voxhom_status adopt_points(voxhom_materials *materials, vh_rule *map, voxhom_error *error)
{
    double *points = VH_NEW(&materials->arena, double, map->count);
    if (!points)
        return VH_NO_MEMORY(error, "the materials");
    if (map->count % 2 || map->count == 2)
        return VH_REFUSE("%s needs two points or more, as in %s", map->kind->option,
                         map->kind->example);
    voxhom_status status = VOXHOM_OK;
    for (int i = 0; i < map->count && !status; i += 2) {
        char whose[48];
        (void)snprintf(whose, sizeof whose, "the grey value %g", map->points[i]);
        memcpy(points + i, map->points + i, 2 * sizeof *points);
        status = isfinite(points[i]) ? map->kind->check(points + i + 1, 1, whose, error)
                                     : VH_REFUSE("%s is not finite", whose);
    }
    if (!status)
        qsort(points, (size_t)map->count / 2, 2 * sizeof *points, compare_numbers);
    for (int i = 2; i < map->count && !status; i += 2)
        if (points[i] == points[i - 2])
            return VH_REFUSE("the grey value %g has two points; give it one, and make a step from "
                             "two values that lie close together",
                             points[i]);
    map->points = points;
    return status;
}

static voxhom_status check_rule(voxhom_materials *materials, vh_rule *rule, voxhom_error *error)
{
    const vh_rule_kind *kind = rule->kind;
    if (kind->shape == VH_BY_GREY)
        return adopt_points(materials, rule, error);
    char whose[72];
    (void)snprintf(whose, sizeof whose, kind->shape == VH_BY_PAIR ? "%s with %s" : "%s",
                   vh_name_labels(rule->first, rule->last).text,
                   vh_name_labels(rule->other_first, rule->other_last).text);
    if (kind->shape == VH_BY_PAIR && rule->first != VH_REST && rule->first == rule->other_last &&
        rule->last == rule->other_first)
        return VH_REFUSE("%s acts between different labels, so not on %s; give each grain a label "
                         "of its own, and a range on both sides, as in 1-500:1-500",
                         kind->option, whose);
    return kind->check(rule->values, rule->count, whose, error);
}

voxhom_status vh_rules_add(voxhom_materials *materials, const vh_rule *rule, voxhom_error *error)
{
    vh_rule own = *rule;
    const vh_rule_kind *kind = rule->kind;
    voxhom_status status = check_rule(materials, &own, error);
    if (status)
        return status;
    if (!make_room(materials, kind))
        return VH_NO_MEMORY(error, "the materials");
    const int place = place_of(materials, kind);
    int32_t *rule_of = materials->index[place].rule_of;
    status = check_overlap(materials, rule_of, rule, error);
    if (status)
        return status;
    materials->index[place].kind = kind->replaces ? kind->replaces : kind;
    materials->rules[materials->rule_count++] = own;
    for (int label = rule->first; label <= rule->last && kind->shape != VH_BY_PAIR; label++)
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
    for (int i = 0; i < materials->rule_count; i++)
        if (materials->rules[i].kind == kind || materials->rules[i].kind->replaces == kind)
            return true;
    return false;
}

double vh_map_value(const vh_rule *map, double grey)
{
    const double *points = map->points;
    int64_t low = 0, high = map->count / 2 - 1;
    if (high < 0)
        return grey;
    if (grey <= points[2 * low] || grey >= points[2 * high])
        return points[grey <= points[0] ? 1 : 2 * high + 1];
    while (high - low > 1)
        *(points[2 * ((low + high) / 2)] <= grey ? &low : &high) = (low + high) / 2;
    const double share = (grey - points[2 * low]) / (points[2 * high] - points[2 * low]);
    return points[2 * low + 1] + share * (points[2 * high + 1] - points[2 * low + 1]);
}

bool vh_rule_is_empty(const vh_rule *rule)
{
    if (rule->kind->shape == VH_BY_GREY)
        return false;
    for (int i = 0; i < rule->count; i++)
        if (rule->values[i] != 0)
            return false;
    return true;
}

void vh_rules_keep_first(voxhom_materials *materials, int count)
{
    while (materials->rule_count > count) {
        const vh_rule *rule = &materials->rules[--materials->rule_count];
        memset(materials->index[place_of(materials, rule->kind)].rule_of + rule->first, 0,
               (size_t)(rule->last - rule->first + 1) * sizeof(int32_t));
    }
}

voxhom_status vh_rules_copy(voxhom_materials *copy, const voxhom_materials *materials,
                            voxhom_error *error)
{
    voxhom_status status = VOXHOM_OK;
    copy->chosen = materials->chosen;
    memcpy(copy->unread_column, materials->unread_column, sizeof copy->unread_column);
    for (int i = 0; i < materials->rule_count && !status; i++)
        status = vh_rules_add(copy, &materials->rules[i], error);
    return status;
}

void vh_rules_release(voxhom_materials *materials)
{
    free(materials->rules);
    vh_arena_release(&materials->arena);
}
