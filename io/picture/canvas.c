#include "io/picture/canvas.h"
#include "libcore/base/status.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

static voxhom_status out_of_memory(voxhom_error *error)
{
    return VH_NO_MEMORY(error, "a picture");
}

voxhom_status vh_canvas_create(int width, int height, vh_canvas *canvas, voxhom_error *error)
{
    const size_t bytes = 3 * (size_t)width * (size_t)height;
    *canvas = (vh_canvas){width, height, malloc(bytes)};
    if (!canvas->pixels)
        return out_of_memory(error);
    memset(canvas->pixels, 0xff, bytes);
    return VOXHOM_OK;
}

void vh_canvas_release(vh_canvas *canvas)
{
    free(canvas->pixels);
    *canvas = (vh_canvas){0};
}

static void blend(vh_canvas *canvas, int x, int y, vh_colour colour, double cover)
{
    uint8_t *pixel = canvas->pixels + 3 * ((size_t)y * (size_t)canvas->width + (size_t)x);
    for (int i = 0; i < 3; i++)
        pixel[i] =
            (uint8_t)lround(pixel[i] * (1 - cover) + (colour >> (16 - 8 * i) & 0xff) * cover);
}

static int within(double position, int most)
{
    return (int)fmin(fmax(position, 0), most);
}

void vh_canvas_fill(vh_canvas *canvas, int x, int y, int width, int height, vh_colour colour)
{
    const int right = within((double)x + width, canvas->width);
    const int bottom = within((double)y + height, canvas->height);
    for (int row = within(y, canvas->height); row < bottom; row++)
        for (int column = within(x, canvas->width); column < right; column++)
            blend(canvas, column, row, colour, 1);
}

void vh_canvas_line(vh_canvas *canvas, double x0, double y0, double x1, double y1, double width,
                    vh_colour colour)
{
    const double dx = x1 - x0, dy = y1 - y0, length2 = dx * dx + dy * dy, reach = width / 2 + 1;
    if (!isfinite(length2))
        return;
    const int right = within(fmax(x0, x1) + reach + 1, canvas->width);
    const int bottom = within(fmax(y0, y1) + reach + 1, canvas->height);
    for (int y = within(fmin(y0, y1) - reach, canvas->height); y < bottom; y++)
        for (int x = within(fmin(x0, x1) - reach, canvas->width); x < right; x++) {
            const double px = x + 0.5 - x0, py = y + 0.5 - y0;
            const double t = length2 > 0 ? fmin(fmax((px * dx + py * dy) / length2, 0), 1) : 0;
            const double cover = width / 2 + 0.5 - hypot(px - t * dx, py - t * dy);
            if (cover > 0)
                blend(canvas, x, y, colour, fmin(cover, 1));
        }
}

voxhom_status vh_canvas_encode(const vh_canvas *canvas, uint8_t **png, size_t *length,
                               voxhom_error *error)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)canvas->width,
                       .height = (png_uint_32)canvas->height,
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t bytes = PNG_IMAGE_PNG_SIZE_MAX(image);
    *png = malloc(bytes);
    if (!*png || !png_image_write_to_memory(&image, *png, &bytes, 0, canvas->pixels, 0, NULL)) {
        free(*png);
        *png = NULL;
        return out_of_memory(error);
    }
    *length = bytes;
    return VOXHOM_OK;
}

vh_colour vh_phase_colour(int index)
{
    /* Neighbours differ in lightness too, for colour-blind eyes and grey print. */
    static const vh_colour colours[] = {0x27476e, 0xf2b544, 0x2e9c83, 0xc8472f, 0xa9d3ee, 0x7a4f9a,
                                        0xe9e4d4, 0x6b4a2b, 0xe89ab8, 0x4c7a22, 0x9aa0a6, 0x141414};
    return colours[(size_t)index % (sizeof colours / sizeof *colours)];
}
