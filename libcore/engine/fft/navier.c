/* In Hartley's basis a derivative takes mode k to -k. With each component mirrored along its own
 * periodic axis, the three that are coupled have the same mode. */
#include "libcore/engine/fft/navier.h"
#include "libcore/engine/vector.h"

#include <math.h>
#include <string.h>

enum {
    BLOCK = 4 * VH_LINE_BATCH /* columns that are fetched together */
};

static void set_symbols(const vh_navier *navier, int axis)
{
    const vh_triples *triples = navier->triples;
    const vh_symbols *symbols = &navier->symbols[axis];
    const vh_medium *medium = triples->space.medium;
    const double h = medium->spacing[axis];
    const int sign = medium->bc[axis] == VH_PERIODIC
                         ? 1
                         : triples->is_fixed[axis][axis] - triples->is_fixed[(axis + 1) % 3][axis];
    for (int64_t k = 0; k < triples->space.size[axis]; k++) {
        const double angle = navier->lines[0][axis].angle[k],
                     second = vh_second_difference(&navier->lines[0][axis], k);
        symbols->stiffness[k] = (real)(second / (h * h));
        symbols->mass[k] = (real)(1 - second / 6);
        symbols->slope[k] = (real)(sign * sin(angle) / h);
        for (int c = 0; c < 3; c++)
            symbols->weight[c][k] = (real)navier->lines[c][axis].weight[k];
    }
}

/* What one rank sends to another has room for the last rank's extra plane. */
static int64_t planes_a_rank(const vh_space *space)
{
    return vh_slab_of(space->medium->size[2], 0, space->layout.comm->size).count + 1;
}

static void place_planes(vh_navier *navier)
{
    const vh_triples *triples = navier->triples;
    const int64_t share = planes_a_rank(&triples->space) - 1, last = triples->layout.comm->size - 1;
    navier->stride = navier->columns ? navier->chunk : vh_plane_size(&triples->space.layout, 0);
    for (int64_t z = 0; z < triples->space.size[2]; z++)
        navier->offsets[z] = navier->columns
                                 ? 3 * navier->chunk * (z + (z / share < last ? z / share : last))
                                 : triples->layout.start[z];
}

static int64_t line_pitch(const vh_navier *navier)
{
    return vh_round_up(VH_LINE_BATCH * navier->triples->space.size[2], 16);
}

bool vh_navier_create(vh_navier *navier, vh_arena *arena, const vh_triples *triples, double lambda,
                      double mu)
{
    const vh_space *space = &triples->space;
    const vh_comm *comm = space->layout.comm;
    *navier = (vh_navier){.triples = triples,
                          .lambda = (real)lambda,
                          .mu = (real)mu,
                          .chunk = (space->size[0] * space->size[1] + comm->size - 1) / comm->size,
                          .offsets = VH_NEW(arena, int64_t, space->size[2])};
    bool is_planned = true;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t n = space->size[axis];
        vh_symbols *symbols = &navier->symbols[axis];
        *symbols = (vh_symbols){
            VH_NEW(arena, real, n), VH_NEW(arena, real, n), VH_NEW(arena, real, n), {NULL}};
        for (int c = 0; c < 3; c++) {
            const vh_bc bc = space->medium->bc[axis] == VH_PERIODIC ? VH_PERIODIC
                             : triples->is_fixed[c][axis]           ? VH_PLATES
                                                                    : VH_SEALED;
            is_planned &= vh_lines_create(&navier->lines[c][axis], arena, n, bc, true);
            symbols->weight[c] = VH_NEW(arena, real, n);
        }
    }
    if (comm->size > 1)
        navier->columns =
            VH_NEW(arena, real, 3 * navier->chunk * comm->size * planes_a_rank(space));
    const int64_t for_planes = vh_plane_scratch(navier->lines[0]),
                  for_columns = 3 * (BLOCK / VH_LINE_BATCH + 1) * line_pitch(navier) +
                                vh_lines_scratch(&navier->lines[0][2]);
    navier->scratch = vh_scratch_create(arena, space->medium->threads,
                                        (for_planes > for_columns ? for_planes : for_columns) *
                                            (int64_t)sizeof(real));
    if (!vh_comm_all(comm, is_planned && !arena->failed))
        return false;
    for (int axis = 0; axis < 3; axis++)
        set_symbols(navier, axis);
    place_planes(navier);
    return true;
}

