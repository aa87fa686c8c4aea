#include "io/picture/preview.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum {
    MARGIN = 24,
    PANEL = (VH_OVERVIEW_WIDTH - 3 * MARGIN) / 2, /* the longer side of a slice */
    CAPTION = 30,
    WIDTH = VH_OVERVIEW_WIDTH,
    PLOT = 190,
    BARS = 260,
    LEGEND_COLUMNS = 6,
    LEGEND_MOST = 18,
    LEGEND_ROW = 26,
    TEXT = 12,
    INK = 0x202428,
    FAINT = 0xdde1e6
};

/* Where a slice is drawn, in true proportions. */
typedef struct {
    int axis, across, down;
    int width, height;
} panel;

static panel panel_of(const vh_preview *preview, int axis)
{
    panel made = {axis, axis == 0 ? 1 : 0, axis == 2 ? 1 : 2, 0, 0};
    const int64_t *size = preview->grey->size;
    const double aspect = (double)size[made.down] / (double)size[made.across] *
                          (preview->voxel_size[made.down] / preview->voxel_size[made.across]);
    made.width = (int)fmax(8, PANEL * fmin(1, 1 / aspect));
    made.height = (int)fmax(8, PANEL * fmin(1, aspect));
    return made;
}

/* A single slice has no side views. */
static int last_axis(const vh_preview *preview)
{
    return preview->grey->size[2] > 1 ? 0 : 2;
}

/* That of the lowest label from this one up. */
static vh_colour colour_of_label(const vh_preview *preview, double label)
{
    int low = 0;
    for (int high = preview->phase_count; low < high;) {
        const int middle = (low + high) / 2;
        if (preview->phase_labels[middle] < label)
            low = middle + 1;
        else
            high = middle;
    }
    return low < preview->phase_count ? vh_phase_colour(low) : FAINT;
}

static vh_colour colour_of_value(const vh_preview *preview, double value)
{
    if (preview->phase_count == 0)
        return vh_phase_colour(0);
    int label = 0;
    while (label < preview->threshold_count && preview->thresholds[label] <= value)
        label++;
    return colour_of_label(preview, preview->threshold_count ? label : value);
}

static void draw_slices(vh_canvas *canvas, const vh_preview *preview, panel place, int top)
{
    const int64_t *size = preview->grey->size;
    const double black = vh_bars_quantile(&preview->histogram, 0.002);
    const double white = vh_bars_quantile(&preview->histogram, 0.998);
    for (int y = 0; y < place.height; y++)
        for (int x = 0; x < place.width; x++) {
            const int64_t column = (2 * x + 1) * size[place.across] / (2 * place.width);
            const int64_t row = (2 * y + 1) * size[place.down] / (2 * place.height);
            const int64_t at = row * size[place.across] + column;
            const double share = (preview->grey->planes[place.axis][at] - black) / (white - black);
            const vh_colour grey = (vh_colour)(255 * fmin(fmax(share, 0), 1)) * 0x010101;
            vh_canvas_fill(canvas, MARGIN + x, top + y, 1, 1, grey);
            if (preview->phase_count > 0)
                vh_canvas_fill(canvas, 2 * MARGIN + PANEL + x, top + y, 1, 1,
                               colour_of_label(preview, preview->labels->planes[place.axis][at]));
        }
    char caption[96];
    (void)snprintf(caption, sizeof caption, "%c = %" PRId64 "   (%c to the right, %c down)",
                   "xyz"[place.axis], size[place.axis] / 2, "xyz"[place.across], "xyz"[place.down]);
    vh_canvas_text(canvas, MARGIN, top - 9, TEXT, VH_ALIGN_LEFT, INK, caption);
    vh_canvas_text(canvas, 2 * MARGIN + PANEL, top - 9, TEXT, VH_ALIGN_LEFT, INK,
                   preview->phase_count > 0 ? "segmented" : "kept as they are");
}

static double position_of(const vh_bars *bars, double value)
{
    return MARGIN + (WIDTH - 2 * MARGIN) * ((value - bars->first) / bars->width / bars->count);
}

static void draw_number(vh_canvas *canvas, double x, double y, double value)
{
    char text[32];
    (void)snprintf(text, sizeof text, "%.10g", value);
    const double half = vh_text_width(TEXT, text) / 2 + 2;
    vh_canvas_text(canvas, fmin(fmax(x, half), WIDTH - half), y, TEXT, VH_ALIGN_CENTRE, INK, text);
}

