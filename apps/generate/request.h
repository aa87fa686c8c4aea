/* The options of voxhom-generate. */
#ifndef VOXHOM_APPS_GENERATE_REQUEST_H
#define VOXHOM_APPS_GENERATE_REQUEST_H

#include "apps/cli/cli.h"
#include "filters/geometry/scanner.h"
#include "filters/geometry/shape.h"

typedef struct {
    vh_shape_options shape;
    vh_scanner scanner;
    double voxel_size[3]; /* in micrometres; all 0 where not given */
    const char *output;
    bool is_scan; /* by the output's name */
} vh_generate_request;

#define VH_GENERATE_REQUEST_INIT                                                                   \
    {                                                                                              \
        .shape = {.size = {64, 64, 64}, .fraction = 0.25, .axis = 2, .seed = 1},                   \
        .scanner = {.blur = 0.7, .noise = 0.12},                                                   \
    }

/* Each fills a vh_generate_request. */
extern const vh_option vh_shape_table[], vh_scanner_table[], vh_generate_output_table[];

/* Takes the shape from the operand, and refuses options that it or the output has no use for. */
voxhom_status vh_generate_resolve(vh_cli *cli, vh_generate_request *request);

#endif
