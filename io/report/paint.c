#include "io/report/paint.h"

#include "io/json.h"
#include "io/picture/canvas.h"

#include <gsl/gsl_statistics_float.h>
#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

enum {
    COLOURS = 256,
    BLANK = COLOURS - 1 /* the index after the scale's last */
};

/* Lightness rises all the way, so that a print in grey keeps the order. */
static const vh_colour heat[] = {0x0b0a24, 0x2d1160, 0x5c177a, 0x8c2478, 0xbb3862,
                                 0xe15a40, 0xf78d24, 0xfbc63c, 0xfcf7b0};
static const vh_colour greys[] = {0x000000, 0xffffff};
static const vh_colour no_current = 0xd9dee3, not_a_number = 0xc8553d;

typedef struct {
    vh_paint paint;
    double low, high;
    bool logarithmic, has_blank;
    const vh_colour *stops;
    int stop_count;
    vh_colour blank;
} scale;

static bool has_value(vh_paint paint, float value)
{
    return isfinite(value) && (paint != VH_PAINT_MAGNITUDE || value > 0);
}

/* Spans all but the extremes, which would leave the rest in one colour. */
static void find_range(scale *range, const vh_planes *planes, float *values)
{
    size_t count = 0;
    for (int plane = 0; plane < 3; plane++)
        for (int64_t i = 0; i < vh_plane_pixels(planes, plane); i++) {
            if (has_value(range->paint, planes->values[plane][i]))
                values[count++] = planes->values[plane][i];
            else
                range->has_blank = true;
        }
    if (count == 0)
        return;
    const bool grey = range->paint == VH_PAINT_GREY;
    const size_t below = count / (grey ? 1000 : 50), above = count / (grey ? 1000 : 200);
    range->low = gsl_stats_float_select(values, 1, count, below);
    range->high = gsl_stats_float_select(values, 1, count, count - 1 - above);
    if (range->paint == VH_PAINT_SIGNED || (range->low == range->high && grey)) {
        range->low = gsl_stats_float_min(values, 1, count);
        range->high = gsl_stats_float_max(values, 1, count);
    } else if (!grey) {
        range->logarithmic = range->high > 30 * range->low;
        range->low = range->logarithmic ? fmax(range->low, range->high / 1000) : 0;
    }
}

static uint8_t index_of(const scale *range, float value)
{
    if (range->paint == VH_PAINT_PHASES)
        return (uint8_t)value;
    if (!has_value(range->paint, value))
        return BLANK;
    const double place = range->logarithmic
                             ? log(value / range->low) / log(range->high / range->low)
                             : (value - range->low) / (range->high - range->low);
    return (uint8_t)lround(fmin(fmax(place, 0), 1) * (BLANK - 1));
}

static uint8_t channel_of(const scale *range, int index, int channel)
{
    const int shift = 16 - 8 * channel;
    if (range->paint == VH_PAINT_PHASES)
        return (uint8_t)(vh_phase_colour(index) >> shift);
    if (index == BLANK)
        return (uint8_t)(range->blank >> shift);
    const double place = (double)index / (BLANK - 1) * (range->stop_count - 1);
    const int stop = (int)fmin(place, range->stop_count - 2);
    const double from = (uint8_t)(range->stops[stop] >> shift),
                 to = (uint8_t)(range->stops[stop + 1] >> shift);
    return (uint8_t)lround(from + (place - stop) * (to - from));
}

static json_t *data_url(const uint8_t *bytes, size_t length, vh_arena *arena)
{
    static const char start[] = "data:image/png;base64,",
                      digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *text = VH_NEW(arena, char, (int64_t)(sizeof start + (length + 2) / 3 * 4));
    if (!text)
        return NULL;
    char *end = stpcpy(text, start);
    for (size_t i = 0; i < length; i += 3) {
        const int group = bytes[i] << 16 | (i + 1 < length ? bytes[i + 1] << 8 : 0) |
                          (i + 2 < length ? bytes[i + 2] : 0);
        for (size_t digit = 0; digit < 4; digit++)
            *end++ = i + digit > length ? '=' : digits[group >> (18 - 6 * digit) & 63];
    }
    return json_string(text);
}

static json_t *image_of(const vh_planes *planes, int plane, const scale *range, vh_arena *arena)
{
    if (!planes->values[plane])
        return json_null();
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)planes->pixels[vh_column_axis(plane)],
                       .height = (png_uint_32)planes->pixels[vh_row_axis(plane)],
                       .format = PNG_FORMAT_RGB_COLORMAP,
                       .colormap_entries = COLOURS};
    png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *indices = VH_NEW(arena, uint8_t, vh_plane_pixels(planes, plane));
    uint8_t *png = VH_NEW(arena, uint8_t, (int64_t)length);
    if (!indices || !png)
        return NULL;
    for (int64_t i = 0; i < vh_plane_pixels(planes, plane); i++)
        indices[i] = index_of(range, planes->values[plane][i]);
    uint8_t palette[3 * COLOURS];
    for (int i = 0; i < 3 * COLOURS; i++)
        palette[i] = channel_of(range, i / 3, i % 3);
    if (!png_image_write_to_memory(&image, png, &length, 0, indices, 0, palette))
        return NULL;
    return data_url(png, length, arena);
}

json_t *vh_paint_overview(const vh_overview *overview)
{
    if (!overview->thumbnail)
        return json_null();
    vh_canvas canvas = {0};
    vh_arena arena = {0};
    uint8_t *png = NULL;
    size_t length = 0;
    json_t *url = NULL;
    if (!vh_canvas_create(VH_OVERVIEW_WIDTH, VH_OVERVIEW_HEIGHT, &canvas, NULL)) {
        vh_draw_overview(overview, &canvas, 0);
        url = vh_canvas_encode(&canvas, &png, &length, NULL) ? NULL : data_url(png, length, &arena);
    }
    free(png);
    vh_arena_release(&arena);
    vh_canvas_release(&canvas);
    return url;
}

json_t *vh_paint_planes(const vh_planes *planes, vh_paint paint)
{
    scale range = {paint, .stops = greys, .stop_count = 2, .blank = not_a_number};
    if (paint == VH_PAINT_MAGNITUDE || paint == VH_PAINT_SIGNED)
        range = (scale){paint, .stops = heat, .stop_count = sizeof heat / sizeof *heat,
                        .blank = no_current};
    vh_arena arena = {0};
    float *scratch = VH_NEW(&arena, float,
                            vh_plane_pixels(planes, 0) + vh_plane_pixels(planes, 1) +
                                vh_plane_pixels(planes, 2));
    if (!scratch)
        return NULL;
    if (paint != VH_PAINT_PHASES)
        find_range(&range, planes, scratch);

    json_t *images = json_array(), *colours = json_array();
    for (int plane = 0; plane < 3; plane++)
        images = vh_json_append(images, image_of(planes, plane, &range, &arena));
    for (int stop = 0; stop < range.stop_count; stop++)
        colours = vh_json_append(colours, json_integer(range.stops[stop]));
    vh_arena_release(&arena);
    return json_pack("{so so sf sf sb so}", "images", images, "colours", colours, "low", range.low,
                     "high", range.high, "logarithmic", range.logarithmic, "blank",
                     range.has_blank ? json_integer(range.blank) : json_null());
}
