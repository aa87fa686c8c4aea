/* Labels for grey values that are not whole numbers of 16 bits. Values share a label only where
 * there are too many, and then those that are relatively closest, since a conductivity may span
 * decades. */
#ifndef VOXHOM_FILTERS_GREY_SCALE_H
#define VOXHOM_FILTERS_GREY_SCALE_H

#include "libcore/base/arena.h"

#include <voxhom/filters.h>

typedef struct {
    struct vh_octave *octaves[1 << 12]; /* by sign and exponent */
    double first, width;                /* of even steps, where those are finer; else 0 */
    int count;
    double *values; /* of the labels; NULL where those are the values */
    double floor;   /* values below this are not kept to 1 part in 10,000 of themselves */
} vh_grey_scale;

/* The scale starts zeroed. A lack of memory shows in the arena. */
void vh_grey_scale_add(vh_grey_scale *scale, vh_arena *arena, const void *values, voxhom_type type,
                       int64_t count);

/* After the last values, which are all finite and have this histogram. */
void vh_grey_scale_finish(vh_grey_scale *scale, vh_arena *arena, const voxhom_histogram *histogram);

/* For values that were added. */
void vh_grey_scale_label(const vh_grey_scale *scale, const double *values, int64_t count,
                         uint16_t *labels);

#endif
