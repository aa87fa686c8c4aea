/* voxhom_materials: the grammar of rules and of loads, for every front end. */
#include "libcore/base/csv.h"
#include "libcore/base/spelling.h"
#include "libcore/base/status.h"
#include "libcore/base/text.h"
#include "libcore/solver/properties.h"
#include "libcore/solver/tables/map_table.h"
#include "libcore/solver/tables/material_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\r\n"

voxhom_status voxhom_materials_create(voxhom_spelling spelling, voxhom_materials **materials,
                                      voxhom_error *error)
{
    if (!materials || (unsigned)spelling > VOXHOM_SPELL_PARAVIEW)
        return VH_REFUSE("give a voxhom_spelling, and a place for the materials");
    *materials = malloc(sizeof **materials);
    if (!*materials)
        return VH_NO_MEMORY(error, "the materials");
    **materials = (voxhom_materials){.spelling = spelling};
    return VOXHOM_OK;
}

void voxhom_materials_destroy(voxhom_materials *materials)
{
    if (materials)
        vh_rules_release(materials);
    free(materials);
}

const voxhom_property *voxhom_materials_property(const voxhom_materials *materials)
{
    return &vh_physics_of(materials)->property;
}

static voxhom_status parse_labels(vh_span text, vh_rule *rule, voxhom_error *error)
{
    vh_span sides[2] = {text};
    if (rule->kind->shape != VH_BY_PAIR)
        return vh_parse_labels(text, &rule->first, &rule->last, error);
    if (vh_span_pieces(text, ':', sides, 2) != 2)
        return VH_REFUSE("give two labels with a colon between them, as in %s",
                         rule->kind->example);
    const voxhom_status status = vh_parse_labels(sides[0], &rule->first, &rule->last, error);
    return status ? status
                  : vh_parse_labels(sides[1], &rule->other_first, &rule->other_last, error);
}

/* Commas or spaces separate the numbers. Those beyond the rule's room are only counted. */
static voxhom_status parse_values(vh_span text, vh_rule *rule, voxhom_error *error)
{
    for (vh_span piece; vh_span_split(&text, ',', &piece);) {
        piece = vh_span_trim(piece);
        const bool is_blank = piece.length == 0;
        for (vh_span word; vh_span_split(&piece, ' ', &word);) {
            double value = INFINITY;
            if (word.length == 0 && !is_blank)
                continue;
            const bool is_infinite = rule->kind->shape == VH_BY_PAIR &&
                                     (vh_span_is(word, "inf") || vh_span_is(word, "infinity"));
            const voxhom_status status =
                is_infinite ? VOXHOM_OK : vh_parse_number(word, &value, error);
            if (status)
                return status;
            if (rule->count++ < VH_MOST_CONSTANTS)
                rule->values[rule->count - 1] = value;
        }
    }
    return VOXHOM_OK;
}

static bool ends_in(vh_span text, const char *letters)
{
    return text.length > 0 && strchr(letters, text.start[text.length - 1]);
}

/* Takes the next rule's label off the end of a rule's numbers, with what stands between them: a
 * comma or a semicolon, spaces, and the option's name. NULL where nothing parts the two. */
static const char *split_off_label(vh_span *values, const vh_rule_kind *kind)
{
    *values = vh_span_trim(*values);
    while (values->length > 0 && !ends_in(*values, SPACES ";"))
        values->length--;
    const char *label = values->length > 0 ? values->start + values->length : NULL;
    const size_t option = strlen(kind->option);
    while (ends_in(*values, SPACES ";,"))
        values->length--;
    if (values->length >= option &&
        memcmp(values->start + values->length - option, kind->option, option) == 0)
        values->length -= option;
    while (ends_in(*values, SPACES ";,"))
        values->length--;
    return label;
}

