/* The study as a picture: the property, the fractions and the precision, against the sub-volumes'
 * edge. */
#include "apps/rev/study.h"
#include "io/picture/canvas.h"

#include <math.h>
#include <stdlib.h>

enum {
    PANEL_WIDTH = 620,
    HEIGHT = 620,
    LEFT = 100,
    RIGHT = 25,
    TOP = 115,
    BOTTOM = 85,
    FONT = 14
};

static const vh_colour ink = 0x1a1f26, soft = 0x5a6470, rule = 0xe3e7eb;
static const vh_colour axis_colours[] = {0xc8553d, 0x3d9970, 0x3f7fbf,
                                         0xd9901a, 0x8c6bb8, 0x2aa5b0};
static const vh_colour label_colours[] = {0x6b7480, 0xd9901a, 0x8c6bb8, 0x8a7a5c};

typedef struct {
    double low, high;
    bool logarithmic;
    double start, end; /* pixels */
} scale;

typedef struct {
    vh_canvas *canvas;
    const vh_study *study;
    scale x, y;
} panel;

static double pixel(const scale *along, double value)
{
    const double place = along->logarithmic
                             ? log(value / along->low) / log(along->high / along->low)
                             : (value - along->low) / (along->high - along->low);
    return along->start + fmin(fmax(place, 0), 1) * (along->end - along->start);
}

static void include(scale *along, double value)
{
    if (isfinite(value) && (value > 0 || !along->logarithmic)) {
        along->low = fmin(along->low, value);
        along->high = fmax(along->high, value);
    }
}

/* The smallest of 1, 2 or 5 times a power of ten that is at least `least`. */
static double round_up(double least)
{
    const double power = pow(10, floor(log10(least))), factor = least / power;
    return power * (factor <= 1 ? 1 : factor <= 2 ? 2 : factor <= 5 ? 5 : 10);
}

/* The first tick beyond `value`. */
static double tick_after(const scale *along, double value)
{
    if (!along->logarithmic) {
        const double step = round_up((along->high - along->low) / 7);
        return step * floor(value / step + 1.001);
    }
    return along->high > 1000 * along->low ? pow(10, floor(log10(value) + 1.001))
                                           : round_up(1.001 * value);
}

static void draw_number(vh_canvas *canvas, double x, double y, vh_align align, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%g", value);
    vh_canvas_text(canvas, x, y, FONT - 1, align, soft, text);
}

static void draw_frame(const panel *plot, const char *title)
{
    const scale *x = &plot->x, *y = &plot->y;
    double tick = x->low;
    while ((tick = tick_after(x, tick)) <= x->high) {
        vh_canvas_line(plot->canvas, pixel(x, tick), y->start, pixel(x, tick), y->end, 1, rule);
        draw_number(plot->canvas, pixel(x, tick), y->start + 26, VH_ALIGN_CENTRE, tick);
    }
    tick = y->low;
    while ((tick = tick_after(y, tick)) <= y->high) {
        vh_canvas_line(plot->canvas, x->start, pixel(y, tick), x->end, pixel(y, tick), 1, rule);
        draw_number(plot->canvas, x->start - 10, pixel(y, tick) + 6, VH_ALIGN_RIGHT, tick);
    }
    vh_canvas_line(plot->canvas, x->start, y->start, x->end, y->start, 1.5, soft);
    vh_canvas_line(plot->canvas, x->start, y->start, x->start, y->end, 1.5, soft);
    vh_canvas_text(plot->canvas, x->start, 35, FONT + 1, VH_ALIGN_LEFT, ink, title);
    vh_canvas_text(plot->canvas, (x->start + x->end) / 2, HEIGHT - 22, FONT, VH_ALIGN_CENTRE, ink,
                   "Edge in voxels");
}

static double whole_edge(const vh_study *study)
{
    return vh_edge_of(&study->tiling, study->voxels);
}

static panel create_panel(vh_canvas *canvas, const vh_study *study, int column, bool logarithmic)
{
    const double left = column * PANEL_WIDTH;
    return (panel){canvas, study,
                   .x = {(double)study->result->sizes[0]->edge / 1.25, 1.25 * whole_edge(study),
                         true, left + LEFT, left + PANEL_WIDTH - RIGHT},
                   .y = {INFINITY, -INFINITY, logarithmic, HEIGHT - BOTTOM, TOP}};
}

