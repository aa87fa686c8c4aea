/* The picture that shows whether a segmentation is right: grey slices, their labels, the
 * histogram. */
#ifndef VOXHOM_IO_PICTURE_PREVIEW_H
#define VOXHOM_IO_PICTURE_PREVIEW_H

#include "io/picture/bars.h"
#include "io/picture/overview.h"

/* The three middle slices of a volume. planes[axis] lies across that axis at size[axis] / 2; of the
 * other two axes, the earlier runs fastest. */
typedef struct {
    int64_t size[3];
    float *planes[3];
} vh_sections;

typedef struct {
    const vh_sections *grey, *labels;
    const double *voxel_size;
    vh_bars histogram;
    int threshold_count; /* 0 where the values are the labels */
    const double *thresholds;
    int phase_count;              /* 0 where the grey values are kept */
    const uint16_t *phase_labels; /* ascending */
    const int64_t *phase_voxels;
    vh_overview overview;
} vh_preview;

/* Creates the canvas, which the caller releases. */
voxhom_status vh_draw_preview(const vh_preview *preview, vh_canvas *canvas, voxhom_error *error);

#endif
