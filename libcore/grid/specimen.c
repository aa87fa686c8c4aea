#include "libcore/grid/specimen.h"
#include "libcore/base/quantile.h"
#include "libcore/grid/outside.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#define ALARMING_SHARE 0.03
#define DENSE 0.93      /* of a box is not air */
#define VERY_DENSE 0.98 /* so that no gap to a holder can hide in it */

enum {
    LEAST_SIZE = 16, /* samples along two axes */
    QUANTILE_SAMPLES = 4096,
    MARGIN = 1 /* samples between the box and the outside, beside the one that a change reaches */
};

vh_thumbnail vh_thumbnail_of(const int64_t whole[3], int most, bool are_labels)
{
    vh_thumbnail made = {.are_labels = are_labels};
    for (int axis = 0; axis < 3; axis++) {
        made.whole[axis] = whole[axis];
        made.step[axis] = (whole[axis] + most - 1) / most;
        made.size[axis] = (int)((whole[axis] - 1) / made.step[axis] + 1);
        made.first[axis] = (whole[axis] - 1) % made.step[axis] / 2;
    }
    return made;
}

static int stride_of(const vh_thumbnail *t, int axis)
{
    return axis == 0 ? 1 : axis == 1 ? t->size[0] : t->size[0] * t->size[1];
}

/* Between the two neighbours of point i, which is the `place`-th along the axis; at an end,
 * those of the next point. */
static inline float change_at(const vh_thumbnail *t, int i, int place, int axis)
{
    const int n = t->size[axis], stride = stride_of(t, axis);
    if (n < 3)
        return 0;
    i += ((place == 0) - (place == n - 1)) * stride;
    const float change = fabsf(t->values[i + stride] - t->values[i - stride]);
    return t->are_labels ? (float)(change > 0) : change;
}

/* The least change of grey value that is neither noise nor an artefact. */
static float least_change(const vh_thumbnail *t, int axis)
{
    if (t->are_labels)
        return 0.5F;
    float values[QUANTILE_SAMPLES], changes[QUANTILE_SAMPLES];
    for (int k = 0; k < QUANTILE_SAMPLES; k++) {
        const int i = (int)((uint64_t)k * UINT64_C(2654435761) % (uint64_t)vh_thumbnail_length(t));
        values[k] = t->values[i];
        changes[k] = change_at(t, i, i / stride_of(t, axis) % t->size[axis], axis);
    }
    const float range =
        vh_quantile(values, QUANTILE_SAMPLES, 0.99) - vh_quantile(values, QUANTILE_SAMPLES, 0.01);
    /* A quarter of normal changes lie within 0.32 standard deviations. */
    const float noise = vh_quantile(changes, QUANTILE_SAMPLES, 0.25) / 0.32F;
    return fmaxf(0.22F * range, fminf(4 * noise, 0.5F * range));
}

/* The longest stretch of a line in which the values stay within `tolerance` of those two before. */
static int longest_calm(const float *values, int stride, int length, float tolerance)
{
    int longest = 0;
    for (int i = 0, run = 0; i < length; i++) {
        const float *value = values + (int64_t)i * stride;
        run = i < 2 || fabsf(*value - value[-2 * (int64_t)stride]) <= tolerance ? run + 1 : 2;
        longest = run > longest ? run : longest;
    }
    return longest;
}

/* Most scans fill their box, and show it along its edges. */
static bool has_calm_edge(const vh_thumbnail *t, float least)
{
    for (int edge = 0; edge < 12; edge++) {
        const int axis = edge / 4, b = (axis + 1) % 3, c = (axis + 2) % 3;
        const int start = edge % 2 * (t->size[b] - 1) * stride_of(t, b) +
                          edge / 2 % 2 * (t->size[c] - 1) * stride_of(t, c);
        if (3 * longest_calm(t->values + start, stride_of(t, axis), t->size[axis], least) >=
            2 * t->size[axis])
            return true;
    }
    return false;
}

/* Marks where the values change along the axis. The wall of a tilted tube changes far more across
 * it. Returns how many points are marked. */
static int mark_changes(const vh_thumbnail *t, int axis, float least, uint8_t *mask)
{
    const int b = (axis + 1) % 3, c = (axis + 2) % 3;
    int count = 0, at[3], i = 0;
    for (at[2] = 0; at[2] < t->size[2]; at[2]++)
        for (at[1] = 0; at[1] < t->size[1]; at[1]++)
            for (at[0] = 0; at[0] < t->size[0]; at[0]++, i++) {
                const float change = change_at(t, i, at[axis], axis);
                const float across = fmaxf(change_at(t, i, at[b], b), change_at(t, i, at[c], c));
                count += mask[i] = t->size[2] < 3 ? fmaxf(change, across) > least
                                                  : change > least && 2 * change > across;
            }
    return count;
}

/* Along z, unless the structure itself is nearly a prism along it. */
static void mark_structure(const vh_thumbnail *t, float least, uint8_t *mask)
{
    const int along_y = mark_changes(t, 1, least, mask), along_x = mark_changes(t, 0, least, mask);
    if (7 * mark_changes(t, 2, least, mask) < (along_x > along_y ? along_x : along_y))
        mark_changes(t, along_y > along_x, least, mask);
}