static vh_colour colour_of(const vh_study *study, const voxhom_study_quantity *quantity)
{
    int before = 0;
    for (int i = 0; study->result->quantities[i] != quantity; i++)
        before += study->result->quantities[i]->load < 0 && study->result->quantities[i]->is_shown;
    return quantity->load >= 0 ? axis_colours[study->whole->result->loads[quantity->load]->axis]
                               : label_colours[before];
}

static void draw_dot(const panel *plot, double x, double y, bool hollow, vh_colour colour)
{
    vh_canvas_line(plot->canvas, x, y, x, y, hollow ? 13 : 9, colour);
    if (hollow)
        vh_canvas_line(plot->canvas, x, y, x, y, 7, 0xffffff);
}

/* ---- Means ---- */

/* `shift`, in pixels, keeps the bars of several quantities apart. */
static void draw_means(const panel *plot, const voxhom_study_quantity *quantity, double shift)
{
    const vh_study *study = plot->study;
    const vh_colour colour = colour_of(study, quantity);
    const double whole_x = pixel(&plot->x, whole_edge(study)) + shift,
                 whole_y = pixel(&plot->y, quantity->whole);
    double next_x = whole_x, next_y = whole_y;
    for (int i = study->result->size_count - 1; i >= 0; i--) {
        const voxhom_scatter *at = &quantity->scatter[i];
        const double x = pixel(&plot->x, (double)study->result->sizes[i]->edge) + shift,
                     y = pixel(&plot->y, at->mean);
        vh_canvas_line(plot->canvas, x, pixel(&plot->y, at->mean - at->deviation), x,
                       pixel(&plot->y, at->mean + at->deviation), 1.2, colour);
        vh_canvas_line(plot->canvas, x, pixel(&plot->y, at->lower), x, pixel(&plot->y, at->upper),
                       4, colour);
        vh_canvas_line(plot->canvas, x, y, next_x, next_y, 1.8, colour);
        draw_dot(plot, x, y, false, colour);
        next_x = x;
        next_y = y;
    }
    draw_dot(plot, whole_x, whole_y, true, colour);
}

static bool belongs(const voxhom_study_quantity *quantity, bool fractions)
{
    return quantity->is_shown && (quantity->load < 0) == fractions;
}

static void draw_mean_panel(vh_canvas *canvas, const vh_study *study, bool fractions)
{
    panel plot = create_panel(canvas, study, fractions, false);
    for (int q = 0; q < study->result->quantity_count; q++) {
        const voxhom_study_quantity *quantity = study->result->quantities[q];
        for (int i = 0; belongs(quantity, fractions) && i < study->result->size_count; i++) {
            const voxhom_scatter *at = &quantity->scatter[i];
            include(&plot.y, fmax(0, fmin(at->mean - at->deviation, at->lower)));
            include(&plot.y, fmax(at->mean + at->deviation, at->upper));
            include(&plot.y, quantity->whole);
        }
    }
    const double margin =
        plot.y.high > 0 ? 0.04 * fmax(plot.y.high - plot.y.low, 0.01 * plot.y.high) : 1;
    plot.y.low -= margin;
    plot.y.high += margin;
    draw_frame(&plot, fractions ? "Phase fractions" : study->whole->result->property->title);
    vh_canvas_text(canvas, plot.x.start, 62, FONT - 2, VH_ALIGN_LEFT, soft,
                   "thick: interval of the mean; thin: std. dev.");

    double left = plot.x.start, shift = -6;
    for (int q = 0; q < study->result->quantity_count; q++) {
        const voxhom_study_quantity *quantity = study->result->quantities[q];
        if (!belongs(quantity, fractions))
            continue;
        char name[24];
        snprintf(name, sizeof name, "label %d", quantity->label);
        const char *text = fractions ? name : quantity->name;
        draw_means(&plot, quantity, shift);
        draw_dot(&plot, left + 5, TOP - 28, false, colour_of(study, quantity));
        vh_canvas_text(canvas, left + 16, TOP - 22, FONT - 1, VH_ALIGN_LEFT, ink, text);
        left += vh_text_width(FONT - 1, text) + 36;
        shift += 6;
    }
}

