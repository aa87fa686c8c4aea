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

void vh_planes_thin(vh_planes *planes, float *const whole[3])
{
    for (int plane = 0; plane < 3; plane++) {
        const int across = vh_column_axis(plane), down = vh_row_axis(plane);
        const int64_t width = planes->pixels[across];
        for (int64_t i = 0; i < vh_plane_pixels(planes, plane); i++)
            planes->values[plane][i] =
                whole[plane][voxel_of(planes, down, i / width) * planes->size[across] +
                             voxel_of(planes, across, i % width)];
    }
}

void vh_planes_look_up(vh_planes *planes, const vh_planes *labels, const float *of_label)
{
    for (int plane = 0; plane < 3; plane++)
        for (int64_t i = 0; i < vh_plane_pixels(planes, plane); i++)
            planes->values[plane][i] = of_label[(int)labels->values[plane][i]];
}

bool vh_planes_need(const vh_planes *planes, int64_t z)
{
    return z == planes->size[2] / 2 || row_of(planes, z) >= 0;
}

static float value_at(const double *slice, int64_t voxel, int components)
{
    const double *value = slice + components * voxel;
    return (float)(components == 1 ? value[0] : hypot(hypot(value[0], value[1]), value[2]));
}

void vh_planes_take(vh_planes *planes, int64_t z, const double *slice, int components)
{
    const int64_t *size = planes->size, *pixels = planes->pixels, row = row_of(planes, z);
    if (planes->values[0] && row >= 0)
        for (int64_t y = 0; y < pixels[1]; y++)
            planes->values[0][row * pixels[1] + y] =
                value_at(slice, voxel_of(planes, 1, y) * size[0] + size[0] / 2, components);
    if (planes->values[1] && row >= 0)
        for (int64_t x = 0; x < pixels[0]; x++)
            planes->values[1][row * pixels[0] + x] =
                value_at(slice, size[1] / 2 * size[0] + voxel_of(planes, 0, x), components);
    if (planes->values[2] && z == size[2] / 2)
        for (int64_t y = 0; y < pixels[1]; y++)
            for (int64_t x = 0; x < pixels[0]; x++)
                planes->values[2][y * pixels[0] + x] = value_at(
                    slice, voxel_of(planes, 1, y) * size[0] + voxel_of(planes, 0, x), components);
}
