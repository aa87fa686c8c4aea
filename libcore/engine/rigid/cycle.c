/* The cycle on the points: Chebyshev's smoother of the fourth kind, before and after the bodies. */
#include "libcore/engine/rigid/points.h"

#include <math.h>
#include <string.h>

#define DEGREE 2
/* All of a body's strain lies in one layer of voxels, which makes it seem stiffer than it is. */
#define BOOST 1.7

/* z += step scale (r - product); the first step starts from 0. */
static void smooth(const vh_rigid *rigid, int step, bool is_first, const real *restrict r,
                   real *restrict z)
{
    const vh_layout *layout = &rigid->elements.triples->layout;
    const double root = sin(M_PI * (step + 1) / (2 * DEGREE + 1));
    const real weight = (real)(1 / (root * root));
    if (!is_first)
        rigid->elements.matrix.apply(rigid->elements.matrix.state, z, rigid->product);
    VH_PARALLEL(layout->threads)
    for (int64_t k = 0; k < layout->planes; k++) {
        const real *restrict scale = rigid->scale, *restrict product = rigid->product;
        const int64_t first = layout->start[k], end = layout->start[k + 1];
        for (int64_t i = first; is_first && i < end; i++)
            z[i] = weight * scale[i] * r[i];
        for (int64_t i = first; !is_first && i < end; i++)
            z[i] += weight * scale[i] * (r[i] - product[i]);
    }
}

/* Between the points of plane k and their bodies: down with the residual, or up with the
 * motions. */
static inline void transfer(const vh_rigid *rigid, int64_t k, const real *r, real *z)
{
    const vh_space *space = &rigid->elements.triples->space;
    const vh_level *coarse = rigid->coarse;
    const int64_t plane = k >> rigid->shift, offset = vh_component(rigid->elements.triples, 0, k),
                  size = vh_plane_size(&space->layout, k);
    const vh_origin *origins = coarse->bodies->origins + coarse->bodies->nodes.start[plane];
    real *bodies = (z ? coarse->x : coarse->b) + coarse->layout.start[plane];
    const double per_length = 1 / coarse->bodies->length, boost = BOOST;
    for (int64_t y = 0; y < space->size[1]; y++) {
        const int64_t *bricks = space->row_start + k * space->size[1] + y;
        for (int64_t i = bricks[0] * VH_BRICK; i < bricks[1] * VH_BRICK; i++) {
            const int64_t parent = rigid->parent[i], at = offset + i;
            if (!parent)
                continue;
            const vh_lever lever = vh_lever_of(
                vh_point_at(space, (int64_t)space->column[i / VH_BRICK] * VH_BRICK + i % VH_BRICK,
                            y, k),
                origins[parent], 0, per_length);
            double f[6] = {0};
            if (z) {
                vh_lever_spread(lever, bodies + 6 * parent, f);
                for (int c = 0; c < 3; c++)
                    z[at + c * size] += rigid->scale[at + c * size] > 0 ? (real)(boost * f[c]) : 0;
                continue;
            }
            for (int c = 0; c < 3; c++)
                f[c] = r[at + c * size] - rigid->product[at + c * size];
            vh_lever_gather(lever, f, 1);
            for (int c = 0; c < 6; c++)
                bodies[6 * parent + c] += (real)f[c];
        }
    }
}

double vh_rigid_cycle(void *state, real *r, real *z)
{
    const vh_rigid *rigid = state;
    const vh_layout *layout = &rigid->elements.triples->layout, *bodies = &rigid->coarse->layout;
    for (int step = 0; step < DEGREE; step++)
        smooth(rigid, step, step == 0, r, z);
    rigid->elements.matrix.apply(rigid->elements.matrix.state, z, rigid->product);
    VH_PARALLEL(layout->threads)
    for (int64_t plane = 0; plane < bodies->planes; plane++) {
        memset(rigid->coarse->b + bodies->start[plane], 0,
               (size_t)vh_plane_size(bodies, plane) * sizeof(real));
        for (int64_t k = plane << rigid->shift; k >> rigid->shift == plane && k < layout->planes;
             k++)
            transfer(rigid, k, r, NULL);
    }
    vh_level_solve(rigid->coarse);
    VH_PARALLEL(layout->threads)
    for (int64_t k = 0; k < layout->planes; k++)
        transfer(rigid, k, NULL, z);
    for (int step = DEGREE - 1; step >= 0; step--)
        smooth(rigid, step, false, r, z);
    return vh_dot(layout, r, z);
}
