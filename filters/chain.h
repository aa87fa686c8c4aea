/* The steps of a segmenter, in their order. */
#ifndef VOXHOM_FILTERS_CHAIN_H
#define VOXHOM_FILTERS_CHAIN_H

#include "filters/state.h"

typedef enum {
    VH_UP_TO_CROP,
    VH_UP_TO_BIN,
    VH_UP_TO_GAUSS,
    VH_ALL_STEPS
} vh_extent;

/* Builds and allocates an empty pipeline, for the box in the segmenter's result. Gives the bytes
 * that it takes, unless `bytes` is NULL. Destroy it after a failure too. */
voxhom_status vh_build_chain(voxhom_segmenter *segmenter, vh_extent extent, vh_pipeline *pipeline,
                             uint64_t *bytes, voxhom_error *error);
void vh_destroy_chain(vh_pipeline *pipeline);

voxhom_status vh_check_filter_memory(const voxhom_segmenter *segmenter, double bytes,
                                     const char *cure, voxhom_error *error);

#endif
