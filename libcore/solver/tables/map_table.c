#include "libcore/solver/tables/map_table.h"
#include "libcore/solver/tables/sheet.h"

#include <string.h>

static int count_numbers(const vh_csv *csv)
{
    int count = 0;
    for (const vh_span *cell = csv->cells; cell < csv->cells + csv->count; cell++)
        count += cell->length > 0 && strspn(cell->start, "0123456789+-.,eE% '") >= cell->length &&
                 strcspn(cell->start, "0123456789") < cell->length;
    return count;
}

/* Stops at the first row of points, or of what may be a faulty one. */
static bool find_points(vh_sheet *sheet, vh_span text)
{
    for (const char *separator = VH_SEPARATORS; *separator; separator++) {
        sheet->header = sheet->csv = (vh_csv){.rest = text, .separator = *separator};
        while (vh_csv_next(&sheet->csv) && sheet->csv.row <= VH_MOST_TITLE_ROWS &&
               (sheet->csv.count < 2 || count_numbers(&sheet->csv) == 0))
            sheet->header = sheet->csv;
        vh_csv ahead = sheet->csv;
        while (count_numbers(&ahead) < 2 && ahead.row <= VH_MOST_TITLE_ROWS && vh_csv_next(&ahead))
            continue;
        if (count_numbers(&ahead) > 1)
            return true;
    }
    return false;
}

voxhom_status vh_read_map_table(voxhom_materials *materials, const vh_rule_kind *kind, vh_span text,
                                vh_arena *arena, voxhom_error *error)
{
    vh_sheet *sheet = &(vh_sheet){0};
    if (!find_points(sheet, text))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "the table has no points; give each a row with its grey value and its %s",
                       kind->noun);
    const int named = vh_column_named(&sheet->header, kind->replaces->columns->names[0], 0);
    const int grey = vh_column_named(&sheet->header, "grey|gray|greyvalue|grayvalue|value|v", 0);
    const int columns[2] = {grey >= 0 ? grey : named == 0, named >= 0 ? named : grey != 1};
    if (named < 0 && sheet->header.count > 2)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "row %d does not say which column has the %s; name it so", sheet->header.row,
                       kind->noun);
    int64_t rows = 0;
    for (vh_csv ahead = sheet->csv; rows == 0 || vh_csv_next(&ahead); rows++)
        for (int i = 0; i < 2; i++)
            vh_csv_learn(&sheet->csv, vh_csv_cell(&ahead, columns[i]));
    double *points = rows < 1 << 24 ? VH_NEW(arena, double, 2 * rows) : NULL;
    if (!points)
        return VH_NO_MEMORY(error, "the table");
    voxhom_status status = VOXHOM_OK;
    for (double *point = points; !status && (point == points || vh_csv_next(&sheet->csv));
         point += 2) {
        status = vh_check_width(sheet, sheet->header.count > 2 ? sheet->header.count : 2, error);
        for (int i = 0; i < 2 && !status; i++)
            status = vh_blame(
                sheet, columns[i],
                vh_csv_number(&sheet->csv, vh_csv_cell(&sheet->csv, columns[i]), &point[i], error),
                error);
        if (!status)
            status =
                vh_blame(sheet, columns[1], kind->check(&point[1], 1, "this point", error), error);
    }
    const vh_rule map = {kind, VH_REST, VH_REST, .count = 2 * (int)rows, .points = points};
    return status ? status : vh_rules_add(materials, &map, error);
}