static void draw_axis(vh_canvas *canvas, const vh_bars *bars, int y)
{
    const double rough = fmax(bars->width, bars->width * (bars->count / 8.0));
    const double decade = pow(10, floor(log10(rough)));
    const double step = decade * (rough <= decade       ? 1
                                  : rough <= 2 * decade ? 2
                                  : rough <= 5 * decade ? 5
                                                        : 10);
    vh_canvas_fill(canvas, MARGIN, y, WIDTH - 2 * MARGIN, 1, INK);
    for (int i = 0; i <= 8; i++) {
        const double value = (ceil(bars->first / step) + i) * step, x = position_of(bars, value);
        if (x < WIDTH - MARGIN) {
            vh_canvas_line(canvas, x, y, x, y + 5, 1, INK);
            draw_number(canvas, x, y + 23, value);
        }
    }
}

static void draw_histogram(vh_canvas *canvas, const vh_preview *preview, int top)
{
    vh_canvas_text(canvas, MARGIN, top - 9, TEXT, VH_ALIGN_LEFT, INK,
                   "histogram   (pale: on a logarithmic scale)");
    int64_t heights[BARS];
    const vh_bars bars = vh_bars_merge(&preview->histogram, BARS, heights);
    const double tallest = (double)vh_bars_tallest(&bars), room = PLOT - CAPTION;
    const int bottom = top + PLOT;
    for (int i = 0; i < bars.count; i++) {
        const int left = MARGIN + (WIDTH - 2 * MARGIN) * i / bars.count;
        const int width = MARGIN + (WIDTH - 2 * MARGIN) * (i + 1) / bars.count - left;
        const int pale = (int)(room * log1p((double)heights[i]) / log1p(tallest));
        const int full = (int)ceil(room * (double)heights[i] / tallest);
        vh_canvas_fill(canvas, left, bottom - pale, width, pale, FAINT);
        vh_canvas_fill(canvas, left, bottom - full, width, full,
                       colour_of_value(preview, bars.first + i * bars.width));
    }
    if (bars.count > 0)
        draw_axis(canvas, &bars, bottom);
    for (int i = 0; i < preview->threshold_count; i++) {
        const double x = position_of(&bars, preview->thresholds[i]);
        if (x >= MARGIN && x <= WIDTH - MARGIN) {
            vh_canvas_line(canvas, x, top + 22, x, bottom, 2, INK);
            draw_number(canvas, x, top + 16, preview->thresholds[i]);
        }
    }
}

static int legend_entries(const vh_preview *preview)
{
    return preview->phase_count < LEGEND_MOST ? preview->phase_count : LEGEND_MOST;
}

static void draw_legend(vh_canvas *canvas, const vh_preview *preview, int top)
{
    const int64_t *size = preview->grey->size;
    for (int i = 0; i < legend_entries(preview); i++) {
        const int x = MARGIN + i % LEGEND_COLUMNS * ((WIDTH - 2 * MARGIN) / LEGEND_COLUMNS);
        const int y = top + i / LEGEND_COLUMNS * LEGEND_ROW;
        char text[48];
        if (i == LEGEND_MOST - 1 && preview->phase_count > LEGEND_MOST) {
            (void)snprintf(text, sizeof text, "and %d more", preview->phase_count - i);
        } else {
            (void)snprintf(text, sizeof text, "%d:  %.2f %%", preview->phase_labels[i],
                           100 * (double)preview->phase_voxels[i] /
                               (double)(size[0] * size[1] * size[2]));
            vh_canvas_fill(canvas, x, y, 16, 16, vh_phase_colour(i));
        }
        vh_canvas_text(canvas, x + 24, y + 14, TEXT, VH_ALIGN_LEFT, INK, text);
    }
}

voxhom_status vh_draw_preview(const vh_preview *preview, vh_canvas *canvas, voxhom_error *error)
{
    const int legend_top = MARGIN / 2 + CAPTION + PLOT + 42;
    int top =
        legend_top + (legend_entries(preview) + LEGEND_COLUMNS - 1) / LEGEND_COLUMNS * LEGEND_ROW;
    const int overview_top = top;
    top += preview->overview.thumbnail ? VH_OVERVIEW_HEIGHT : 0;
    int height = top + MARGIN;
    for (int axis = 2; axis >= last_axis(preview); axis--)
        height += CAPTION + 6 + panel_of(preview, axis).height;
    const voxhom_status status = vh_canvas_create(WIDTH, height, canvas, error);
    if (status)
        return status;
    draw_histogram(canvas, preview, MARGIN / 2 + CAPTION);
    draw_legend(canvas, preview, legend_top);
    if (preview->overview.thumbnail)
        vh_draw_overview(&preview->overview, canvas, overview_top);
    for (int axis = 2; axis >= last_axis(preview); axis--) {
        const panel place = panel_of(preview, axis);
        draw_slices(canvas, preview, place, top += CAPTION + 6);
        top += place.height;
    }
    return VOXHOM_OK;
}
