#include "libcore/engine/real.h"
typedef real scalar;

#include "libcore/physics/conduction/kernels/fv_fields.h"
#include "libcore/physics/conduction/kernels/fv_links.h"
#include "libcore/physics/conduction/kernels/fv_results.h"

#include <math.h>
#include <string.h>

static void fill_table(const vh_discrete *fv, int axis)
{
    const vh_table *table = &fv->tables[axis];
    const double area = fv->medium->spacing[axis] * fv->medium->spacing[axis];
    for (int a = 0; a < fv->medium->map->count; a++) {
        const double ka = fv->conductors->k[a][axis];
        vh_table_set(table + 3, 0, a, ka > 0 ? fv->medium->spacing[axis] / (2 * ka) : 0);
        if (fv->medium->materials)
            vh_table_set(table, 0, a, ka > 0 ? area / (2 * ka) : INFINITY);
        for (int b = 0; b <= a && !fv->medium->materials; b++) {
            const double kb = fv->conductors->k[b][axis];
            const double mean = ka == kb ? ka : 2 * (ka * kb) / (ka + kb);
            vh_table_set(table, a, b, mean / area);
            vh_table_set(table, b, a, mean / area);
        }
    }
}

static bool create(vh_discrete *fv, vh_arena *arena, vh_arena *work, bool is_sparse)
{
    const vh_medium *medium = fv->medium;
    if (!vh_space_create(&fv->space, arena, medium, VH_CENTRES, is_sparse))
        return false;
    for (int i = 0; i < 6; i++)
        vh_table_create(&fv->tables[i], arena, medium->map->count, i < 3 && !medium->materials);
    fv->scratch = vh_scratch_create(work, medium->threads,
                                    VH_FV_SCRATCH_ROWS * fv->space.pitch * (int64_t)sizeof(double));
    if (!vh_comm_all(medium->comm, !arena->failed && !work->failed))
        return false;
    for (int axis = 0; axis < 3; axis++)
        fill_table(fv, axis);
    for (int axis = 1; axis < 3; axis++)
        if (memcmp(fv->tables[axis].exact, fv->tables[0].exact,
                   (size_t)fv->tables[0].length * sizeof(double)) == 0)
            fv->tables[axis] = fv->tables[0];
    return true;
}

/* Turns the weights along x into currents. Returns their energy. */
VH_SUMMING static real flow_along(const vh_medium *medium, const real *restrict u, real drop,
                                  real *restrict links)
{
    const int64_t n = medium->size[0];
    const vh_neighbour west = vh_fv_neighbour(medium, 0, 0, 0, -1);
    const vh_neighbour east = vh_fv_neighbour(medium, 0, 0, 0, 1);
    const real first = u[0] - west.sign * u[west.at[0]] + drop;
    const real last = east.sign * u[east.at[0]] - u[n - 1] + drop;
    links[0] *= first;
    links[n] *= last;
    real energy = 0;
#pragma omp simd reduction(+ : energy)
    for (int64_t x = 1; x < n; x++) {
        const real rise = u[x] - u[x - 1] + drop;
        links[x] *= rise;
        energy += links[x] * rise;
    }
    return energy + (links[0] * first + links[n] * last) / 2;
}

/* A row's four neighbours across x: south, north, below, above. */
typedef struct {
    const real *u[4], *weight[4];
    real sign[4];
} surroundings;

/* Sums the currents into each voxel. They come from differences of u, so that rounding loses no
 * charge however large a weight is. Returns the energy of the links across x, half of each. */
VH_SUMMING static real balance(int64_t n, const real *restrict u, const real *restrict along,
                               const surroundings *around, const real drop[3], real factor,
                               real *restrict out)
{
    const surroundings a = *around;
    const real dy = drop[1], dz = drop[2];
    real energy = 0;
#pragma omp simd reduction(+ : energy)
    for (int64_t x = 0; x < n; x++) {
        const real south = u[x] - a.sign[0] * a.u[0][x] + dy, js = a.weight[0][x] * south;
        const real north = a.sign[1] * a.u[1][x] - u[x] + dy, jn = a.weight[1][x] * north;
        const real below = u[x] - a.sign[2] * a.u[2][x] + dz, jb = a.weight[2][x] * below;
        const real above = a.sign[3] * a.u[3][x] - u[x] + dz, ja = a.weight[3][x] * above;
        out[x] = factor * ((along[x] - along[x + 1]) + (js - jn) + (jb - ja));
        energy += (js * south + jn * north) + (jb * below + ja * above);
    }
    return energy / 2;
}

static double apply_plane(const vh_discrete *fv, const real *u, const real drop[3], real factor,
                          int64_t z, real *out)
{
    const vh_space *space = &fv->space;
    const int64_t pitch = space->pitch;
    real *along = vh_scratch_mine(&fv->scratch), *weights = along + pitch;
    real *rows = weights + 4 * pitch, *result = rows + 5 * pitch;
    memset(result, 0, (size_t)pitch * sizeof(real));
    vh_fv_cache cache = {.values = result + pitch};
    double energy = 0;
    for (int64_t y = 0; y < space->size[1]; y++) {
        surroundings around;
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++) {
            /* The links to the north of one row are those to the south of the next. */
            const int axis = 1 + i / 2, step = i % 2 ? 1 : -1,
                      place = axis == 1 ? (int)((y + i) % 2) : i;
            const vh_neighbour other = vh_fv_neighbour(fv->medium, y, z, axis, step);
            if (i > 0 || y == 0)
                vh_fv_weigh(fv, y, z, axis, step, weights + place * pitch, &cache);
            around.u[i] = vh_space_read(space, u, other.at[1], other.at[2], rows + place * pitch);
            around.weight[i] = weights + place * pitch;
            around.sign[i] = other.sign;
        }
        const real *here = vh_space_read(space, u, y, z, rows + 4 * pitch);
        real *target = vh_space_target(space, out, y, z, result);
        vh_fv_weigh(fv, y, z, 0, 1, along, &cache);
        energy += flow_along(fv->medium, here, drop[0], along);
        energy += balance(space->size[0], here, along, &around, drop, factor, target);
        vh_space_write(space, target, y, z, out);
    }
    return energy;
}

