/* Warns of a segmentation that is probably not the one meant. */
#ifndef VOXHOM_FILTERS_SURPRISES_H
#define VOXHOM_FILTERS_SURPRISES_H

#include "libcore/base/warnings.h"

#include <voxhom/filters.h>

/* `voxels` has the count of each label that the thresholds, if any, can give. */
void vh_warn_of_surprises(const voxhom_filter_options *options, const voxhom_segmentation *result,
                          const int64_t *voxels, vh_warnings *warnings);

#endif
