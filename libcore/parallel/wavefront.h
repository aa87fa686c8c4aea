/* Several passes over a vector in one trip through memory. */
#ifndef VOXHOM_LIBCORE_PARALLEL_WAVEFRONT_H
#define VOXHOM_LIBCORE_PARALLEL_WAVEFRONT_H

#include "libcore/parallel/layout.h"

typedef void (*vh_plane_step)(const void *context, int64_t z);

/* Has the effect of running each step on all planes in turn, and refreshing the ghosts of `vector`
 * in between, where a step reads no further than the next plane. But a plane gets its next step as
 * soon as its neighbours allow, while it is still in cache. Each `group` of planes takes a step on
 * one thread, in order. Collective. */
void vh_wavefront(const vh_layout *layout, int group, const vh_plane_step *steps, int step_count,
                  const void *context, void *vector, size_t element_size);

#endif
