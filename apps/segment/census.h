/* The phases of a grid, counted and told. */
#ifndef VOXHOM_APPS_SEGMENT_CENSUS_H
#define VOXHOM_APPS_SEGMENT_CENSUS_H

#include "apps/cli/cli.h"
#include "io/vtk/grid_file.h"
#include "libcore/base/arena.h"

#include <voxhom/filters.h>

/* As from voxhom_grid_labels. */
typedef struct {
    int count;
    uint16_t *labels;
    int64_t *voxels;
} vh_census;

/* With room for all labels; check the arena. */
vh_census vh_census_create(vh_arena *arena);

/* Whether the histogram could be one of labels; if so, lists them. */
bool vh_census_of_histogram(const voxhom_histogram *histogram, vh_census *census);

/* The lines "size" and "voxel size". `source` says where the latter is from, or is NULL. */
void vh_print_shape(vh_cli *cli, const vh_grid_header *header, const char *source);

/* A table, or a line where they are many. With thresholds, it says which values each label stands
 * for. */
void vh_print_census(vh_cli *cli, const vh_census *census, const double *thresholds,
                     int threshold_count);

/* A line, for a grid that keeps its grey values. */
void vh_print_greys(vh_cli *cli, const vh_grid_header *header, const vh_census *census);

/* An object with `size`, `voxel_size`, `length_unit` and, unless the census is NULL, `phases`. NULL
 * when memory is short. */
json_t *vh_census_json(const vh_grid_header *header, const vh_census *census);

#endif
