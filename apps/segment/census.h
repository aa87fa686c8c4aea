/* The phases of a grid, counted and told. */
#ifndef VOXHOM_APPS_SEGMENT_CENSUS_H
#define VOXHOM_APPS_SEGMENT_CENSUS_H

#include "apps/cli/cli.h"
#include "io/vtk/grid_file.h"

#include <voxhom/filters.h>

/* As from voxhom_grid_census. */
typedef struct {
    int count;
    uint16_t labels[VOXHOM_MAX_PHASES];
    int64_t voxels[VOXHOM_MAX_PHASES];
} vh_census;

/* Whether the histogram is one of labels, few enough for a grid; if so, lists them. */
bool vh_census_of_histogram(const voxhom_histogram *histogram, vh_census *census);

/* The lines "size" and "voxel size". `source` says where the latter is from, or is NULL. */
void vh_print_shape(vh_cli *cli, const vh_grid_header *header, const char *source);

/* A table. With thresholds, it says which values each label stands for. */
void vh_print_census(vh_cli *cli, const vh_census *census, const double *thresholds,
                     int threshold_count);

/* An object with `size`, `voxel_size`, `length_unit` and, unless the census is NULL, `phases`. NULL
 * when memory is short. */
json_t *vh_census_json(const vh_grid_header *header, const vh_census *census);

#endif
