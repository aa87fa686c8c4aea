/* What the tools need of a segmenter beyond the public header. */
#ifndef VOXHOM_FILTERS_SEGMENTER_H
#define VOXHOM_FILTERS_SEGMENTER_H

#include <voxhom/filters.h>

/* The most that VOXHOM_BY_FEW_LABELS takes. */
enum {
    VH_FEW_LABELS = 16
};

typedef void (*vh_slice_watcher)(void *context, int64_t z, const void *values, voxhom_type type);

/* Shows the watcher each slice of filtered values once, in order, and gathers the histogram on the
 * way, at no further reading. To be called before anything is read. */
voxhom_status vh_segmenter_watch(voxhom_segmenter *segmenter, vh_slice_watcher watcher,
                                 void *context, voxhom_error *error);

/* Of the labels, once voxhom_segmenter_labels has given them all in order; else NULL. */
const voxhom_histogram *vh_segmenter_label_histogram(const voxhom_segmenter *segmenter);

/* Whether a call has failed because the values are not labels. */
bool vh_segmenter_refused_labels(const voxhom_segmenter *segmenter);

#endif
