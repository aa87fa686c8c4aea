#include "filters/geometry/shape.h"
#include "filters/geometry/capsules.h"
#include "libcore/base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_BODIES = 20000000 /* a gigabyte */
};

struct vh_shape {
    vh_shape_options options;
    bool is_flat[3];          /* the shape is the same all along these axes */
    double radius;            /* of the sphere or the cylinder */
    int64_t first[3], end[3]; /* of the box of the layers or the square */
    vh_capsules capsules;
};

static bool is_inside(const vh_shape *shape, const int64_t place[3])
{
    const int64_t *size = shape->options.size;
    double distance2 = 0;
    bool in_box = true, is_odd = false;
    for (int axis = 0; axis < 3; axis++) {
        if (shape->is_flat[axis])
            continue;
        const double offset = (double)place[axis] - 0.5 * (double)(size[axis] - 1);
        distance2 += offset * offset;
        in_box = in_box && place[axis] >= shape->first[axis] && place[axis] < shape->end[axis];
        is_odd ^= offset > 0;
    }
    if (shape->options.kind == VH_SHAPE_CHECKERBOARD)
        return is_odd;
    return shape->radius > 0 ? distance2 < shape->radius * shape->radius : in_box;
}

static voxhom_status draw(void *context, int64_t z, int64_t first_row, int64_t rows, void *values,
                          voxhom_error *error)
{
    (void)error;
    const vh_shape *shape = context;
    const int64_t nx = shape->options.size[0];
    uint8_t *labels = values;
    if (shape->options.kind >= VH_SHAPE_SPHERES) {
        memset(labels, 0, (size_t)(rows * nx));
        vh_capsules_draw(&shape->capsules, z, first_row, rows, labels);
        return VOXHOM_OK;
    }
    for (int64_t y = first_row; y < first_row + rows; y++)
        for (int64_t x = 0; x < nx; x++)
            *labels++ = is_inside(shape, (const int64_t[3]){x, y, z});
    return VOXHOM_OK;
}

voxhom_source vh_shape_source(vh_shape *shape)
{
    const int64_t *size = shape->options.size;
    return (voxhom_source){{size[0], size[1], size[2]}, VOXHOM_UINT8, draw, shape};
}

/* The sphere, or the disc in the two axes that are not flat. */
static voxhom_status plan_ball(vh_shape *shape, voxhom_error *error)
{
    double volume = 1, shortest = INFINITY;
    int dimensions = 0;
    for (int axis = 0; axis < 3; axis++)
        if (!shape->is_flat[axis]) {
            volume *= (double)shape->options.size[axis];
            shortest = fmin(shortest, (double)shape->options.size[axis]);
            dimensions++;
        }
    const double unit_ball = dimensions == 3 ? 4 * M_PI / 3 : M_PI;
    const double largest = unit_ball * pow(shortest / 2, dimensions) / volume;
    if (shape->options.fraction > largest * 1.0001) /* the figure in the message must pass */
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "at a fraction of %g the shape does not fit the cell; give at most %.5g",
                       shape->options.fraction, largest);
    shape->radius = pow(shape->options.fraction * volume / unit_ball, 1.0 / dimensions);
    return VOXHOM_OK;
}

static void plan_box(vh_shape *shape)
{
    const bool is_layer = shape->options.kind == VH_SHAPE_LAYERS;
    const double share = is_layer ? shape->options.fraction : sqrt(shape->options.fraction);
    for (int axis = 0; axis < 3; axis++) {
        const int64_t width = llround(share * (double)shape->options.size[axis]);
        shape->first[axis] = is_layer ? 0 : (shape->options.size[axis] - width) / 2;
        shape->end[axis] = shape->first[axis] + width;
    }
}

/* Bodies of total volume V, placed at random, leave the share exp(-V / cell) uncovered. */
static double expected_bodies(const vh_capsules *capsules, double fraction)
{
    const int64_t *size = capsules->size;
    const double r = capsules->radius, length = capsules->length;
    const double body =
        size[2] > 1 ? M_PI * r * r * (length + 4 * r / 3) : r * (2 * length + M_PI * r);
    const double cell = (double)size[0] * (double)size[1] * (double)size[2];
    return -log(fmax(1 - fraction, 1 / cell)) * cell / body;
}

static voxhom_status plan_capsules(vh_shape *shape, voxhom_error *error)
{
    const vh_shape_options *options = &shape->options;
    const int64_t *size = options->size;
    const double longest = fmax(fmax((double)size[0], (double)size[1]), (double)size[2]);
    const double edge = size[2] > 1 ? cbrt((double)size[0] * (double)size[1] * (double)size[2])
                                    : sqrt((double)size[0] * (double)size[1]);
    if ((options->radius != 0 && !(options->radius >= 0.5 && options->radius <= longest)) ||
        !(options->length >= 0 && options->length <= 10 * longest))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "the bodies do not suit the cell; give a radius from 0.5 to %g voxels, and "
                       "a length of at most %g",
                       longest, 10 * longest);
    const bool are_fibres = options->kind == VH_SHAPE_FIBRES;
    vh_capsules *capsules = &shape->capsules;
    memcpy(capsules->size, size, sizeof capsules->size);
    capsules->radius =
        options->radius > 0 ? options->radius : fmax(1.5, edge / (are_fibres ? 32 : 12));
    if (are_fibres)
        capsules->length = options->length > 0 ? options->length : edge;
    if (expected_bodies(capsules, options->fraction) > MOST_BODIES)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "that takes more than %d bodies; give a larger radius", MOST_BODIES);
    return vh_capsules_scatter(capsules, options->fraction, options->seed, error);
}

static voxhom_status plan(vh_shape *shape, voxhom_error *error)
{
    const vh_shape_options *options = &shape->options;
    for (int axis = 0; axis < 3; axis++)
        shape->is_flat[axis] = options->kind == VH_SHAPE_SPHERE
                                   ? axis == 2 && options->size[2] == 1
                                   : (axis == options->axis) != (options->kind == VH_SHAPE_LAYERS);
    switch (options->kind) {
    case VH_SHAPE_SPHERE:
    case VH_SHAPE_CYLINDER:
        return plan_ball(shape, error);
    case VH_SHAPE_LAYERS:
    case VH_SHAPE_SQUARE:
        plan_box(shape);
        return VOXHOM_OK;
    case VH_SHAPE_CHECKERBOARD:
        return options->fraction == 0.5
                   ? VOXHOM_OK
                   : VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                             "a checkerboard has the fraction 0.5; leave the fraction out");
    default:
        return plan_capsules(shape, error);
    }
}

voxhom_status vh_shape_create(const vh_shape_options *options, vh_shape **shape,
                              voxhom_error *error)
{
    *shape = NULL;
    if (!(options->fraction >= 0 && options->fraction <= 1))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "the fraction is %g; give one from 0 to 1",
                       options->fraction);
    vh_shape *made = calloc(1, sizeof *made);
    if (!made)
        return VH_NO_MEMORY(error, "the shape");
    made->options = *options;
    const voxhom_status status = plan(made, error);
    if (status)
        vh_shape_destroy(made);
    else
        *shape = made;
    return status;
}

void vh_shape_destroy(vh_shape *shape)
{
    if (shape)
        free(shape->capsules.bodies);
    free(shape);
}
