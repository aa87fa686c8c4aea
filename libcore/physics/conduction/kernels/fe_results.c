#include "libcore/physics/conduction/kernels/fe_results.h"
typedef double scalar;

#include "libcore/physics/conduction/kernels/fe_modes.h"

#include <string.h>

/* The corners on both sides of a row of voxels, for one solution. */
typedef struct {
    vh_corners south, north;
    double drop[3];
} window;

/* Takes four rows of `scratch`, and two of `buffer` during the call. */
static window open_window(const vh_discrete *fe, const vh_solution *solution, int64_t y, int64_t z,
                          double *scratch, real *buffer)
{
    const int64_t pitch = fe->space.pitch;
    window w = {{scratch, scratch + pitch}, {scratch + 2 * pitch, scratch + 3 * pitch}, {0}};
    for (int axis = 0; axis < 3; axis++)
        w.drop[axis] = solution->e0[axis] * fe->medium->spacing[axis];
    vh_fe_read(&fe->space, solution->u, y, z, buffer, w.north);
    return w;
}

static void move_window(const vh_discrete *fe, const vh_solution *solution, int64_t y, int64_t z,
                        real *buffer, window *w)
{
    const vh_corners done = w->south;
    w->south = w->north;
    w->north = done;
    vh_fe_read(&fe->space, solution->u, y + 1, z, buffer, w->north);
}

static inline vh_modes modes_at(window w, int64_t x)
{
    return vh_fe_modes(w.south, w.north, x, w.drop[0], w.drop[1], w.drop[2]);
}

static inline double mean_at(window w, int64_t x)
{
    return (w.south.sum[x] + w.south.sum[x + 1] + w.north.sum[x] + w.north.sum[x + 1]) / 8;
}

static inline double mixed_energy(window a, window b, const double *k, int64_t pitch, int64_t x)
{
    return vh_fe_energy(modes_at(a, x), vh_fe_currents(modes_at(b, x), k + x, pitch, true));
}

static void measure_row(const vh_discrete *fe, const window *windows, int count, const double *k,
                        double *sums)
{
    const int64_t n = fe->medium->size[0], pitch = fe->space.pitch;
    const window last = windows[count - 1];
    for (int s = 0; s < count; s++) {
        const window other = windows[s];
        double energy = 0;
#pragma omp simd reduction(+ : energy)
        for (int64_t x = 0; x < n; x++)
            energy += mixed_energy(other, last, k, pitch, x);
        sums[VH_SUM_ENERGY + s] += energy;
    }
    double jx = 0, jy = 0, jz = 0, roundoff = 0;
#pragma omp simd reduction(+ : jx, jy, jz, roundoff)
    for (int64_t x = 0; x < n; x++) {
        jx += vh_fe_currents(modes_at(last, x), k + x, pitch, true).x;
        jy += vh_fe_currents(modes_at(last, x), k + x, pitch, true).y;
        jz += vh_fe_currents(modes_at(last, x), k + x, pitch, true).z;
        roundoff +=
            (k[x] + k[pitch + x] + k[2 * pitch + x]) * last.south.sum[x] * last.south.sum[x];
    }
    sums[VH_SUM_CURRENT] += jx * fe->medium->spacing[0];
    sums[VH_SUM_CURRENT + 1] += jy * fe->medium->spacing[1];
    sums[VH_SUM_CURRENT + 2] += jz * fe->medium->spacing[2];
    sums[VH_SUM_ROUNDOFF] += roundoff / 2;
}

static void measure_layer(const vh_discrete *fe, const vh_solution *solutions, int count, int64_t z,
                          double *sums)
{
    const vh_medium *medium = fe->medium;
    const int64_t pitch = fe->space.pitch;
    double *k = vh_scratch_mine(&fe->scratch);
    real *buffer = (real *)(k + 6 * pitch);
    window windows[3];
    for (int s = 0; s < count; s++)
        windows[s] = open_window(fe, &solutions[s], 0, z, k + (8 + 4 * s) * pitch, buffer);
    for (int64_t y = 0; y < medium->size[1]; y++) {
        vh_fe_conductivities(fe, y, z, 6, k);
        for (int s = 0; s < count; s++)
            move_window(fe, &solutions[s], y, z, buffer, &windows[s]);
        measure_row(fe, windows, count, k, sums);
    }
}

bool vh_fe_measure(vh_discrete *fe, vh_arena *arena, vh_solution *solutions, int count,
                   vh_sums *sums)
{
    (void)arena;
    const vh_layout *layout = &fe->space.layout;
    vh_layout_exchange(layout, solutions[count - 1].u, sizeof(real));
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++) {
        double terms[VH_SUM_COUNT] = {0};
        if (vh_medium_has_plane(fe->medium, z))
            measure_layer(fe, solutions, count, z, terms);
        memcpy(layout->partial[z], terms, sizeof terms);
    }
    vh_collect_sums(layout, sums);
    return true;
}

/* The means over each voxel. */
static inline void find_state(window w, int64_t x, const double per_edge[3], double state[4])
{
    const vh_modes modes = modes_at(w, x);
    state[0] = modes.x * per_edge[0];
    state[1] = modes.y * per_edge[1];
    state[2] = modes.z * per_edge[2];
    state[3] = mean_at(w, x);
}

void vh_fe_slice(const vh_discrete *fe, const vh_solution *solution, vh_band band,
                 double (*values)[4], void *scratch)
{
    const vh_medium *medium = fe->medium;
    real *buffer = scratch;
    window w = open_window(fe, solution, band.rows.first, band.z,
                           (double *)scratch + 2 * fe->space.pitch, buffer);
    const double per_edge[3] = {1 / medium->spacing[0], 1 / medium->spacing[1],
                                1 / medium->spacing[2]};
    for (int64_t row = 0; row < band.rows.count; row++, values += medium->size[0]) {
        move_window(fe, solution, band.rows.first + row, band.z, buffer, &w);
#pragma omp simd
        for (int64_t x = band.first; x < band.end; x++)
            find_state(w, x, per_edge, values[x]);
    }
}
