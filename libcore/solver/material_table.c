#include "libcore/solver/material_table.h"
#include "libcore/base/csv.h"
#include "libcore/base/status.h"
#include "libcore/solver/properties.h"

#include <string.h>

#define LABEL_NAMES "label|labels|phase|id|grain"

enum {
    MOST_SETS = 16,
    MOST_TITLE_ROWS = 50
};

/* Where the numbers of one way to write a rule stand. */
typedef struct {
    const vh_rule_kind *kind;
    const vh_column_set *set;
    int columns[6], count;
} column_group;

typedef struct {
    voxhom_materials *materials;
    vh_csv csv, header; /* at the present row, and at that of the names */
    int label_column;
    column_group groups[MOST_SETS];
    int group_count;
    bool is_known[VH_MOST_CELLS];
} table;

static const char separators[] = "\t;,| ";

/* But for letter case, spaces, underscores, apostrophes, and a unit in brackets. */
static bool is_named(vh_span heading, const char *names)
{
    char plain[32];
    size_t length = 0;
    for (size_t i = 0; i < heading.length && !strchr("([/", heading.start[i]); i++)
        if (!strchr(" _-'#\n", heading.start[i]) && length < sizeof plain - 1)
            plain[length++] = heading.start[i];
    plain[length] = '\0';
    vh_span rest = vh_span_of(names);
    for (vh_span name; vh_span_split(&rest, '|', &name);)
        if (vh_span_is(name, plain))
            return true;
    return false;
}

static int column_named(const vh_csv *header, const char *names, int from)
{
    for (int column = from; column < header->count; column++)
        if (is_named(header->cells[column], names))
            return column;
    return -1;
}

/* Puts the place before the message. */
static voxhom_status blame(const table *t, int column, voxhom_status status, voxhom_error *error)
{
    if (!status || !error || status == VOXHOM_NO_MEMORY)
        return status == VOXHOM_BAD_ARGUMENT ? VOXHOM_BAD_DATA : status;
    const voxhom_error cause = *error;
    const vh_span name = vh_csv_cell(&t->header, column);
    return VH_FAIL(error, VOXHOM_BAD_DATA, "row %d, column %d%s%.*s%s: %.800s", t->csv.row,
                   column + 1, name.length ? " (" : "", name.length < 40 ? (int)name.length : 40,
                   name.start, name.length ? ")" : "", cause.message);
}

/* Nothing is left out in silence. */
static voxhom_status check_width(const table *t, int width, voxhom_error *error)
{
    if (t->csv.count <= width)
        return VOXHOM_OK;
    return blame(t, width,
                 VH_REFUSE("there are more cells than columns; write decimals with a point, or "
                           "save the table with semicolons between the cells"),
                 error);
}

/* ---- Materials ---- */

static bool find_header(table *t, vh_span text)
{
    for (const char *separator = separators; *separator; separator++) {
        t->csv = (vh_csv){.rest = text, .separator = *separator, .keeps_comments = true};
        while (vh_csv_next(&t->csv) && t->csv.row <= MOST_TITLE_ROWS) {
            t->label_column = column_named(&t->csv, "label", 0);
            if (t->label_column < 0)
                t->label_column = column_named(&t->csv, LABEL_NAMES, 0);
            t->header = t->csv;
            if (t->label_column >= 0 && t->csv.count > 1)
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
        const int column = group->columns[count] = column_named(&t->header, names[count], 0);
        const int again = column_named(&t->header, names[count], column + 1);
        if (again >= 0)
            return blame(t, again,
                         VH_REFUSE("column %d has that already; leave one out", column + 1), error);
        missing = missing < 0 && column < 0 ? count : missing;
        last = column < 0 ? last : count;
        t->is_known[column < 0 ? t->label_column : column] = true;
    }
    group->count = last < 0 ? 0 : last < group->set->least ? group->set->least : count;
    if (missing >= 0 && missing < group->count)
        return blame(t, group->columns[last],
                     VH_REFUSE("this needs the column %.*s too", (int)strcspn(names[missing], "|"),
                               names[missing]),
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
                       t->header.row, chosen->property.name);
    return status;
}

/* An empty cell gives nothing, as long as those that go with it are empty too. */
static voxhom_status read_rule(table *t, const column_group *group, vh_rule rule, bool *is_given,
                               voxhom_error *error)
{
    rule.kind = group->kind;
    int filled = 0;
    for (int i = 0; i < group->count; i++)
        filled = vh_csv_cell(&t->csv, group->columns[i]).length > 0 ? i + 1 : filled;
    if (filled == 0)
        return VOXHOM_OK;
    *is_given = true;
    rule.count = filled <= group->set->least ? group->set->least : group->count;
    for (int i = 0; i < rule.count; i++) {
        const vh_span cell = vh_csv_cell(&t->csv, group->columns[i]);
        if (i == 1 && filled == 1 && rule.values[0] == 0)
            break; /* an empty pore has no more to say */
        const voxhom_status status = cell.length > 0
                                         ? vh_csv_number(&t->csv, cell, &rule.values[i], error)
                                         : VH_REFUSE("the cell is empty; give it a number");
        if (status)
            return blame(t, group->columns[i], status, error);
    }
    return blame(t, group->columns[0], vh_rules_add(t->materials, &rule, error), error);
}

static void note_unread(table *t)
{
    char *name = t->materials->unread_column;
    for (int column = 0; column < t->csv.count && !*name; column++) {
        double value = 0;
        const vh_span heading = vh_csv_cell(&t->header, column);
        if (!t->is_known[column] && heading.length > 0 &&
            !vh_csv_number(&t->csv, t->csv.cells[column], &value, NULL))
            (void)snprintf(name, sizeof t->materials->unread_column, "%.*s", (int)heading.length,
                           heading.start);
    }
}

static voxhom_status read_row(table *t, voxhom_error *error)
{
    vh_span label = vh_csv_cell(&t->csv, t->label_column);
    if (is_named(label, LABEL_NAMES)) /* the header again, from tables that were joined */
        return VOXHOM_OK;
    voxhom_status status = check_width(t, t->header.count, error);
    if (status)
        return status;
    double number = 0;
    char text[32];
    if (!vh_csv_number(&t->csv, label, &number, NULL))
        label = (vh_span){text, (size_t)snprintf(text, sizeof text, "%.9g", number)};
    vh_rule rule = {0};
    status =
        blame(t, t->label_column, vh_parse_labels(label, &rule.first, &rule.last, error), error);
    bool is_given = false;
    for (int i = 0; i < t->group_count && !status; i++)
        status = read_rule(t, &t->groups[i], rule, &is_given, error);
    note_unread(t);
    if (!status && !is_given)
        return blame(t, t->groups[0].columns[0],
                     VH_REFUSE("the cell is empty; give it a number, or remove the row"), error);
    return status;
}

static voxhom_status read_materials(table *t, vh_span text, voxhom_error *error)
{
    if (!find_header(t, text))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "no row names the columns; begin the table with their names, as in label,k");
    t->csv.keeps_comments = false;
    t->is_known[t->label_column] = true;
    voxhom_status status = choose_groups(t, error);
    for (vh_csv ahead = t->csv; !status && vh_csv_next(&ahead);)
        for (int column = 0; column < ahead.count; column++)
            if (t->is_known[column])
                vh_csv_learn(&t->csv, ahead.cells[column]);
    const int rules = t->materials->rule_count;
    while (!status && vh_csv_next(&t->csv))
        status = read_row(t, error);
    if (!status && t->materials->rule_count == rules)
        return VH_FAIL(error, VOXHOM_BAD_DATA, "the table has no rows; add one for each label");
    return status;
}

