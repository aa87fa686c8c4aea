/* A lightly smoothed copy says where the phases are flat, and where and which way their interfaces
 * lie. Levels and slopes are then read off the values themselves, whose noise averages out. */
#include "filters/survey/blur.h"
#include "libcore/base/arena.h"
#include "libcore/base/quantile.h"

#include <math.h>
#include <string.h>

#define VOXEL_VARIANCE (1.0 / 12)

enum {
    MOST_CROSSINGS = 3000,
    LEAST_CROSSINGS = 30,
    MOST_TRIALS = 200000, /* points that are looked at */
    REACH = 3             /* voxels from an interface to where its two phases are told */
};

typedef struct {
    const vh_blocks *blocks;
    int length, trials, stride[3];
    int *points, point_count; /* the trials that lie well inside their blocks */
    float *smooth, *work, *chosen;
    int phases;
    double cuts[VH_MOST_CLASSES];
} survey;

/* A voxel near the middle of an interface, whose phases are scaled to 0 and 1. */
typedef struct {
    double normal[3], distance, slope;
} crossing;

static void smooth_along(const survey *s, int axis, const float *in, float *out)
{
    const int n = s->blocks->size[axis], stride = s->stride[axis];
    for (int start = 0; start < s->length; start += n * stride) {
        const float *line = in + start;
        const int last = (n - 1) * stride;
        for (int i = stride; i < last; i++)
            out[start + i] = 0.5F * line[i] + 0.25F * (line[i - stride] + line[i + stride]);
        for (int i = 0; i < stride; i++) {
            const int inward = n > 1 ? stride : 0;
            out[start + i] = 0.75F * line[i] + 0.25F * line[i + inward];
            out[start + last + i] = 0.75F * line[last + i] + 0.25F * line[last + i - inward];
        }
    }
}

/* The index of a trial's point, or -1 where that lies too near a face of its block. */
static int point_of(const survey *s, int trial)
{
    const int i = (int)((uint64_t)trial * UINT64_C(2654435761) % (uint64_t)s->length);
    for (int axis = 0, rest = i; axis < 3; rest /= s->blocks->size[axis++]) {
        const int n = s->blocks->size[axis], place = rest % n;
        if (n > 2 * REACH && (place < REACH || place >= n - REACH))
            return -1;
    }
    return i;
}

/* Returns its length. Along an axis too short for it, it is 0. */
static double gradient(const survey *s, const float *values, int i, double out[3])
{
    for (int axis = 0; axis < 3; axis++)
        out[axis] = s->blocks->size[axis] > 2 * REACH
                        ? (values[i + s->stride[axis]] - values[i - s->stride[axis]]) / 2.0
                        : 0;
    return sqrt(out[0] * out[0] + out[1] * out[1] + out[2] * out[2]);
}

/* The median of the flattest tenth of a phase, and the spread there. */
static bool measure_level(const survey *s, int phase, double *level, double *noise)
{
    double unused[3];
    float *slopes = s->work, *values = s->chosen, *sorted = s->chosen + s->trials;
    int count = 0, flat = 0;
    for (int k = 0; k < s->point_count; k++) {
        const int i = s->points[k];
        if (vh_class_of(s->cuts, s->phases, s->smooth[i]) != phase)
            continue;
        values[count] = s->blocks->values[i];
        slopes[count++] = (float)gradient(s, s->smooth, i, unused);
    }
    if (count == 0)
        return false;
    const float most =
        vh_quantile(memcpy(sorted, slopes, (size_t)count * sizeof *slopes), count, 0.1);
    for (int k = 0; k < count; k++)
        if (slopes[k] <= most)
            values[flat++] = values[k];
    *level = vh_quantile(values, flat, 0.5);
    *noise = (vh_quantile(values, flat, 0.75) - vh_quantile(values, flat, 0.25)) / 1.349;
    return true;
}

