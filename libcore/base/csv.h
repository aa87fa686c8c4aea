/* A table as spreadsheets and scripts save it: in UTF-8, UTF-16 or a code page; with commas,
 * semicolons, tabs or spaces between cells that may be quoted; with decimal points or commas. */
#ifndef VOXHOM_LIBCORE_BASE_CSV_H
#define VOXHOM_LIBCORE_BASE_CSV_H

#include "libcore/base/arena.h"
#include "libcore/base/text.h"

enum {
    VH_MOST_CELLS = 256 /* that are read of a row */
};

typedef struct {
    vh_span rest;
    char separator; /* ' ' for any run of spaces */
    char decimal;   /* '.' or ',' once a number has shown which it is; else 0 */
    bool keeps_comments;
    int row; /* from 1, as a spreadsheet counts */
    int count;
    vh_span cells[VH_MOST_CELLS]; /* trimmed, and without their quotes */
} vh_csv;

/* Gives the text, in which characters beyond ASCII need not be right. */
voxhom_status vh_csv_decode(const void *bytes, size_t length, vh_arena *arena, vh_span *text,
                            voxhom_error *error);

/* Reads the next row that has anything in it and is no comment. False at the end. */
bool vh_csv_next(vh_csv *csv);

/* Empty past the row's end. */
vh_span vh_csv_cell(const vh_csv *csv, int column);

/* Learns the decimal sign from a cell, if that shows it beyond doubt. */
void vh_csv_learn(vh_csv *csv, vh_span cell);

/* Also takes a percentage, and thousands in groups. Refuses what could be read in two ways. */
voxhom_status vh_csv_number(const vh_csv *csv, vh_span cell, double *value, voxhom_error *error);

#endif
