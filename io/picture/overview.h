/* The whole scan in small, with the box that was cropped from it. */
#ifndef VOXHOM_IO_PICTURE_OVERVIEW_H
#define VOXHOM_IO_PICTURE_OVERVIEW_H

#include "io/picture/canvas.h"
#include "libcore/grid/specimen.h"

typedef struct {
    const vh_thumbnail *thumbnail; /* NULL where there is nothing to show */
    int64_t first[3], end[3];      /* the box, in the thumbnail's volume */
} vh_overview;

enum {
    VH_OVERVIEW_WIDTH = 1112,
    VH_OVERVIEW_HEIGHT = 386
};

/* The three slices through the middle of the box. */
void vh_draw_overview(const vh_overview *overview, vh_canvas *canvas, int top);

#endif
