#include "io/picture/overview.h"

#include <math.h>
#include <stdio.h>

enum {
    MARGIN = 24,
    CAPTION = 36,
    PANEL = (VH_OVERVIEW_WIDTH - 4 * MARGIN) / 3,
    BOX_COLOUR = 0xff7a1a
};

static void draw_plane(const vh_overview *overview, int axis, const float range[2],
                       vh_canvas *canvas, int left, int top)
{
    const vh_thumbnail *t = overview->thumbnail;
    const int across = axis == 0 ? 1 : 0, down = axis == 2 ? 1 : 2;
    const double zoom =
        PANEL / fmax((double)t->whole[0], fmax((double)t->whole[1], (double)t->whole[2]));
    const int width = (int)ceil(zoom * (double)t->whole[across]),
              height = (int)ceil(zoom * (double)t->whole[down]);
    int64_t at[3];
    at[axis] =
        (overview->first[axis] + overview->end[axis] - 1) / 2 * t->size[axis] / t->whole[axis];
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            at[across] = (int64_t)x * t->size[across] / width;
            at[down] = (int64_t)y * t->size[down] / height;
            const double value = t->values[(at[2] * t->size[1] + at[1]) * t->size[0] + at[0]];
            const double share = fmin(fmax((value - range[0]) / (range[1] - range[0]), 0), 1);
            vh_canvas_fill(canvas, left + x, top + y, 1, 1,
                           (vh_colour)(20 + 210 * share) * 0x010101);
        }
    const double xs[2] = {left + zoom * (double)overview->first[across],
                          left + zoom * (double)overview->end[across]};
    const double ys[2] = {top + zoom * (double)overview->first[down],
                          top + zoom * (double)overview->end[down]};
    for (int side = 0; side < 2; side++) {
        vh_canvas_line(canvas, xs[0], ys[side], xs[1], ys[side], 3, BOX_COLOUR);
        vh_canvas_line(canvas, xs[side], ys[0], xs[side], ys[1], 3, BOX_COLOUR);
    }
    char caption[64];
    (void)snprintf(caption, sizeof caption, "%s%c right, %c down",
                   axis == 2 ? "scan and crop:  " : "", "xyz"[across], "xyz"[down]);
    vh_canvas_text(canvas, left, top - 9, 12, VH_ALIGN_LEFT, 0x202428, caption);
}

void vh_draw_overview(const vh_overview *overview, vh_canvas *canvas, int top)
{
    const vh_thumbnail *t = overview->thumbnail;
    const int length = vh_thumbnail_length(t);
    double mean = 0, variance = 0;
    float range[2] = {INFINITY, -INFINITY};
    for (int i = 0; i < length; i++) {
        mean += (double)t->values[i] / length;
        range[0] = fminf(range[0], t->values[i]);
        range[1] = fmaxf(range[1], t->values[i]);
    }
    for (int i = 0; i < length; i++)
        variance += (t->values[i] - mean) * (t->values[i] - mean) / length;
    range[1] = (float)fmin(range[1], mean + 4 * sqrt(variance)); /* a few very bright voxels */
    for (int axis = 2; axis >= (t->whole[2] > 1 ? 0 : 2); axis--)
        draw_plane(overview, axis, range, canvas, MARGIN + (2 - axis) * (PANEL + MARGIN),
                   top + CAPTION);
}
