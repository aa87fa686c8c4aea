#include "io/report/planes.h"

#include <math.h>

/* 250 dpi or more on paper, where a volume's three planes share the page's width. */
enum {
    VOLUME_PIXELS = 600,
    SLICE_PIXELS = 1000
};

/* The voxel at a pixel's centre. */
static int64_t voxel_of(const vh_planes *planes, int axis, int64_t pixel)
{
    return (2 * pixel + 1) * planes->size[axis] / (2 * planes->pixels[axis]);
}

/* The row of the upright planes that shows slice z, or -1. */
static int64_t row_of(const vh_planes *planes, int64_t z)
{
    const int64_t row = (2 * z + 1) * planes->pixels[2] / (2 * planes->size[2]);
    return voxel_of(planes, 2, row) == z ? row : -1;
}

vh_planes vh_planes_create(const int64_t size[3], vh_arena *arena)
{
    vh_planes planes = {0};
    int only = -1;
    for (int axis = 0; axis < 3; axis++)
        if (size[axis] == 1)
            only = axis;
    const int64_t most = only < 0 ? VOLUME_PIXELS : SLICE_PIXELS;
    for (int axis = 0; axis < 3; axis++) {
        planes.size[axis] = size[axis];
        planes.pixels[axis] = size[axis] < most ? size[axis] : most;
    }
    for (int plane = 0; plane < 3; plane++)
        if (only < 0 || plane == only)
            planes.values[plane] =
                VH_NEW(arena, float,
                       planes.pixels[vh_column_axis(plane)] * planes.pixels[vh_row_axis(plane)]);
    return planes;
}

/* The place of a plane's pixel in its whole slice. */
static int64_t source_of(const vh_planes *planes, int plane, int64_t pixel)
{
    const int across = vh_column_axis(plane), down = vh_row_axis(plane);
    const int64_t width = planes->pixels[across];
    return voxel_of(planes, down, pixel / width) * planes->size[across] +
           voxel_of(planes, across, pixel % width);
}

void vh_planes_thin(vh_planes *planes, float *const whole[3])
{
    for (int plane = 0; plane < 3; plane++)
        for (int64_t i = 0; i < vh_plane_pixels(planes, plane); i++)
            planes->values[plane][i] = whole[plane][source_of(planes, plane, i)];
}

void vh_planes_look_up(vh_planes *planes, const vh_planes *labels, const float *of_label)
{
    for (int plane = 0; plane < 3; plane++)
        for (int64_t i = 0; i < vh_plane_pixels(planes, plane); i++)
            planes->values[plane][i] = of_label[(int)labels->values[plane][i]];
}

void vh_planes_take_whole(vh_planes *planes, int plane, const double *slice, int components)
{
    for (int64_t i = 0; i < vh_plane_pixels(planes, plane); i++) {
        const double *value = slice + components * source_of(planes, plane, i);
        planes->values[plane][i] =
            (float)(components == 1 ? value[0] : hypot(hypot(value[0], value[1]), value[2]));
    }
}

void vh_planes_take(vh_planes *planes, int64_t z, const uint16_t *slice)
{
    const int64_t *size = planes->size, *pixels = planes->pixels, row = row_of(planes, z);
    const int64_t middle_x = size[0] / 2, middle_y = size[1] / 2;
    for (int64_t y = 0; planes->values[0] && row >= 0 && y < pixels[1]; y++)
        planes->values[0][row * pixels[1] + y] = slice[voxel_of(planes, 1, y) * size[0] + middle_x];
    for (int64_t x = 0; planes->values[1] && row >= 0 && x < pixels[0]; x++)
        planes->values[1][row * pixels[0] + x] = slice[middle_y * size[0] + voxel_of(planes, 0, x)];
    for (int64_t i = 0; z == size[2] / 2 && i < vh_plane_pixels(planes, 2); i++)
        planes->values[2][i] = slice[source_of(planes, 2, i)];
}
