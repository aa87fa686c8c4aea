#include "libcore/engine/fft/poisson.h"
#include "libcore/engine/vector.h"

#include <math.h>

/* Elements couple the axes through their mass matrix, 1 - K / 6; for finite volumes that is 1. */
static void set_modes(vh_poisson *poisson, const double reference[3], double *kx)
{
    const vh_space *space = poisson->space;
    const double *h = space->medium->spacing, mass = space->on_corners ? 1.0 / 6 : 0;
    const double cx = reference[0] / (h[0] * h[0]), cy = reference[1] / (h[1] * h[1]);
    const double cz = reference[2] / (h[2] * h[2]);
    for (int64_t x = 0; x < space->size[0]; x++)
        kx[x] = vh_second_difference(&poisson->axes[0], x);
    VH_PARALLEL(space->layout.threads)
    for (int64_t y = 0; y < space->size[1]; y++) {
        const double ky = vh_second_difference(&poisson->axes[1], y), my = 1 - mass * ky;
        for (int64_t x = 0; x < space->size[0]; x++) {
            const double mx = 1 - mass * kx[x], a = cx * kx[x] * my + cy * mx * ky;
            vh_columns_set(&poisson->columns, y * space->size[0] + x, a, cz * mx * my - mass * a,
                           poisson->axes[0].weight[x] * poisson->axes[1].weight[y]);
        }
    }
}

bool vh_poisson_create(vh_poisson *poisson, vh_arena *arena, const vh_space *space,
                       const double reference[3])
{
    *poisson = (vh_poisson){.space = space};
    bool is_planned = true;
    for (int axis = 0; axis < 2; axis++)
        is_planned &= vh_lines_create(&poisson->axes[axis], arena, space->size[axis],
                                      space->medium->bc[axis], space->on_corners);
    vh_columns_create(&poisson->columns, arena, space);
    poisson->scratch = vh_scratch_create(arena, space->layout.threads,
                                         vh_plane_scratch(poisson->axes) * (int64_t)sizeof(real));
    double *row = VH_NEW(arena, double, space->size[0]);
    if (!vh_comm_all(space->layout.comm, is_planned && !arena->failed))
        return false;
    set_modes(poisson, reference, row);
    return true;
}

double vh_poisson_step(void *state, real alpha, real *r, real *z)
{
    const vh_poisson *poisson = state;
    const vh_space *space = poisson->space;
    const vh_layout *layout = &space->layout;
    const int64_t points = space->size[0] * space->size[1];
    VH_PARALLEL(layout->threads)
    for (int64_t k = 0; k < layout->planes; k++) {
        /* The transform reads columns; a copy first brings the plane into cache much faster. */
        real *plane = z + layout->start[k];
        vh_step_array(alpha, r + layout->start[k], plane, points);
        vh_plane_analyse(poisson->axes, plane, plane, vh_scratch_mine(&poisson->scratch));
    }
    if (!vh_columns_solve(&poisson->columns, z))
        return NAN;
    VH_PARALLEL(layout->threads)
    for (int64_t k = 0; k < layout->planes; k++) {
        real *plane = z + layout->start[k];
        vh_plane_synthesise(poisson->axes, plane, plane, vh_scratch_mine(&poisson->scratch));
        for (int64_t y = 0; space->on_corners && y < space->size[1]; y++)
            vh_space_fix(space, plane + y * space->size[0], y, k);
        layout->partial[k][0] = vh_dot_array(r + layout->start[k], plane, points);
    }
    return vh_layout_total(layout);
}

double vh_poisson_apply(void *state, real *r, real *z)
{
    return vh_poisson_step(state, 0, r, z);
}