/* Index i becomes n - i, and 0 stays. */
static void mirror(real *line, int64_t n)
{
    real *restrict front = line + 1, *restrict back = line + n - 1;
    for (int64_t i = 0; i < (n - 1) / 2; i++) {
        const real kept = front[i];
        front[i] = back[-i];
        back[-i] = kept;
    }
}

static void mirror_plane(const vh_space *space, int component, real *plane)
{
    const int64_t nx = space->size[0], ny = space->size[1];
    if (component == 2 || space->medium->bc[component] != VH_PERIODIC)
        return;
    for (int64_t y = 0; component == 0 && y < ny; y++)
        mirror(plane + y * nx, nx);
    for (int64_t y = 1; component == 1 && 2 * y < ny; y++) {
        real *restrict front = plane + y * nx, *restrict back = plane + (ny - y) * nx;
        for (int64_t x = 0; x < nx; x++) {
            const real kept = front[x];
            front[x] = back[x];
            back[x] = kept;
        }
    }
}

/* One column of modes, in place. */
static void invert(const vh_navier *navier, int64_t mode, real *restrict u, real *restrict v,
                   real *restrict w)
{
    const vh_space *space = &navier->triples->space;
    const vh_symbols *sx = &navier->symbols[0], *sy = &navier->symbols[1], sz = navier->symbols[2];
    const int64_t x = mode % space->size[0], y = mode / space->size[0], n = space->size[2];
    const real mu = navier->mu, both = navier->lambda + mu;
    const real kx = sx->stiffness[x] * sy->mass[y], ky = sx->mass[x] * sy->stiffness[y],
               mxy = sx->mass[x] * sy->mass[y];
    const real gxy = both * sx->slope[x] * sy->slope[y], gx = both * sx->slope[x] * sy->mass[y],
               gy = both * sx->mass[x] * sy->slope[y];
    const real wu = sx->weight[0][x] * sy->weight[0][y], wv = sx->weight[1][x] * sy->weight[1][y],
               ww = sx->weight[2][x] * sy->weight[2][y];
    if (space->medium->bc[2] == VH_PERIODIC)
        mirror(w, n);
    if (mode == 0)
        u[0] = v[0] = w[0] = 0;
#pragma omp simd
    for (int64_t k = mode == 0; k < n; k++) {
        const real along[3] = {kx * sz.mass[k], ky * sz.mass[k], mxy * sz.stiffness[k]};
        const real laplace = mu * (along[0] + along[1] + along[2]);
        const real xx = laplace + both * along[0], yy = laplace + both * along[1],
                   zz = laplace + both * along[2];
        const real xy = gxy * sz.mass[k], xz = gx * sz.slope[k], yz = gy * sz.slope[k];
        const real cxx = yy * zz - yz * yz, cyy = xx * zz - xz * xz, czz = xx * yy - xy * xy;
        const real cxy = xz * yz - xy * zz, cxz = xy * yz - xz * yy, cyz = xy * xz - yz * xx;
        const real scale = 1 / (xx * cxx + xy * cxy + xz * cxz), a = u[k], b = v[k], c = w[k];
        u[k] = scale * (cxx * a + cxy * b + cxz * c) * wu * sz.weight[0][k];
        v[k] = scale * (cxy * a + cyy * b + cyz * c) * wv * sz.weight[1][k];
        w[k] = scale * (cxz * a + cyz * b + czz * c) * ww * sz.weight[2][k];
    }
    if (space->medium->bc[2] == VH_PERIODIC)
        mirror(w, n);
}

static void move_block(const vh_navier *navier, real *columns, int64_t width, real *block,
                       bool back)
{
    const int64_t n = navier->triples->space.size[2];
    for (int c = 0; c < 3; c++)
        for (int64_t z = 0; z < n; z++) {
            real *there = columns + navier->offsets[z] + c * navier->stride,
                 *here = block + (c * n + z) * BLOCK;
            for (int64_t i = 0; i < width && z + 8 < n; i += 64 / sizeof(real))
                __builtin_prefetch(columns + navier->offsets[z + 8] + c * navier->stride + i);
            memcpy(back ? there : here, back ? here : there, (size_t)width * sizeof(real));
        }
}

