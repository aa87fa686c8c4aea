/* Warns of a segmentation that is probably not the one meant. */
#ifndef VOXHOM_FILTERS_SURPRISES_H
#define VOXHOM_FILTERS_SURPRISES_H

#include "filters/state.h"

/* Of air round the specimen and of drift, from the full thumbnail, which it uses up. */
void vh_warn_of_scan(voxhom_segmenter *segmenter);

/* `voxels` has the count of each label that the thresholds, if any, can give. */
void vh_warn_of_labels(voxhom_segmenter *segmenter, const int64_t *voxels);

#endif
