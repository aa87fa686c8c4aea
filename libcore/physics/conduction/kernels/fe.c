#include "libcore/engine/real.h"
typedef real scalar;

#include "libcore/base/symmetric.h"
#include "libcore/physics/conduction/kernels/fe_links.h"
#include "libcore/physics/conduction/kernels/fe_modes.h"
#include "libcore/physics/conduction/kernels/fe_results.h"

#include <string.h>

static int64_t plane_length(const vh_discrete *fe)
{
    return (fe->medium->size[1] + 1) * fe->space.pitch;
}

static bool create(vh_discrete *fe, vh_arena *arena, vh_arena *work, bool is_sparse)
{
    const vh_medium *medium = fe->medium;
    if (!vh_space_create(&fe->space, arena, medium, VH_CORNERS, is_sparse))
        return false;
    for (int i = 0; i < 7; i++)
        vh_table_create(&fe->tables[i], arena, medium->map->count, false);
    fe->scratch = vh_scratch_create(work, fe->space.layout.threads,
                                    VH_FE_SCRATCH_ROWS * fe->space.pitch * (int64_t)sizeof(double) +
                                        2 * plane_length(fe) * (int64_t)sizeof(real));
    if (!vh_comm_all(medium->comm, !arena->failed && !work->failed))
        return false;
    for (int m = 0; m < medium->map->count && fe->conductors->excess; m++)
        vh_table_set(&fe->tables[6], 0, m, fe->conductors->excess[m]);
    for (int m = 0; m < medium->map->count; m++)
        for (int i = 0; i < 3; i++)
            for (int j = i; j < 3; j++)
                vh_table_set(&fe->tables[vh_voigt(i, j)], 0, m,
                             fe->conductors->k[m][vh_voigt(i, j)] /
                                 (medium->spacing[i] * medium->spacing[j]));
    return true;
}

/* One application of the operator, as one thread sees it. */
typedef struct {
    const vh_discrete *fe;
    const real *u;
    real drop[3];
    bool is_full;
    real *rows;          /* scratch */
    real *lower, *upper; /* the sums so far, for the corners below and above a layer of voxels */
} sweep;

/* Stores what the corners get of each current, `pitch` apart. Returns the voxel's energy. */
static inline real conduct_voxel(vh_modes modes, const real *k, int64_t pitch, bool is_full,
                                 real *out)
{
    const vh_modes j = vh_fe_currents(modes, k, pitch, is_full);
    out[0] = j.x / 4;
    out[pitch] = j.y / 4;
    out[2 * pitch] = j.z / 4;
    out[3 * pitch] = j.yz;
    out[4 * pitch] = j.xz;
    out[5 * pitch] = j.xy;
    out[6 * pitch] = j.xyz;
    return vh_fe_energy(modes, j);
}

static inline __attribute__((always_inline)) real conduct_row(const sweep *s, vh_corners south,
                                                              vh_corners north, const real *k,
                                                              bool is_full, real *j)
{
    const int64_t n = s->fe->medium->size[0], pitch = s->fe->space.pitch;
    const real dx = s->drop[0], dy = s->drop[1], dz = s->drop[2];
    real energy = 0;
#pragma omp simd reduction(+ : energy)
    for (int64_t x = 0; x < n; x++)
        energy +=
            conduct_voxel(vh_fe_modes(south, north, x, dx, dy, dz), k + x, pitch, is_full, j + x);
    return energy;
}

/* The transpose of vh_fe_modes. The currents are 0 before and after the row. */
static void spread_row(const real *j, int64_t n, int64_t pitch, real *lower, real *upper)
{
    const real *jx = j, *jy = j + pitch, *jz = j + 2 * pitch, *jyz = j + 3 * pitch;
    const real *jxz = j + 4 * pitch, *jxy = j + 5 * pitch, *jxyz = j + 6 * pitch;
#pragma omp simd
    for (int64_t x = 0; x <= n; x++) {
        const real all = jx[x - 1] - jx[x];
        const real y = (jy[x - 1] + jy[x]) + (jxy[x - 1] - jxy[x]);
        const real z = (jz[x - 1] + jz[x]) + (jxz[x - 1] - jxz[x]);
        const real yz = (jyz[x - 1] + jyz[x]) + (jxyz[x - 1] - jxyz[x]);
        lower[x] += (all - y) - (z - yz);
        upper[x] += (all - y) + (z - yz);
        lower[pitch + x] += (all + y) - (z + yz);
        upper[pitch + x] = (all + y) + (z + yz);
    }
}

