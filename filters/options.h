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

static inline bool vh_are_labels(const voxhom_filter_options *options)
{
    return options->by == VOXHOM_BY_LABELS || options->by == VOXHOM_BY_FEW_LABELS;
}

/* Whether its thresholds come from the histogram. */
static inline bool vh_finds_thresholds(const voxhom_filter_options *options)
{
    return options->by == VOXHOM_BY_OTSU || options->by == VOXHOM_BY_FRACTIONS;
}

/* How many phases the options expect. */
static inline int vh_phase_count(const voxhom_filter_options *options)
{
    return options->threshold_count ? options->threshold_count + 1
           : options->otsu_phases   ? options->otsu_phases
                                    : 2;
}

#endif
