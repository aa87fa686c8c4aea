/* The options that say how a scan is read and segmented. */
#ifndef VOXHOM_APPS_SEGMENT_REQUEST_H
#define VOXHOM_APPS_SEGMENT_REQUEST_H

#include "apps/cli/cli.h"
#include "io/scan.h"
#include "io/vtk/grid_file.h"

#include <voxhom/filters.h>

/* Start from VH_SEGMENT_REQUEST_INIT. */
typedef struct {
    vh_scan_options scan;
    voxhom_filter_options filter;
    double thresholds[VOXHOM_MAX_PHASES - 1];
    double voxel_size[3]; /* in micrometres, with scan.has_voxel_size */
    bool grey;
    const char *preview;

    /* No options: set by the tool itself. */
    bool keep_pictures; /* it wants the sections and the histogram */
    /* Unless NULL, may refuse the grid by its size before the scan is read. */
    voxhom_status (*check_size)(const vh_grid_header *header, void *context);
    void *check_context;
} vh_segment_request;

#define VH_SEGMENT_REQUEST_INIT                                                                    \
    {                                                                                              \
        .scan = VH_SCAN_OPTIONS_INIT, .filter = VOXHOM_FILTER_OPTIONS_INIT                         \
    }

/* Each fills a vh_segment_request. --raw is the first for reading, so that a suggestion can
 * replace it and keep the rest. */
extern const vh_option vh_reading_options[], vh_crop_options[], vh_filter_options[],
    vh_preview_options[];

/* Entries for a tool's list of groups. */
#define VH_SEGMENT_GROUPS(request)                                                                 \
    {"Reading the scan", vh_reading_options, (request)}, {NULL, vh_crop_options, (request)},       \
        {"Segmenting, in this order", vh_filter_options, (request)},                               \
    {                                                                                              \
        NULL, vh_preview_options, (request)                                                        \
    }

/* Checks what can be checked without the scan. */
voxhom_status vh_segment_check(const vh_segment_request *request, voxhom_error *error);

/* The name of one of these options that was typed, or NULL: none of them applies to a grid. */
const char *vh_segment_option_given(const vh_cli *cli);

#endif