/* Adds layer z's share to `lower`, and sets `upper` to its share. Returns the layer's energy. */
static double apply_layer(const sweep *s, int64_t z)
{
    const vh_discrete *fe = s->fe;
    const vh_medium *medium = fe->medium;
    const int64_t n = medium->size[0], pitch = fe->space.pitch;
    if (!vh_medium_has_plane(medium, z)) {
        memset(s->upper, 0, (size_t)plane_length(fe) * sizeof(real));
        return 0;
    }
    vh_corners south = {s->rows, s->rows + pitch},
               north = {s->rows + 2 * pitch, s->rows + 3 * pitch};
    real *buffer = s->rows + 4 * pitch, *k = s->rows + 6 * pitch, *j = s->rows + 14 * pitch;
    memset(j - pitch, 0, (size_t)(8 * pitch) * sizeof(real));
    memset(s->upper, 0, (size_t)pitch * sizeof(real));
    vh_fe_read(&fe->space, s->u, 0, z, buffer, south);
    double energy = 0;
    for (int64_t y = 0; y < medium->size[1]; y++) {
        vh_fe_conductivities(fe, y, z, s->is_full ? 6 : 3, k);
        vh_fe_read(&fe->space, s->u, y + 1, z, buffer, north);
        energy += s->is_full ? conduct_row(s, south, north, k, true, j)
                             : conduct_row(s, south, north, k, false, j);
        spread_row(j, n, pitch, s->lower + y * pitch, s->upper + y * pitch);
        const vh_corners done = south;
        south = north;
        north = done;
    }
    return energy;
}

/* Folds the periodic boundaries of the finished plane `lower`, and stores it. */
static void store_plane(const sweep *s, real factor, int64_t z, real *out)
{
    const vh_space *space = &s->fe->space;
    const int64_t nx = space->size[0], ny = space->size[1], pitch = space->pitch;
    const vh_bc *bc = space->medium->bc;
    for (int64_t x = 0; bc[1] == VH_PERIODIC && x < pitch; x++)
        s->lower[x] += s->lower[ny * pitch + x];
    memset(s->rows, 0, (size_t)pitch * sizeof(real));
    for (int64_t y = 0; y < ny; y++) {
        real *sums = s->lower + y * pitch, *target = vh_space_target(space, out, y, z, s->rows);
        if (bc[0] == VH_PERIODIC)
            sums[0] += sums[nx];
        for (int64_t x = 0; x < nx; x++)
            target[x] = factor * sums[x];
        vh_space_fix(space, target, y, z);
        vh_space_write(space, target, y, z, out);
    }
}

static double apply(vh_discrete *fe, real *u, const double e0[3], real factor, real *out)
{
    const vh_layout *layout = &fe->space.layout;
    sweep common = {.fe = fe, .u = u, .is_full = !fe->conductors->are_diagonal};
    for (int axis = 0; axis < 3; axis++)
        common.drop[axis] = (real)(e0[axis] * fe->medium->spacing[axis]);
    vh_layout_exchange(layout, u, sizeof(real));
#pragma omp parallel num_threads(layout->threads)
    {
        sweep s = common;
        s.rows = vh_scratch_mine(&fe->scratch);
        s.lower = (real *)((double *)s.rows + VH_FE_SCRATCH_ROWS * fe->space.pitch);
        s.upper = s.lower + plane_length(fe);
        const vh_slab mine =
            vh_slab_of(layout->planes, omp_get_thread_num(), omp_get_num_threads());
        for (int64_t z = mine.first - 1; mine.count > 0 && z < mine.first + mine.count; z++) {
            const double energy = apply_layer(&s, z);
            if (z >= mine.first) {
                layout->partial[z][0] = energy;
                store_plane(&s, factor, z, out);
            }
            real *done = s.lower;
            s.lower = s.upper;
            s.upper = done;
        }
    }
    return vh_layout_total(layout);
}

const vh_scheme vh_fe = {.create = create,
                         .apply = apply,
                         .measure = vh_fe_measure,
                         .slice = vh_fe_slice,
                         .links = vh_fe_links};
