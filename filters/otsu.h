#ifndef VOXHOM_FILTERS_OTSU_H
#define VOXHOM_FILTERS_OTSU_H

#include <voxhom/filters.h>

/* The phases - 1 thresholds that leave the least variance within the phases, each in the middle of
 * its gap between occupied bins, and with few decimal digits. */
voxhom_status vh_otsu(const voxhom_histogram *histogram, int phases, double *thresholds,
                      voxhom_error *error);

#endif