static bool find_crossing(const survey *s, const vh_blur *blur, int i, crossing *found)
{
    const double steepness = gradient(s, s->smooth, i, found->normal);
    if (!(steepness > 0))
        return false;
    int offset = 0;
    for (int axis = 0; axis < 3; axis++) {
        found->normal[axis] /= steepness;
        offset += (int)lround(REACH * found->normal[axis]) * s->stride[axis];
    }
    const double low = blur->levels[vh_class_of(s->cuts, s->phases, s->smooth[i - offset])],
                 high = blur->levels[vh_class_of(s->cuts, s->phases, s->smooth[i + offset])];
    const double excess = s->smooth[i] - (low + high) / 2;
    if (!(fabs(excess) < 0.12 * (high - low)) || fabs(excess) > 0.5 * steepness)
        return false;
    double raw[3];
    gradient(s, s->blocks->values, i, raw);
    found->distance = excess / steepness;
    found->slope = 0;
    for (int axis = 0; axis < 3; axis++)
        found->slope += raw[axis] * found->normal[axis] / (high - low);
    return true;
}

/* The mean slope that plane interfaces would show under this blur, less that which was found. */
static double slope_excess(const crossing *crossings, int count, double sigma)
{
    const double width = sqrt(2 * (sigma * sigma + VOXEL_VARIANCE));
    double sum = 0;
    for (const crossing *at = crossings; at < crossings + count; at++) {
        for (int axis = 0; axis < 3; axis++) {
            const double n = at->normal[axis];
            sum += n * (erf((at->distance + n) / width) - erf((at->distance - n) / width)) / 4;
        }
        sum -= at->slope;
    }
    return sum;
}

static void measure(survey *s, const double *cuts, crossing *crossings, vh_blur *blur)
{
    smooth_along(s, 0, s->blocks->values, s->smooth);
    smooth_along(s, 1, s->smooth, s->work);
    smooth_along(s, 2, s->work, s->smooth);
    if (cuts)
        memcpy(s->cuts, cuts, (size_t)(s->phases - 1) * sizeof *cuts);
    else if (!vh_cut_into_classes(s->smooth, s->length, s->phases, s->cuts))
        return;
    for (int trial = 0; trial < s->trials; trial++) {
        s->points[s->point_count] = point_of(s, trial);
        s->point_count += s->points[s->point_count] >= 0;
    }
    blur->noise = INFINITY;
    for (int phase = 0; phase < s->phases; phase++) {
        double noise = 0;
        if (!measure_level(s, phase, &blur->levels[phase], &noise) ||
            (phase > 0 && !(blur->levels[phase] > blur->levels[phase - 1])))
            return;
        blur->noise = fmin(blur->noise, noise);
    }
    blur->phases = s->phases;
    int count = 0;
    for (int k = 0; k < s->point_count && count < MOST_CROSSINGS; k++)
        count += find_crossing(s, blur, s->points[k], &crossings[count]);
    int hundredths = 0;
    for (int step = 256; count >= LEAST_CROSSINGS && step > 0; step /= 2)
        if (slope_excess(crossings, count, (hundredths + step) / 100.0) > 0)
            hundredths += step;
    blur->sigma = hundredths / 100.0;
}

bool vh_measure_blur(const vh_blocks *blocks, int phases, const double *cuts, vh_blur *blur)
{
    const int *size = blocks->size, length = size[0] * size[1] * size[2] * blocks->count;
    *blur = (vh_blur){0};
    if (phases > VH_MOST_CLASSES)
        return true;
    vh_arena arena = {0};
    survey s = {.blocks = blocks,
                .length = length,
                .trials = length < MOST_TRIALS ? length : MOST_TRIALS,
                .stride = {1, size[0], size[0] * size[1]},
                .points = VH_NEW(&arena, int, MOST_TRIALS),
                .smooth = VH_NEW(&arena, float, length),
                .work = VH_NEW(&arena, float, length),
                .phases = phases};
    s.chosen = VH_NEW(&arena, float, 2 * (int64_t)s.trials);
    crossing *crossings = VH_NEW(&arena, crossing, MOST_CROSSINGS);
    const bool has_room = !arena.failed;
    if (has_room)
        measure(&s, cuts, crossings, blur);
    vh_arena_release(&arena);
    return has_room;
}
