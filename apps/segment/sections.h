/* Gathering the three middle slices of a volume that passes by along z. */
#ifndef VOXHOM_APPS_SEGMENT_SECTIONS_H
#define VOXHOM_APPS_SEGMENT_SECTIONS_H

#include "io/picture/preview.h"
#include "libcore/base/arena.h"

/* Failure shows in the arena. */
vh_sections vh_sections_create(vh_arena *arena, const int64_t size[3]);

/* A vh_slice_watcher whose context is a vh_sections. */
void vh_sections_take(void *sections, int64_t z, const void *values, voxhom_type type);

#endif
