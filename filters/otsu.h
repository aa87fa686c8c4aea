#ifndef VOXHOM_FILTERS_OTSU_H
#define VOXHOM_FILTERS_OTSU_H

#include <voxhom/filters.h>

/* The phases - 1 thresholds that leave the least variance within the phases, each in the middle of
 * its gap between occupied bins, and with few decimal digits. */
voxhom_status vh_otsu(const voxhom_histogram *histogram, int phases, double *thresholds,
                      voxhom_error *error);

enum {
    VH_SMALL_OTSU_BINS = 256,
    VH_SMALL_OTSU_PHASES = 8
};

/* The same within these limits, where it needs no heap. False for fewer values than phases. */
bool vh_small_otsu(const voxhom_histogram *histogram, int phases, double *thresholds);

#endif
