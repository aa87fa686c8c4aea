/* Specks: clusters of one label, joined by faces, that have fewer than options->despeckle voxels.
 * Here options->threads is not 0, and options->memory_limit is what is left beside the grid. */
#ifndef VOXHOM_FILTERS_DESPECKLE_H
#define VOXHOM_FILTERS_DESPECKLE_H

#include <voxhom/filters.h>

/* Relabels the specks, and counts them in the result. */
voxhom_status vh_despeckle(voxhom_grid *grid, const voxhom_filter_options *options,
                           voxhom_segmentation *result, voxhom_error *error);

#endif
