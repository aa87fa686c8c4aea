/* Telling what is in the scan or the grid that a tool's operands name, as text and as JSON. */
#ifndef VOXHOM_APPS_INFO_INFO_H
#define VOXHOM_APPS_INFO_INFO_H

#include "apps/segment/request.h"

voxhom_status vh_info_of_scan(vh_cli *cli, const vh_segment_request *request);

/* `array` as for vh_grid_file_open. */
voxhom_status vh_info_of_grid(vh_cli *cli, const char *array);

/* An object with `min`, `max` and `mean`, or NULL when memory is short. */
json_t *vh_statistics_json(const voxhom_histogram *histogram);

#endif