/* ---- Maps ---- */

static int count_numbers(const vh_csv *csv)
{
    int count = 0;
    for (const vh_span *cell = csv->cells; cell < csv->cells + csv->count; cell++)
        count += cell->length > 0 && strspn(cell->start, "0123456789+-.,eE% '") >= cell->length &&
                 strcspn(cell->start, "0123456789") < cell->length;
    return count;
}

/* Stops at the first row of points, or of what may be a faulty one. */
static bool find_points(table *t, vh_span text)
{
    for (const char *separator = separators; *separator; separator++) {
        t->header = t->csv = (vh_csv){.rest = text, .separator = *separator};
        while (vh_csv_next(&t->csv) && t->csv.row <= MOST_TITLE_ROWS &&
               (t->csv.count < 2 || count_numbers(&t->csv) == 0))
            t->header = t->csv;
        vh_csv ahead = t->csv;
        while (count_numbers(&ahead) < 2 && ahead.row <= MOST_TITLE_ROWS && vh_csv_next(&ahead))
            continue;
        if (count_numbers(&ahead) > 1)
            return true;
    }
    return false;
}

/* The grey value stands first, unless the header says otherwise. */
static voxhom_status read_map(table *t, const vh_rule_kind *kind, vh_span text, vh_arena *arena,
                              voxhom_error *error)
{
    if (!find_points(t, text))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "the table has no points; give each a row with its grey value and its %s",
                       kind->noun);
    const int named = column_named(&t->header, kind->replaces->columns->names[0], 0);
    const int grey = column_named(&t->header, "grey|gray|greyvalue|grayvalue|value|v", 0);
    const int columns[2] = {grey >= 0 ? grey : named == 0, named >= 0 ? named : grey != 1};
    if (named < 0 && t->header.count > 2)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "row %d does not say which column has the %s; name it so", t->header.row,
                       kind->noun);
    int64_t rows = 0;
    for (vh_csv ahead = t->csv; rows == 0 || vh_csv_next(&ahead); rows++)
        for (int i = 0; i < 2; i++)
            vh_csv_learn(&t->csv, vh_csv_cell(&ahead, columns[i]));
    double *points = rows < 1 << 24 ? VH_NEW(arena, double, 2 * rows) : NULL;
    if (!points)
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory for the table");
    voxhom_status status = VOXHOM_OK;
    for (double *point = points; !status && (point == points || vh_csv_next(&t->csv)); point += 2) {
        status = check_width(t, t->header.count > 2 ? t->header.count : 2, error);
        for (int i = 0; i < 2 && !status; i++)
            status = blame(
                t, columns[i],
                vh_csv_number(&t->csv, vh_csv_cell(&t->csv, columns[i]), &point[i], error), error);
        if (!status)
            status = blame(t, columns[1], kind->check(&point[1], 1, "this point", error), error);
    }
    const vh_rule map = {kind, VH_REST, VH_REST, .count = 2 * (int)rows, .points = points};
    return status ? status : vh_rules_add(t->materials, &map, error);
}

voxhom_status vh_read_table(voxhom_materials *materials, const vh_rule_kind *map, const void *bytes,
                            size_t length, voxhom_error *error)
{
    vh_arena arena = {0};
    vh_span text = {0};
    table t = {.materials = materials};
    const int rules = materials->rule_count;
    voxhom_status status = vh_csv_decode(bytes, length, &arena, &text, error);
    if (!status)
        status = map ? read_map(&t, map, text, &arena, error) : read_materials(&t, text, error);
    if (status)
        vh_rules_keep_first(materials, rules);
    vh_arena_release(&arena);
    return status;
}
