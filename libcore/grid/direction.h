/* A direction without a sign, in two bytes: its point on the upper half of the octahedron |x| + |y|
 * + |z| = 1, whose shadow is a square. Axes and diagonals are exact, and no direction moves by more
 * than half a degree. */
#ifndef VOXHOM_LIBCORE_GRID_DIRECTION_H
#define VOXHOM_LIBCORE_GRID_DIRECTION_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* All 0 for none. */
typedef struct {
    uint8_t sum, difference; /* of x and y */
} vh_direction;

enum {
    VH_DIRECTION_STEPS = 126 /* from the square's centre to its edge */
};

static inline vh_direction vh_direction_of(double x, double y, double z)
{
    const double length = fabs(x) + fabs(y) + fabs(z);
    if (!(length > 1e-300 && length < 1e300))
        return (vh_direction){0, 0};
    const double scale = (z < 0 ? -VH_DIRECTION_STEPS : VH_DIRECTION_STEPS) / length;
    return (vh_direction){(uint8_t)(128.5 + scale * (x + y)), (uint8_t)(128.5 + scale * (x - y))};
}

/* Whole numbers, not all 0 even for no direction. */
typedef struct {
    int x, y, z;
} vh_direction_vector;

static inline vh_direction_vector vh_vector_of(vh_direction direction)
{
    const int x = direction.sum + direction.difference - 256,
              y = direction.sum - direction.difference;
    return (vh_direction_vector){x, y,
                                 2 * VH_DIRECTION_STEPS - (x < 0 ? -x : x) - (y < 0 ? -y : y)};
}

/* All 0 for no direction. */
static inline void vh_unit_vector_of(vh_direction direction, double unit[3])
{
    const vh_direction_vector v = vh_vector_of(direction);
    const double scale = direction.sum ? 1 / sqrt(v.x * v.x + v.y * v.y + v.z * v.z) : 0;
    unit[0] = scale * v.x + 0.0;
    unit[1] = scale * v.y + 0.0;
    unit[2] = scale * v.z + 0.0;
}

#endif
