#include "filters/grey_scale.h"
#include "filters/histogram.h"
#include "filters/values.h"

#include <math.h>
#include <string.h>

#define MOST_ERROR 8e-5 /* of a label's value; the width of a step comes on top */

enum {
    STEPS = 1 << 16,
    OCTAVES = 1 << 12
};

typedef struct vh_octave {
    double magnitude[STEPS]; /* the greatest in each step, or 0 */
    uint16_t label[STEPS];
} vh_octave;

/* How far from a value its label's may be: `relative` to the value or to `floor`, if that is more,
 * but never more than `most` of the value. */
typedef struct {
    double relative, floor, most;
} allowance;

/* The octave, and below that the step. */
static uint32_t step_of(double value)
{
    uint64_t bits = 0;
    value += 0.0;
    memcpy(&bits, &value, sizeof bits);
    return (uint32_t)(bits >> 36);
}

void vh_grey_scale_add(vh_grey_scale *scale, vh_arena *arena, const void *values, voxhom_type type,
                       int64_t count)
{
    for (int64_t first = 0; first < count; first += VH_PIECE) {
        const int64_t length = vh_least(VH_PIECE, count - first);
        double piece[VH_PIECE];
        vh_to_doubles(type, (const char *)values + first * vh_value_bytes(type), length, piece);
        for (int64_t i = 0; i < length; i++) {
            const uint32_t step = step_of(piece[i]);
            vh_octave **octave = &scale->octaves[step / STEPS];
            if (!*octave && !(*octave = VH_NEW(arena, vh_octave, 1)))
                return;
            double *magnitude = &(*octave)->magnitude[step % STEPS];
            if (fabs(piece[i]) > *magnitude)
                *magnitude = fabs(piece[i]);
        }
    }
}

/* Goes through the steps in ascending order. Returns how many labels they need, or one too many. */
static int share_out(vh_grey_scale *scale, allowance allowed)
{
    int count = 0;
    double lowest = 0, limit = -INFINITY;
    for (int place = 0; place < OCTAVES; place++) {
        const bool is_negative = place < OCTAVES / 2;
        vh_octave *octave = scale->octaves[is_negative ? OCTAVES - 1 - place : place - OCTAVES / 2];
        for (int i = 0; octave && i < STEPS; i++) {
            const int step = is_negative ? STEPS - 1 - i : i;
            const double size = octave->magnitude[step], value = is_negative ? -size : size;
            if (size == 0 && (place != OCTAVES / 2 || step > 0))
                continue;
            if (value > limit && count++ == VOXHOM_MAX_LABELS)
                return count;
            if (value > limit) {
                lowest = value;
                limit = value +
                        2 * fmin(allowed.relative * fmax(size, allowed.floor), allowed.most * size);
            }
            scale->values[count - 1] = lowest + (value - lowest) / 2;
            octave->label[step] = (uint16_t)(count - 1);
        }
    }
    return count;
}

void vh_grey_scale_finish(vh_grey_scale *scale, vh_arena *arena, const voxhom_histogram *histogram)
{
    if (histogram->whole && histogram->min >= 0 && histogram->max <= UINT16_MAX)
        return;
    scale->values = VH_NEW(arena, double, VOXHOM_MAX_LABELS);
    if (!scale->values)
        return;
    const double top = fmax(histogram->max, -histogram->min);
    allowance allowed = {0, 0, 0.005};
    while ((scale->count = share_out(scale, allowed)) > VOXHOM_MAX_LABELS)
        if (allowed.relative < MOST_ERROR)
            allowed.relative = fmax(2 * allowed.relative, MOST_ERROR / 4);
        else if (allowed.floor < top)
            allowed.floor = fmax(2 * allowed.floor, 0x1p-30 * top);
        else
            allowed.most *= 2;
    scale->floor = allowed.floor;

    /* Values that vary little about a large offset. */
    if (histogram->max - histogram->min > top / 2 || vh_occupied_bins(histogram) <= scale->count)
        return;
    scale->first = histogram->first;
    scale->width = histogram->width;
    scale->count = histogram->bin_count;
    const double middle = histogram->whole ? (scale->width - 1) / 2 : scale->width / 2;
    for (int label = 0; label < scale->count; label++)
        scale->values[label] = scale->first + label * scale->width + middle;
}

void vh_grey_scale_label(const vh_grey_scale *scale, const double *values, int64_t count,
                         uint16_t *labels)
{
    const bool is_even = !scale->values || scale->width > 0;
    const double per_width = scale->width > 0 ? 1 / scale->width : 1;
    for (int64_t i = 0; i < count; i++) {
        /* A scan that has changed since the survey must not lead astray. */
        const vh_octave *octave = scale->octaves[step_of(values[i]) / STEPS];
        labels[i] =
            is_even  ? (uint16_t)fmin(fmax((values[i] - scale->first) * per_width, 0), UINT16_MAX)
            : octave ? octave->label[step_of(values[i]) % STEPS]
                     : 0;
    }
}
