#ifndef VOXHOM_FILTERS_THRESHOLDS_H
#define VOXHOM_FILTERS_THRESHOLDS_H

#include "filters/histogram.h"

/* A number to be typed again, between the occupied bins `below` and `above`. */
double vh_threshold_between(const voxhom_histogram *histogram, int below, int above);

/* The thresholds that come nearest to giving the first `count` labels these shares. `below` more
 * voxels lie under every threshold. */
voxhom_status vh_match_fractions(const voxhom_histogram *histogram, int64_t below,
                                 const double *fractions, int count, double *thresholds,
                                 voxhom_error *error);

#endif
