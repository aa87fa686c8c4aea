/* What a segmenter learns from reading a part of the scan beforehand. */
#ifndef VOXHOM_FILTERS_INSPECT_H
#define VOXHOM_FILTERS_INSPECT_H

#include "filters/state.h"

/* Narrows the result's box to the specimen, and keeps the overview. */
voxhom_status vh_crop_to_specimen(voxhom_segmenter *segmenter, voxhom_error *error);

voxhom_status vh_find_drift(voxhom_segmenter *segmenter, voxhom_error *error);

/* Sets the blur, and the result's members that tell of it. */
voxhom_status vh_find_blur(voxhom_segmenter *segmenter, voxhom_error *error);

#endif
