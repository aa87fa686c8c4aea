#include "libcore/base/symmetric.h"
#include "libcore/physics/conduction/kernels/spectral_basis.h"

#include <math.h>
#include <string.h>

enum {
    PIECE = 256 /* voxels whose conductivities are looked up at once */
};

static bool create(vh_discrete *spectral, vh_arena *arena, vh_arena *work, bool is_sparse)
{
    const int count = spectral->medium->map->count;
    for (int i = 0; i < 6; i++)
        vh_table_create(&spectral->tables[i], arena, count, false);
    if (!vh_basis_create(spectral, arena, work, is_sparse))
        return false;
    for (int m = 0; m < count; m++)
        for (int i = 0; i < 6; i++)
            vh_table_set(&spectral->tables[i], 0, m, spectral->conductors->k[m][i]);
    return true;
}

/* Replaces a plane of a field by L (e0 + field). Returns its energy. */
static double conduct_plane(const vh_discrete *spectral, int64_t z, const double e0[3], real *field,
                            int64_t stride)
{
    const int64_t length = spectral->medium->size[0] * spectral->medium->size[1];
    const vh_row voxels = vh_medium_materials(spectral->medium, 0, z);
    const real x0 = (real)e0[0], y0 = (real)e0[1], z0 = (real)e0[2];
    double total = 0;
    for (int64_t first = 0; first < length; first += PIECE) {
        const int64_t n = length - first < PIECE ? length - first : PIECE;
        real k[6][PIECE], *f = field + first, energy = 0;
        for (int i = 0; i < 6; i++)
            VH_TABLE_ROW(&spectral->tables[i], voxels, vh_row_from(voxels, first), n, k[i]);
#pragma omp simd reduction(+ : energy)
        for (int64_t i = 0; i < n; i++) {
            const real ex = f[i] + x0, ey = f[stride + i] + y0, ez = f[2 * stride + i] + z0;
            const real jx = k[0][i] * ex + k[5][i] * ey + k[4][i] * ez;
            const real jy = k[5][i] * ex + k[1][i] * ey + k[3][i] * ez;
            const real jz = k[4][i] * ex + k[3][i] * ey + k[2][i] * ez;
            f[i] = jx;
            f[stride + i] = jy;
            f[2 * stride + i] = jz;
            energy += ex * jx + ey * jy + ez * jz;
        }
        total += energy;
    }
    return total;
}

static double apply(vh_discrete *spectral, real *u, const double e0[3], real factor, real *out)
{
    const vh_basis *basis = spectral->state;
    if (!vh_basis_to_stacks(spectral, u, basis->stacks))
        return NAN;
    VH_PARALLEL(basis->slab.threads)
    for (int64_t z = 0; z < basis->slab.planes; z++) {
        real *field = vh_scratch_mine(&spectral->scratch);
        vh_basis_gradient(spectral, basis->stacks, z, field, basis->plane_size, field);
        basis->slab.partial[z][0] = conduct_plane(spectral, z, e0, field, basis->plane_size);
        vh_basis_divergence(spectral, field, basis->plane_size, z, basis->stacks, field);
    }
    return vh_basis_from_stacks(spectral, basis->stacks, factor, out)
               ? vh_layout_total(&basis->slab)
               : NAN;
}

static inline void field_at(const vh_solution *solution, const real *gradient, int64_t stride,
                            int64_t i, double e[3])
{
    for (int axis = 0; axis < 3; axis++)
        e[axis] = solution->e0[axis] + gradient[axis * stride + i];
}

