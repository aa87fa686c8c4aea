/* The transforms and derivatives of the spectral scheme. */
#include "libcore/physics/conduction/kernels/spectral_basis.h"

#include <math.h>
#include <string.h>

static void set_waves(vh_basis *basis, const vh_medium *medium)
{
    for (int axis = 0; axis < 3; axis++) {
        const int64_t n = medium->size[axis];
        for (int64_t k = 0; k < n; k++) {
            const double wave =
                2 * M_PI * (double)(2 * k < n ? k : k - n) / ((double)n * medium->spacing[axis]);
            basis->wave[axis][k] = 2 * k == n ? NAN : (real)wave;
            basis->slope[axis][k] = 2 * k == n ? 0 : (real)wave;
        }
    }
}

bool vh_basis_create(vh_discrete *spectral, vh_arena *arena, vh_arena *work, bool is_sparse)
{
    (void)is_sparse;
    const vh_medium *medium = spectral->medium;
    const vh_comm *comm = medium->comm;
    const int64_t modes = medium->size[0] * medium->size[1], nz = medium->size[2];
    vh_basis *basis = spectral->state = VH_NEW(arena, vh_basis, 1);
    if (!vh_comm_all(comm, basis != NULL))
        return false;
    /* An odd number of cache lines keeps the planes of a stack in different sets of the caches. */
    basis->chunk =
        vh_round_up((modes + comm->size - 1) / comm->size, VH_LINE_BATCH) | VH_LINE_BATCH;
    basis->stack_size = vh_slab_of(nz, 0, comm->size).count * comm->size * basis->chunk;
    basis->plane_size = vh_round_up(modes, 16) | 16;
    bool is_planned = true;
    for (int axis = 0; axis < 3; axis++) {
        is_planned &=
            vh_lines_create(&basis->axes[axis], arena, medium->size[axis], VH_PERIODIC, false);
        basis->wave[axis] = VH_NEW(arena, real, medium->size[axis]);
        basis->slope[axis] = VH_NEW(arena, real, medium->size[axis]);
    }
    for (int i = 0; i < 2; i++)
        basis->stacks[i] = VH_NEW(work, real, basis->stack_size);
    const int64_t for_planes =
        VH_SPECTRAL_PLANES * basis->plane_size + vh_plane_scratch(basis->axes);
    const int64_t for_columns = VH_LINE_BATCH * nz + vh_lines_scratch(&basis->axes[2]);
    spectral->scratch = vh_scratch_create(work, medium->threads,
                                          (for_planes > for_columns ? for_planes : for_columns) *
                                              (int64_t)sizeof(real));
    if (!vh_comm_all(comm, is_planned && !arena->failed && !work->failed))
        return false;
    set_waves(basis, medium);
    /* To the vector arithmetic, each batch of columns is a plane. */
    return vh_layout_uniform(&spectral->space.layout, arena, comm, medium->threads, false,
                             basis->chunk / VH_LINE_BATCH, VH_LINE_BATCH * nz) &&
           vh_layout_uniform(&basis->slab, arena, comm, medium->threads, false, medium->slab.count,
                             modes);
}

/* out = D in along a line of n modes: mode k takes -slope[k] of mode -k. */
static void differentiate(const real *restrict slope, int64_t n, const real *restrict in,
                          real *restrict out)
{
    out[0] = 0;
    for (int64_t k = 1; k < n; k++)
        out[k] = -slope[k] * in[n - k];
}

/* out += D' in. */
static void add_transposed(const real *restrict slope, int64_t n, const real *restrict in,
                           real *restrict out)
{
    for (int64_t k = 1; k < n; k++)
        out[k] += slope[k] * in[n - k];
}

static bool transpose(const vh_discrete *spectral, real *const stacks[2], bool to_planes)
{
    const vh_comm *comm = spectral->medium->comm;
    const int64_t nz = spectral->medium->size[2];
    const size_t bytes = (size_t)((const vh_basis *)spectral->state)->chunk * sizeof(real);
    return comm->transpose(comm, stacks[0], nz, bytes, to_planes) &&
           comm->transpose(comm, stacks[1], nz, bytes, to_planes);
}

bool vh_basis_to_stacks(const vh_discrete *spectral, const real *u, real *const stacks[2])
{
    const vh_basis *basis = spectral->state;
    const vh_layout *layout = &spectral->space.layout;
    const int64_t nz = spectral->medium->size[2];
    VH_PARALLEL(layout->threads)
    for (int64_t batch = 0; batch < layout->planes; batch++) {
        const real *columns = u + layout->start[batch];
        real *slopes = vh_scratch_mine(&spectral->scratch);
        for (int64_t i = 0; i < VH_LINE_BATCH; i++)
            differentiate(basis->slope[2], nz, columns + i * nz, slopes + i * nz);
        for (int s = 0; s < 2; s++)
            vh_lines_synthesise(&basis->axes[2], s ? slopes : columns, VH_LINE_BATCH,
                                stacks[s] + batch * VH_LINE_BATCH, basis->chunk,
                                slopes + VH_LINE_BATCH * nz);
    }
    return transpose(spectral, stacks, true);
}