static voxhom_status parse_rules(voxhom_materials *materials, const vh_rule_kind *kind,
                                 const char *text, voxhom_error *error)
{
    voxhom_status status = VOXHOM_OK;
    for (text += strspn(text, SPACES ";"); text && !status;) {
        if (strncmp(text, kind->option, strlen(kind->option)) == 0)
            text += strlen(kind->option);
        const char *equals = strchr(text, '=');
        if (!equals)
            return VH_REFUSE("give %s=%s, as in %s", kind->shape == VH_BY_PAIR ? "A:B" : "LABEL",
                             kind->form, kind->example);
        const vh_span labels = {text, (size_t)(equals - text)};
        vh_span values = {equals + 1, strcspn(equals + 1, "=")};
        const bool is_last = !values.start[values.length];
        text = is_last ? NULL : split_off_label(&values, kind);
        if (!is_last && !text)
            return VH_REFUSE("put a space between the rules, or give each label a %s of its own",
                             kind->option);
        while (ends_in(values, SPACES ";"))
            values.length--;
        vh_rule rule = {.kind = kind};
        status = parse_labels(labels, &rule, error);
        if (!status)
            status = parse_values(values, &rule, error);
        if (!status)
            status = vh_rules_add(materials, &rule, error);
    }
    return status;
}

static voxhom_status parse_list(voxhom_materials *materials, const vh_rule_kind *kind,
                                const char *text, voxhom_error *error)
{
    text += strspn(text, SPACES ",;");
    voxhom_status status =
        *text ? VOXHOM_OK : VH_REFUSE("give the labels, as in %s", kind->example);
    while (*text && !status) {
        const vh_span labels = {text, strcspn(text, SPACES ",;")};
        vh_rule rule = {.kind = kind};
        status = parse_labels(labels, &rule, error);
        if (!status)
            status = vh_rules_add(materials, &rule, error);
        text += labels.length + strspn(text + labels.length, SPACES ",;");
    }
    return status;
}

/* Commas, semicolons or spaces separate the points. */
static voxhom_status parse_points(const char *text, const vh_rule_kind *kind, double *points,
                                  int *count, voxhom_error *error)
{
    for (; *(text += strspn(text, SPACES ",;")); *count += 2) {
        const vh_span grey = {text, strcspn(text, "=,;")};
        if (text[grey.length] != '=')
            return VH_REFUSE(
                "'%.*s' is not a point; give VALUE=%s for each, as in %s, and decimals "
                "with a point",
                (int)grey.length, text, kind->form, kind->example);
        text += grey.length + 1;
        text += strspn(text, SPACES);
        const vh_span constant = {text, strcspn(text, SPACES ",;")};
        text += constant.length;
        if (vh_parse_number(grey, &points[*count], error) ||
            vh_parse_number(constant, &points[*count + 1], error))
            return VOXHOM_BAD_ARGUMENT;
    }
    return *count ? VOXHOM_OK : VH_REFUSE("give the points, as in %s", kind->example);
}

static voxhom_status parse_map(voxhom_materials *materials, const vh_rule_kind *kind,
                               const char *text, voxhom_error *error)
{
    double *points = malloc((strlen(text) + 2) * sizeof *points);
    if (!points)
        return VH_NO_MEMORY(error, "the materials");
    vh_rule map = {.kind = kind, .first = VH_REST, .last = VH_REST, .points = points};
    voxhom_status status = vh_span_is(vh_span_of(text), "values")
                               ? VOXHOM_OK
                               : parse_points(text, kind, points, &map.count, error);
    if (!status)
        status = vh_rules_add(materials, &map, error);
    free(points);
    return status;
}

static voxhom_status find_kind(const voxhom_materials *materials, const char *name, bool has_rest,
                               const vh_rule_kind **kind, voxhom_error *error)
{
    if (!materials || !name || !has_rest)
        return VH_REFUSE("give the materials, a kind of rule and the rule itself");
    *kind = vh_rule_kind_named(name);
    return *kind ? VOXHOM_OK
                 : VH_REFUSE("there is no kind of rule named '%s'; use the name of the tools' "
                             "option, such as conductivity",
                             name);
}

