/* Running a segmenter: what the tools need of that beyond the public header. */
#ifndef VOXHOM_FILTERS_WALK_H
#define VOXHOM_FILTERS_WALK_H

#include "filters/state.h"

/* Shows the watcher each slice of filtered values once, in order, and gathers the histogram on the
 * way, at no further reading. To be called before anything is read. */
voxhom_status vh_segmenter_watch(voxhom_segmenter *segmenter, vh_slice_watcher watcher,
                                 void *context, voxhom_error *error);

#endif