bool vh_basis_from_stacks(const vh_discrete *spectral, real *const stacks[2], real factor,
                          real *out)
{
    const vh_basis *basis = spectral->state;
    const vh_layout *layout = &spectral->space.layout;
    const int64_t nz = spectral->medium->size[2];
    if (!transpose(spectral, stacks, false))
        return false;
    VH_PARALLEL(layout->threads)
    for (int64_t batch = 0; batch < layout->planes; batch++) {
        real *columns = out + layout->start[batch], *slopes = vh_scratch_mine(&spectral->scratch);
        for (int s = 0; s < 2; s++)
            vh_lines_analyse(&basis->axes[2], stacks[s] + batch * VH_LINE_BATCH, basis->chunk,
                             VH_LINE_BATCH, s ? slopes : columns, slopes + VH_LINE_BATCH * nz);
        for (int64_t i = 0; i < VH_LINE_BATCH; i++)
            add_transposed(basis->slope[2], nz, slopes + i * nz, columns + i * nz);
        for (int64_t i = 0; factor != 1 && i < VH_LINE_BATCH * nz; i++)
            columns[i] *= factor;
    }
    return true;
}

static real *plane_of(const vh_discrete *spectral, real *stack, int64_t z)
{
    return stack + z * ((const vh_basis *)spectral->state)->chunk * spectral->medium->comm->size;
}

void vh_basis_gradient(const vh_discrete *spectral, real *const stacks[2], int64_t z, real *field,
                       int64_t stride, real *scratch)
{
    const vh_basis *basis = spectral->state;
    const int64_t nx = spectral->medium->size[0], ny = spectral->medium->size[1];
    const real *u = plane_of(spectral, stacks[0], z);
    scratch += VH_SPECTRAL_PLANES * basis->plane_size;
    for (int64_t y = 0; y < ny; y++) {
        differentiate(basis->slope[0], nx, u + y * nx, field + y * nx);
        const real slope = basis->slope[1][y], *opposite = u + (ny - y) % ny * nx;
        for (int64_t x = 0; x < nx; x++)
            field[stride + y * nx + x] = -slope * opposite[x];
    }
    vh_plane_synthesise(basis->axes, field, field, scratch);
    vh_plane_synthesise(basis->axes, field + stride, field + stride, scratch);
    vh_plane_synthesise(basis->axes, plane_of(spectral, stacks[1], z), field + 2 * stride, scratch);
}

void vh_basis_divergence(const vh_discrete *spectral, real *field, int64_t stride, int64_t z,
                         real *const stacks[2], real *scratch)
{
    const vh_basis *basis = spectral->state;
    const int64_t nx = spectral->medium->size[0], ny = spectral->medium->size[1];
    real *out = plane_of(spectral, stacks[0], z);
    scratch += VH_SPECTRAL_PLANES * basis->plane_size;
    vh_plane_analyse(basis->axes, field + 2 * stride, plane_of(spectral, stacks[1], z), scratch);
    vh_plane_analyse(basis->axes, field + stride, field + stride, scratch);
    vh_plane_analyse(basis->axes, field, field, scratch);
    for (int64_t y = 0; y < ny; y++) {
        const real slope = basis->slope[1][y], *opposite = field + stride + (ny - y) % ny * nx;
        for (int64_t x = 0; x < nx; x++)
            out[y * nx + x] = slope * opposite[x];
        add_transposed(basis->slope[0], nx, field + y * nx, out + y * nx);
    }
    /* The columns that only fill up the ranks' chunks must hold no leftovers. */
    const size_t spare = (size_t)(basis->chunk * spectral->medium->comm->size - nx * ny);
    for (int s = 0; s < 2; s++)
        memset(plane_of(spectral, stacks[s], z) + nx * ny, 0, spare * sizeof(real));
}

void vh_basis_potential(const vh_discrete *spectral, real *const stacks[2], int64_t z, real *plane,
                        real *scratch)
{
    const vh_basis *basis = spectral->state;
    vh_plane_synthesise(basis->axes, plane_of(spectral, stacks[0], z), plane,
                        scratch + VH_SPECTRAL_PLANES * basis->plane_size);
}

double vh_basis_invert(void *discrete, real *r, real *z)
{
    const vh_discrete *spectral = discrete;
    const vh_basis *basis = spectral->state;
    const vh_layout *layout = &spectral->space.layout;
    const int64_t *n = spectral->medium->size;
    const real per_voxel = (real)(1 / (double)(n[0] * n[1] * n[2])), *wave = basis->wave[2];
    VH_PARALLEL(layout->threads)
    for (int64_t batch = 0; batch < layout->planes; batch++) {
        const int64_t start = layout->start[batch], nz = n[2];
        for (int64_t i = 0; i < VH_LINE_BATCH; i++) {
            const int64_t mode = layout->comm->rank * basis->chunk + batch * VH_LINE_BATCH + i;
            const real wx = basis->wave[0][mode % n[0]];
            const real wy = mode < n[0] * n[1] ? basis->wave[1][mode / n[0]] : NAN;
#pragma omp simd
            for (int64_t k = 0; k < nz; k++) {
                const real square = wx * wx + wy * wy + wave[k] * wave[k];
                const real quotient = per_voxel * r[start + i * nz + k] / square;
                z[start + i * nz + k] = square > 0 ? quotient : 0;
            }
        }
        layout->partial[batch][0] = vh_dot_array(r + start, z + start, VH_LINE_BATCH * nz);
    }
    return vh_layout_total(layout);
}
