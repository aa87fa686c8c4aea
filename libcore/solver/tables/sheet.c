#include "libcore/solver/tables/sheet.h"

#include <string.h>

bool vh_is_named(vh_span heading, const char *names)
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

int vh_column_named(const vh_csv *header, const char *names, int from)
{
    for (int column = from; column < header->count; column++)
        if (vh_is_named(header->cells[column], names))
            return column;
    return -1;
}

voxhom_status vh_blame(const vh_sheet *sheet, int column, voxhom_status status, voxhom_error *error)
{
    if (!status || !error || status == VOXHOM_NO_MEMORY)
        return status == VOXHOM_BAD_ARGUMENT ? VOXHOM_BAD_DATA : status;
    const voxhom_error cause = *error;
    const vh_span name = vh_csv_cell(&sheet->header, column);
    return VH_FAIL(error, VOXHOM_BAD_DATA, "row %d, column %d%s%.*s%s: %.800s", sheet->csv.row,
                   column + 1, name.length ? " (" : "", name.length < 40 ? (int)name.length : 40,
                   name.start, name.length ? ")" : "", cause.message);
}

voxhom_status vh_check_width(const vh_sheet *sheet, int width, voxhom_error *error)
{
    if (sheet->csv.count <= width)
        return VOXHOM_OK;
    return vh_blame(sheet, width,
                    VH_REFUSE("there are more cells than columns; write decimals with a point, or "
                              "save the table with semicolons between the cells"),
                    error);
}
