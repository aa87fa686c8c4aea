/* The three middle slices of a volume, thinned out to the size of a picture. */
#ifndef VOXHOM_IO_REPORT_PLANES_H
#define VOXHOM_IO_REPORT_PLANES_H

#include "libcore/base/arena.h"

#include <voxhom/voxhom.h>

/* Plane i lies across axis i. Its rows run along the lower of the other two axes. */
typedef struct {
    int64_t size[3];   /* of the volume */
    int64_t pixels[3]; /* along each axis */
    float *values[3];  /* NULL for a plane that is not shown: the edge of a single slice */
} vh_planes;

static inline int vh_column_axis(int plane)
{
    return plane == 0 ? 1 : 0;
}

static inline int vh_row_axis(int plane)
{
    return plane == 2 ? 1 : 2;
}

static inline int64_t vh_plane_pixels(const vh_planes *planes, int plane)
{
    return planes->values[plane]
               ? planes->pixels[vh_column_axis(plane)] * planes->pixels[vh_row_axis(plane)]
               : 0;
}

/* Check arena->failed afterwards. */
vh_planes vh_planes_create(const int64_t size[3], vh_arena *arena);

/* Fills the planes from whole middle slices, laid out alike. */
void vh_planes_thin(vh_planes *planes, float *const whole[3]);

/* Fills the planes from others that hold labels. */
void vh_planes_look_up(vh_planes *planes, const vh_planes *labels, const float *of_label);

/* Fills one plane from its whole slice: the values, or with 3 components their magnitudes. */
void vh_planes_take_whole(vh_planes *planes, int plane, const double *slice, int components);

/* Takes the pixels that slice z of the labels gives. */
void vh_planes_take(vh_planes *planes, int64_t z, const uint16_t *slice);

#endif
