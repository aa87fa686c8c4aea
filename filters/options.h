#ifndef VOXHOM_FILTERS_OPTIONS_H
#define VOXHOM_FILTERS_OPTIONS_H

#include <voxhom/filters.h>

/* What voxhom_segmenter_create checks without looking at the source. */
voxhom_status vh_check_filter_options(const voxhom_filter_options *options, voxhom_error *error);

/* A caller's options, from whichever release, as this release's: checked, and with their texts
 * read. They point to `thresholds`, which receives any that are given. */
voxhom_status vh_adopt_filter_options(const voxhom_filter_options *given,
                                      voxhom_filter_options *options,
                                      double thresholds[VOXHOM_MAX_PHASES - 1],
                                      voxhom_error *error);

#endif