static void solve_block(const vh_navier *navier, real *columns, int64_t first_mode, int64_t width)
{
    const int64_t n = navier->triples->space.size[2], pitch = line_pitch(navier);
    real *modes = vh_scratch_mine(&navier->scratch), *block = modes + 3 * pitch,
         *scratch = block + 3 * (BLOCK / VH_LINE_BATCH) * pitch;
    move_block(navier, columns, width, block, false);
    for (int64_t first = 0; first < width; first += VH_LINE_BATCH) {
        const int64_t count = width - first < VH_LINE_BATCH ? width - first : VH_LINE_BATCH;
        for (int c = 0; c < 3; c++)
            vh_lines_analyse(&navier->lines[c][2], block + c * n * BLOCK + first, BLOCK, count,
                             modes + c * pitch, scratch);
        for (int64_t i = 0; i < count; i++)
            invert(navier, first_mode + first + i, modes + i * n, modes + pitch + i * n,
                   modes + 2 * pitch + i * n);
        for (int c = 0; c < 3; c++)
            vh_lines_synthesise(&navier->lines[c][2], modes + c * pitch, count,
                                block + c * n * BLOCK + first, BLOCK, scratch);
    }
    move_block(navier, columns, width, block, true);
}

static int64_t chunk_of(const vh_navier *navier, int rank)
{
    const int64_t *size = navier->triples->space.size,
                  left = size[0] * size[1] - rank * navier->chunk;
    return left < 0 ? 0 : left < navier->chunk ? left : navier->chunk;
}

/* Between a component's plane and the ranks' chunks. */
static void deal(const vh_navier *navier, int component, int64_t z, real *plane, bool back)
{
    const vh_space *space = &navier->triples->space;
    for (int rank = 0; navier->columns && rank < space->layout.comm->size; rank++) {
        real *there =
            navier->columns + (3 * (rank * planes_a_rank(space) + z) + component) * navier->chunk;
        const size_t bytes = (size_t)chunk_of(navier, rank) * sizeof(real);
        if (bytes > 0)
            memcpy(back ? plane + rank * navier->chunk : there,
                   back ? there : plane + rank * navier->chunk, bytes);
    }
}

static bool trade(const vh_navier *navier, bool back)
{
    const vh_comm *comm = navier->triples->layout.comm;
    const int64_t length = 3 * navier->chunk * planes_a_rank(&navier->triples->space);
    return !navier->columns ||
           comm->transpose(comm, navier->columns, comm->size, (size_t)length * sizeof(real), back);
}

/* Unlike the layout's, these serve a single plane too. */
static int threads_of(const vh_navier *navier)
{
    return navier->triples->layout.length > 1 << 13 ? navier->triples->space.medium->threads : 1;
}

double vh_navier_step(void *state, real alpha, real *r, real *z)
{
    const vh_navier *navier = state;
    const vh_triples *triples = navier->triples;
    const vh_space *space = &triples->space;
    const vh_layout *layout = &triples->layout;
    const int64_t points = space->size[0] * space->size[1],
                  stride = vh_plane_size(&space->layout, 0);
    const int rank = layout->comm->rank;
    VH_PARALLEL(threads_of(navier))
    for (int64_t i = 0; i < 3 * layout->planes; i++) {
        const int64_t at = layout->start[i / 3] + i % 3 * stride;
        real *plane = z + at;
        vh_step_array(alpha, r + at, plane, points);
        mirror_plane(space, (int)(i % 3), plane);
        vh_plane_analyse(navier->lines[i % 3], plane, plane, vh_scratch_mine(&navier->scratch));
        deal(navier, (int)(i % 3), i / 3, plane, false);
    }
    if (!trade(navier, false))
        return NAN;
    const int64_t mine = chunk_of(navier, rank);
    VH_PARALLEL(threads_of(navier))
    for (int64_t first = 0; first < mine; first += BLOCK)
        solve_block(navier, (navier->columns ? navier->columns : z) + first,
                    rank * navier->chunk + first, mine - first < BLOCK ? mine - first : BLOCK);
    if (!trade(navier, true))
        return NAN;
    VH_PARALLEL(threads_of(navier))
    for (int64_t i = 0; i < 3 * layout->planes; i++) {
        const int64_t at = layout->start[i / 3] + i % 3 * stride;
        const int c = (int)(i % 3);
        deal(navier, c, i / 3, z + at, true);
        vh_plane_synthesise(navier->lines[c], z + at, z + at, vh_scratch_mine(&navier->scratch));
        mirror_plane(space, c, z + at);
        for (int64_t y = 0; y < space->size[1]; y++)
            vh_triples_fix(triples, c, z + at + y * space->size[0], y, i / 3);
        layout->partial[i / 3][c] = vh_dot_array(r + at, z + at, points);
    }
    double sums[3];
    vh_layout_sum(layout, 3, sums);
    return sums[0] + sums[1] + sums[2];
}