/* ---- Precision ---- */

static double percent_of(const voxhom_study_quantity *quantity, double deviation)
{
    const double percent = 100 * vh_precision_of(deviation, quantity->whole);
    return percent > 1e-4 && isfinite(percent) ? percent : NAN;
}

static double fitted_percent(const voxhom_study_quantity *quantity, double voxels)
{
    return percent_of(quantity, vh_fitted_deviation(&quantity->finding, voxels));
}

static void draw_precision(const panel *plot, const voxhom_study_quantity *quantity)
{
    const vh_study *study = plot->study;
    const vh_colour colour = colour_of(study, quantity);
    for (int i = 0; i < study->result->size_count; i++) {
        const double percent = percent_of(quantity, quantity->scatter[i].deviation);
        if (!isnan(percent))
            draw_dot(plot, pixel(&plot->x, (double)study->result->sizes[i]->edge),
                     pixel(&plot->y, percent), false, colour);
    }
    if (!(quantity->finding.precision.best > 0))
        return;
    const double voxels[] = {quantity->scatter[quantity->finding.first].voxels,
                             quantity->finding.largest, study->voxels};
    double x[3], y[3];
    for (int i = 0; i < 3; i++) {
        x[i] = pixel(&plot->x, vh_edge_of(&study->tiling, voxels[i]));
        y[i] = pixel(&plot->y, fitted_percent(quantity, voxels[i]));
    }
    vh_canvas_line(plot->canvas, x[0], y[0], x[1], y[1], 1.8, colour);
    vh_canvas_line(plot->canvas, x[1], y[1], x[2], y[2], 1, colour);
    draw_dot(plot, x[2], y[2], true, colour);
}

static void draw_precision_panel(vh_canvas *canvas, const vh_study *study)
{
    panel plot = create_panel(canvas, study, 2, true);
    const double wanted = 100 * study->options->precision;
    include(&plot.y, wanted);
    for (int q = 0; q < study->result->quantity_count; q++) {
        const voxhom_study_quantity *quantity = study->result->quantities[q];
        for (int i = 0; quantity->is_shown && i < study->result->size_count; i++) {
            include(&plot.y, percent_of(quantity, quantity->scatter[i].deviation));
            include(&plot.y, 100 * quantity->finding.precision.best);
        }
    }
    plot.y.low /= 1.6;
    plot.y.high *= 1.3;
    draw_frame(&plot, "Precision of one volume, in %");
    vh_canvas_text(canvas, plot.x.start, 62, FONT - 2, VH_ALIGN_LEFT, soft,
                   "lines: the fit; rings: the whole sample");
    const double y = pixel(&plot.y, wanted);
    vh_canvas_line(canvas, plot.x.start, y, plot.x.end, y, 1.5, ink);
    vh_canvas_text(canvas, plot.x.start + 8, y - 8, FONT - 1, VH_ALIGN_LEFT, ink, "wanted");
    for (int i = study->result->quantity_count - 1; i >= 0; i--)
        if (study->result->quantities[i]->is_shown)
            draw_precision(&plot, study->result->quantities[i]);
}

voxhom_status vh_study_write_plot(const vh_study *study, vh_output *output, voxhom_error *error)
{
    if (!output)
        return VOXHOM_OK;
    vh_canvas canvas;
    voxhom_status status = vh_canvas_create(3 * PANEL_WIDTH, HEIGHT, &canvas, error);
    if (status)
        return status;
    draw_mean_panel(&canvas, study, false);
    draw_mean_panel(&canvas, study, true);
    draw_precision_panel(&canvas, study);
    uint8_t *png = NULL;
    size_t length = 0;
    status = vh_canvas_encode(&canvas, &png, &length, error);
    vh_canvas_release(&canvas);
    if (!status) {
        (void)fwrite(png, 1, length, vh_output_stream(output));
        status = vh_output_commit(output, error);
    }
    free(png);
    return status;
}