static void measure_plane(const vh_discrete *spectral, const vh_solution *solutions, int count,
                          int64_t z)
{
    const vh_basis *basis = spectral->state;
    const vh_medium *medium = spectral->medium;
    const int64_t stride = basis->plane_size;
    const vh_row voxels = vh_medium_materials(medium, 0, z);
    real *own = vh_scratch_mine(&spectral->scratch);
    double sums[VH_SUM_COUNT] = {0};
    for (int s = count - 1; s >= 0; s--) {
        real *other = s == count - 1 ? own : own + 3 * stride;
        vh_basis_gradient(spectral, solutions[s].derived, z, other, stride, own);
        double energy = 0, current[3] = {0}, trace = 0;
        for (int64_t i = 0; i < medium->size[0] * medium->size[1]; i++) {
            const double *k = spectral->conductors->k[vh_material_at(voxels, i)];
            double e[3], j[3];
            field_at(&solutions[count - 1], own, stride, i, e);
            vh_symmetric_times(k, e, j);
            field_at(&solutions[s], other, stride, i, e);
            energy += e[0] * j[0] + e[1] * j[1] + e[2] * j[2];
            trace += k[0] + k[1] + k[2];
            for (int axis = 0; axis < 3; axis++)
                current[axis] += j[axis];
        }
        sums[VH_SUM_ENERGY + s] = energy;
        memcpy(sums + VH_SUM_CURRENT, current, sizeof current);
        /* A transform spreads its rounding errors, a few times the unit load's, over all voxels. */
        sums[VH_SUM_ROUNDOFF] = 10 * trace;
    }
    memcpy(basis->slab.partial[z], sums, sizeof sums);
}

static bool measure(vh_discrete *spectral, vh_arena *arena, vh_solution *solutions, int count,
                    vh_sums *sums)
{
    const vh_basis *basis = spectral->state;
    vh_solution *last = &solutions[count - 1];
    for (int i = 0; i < 2; i++)
        if (!last->derived[i])
            last->derived[i] = VH_NEW(arena, real, basis->stack_size);
    if (!vh_arena_agreed(arena, basis->slab.comm) ||
        !vh_basis_to_stacks(spectral, last->u, last->derived))
        return false;
    VH_PARALLEL(basis->slab.threads)
    for (int64_t z = 0; z < basis->slab.planes; z++)
        measure_plane(spectral, solutions, count, z);
    vh_collect_sums(&basis->slab, sums);
    return true;
}

static void slice(const vh_discrete *spectral, const vh_solution *solution, vh_band band,
                  double (*values)[4], void *scratch)
{
    const int64_t stride = ((const vh_basis *)spectral->state)->plane_size;
    real *planes = scratch;
    vh_basis_gradient(spectral, solution->derived, band.z, planes, stride, planes);
    vh_basis_potential(spectral, solution->derived, band.z, planes + 3 * stride, planes);
    for (int64_t i = 0; i < spectral->medium->size[0] * spectral->medium->size[1]; i++) {
        field_at(solution, planes, stride, i, values[i]);
        values[i][3] = planes[3 * stride + i];
    }
}

static bool gradient(vh_discrete *spectral, real *u, const vh_layout *layout, real *field)
{
    const vh_basis *basis = spectral->state;
    if (!vh_basis_to_stacks(spectral, u, basis->stacks))
        return false;
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++)
        vh_basis_gradient(spectral, basis->stacks, z, field + layout->start[z],
                          vh_plane_size(layout, z) / 3, vh_scratch_mine(&spectral->scratch));
    return true;
}

static bool divergence(vh_discrete *spectral, const vh_layout *layout, real *field, real *out)
{
    const vh_basis *basis = spectral->state;
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++)
        vh_basis_divergence(spectral, field + layout->start[z], vh_plane_size(layout, z) / 3, z,
                            basis->stacks, vh_scratch_mine(&spectral->scratch));
    return vh_basis_from_stacks(spectral, basis->stacks, 1, out);
}

static void conduct(vh_discrete *spectral, const vh_layout *layout, real *field)
{
    static const double none[3] = {0};
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++)
        conduct_plane(spectral, z, none, field + layout->start[z], vh_plane_size(layout, z) / 3);
}

const vh_scheme vh_spectral = {.create = create,
                               .apply = apply,
                               .measure = measure,
                               .slice = slice,
                               .invert = vh_basis_invert,
                               .gradient = gradient,
                               .divergence = divergence,
                               .conduct = conduct};
