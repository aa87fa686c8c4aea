/* RGB scans, which may be grey in disguise or labels painted in a few colours. */
#ifndef VOXHOM_IO_SCAN_COLOURS_H
#define VOXHOM_IO_SCAN_COLOURS_H

#include "io/scan/stack.h"

/* Label i stands for colour i. They ascend by red, then green, then blue. */
typedef struct {
    int count;
    uint64_t colours[VOXHOM_MAX_PHASES]; /* 16 bits each of red, green and blue */
} vh_colour_table;

/* Reads the whole stack, threaded. Leaves the table empty if it is grey throughout, and fails if
 * it is in true colour: more than `most` colours. The notes say which it is. */
voxhom_status vh_survey_colours(const vh_stack *stack, int most, vh_colour_table *table,
                                vh_notes *notes, voxhom_error *error);

voxhom_status vh_read_colour_labels(const vh_colour_table *table, const vh_page *page,
                                    int64_t first_row, int64_t rows, uint8_t *labels,
                                    voxhom_error *error);

#endif