static double apply(vh_discrete *fv, real *u, const double e0[3], real factor, real *out)
{
    const vh_layout *layout = &fv->space.layout;
    const double *h = fv->medium->spacing;
    const real drop[3] = {(real)(e0[0] * h[0]), (real)(e0[1] * h[1]), (real)(e0[2] * h[2])};
    vh_layout_exchange(layout, u, sizeof(real));
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++)
        layout->partial[z][0] = apply_plane(fv, u, drop, factor, z, out);
    return vh_layout_total(layout);
}

static void links(const vh_discrete *fv, int64_t y, int64_t z, real *weights, void *scratch)
{
    const int64_t n = fv->space.size[0], pitch = fv->space.pitch;
    real *ground = weights + VH_GROUND * pitch, *along = scratch;
    vh_fv_cache cache = {.values = along + pitch};
    vh_fv_weigh(fv, y, z, 0, 1, along, &cache);
    memcpy(weights + VH_WEST * pitch, along, (size_t)n * sizeof(real));
    memcpy(weights + VH_EAST * pitch, along + 1, (size_t)n * sizeof(real));
    memset(ground, 0, (size_t)n * sizeof(real));
    for (int kind = VH_WEST; kind <= VH_ABOVE; kind++) {
        const int axis = kind / 2, step = kind % 2 ? 1 : -1;
        real *row = weights + kind * pitch;
        const vh_neighbour other = axis == 0 ? vh_fv_neighbour(fv->medium, y, z, 0, step)
                                             : vh_fv_weigh(fv, y, z, axis, step, row, &cache);
        const int64_t first = axis == 0 ? other.at[0] : 0, end = axis == 0 ? first + 1 : n;
        for (int64_t x = first; other.is_mirrored && x < end; x++) {
            ground[x] += (1 - other.sign) * row[x];
            row[x] = 0;
        }
    }
}

/* A field's component along an axis lives on the link from the voxel before. */
static bool gradient(vh_discrete *fv, real *u, const vh_layout *layout, real *field)
{
    const int64_t nx = fv->space.size[0], ny = fv->space.size[1], *start = fv->space.layout.start;
    const double *h = fv->medium->spacing;
    vh_layout_exchange(&fv->space.layout, u, sizeof(real));
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++) {
        const real *here = u + start[z], *below = u + start[z - 1];
        real *e = field + layout->start[z];
        for (int64_t y = 0, i = 0; y < ny; y++)
            for (int64_t x = 0; x < nx; x++, i++) {
                e[i] = (real)((here[i] - here[x ? i - 1 : i + nx - 1]) / h[0]);
                e[nx * ny + i] = (real)((here[i] - here[y ? i - nx : i + (ny - 1) * nx]) / h[1]);
                e[2 * nx * ny + i] = (real)((here[i] - below[i]) / h[2]);
            }
    }
    return true;
}

static bool divergence(vh_discrete *fv, const vh_layout *layout, real *field, real *out)
{
    const int64_t nx = fv->space.size[0], ny = fv->space.size[1];
    const double *h = fv->medium->spacing;
    vh_layout_exchange(layout, field, sizeof(real));
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++) {
        const real *jx = field + layout->start[z], *jy = jx + nx * ny, *jz = jy + nx * ny;
        const real *above = field + layout->start[z + 1] + 2 * nx * ny;
        real *sum = out + fv->space.layout.start[z];
        for (int64_t y = 0, i = 0; y < ny; y++)
            for (int64_t x = 0; x < nx; x++, i++)
                sum[i] = (real)((jx[i] - jx[x + 1 < nx ? i + 1 : y * nx]) / h[0] +
                                (jy[i] - jy[y + 1 < ny ? i + nx : x]) / h[1] +
                                (jz[i] - above[i]) / h[2]);
    }
    return true;
}

static void conduct(vh_discrete *fv, const vh_layout *layout, real *field)
{
    const int64_t nx = fv->space.size[0], ny = fv->space.size[1];
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++) {
        real *weights = vh_scratch_mine(&fv->scratch), *e = field + layout->start[z];
        for (int axis = 0; axis < 3; axis++) {
            const real area = (real)(fv->medium->spacing[axis] * fv->medium->spacing[axis]);
            for (int64_t y = 0; y < ny; y++, e += nx) {
                vh_fv_weigh(fv, y, z, axis, -1, weights,
                            &(vh_fv_cache){.values = weights + fv->space.pitch});
                for (int64_t x = 0; x < nx; x++)
                    e[x] *= area * weights[x];
            }
        }
    }
}

const vh_scheme vh_fv = {.create = create,
                         .apply = apply,
                         .measure = vh_fv_measure,
                         .slice = vh_fv_slice,
                         .links = links,
                         .gradient = gradient,
                         .divergence = divergence,
                         .conduct = conduct};
