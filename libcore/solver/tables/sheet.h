/* A CSV table whose columns have names, and errors that say where in it they lie. */
#ifndef VOXHOM_LIBCORE_SOLVER_TABLES_SHEET_H
#define VOXHOM_LIBCORE_SOLVER_TABLES_SHEET_H

#include "libcore/base/csv.h"
#include "libcore/base/status.h"

#define VH_SEPARATORS "\t;,| " /* in the order in which they are tried */

enum {
    VH_MOST_TITLE_ROWS = 50
};

typedef struct {
    vh_csv csv, header; /* at the present row, and at that of the names */
} vh_sheet;

/* `names` is "a|b". But for letter case, spaces, underscores, apostrophes, and a unit in
 * brackets. */
bool vh_is_named(vh_span heading, const char *names);

/* The first from `from` on, or -1. */
int vh_column_named(const vh_csv *header, const char *names, int from);

/* Puts the place before the message of a failure, which becomes one of bad data. */
voxhom_status vh_blame(const vh_sheet *sheet, int column, voxhom_status status,
                       voxhom_error *error);

/* Fails if the present row has more cells, so that nothing is left out in silence. */
voxhom_status vh_check_width(const vh_sheet *sheet, int width, voxhom_error *error);

#endif
