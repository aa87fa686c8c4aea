#include "libcore/solver/tables/material_table.h"
#include "libcore/solver/properties.h"
#include "libcore/solver/tables/sheet.h"

#include <string.h>

#define LABEL_NAMES "label|labels|phase|id|grain"

enum {
    MOST_SETS = 16
};

/* Where the numbers of one way to write a rule stand. */
typedef struct {
    const vh_rule_kind *kind;
    const vh_column_set *set;
    int columns[6], count;
} column_group;

typedef struct {
    voxhom_materials *materials;
    vh_sheet sheet;
    int label_column;
    column_group groups[MOST_SETS];
    int group_count;
    bool is_known[VH_MOST_CELLS];
} table;

static bool find_header(table *t, vh_span text)
{
    for (const char *separator = VH_SEPARATORS; *separator; separator++) {
        t->sheet.csv = (vh_csv){.rest = text, .separator = *separator, .keeps_comments = true};
        while (vh_csv_next(&t->sheet.csv) && t->sheet.csv.row <= VH_MOST_TITLE_ROWS) {
            t->label_column = vh_column_named(&t->sheet.csv, "label", 0);
            if (t->label_column < 0)
                t->label_column = vh_column_named(&t->sheet.csv, LABEL_NAMES, 0);
            t->sheet.header = t->sheet.csv;
            if (t->label_column >= 0 && t->sheet.csv.count > 1)
                return true;
        }
    }
    return false;
}

/* Leaves the group's count at 0 where the table has none of its columns. */
static voxhom_status find_group(table *t, column_group *group, voxhom_error *error)
{
    const char *const *names = group->set->names;
    int count = 0, missing = -1, last = -1;
    for (; names[count]; count++) {
        const int column = group->columns[count] =
            vh_column_named(&t->sheet.header, names[count], 0);
        const int again = vh_column_named(&t->sheet.header, names[count], column + 1);
        if (again >= 0)
            return vh_blame(&t->sheet, again,
                            VH_REFUSE("column %d has that already; leave one out", column + 1),
                            error);
        missing = missing < 0 && column < 0 ? count : missing;
        last = column < 0 ? last : count;
        t->is_known[column < 0 ? t->label_column : column] = true;
    }
    group->count = last < 0 ? 0 : last < group->set->least ? group->set->least : count;
    if (missing >= 0 && missing < group->count)
        return vh_blame(&t->sheet, group->columns[last],
                        VH_REFUSE("this needs the column %.*s too",
                                  (int)strcspn(names[missing], "|"), names[missing]),
                        error);
    return VOXHOM_OK;
}

/* Lists the groups of one physics; `is_given` tells whether they give materials. */
static voxhom_status find_groups(table *t, const vh_physics *physics, bool *is_given,
                                 voxhom_error *error)
{
    t->group_count = 0;
    for (const vh_rule_kind *const *kind = physics->rules; *kind; kind++)
        for (const vh_column_set *set = (*kind)->columns; set && set->least; set++) {
            column_group *group = &t->groups[t->group_count];
            *group = (column_group){.kind = *kind, .set = set};
            const voxhom_status status = find_group(t, group, error);
            if (status)
                return status;
            t->group_count += group->count > 0;
            *is_given |= group->count > 0 &&
                         (*kind == physics->rules[0] || (*kind)->replaces == physics->rules[0]);
        }
    return VOXHOM_OK;
}

static voxhom_status choose_groups(table *t, voxhom_error *error)
{
    const vh_physics *chosen = vh_physics_of(t->materials);
    const bool is_settled = t->materials->chosen || vh_rules_have(t->materials, chosen->rules[0]);
    bool is_given = false;
    for (const vh_physics *const *physics = vh_all_physics; *physics; physics++) {
        const bool was_given = is_given;
        is_given = false;
        const voxhom_status status = find_groups(t, *physics, &is_given, error);
        if (status)
            return status;
        if (is_given && was_given && !is_settled)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "the table has columns for %s and for %s, and a run computes one; add "
                           "--property %s, or the other",
                           chosen->property.name, (*physics)->property.name, chosen->property.name);
        chosen = is_given && !is_settled ? *physics : chosen;
        is_given |= was_given;
    }
    const voxhom_status status = find_groups(t, chosen, &is_given, error);
    if (!status && t->group_count == 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "row %d names no column for the %s; name one k, or kxx, kyy and kzz, or "
                       "young and poisson",
                       t->sheet.header.row, chosen->property.name);
    return status;
}

