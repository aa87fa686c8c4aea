/* From the scan that a tool's operands name to a phase grid. */
#ifndef VOXHOM_APPS_SEGMENT_SEGMENT_H
#define VOXHOM_APPS_SEGMENT_SEGMENT_H

#include "apps/segment/census.h"
#include "apps/segment/input.h"
#include "apps/segment/sections.h"
#include "filters/syntax.h"

/* All of it lives until it is released. */
typedef struct {
    voxhom_grid *grid;     /* NULL where it went straight to a file; set it to NULL to keep it */
    vh_grid_header header; /* its history is the command that makes the grid again */
    vh_census census;
    const voxhom_segmentation *result; /* the thresholds; with pictures, the histogram too */
    vh_sections grey, labels;          /* with pictures: after the filters, and as in the grid */
    vh_overview overview;              /* after --crop auto */
    vh_output *preview;                /* drawn, and the caller's to commit; or NULL */
    vh_scan_input input;

    voxhom_segmenter *segmenter;
    char *history;
    vh_arena arena;
} vh_segmented;

/* Checks the request, then reads, filters and segments; notes and warnings go to `cli`. Without an
 * output the grid is made in memory. With one it is written there, streamed unless it is
 * despeckled, and the caller commits it. Release `made` after a failure too. */
voxhom_status vh_segment_scan(vh_cli *cli, const vh_segment_request *request, vh_output *output,
                              vh_segmented *made);

/* Takes a zeroed one too. */
void vh_segmented_release(vh_segmented *made);

/* What was made, as text and as an object (NULL when memory is short). */
void vh_print_segmented(vh_cli *cli, const vh_segmented *made);
json_t *vh_segmented_json(const vh_segmented *made);

#endif
