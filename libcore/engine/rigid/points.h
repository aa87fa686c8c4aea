/* The finest level: the points, and the bodies that they make up. */
#ifndef VOXHOM_LIBCORE_ENGINE_RIGID_POINTS_H
#define VOXHOM_LIBCORE_ENGINE_RIGID_POINTS_H

#include "libcore/engine/rigid/bodies.h"
#include "libcore/engine/rigid/rigid.h"

struct vh_rigid {
    vh_elements elements;
    real *scale; /* the inverse of a diagonal matrix that is no less than the operator */
    real *product;
    int32_t *parent; /* a point's body in its plane of `coarse`, laid out by the space */
    int shift;       /* from a plane of points to that plane */
    vh_level *coarse;
};

/* z may be a ghost, and y and x one past the end of a periodic axis. */
static inline vh_origin vh_point_at(const vh_space *space, int64_t x, int64_t y, int64_t z)
{
    const int64_t *size = space->size;
    const double *h = space->medium->spacing;
    z += space->medium->slab.first;
    return (vh_origin){{(real)(h[0] * (double)(x < size[0] ? x : 0)),
                        (real)(h[1] * (double)(y < size[1] ? y : 0)),
                        (real)(h[2] * (double)(z < 0         ? size[2] - 1
                                               : z < size[2] ? z
                                                             : 0))}};
}

/* Sets the origins and the joints of `coarse`. Collective; false when memory is short on any
 * rank. */
bool vh_points_assemble(const vh_rigid *rigid, vh_arena *arena) VH_PER_VARIANT(vh_points_assemble);

#endif