/* An empty cell gives nothing, as long as those that go with it are empty too. */
static voxhom_status read_rule(table *t, const column_group *group, vh_rule rule, bool *is_given,
                               voxhom_error *error)
{
    rule.kind = group->kind;
    int filled = 0;
    for (int i = 0; i < group->count; i++)
        filled = vh_csv_cell(&t->sheet.csv, group->columns[i]).length > 0 ? i + 1 : filled;
    if (filled == 0)
        return VOXHOM_OK;
    *is_given = true;
    rule.count = filled <= group->set->least ? group->set->least : group->count;
    for (int i = 0; i < rule.count; i++) {
        const vh_span cell = vh_csv_cell(&t->sheet.csv, group->columns[i]);
        if (i == 1 && filled == 1 && rule.values[0] == 0)
            break; /* an empty pore has no more to say */
        const voxhom_status status =
            cell.length > 0 ? vh_csv_number(&t->sheet.csv, cell, &rule.values[i], error)
                            : VH_REFUSE("the cell is empty; give it a number");
        if (status)
            return vh_blame(&t->sheet, group->columns[i], status, error);
    }
    return vh_blame(&t->sheet, group->columns[0], vh_rules_add(t->materials, &rule, error), error);
}

static void note_unread(table *t)
{
    char *name = t->materials->unread_column;
    for (int column = 0; column < t->sheet.csv.count && !*name; column++) {
        double value = 0;
        const vh_span heading = vh_csv_cell(&t->sheet.header, column);
        if (!t->is_known[column] && heading.length > 0 &&
            !vh_csv_number(&t->sheet.csv, t->sheet.csv.cells[column], &value, NULL))
            (void)snprintf(name, sizeof t->materials->unread_column, "%.*s", (int)heading.length,
                           heading.start);
    }
}

static voxhom_status read_row(table *t, voxhom_error *error)
{
    vh_span label = vh_csv_cell(&t->sheet.csv, t->label_column);
    if (vh_is_named(label, LABEL_NAMES)) /* the header again, from tables that were joined */
        return VOXHOM_OK;
    voxhom_status status = vh_check_width(&t->sheet, t->sheet.header.count, error);
    if (status)
        return status;
    double number = 0;
    char text[32];
    if (!vh_csv_number(&t->sheet.csv, label, &number, NULL))
        label = (vh_span){text, (size_t)snprintf(text, sizeof text, "%.9g", number)};
    vh_rule rule = {0};
    status = vh_blame(&t->sheet, t->label_column,
                      vh_parse_labels(label, &rule.first, &rule.last, error), error);
    bool is_given = false;
    for (int i = 0; i < t->group_count && !status; i++)
        status = read_rule(t, &t->groups[i], rule, &is_given, error);
    note_unread(t);
    if (!status && !is_given)
        return vh_blame(&t->sheet, t->groups[0].columns[0],
                        VH_REFUSE("the cell is empty; give it a number, or remove the row"), error);
    return status;
}

voxhom_status vh_read_material_table(voxhom_materials *materials, vh_span text, voxhom_error *error)
{
    table *t = &(table){.materials = materials};
    if (!find_header(t, text))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "no row names the columns; begin the table with their names, as in label,k");
    t->sheet.csv.keeps_comments = false;
    t->is_known[t->label_column] = true;
    voxhom_status status = choose_groups(t, error);
    for (vh_csv ahead = t->sheet.csv; !status && vh_csv_next(&ahead);)
        for (int column = 0; column < ahead.count; column++)
            if (t->is_known[column])
                vh_csv_learn(&t->sheet.csv, ahead.cells[column]);
    const int rules = t->materials->rule_count;
    while (!status && vh_csv_next(&t->sheet.csv))
        status = read_row(t, error);
    if (!status && t->materials->rule_count == rules)
        return VH_FAIL(error, VOXHOM_BAD_DATA, "the table has no rows; add one for each label");
    return status;
}
