/* Masks on a thumbnail: what lies outside the marked points, and the largest box beside that. */
#ifndef VOXHOM_LIBCORE_GRID_OUTSIDE_H
#define VOXHOM_LIBCORE_GRID_OUTSIDE_H

#include "libcore/base/arena.h"

typedef struct {
    int first[3], end[3];
} vh_box;

/* Replaces marks of the specimen by those of the outside, and returns how many these are. Check the
 * arena afterwards. */
int vh_mark_outside(const int size[3], uint8_t *mask, vh_arena *arena);

/* The largest box that stays `margin` points away from all that are marked, which it widens by so
 * much. Empty if there is none. Check the arena afterwards. */
vh_box vh_largest_box(const int size[3], uint8_t *mask, int margin, vh_arena *arena);

#endif