voxhom_status voxhom_materials_parse(voxhom_materials *materials, const char *kind,
                                     const char *text, voxhom_error *error)
{
    const vh_rule_kind *found = NULL;
    voxhom_status status = find_kind(materials, kind, text, &found, error);
    if (status)
        return status;
    if (found->shape == VH_BY_GREY)
        status = parse_map(materials, found, text, error);
    else if (found->shape == VH_AS_LIST)
        status = parse_list(materials, found, text, error);
    else
        status = parse_rules(materials, found, text, error);
    return vh_respell_error(materials->spelling, status, error);
}

voxhom_status voxhom_materials_add(voxhom_materials *materials, const char *kind,
                                   const char *labels, const double *values, int count,
                                   voxhom_error *error)
{
    vh_rule rule = {.count = count};
    voxhom_status status =
        find_kind(materials, kind, count >= 0 && (values || count == 0), &rule.kind, error);
    if (status)
        return status;
    for (int i = 0; i < count && i < VH_MOST_CONSTANTS; i++)
        rule.values[i] = values[i];
    const bool is_map = rule.kind->shape == VH_BY_GREY;
    rule.points = is_map ? values : NULL;
    status = parse_labels(vh_span_of(is_map ? "rest" : labels ? labels : ""), &rule, error);
    return vh_respell_error(materials->spelling,
                            status ? status : vh_rules_add(materials, &rule, error), error);
}

voxhom_status voxhom_materials_read(voxhom_materials *materials, const char *kind,
                                    const void *bytes, size_t length, voxhom_error *error)
{
    const vh_rule_kind *map = kind ? vh_rule_kind_named(kind) : NULL;
    if (!materials || !kind || (!bytes && length) ||
        (map ? map->shape != VH_BY_GREY : strcmp(kind, "materials") != 0))
        return VH_REFUSE("give the materials, a table's bytes, and its kind: materials, k-map or "
                         "porosity-map");
    vh_arena arena = {0};
    vh_span text = {0};
    const int rules = materials->rule_count;
    voxhom_status status = vh_csv_decode(bytes, length, &arena, &text, error);
    if (!status)
        status = map ? vh_read_map_table(materials, map, text, &arena, error)
                     : vh_read_material_table(materials, text, error);
    if (status)
        vh_rules_keep_first(materials, rules);
    vh_arena_release(&arena);
    return vh_respell_error(materials->spelling, status, error);
}

voxhom_status voxhom_materials_choose(voxhom_materials *materials, const char *property,
                                      voxhom_error *error)
{
    if (!materials || !property)
        return VH_REFUSE("give the materials and the name of a property");
    int index = 0;
    const voxhom_status status =
        vh_parse_choice(vh_span_of(property), vh_property_names, &index, error);
    if (!status)
        materials->chosen = &vh_all_physics[index]->property;
    return status;
}

/* Names may also be run together, as in "xz" for x and z. */
static bool parse_loads(const voxhom_property *property, const char *text, unsigned *loads)
{
    const size_t length = strlen(property->components[0]);
    for (*loads = 0; *(text += strspn(text, SPACES ",")); text += length) {
        int load = 0;
        if (strlen(text) < length ||
            vh_parse_choice((vh_span){text, length}, property->components, &load, NULL))
            return false;
        *loads |= 1U << load;
    }
    return *loads != 0;
}

voxhom_status voxhom_materials_loads(const voxhom_materials *materials, const char *text,
                                     unsigned *loads, voxhom_error *error)
{
    if (!materials || !text || !loads)
        return VH_REFUSE("give the materials, the names of loads and a place for them");
    const voxhom_property *property = voxhom_materials_property(materials);
    if (parse_loads(property, text, loads))
        return VOXHOM_OK;
    return vh_respell_error(materials->spelling,
                            VH_REFUSE("--load is '%s'; give %s, or several like %s,%s", text,
                                      vh_list_choices(property->components).text,
                                      property->components[0], property->components[2]),
                            error);
}
