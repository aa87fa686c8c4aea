/* From planes of numbers to pictures that a page can hold. */
#ifndef VOXHOM_IO_REPORT_PAINT_H
#define VOXHOM_IO_REPORT_PAINT_H

#include "io/picture/overview.h"
#include "io/report/planes.h"

#include <jansson.h>

typedef enum {
    VH_PAINT_GREY,
    VH_PAINT_PHASES,    /* a value is the phase's place among the labels, ascending */
    VH_PAINT_MAGNITUDE, /* 0 stands apart, for where nothing flows */
    VH_PAINT_SIGNED     /* and here NaN */
} vh_paint;

/* Gives `images` (three data URLs, null for a plane not shown) and their colour scale: `low`,
 * `high`, `logarithmic`, `colours` along it, and `blank`, the colour of what has no value where
 * there is any. NULL when memory is short. */
json_t *vh_paint_planes(const vh_planes *planes, vh_paint paint);

/* A data URL, or null without a thumbnail. NULL when memory is short. */
json_t *vh_paint_overview(const vh_overview *overview);

#endif
