/* A picture in memory: boxes, lines and text, saved as PNG. Positions are in pixels from the top
 * left corner, and whatever falls outside is left out. */
#ifndef VOXHOM_IO_PICTURE_CANVAS_H
#define VOXHOM_IO_PICTURE_CANVAS_H

#include <voxhom/voxhom.h>

typedef uint32_t vh_colour; /* 0xRRGGBB */

typedef struct {
    int width, height;
    uint8_t *pixels; /* red, green and blue, row after row from the top */
} vh_canvas;

/* The canvas starts white. Releasing a zeroed one does nothing. */
voxhom_status vh_canvas_create(int width, int height, vh_canvas *canvas, voxhom_error *error);
void vh_canvas_release(vh_canvas *canvas);

void vh_canvas_fill(vh_canvas *canvas, int x, int y, int width, int height, vh_colour colour);

/* Smooth, with round ends: a line of no length is a dot of diameter `width`. */
void vh_canvas_line(vh_canvas *canvas, double x0, double y0, double x1, double y1, double width,
                    vh_colour colour);

typedef enum {
    VH_ALIGN_LEFT,
    VH_ALIGN_CENTRE,
    VH_ALIGN_RIGHT
} vh_align;

/* One line of ASCII on the baseline y; `size` is the height of a capital, and 11 or more reads
 * well. */
void vh_canvas_text(vh_canvas *canvas, double x, double y, double size, vh_align align,
                    vh_colour colour, const char *text);
double vh_text_width(double size, const char *text);

/* The PNG file's bytes, which are the caller's to free. */
voxhom_status vh_canvas_encode(const vh_canvas *canvas, uint8_t **png, size_t *length,
                               voxhom_error *error);

/* The colour of the phase that is `index`th by ascending label, alike in every picture. */
vh_colour vh_phase_colour(int index);

#endif