/* The median of the box's corners stands for air. */
static float air_of(const vh_thumbnail *t)
{
    float corners[8];
    for (int k = 0; k < 8; k++)
        corners[k] =
            t->values[k % 2 * (t->size[0] - 1) + k / 2 % 2 * (t->size[1] - 1) * t->size[0] +
                      k / 4 * (t->size[2] - 1) * stride_of(t, 2)];
    return vh_quantile(corners, 8, 0.5);
}

typedef struct {
    double solid;    /* the share that is not air */
    double features; /* short ones, per row along x */
} contents;

static contents contents_of(const vh_thumbnail *t, vh_box box, float least)
{
    const float air = air_of(t);
    const int width = box.end[0] - box.first[0];
    double solid = 0, features = 0;
    int rows = 0;
    for (int z = box.first[2]; z < box.end[2]; z++)
        for (int y = box.first[1]; y < box.end[1]; y++, rows++) {
            const float *row =
                t->values + (int64_t)(z * t->size[1] + y) * t->size[0] + box.first[0];
            for (int x = 0, since = 0, changes = 0; x < width; x++) {
                solid += fabsf(row[x] - air) > least;
                if (fabsf(row[x] - row[since]) <= least)
                    continue;
                const int run = x - since;
                features += changes++ > 0 && 5 * run < width && (t->are_labels || run > 1);
                since = x;
            }
        }
    return rows * width > 0 ? (contents){solid / rows / width, features / rows} : (contents){0, 0};
}

static void take_box(const vh_thumbnail *t, vh_box box, int outside, contents inside,
                     vh_specimen *specimen)
{
    if (outside == 0 || box.end[0] == 0)
        return;
    for (int axis = 0; axis < 3; axis++) {
        if (box.first[axis] > 0)
            specimen->first[axis] = t->first[axis] + box.first[axis] * t->step[axis];
        if (box.end[axis] < t->size[axis])
            specimen->end[axis] = t->first[axis] + (box.end[axis] - 1) * t->step[axis] + 1;
    }
    specimen->outside = (double)outside / vh_thumbnail_length(t);
    /* A sparse material has wide gaps by chance: in one slice, or where it shows few features. */
    specimen->is_alarming = t->size[2] < 3
                                ? specimen->outside >= 5 * ALARMING_SHARE && inside.features >= 3
                                : specimen->outside >= ALARMING_SHARE &&
                                      inside.features >= (inside.solid < 0.6 ? 1 : 0.3);
}

/* A dense specimen has too little structure to be found by, but is all that differs from air.
 * Returns the share of its box that does. */
static double find_dense(const vh_thumbnail *t, float least, uint8_t *mask, vh_arena *arena,
                         vh_specimen *specimen)
{
    const float air = air_of(t);
    for (int i = 0; i < vh_thumbnail_length(t); i++)
        mask[i] = fabsf(t->values[i] - air) > least;
    const int outside = vh_mark_outside(t->size, mask, arena);
    if (outside == 0)
        return 0;
    const vh_box box = vh_largest_box(t->size, mask, MARGIN, arena);
    const contents inside = contents_of(t, box, least);
    if (inside.solid >= DENSE)
        take_box(t, box, outside, inside, specimen);
    return inside.solid;
}

bool vh_find_specimen(const vh_thumbnail *t, vh_specimen *specimen)
{
    *specimen = (vh_specimen){.end = {t->whole[0], t->whole[1], t->whole[2]}};
    if ((t->size[0] >= LEAST_SIZE) + (t->size[1] >= LEAST_SIZE) + (t->size[2] >= LEAST_SIZE) < 2)
        return true;
    const float least = least_change(t, t->size[2] > 2 ? 2 : 0);
    if (!(least > 0) || !has_calm_edge(t, least))
        return true;
    vh_arena arena = {0};
    uint8_t *mask = VH_NEW(&arena, uint8_t, vh_thumbnail_length(t));
    if (mask && find_dense(t, least, mask, &arena, specimen) < VERY_DENSE) {
        vh_specimen porous = {.end = {t->whole[0], t->whole[1], t->whole[2]}};
        mark_structure(t, least, mask);
        const int outside = vh_mark_outside(t->size, mask, &arena);
        const vh_box box =
            outside ? vh_largest_box(t->size, mask, MARGIN + 1, &arena) : (vh_box){{0}, {0}};
        take_box(t, box, outside, contents_of(t, box, least), &porous);
        if (porous.is_alarming || specimen->outside == 0)
            *specimen = porous;
    }
    const bool has_room = !arena.failed;
    vh_arena_release(&arena);
    return has_room;
}

vh_box_text vh_format_box(const int64_t first[3], const int64_t end[3])
{
    vh_box_text box;
    (void)snprintf(box.text, sizeof box.text,
                   "%" PRId64 ":%" PRId64 ",%" PRId64 ":%" PRId64 ",%" PRId64 ":%" PRId64, first[0],
                   end[0], first[1], end[1], first[2], end[2]);
    return box;
}
