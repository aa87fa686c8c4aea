/* The K-cycle of Notay and Vassilevski, with one red-black sweep before and after. */
#include "libcore/engine/multigrid/level.h"
#include "libcore/engine/multigrid/multigrid.h"

#include <string.h>

/* Constants on aggregates make a smooth error look twice as stiff as it is, so the correction is
 * enlarged. Less so where no Krylov step follows to keep such factors from piling up. */
#define BOOST 1.4F
#define PLAIN_BOOST 1.2F

static void solve(const vh_level *level);

static void sweep(const vh_level *level, int colour, const real *b, real *x)
{
    vh_layers_exchange(&level->layers, x, sizeof *x);
    VH_PARALLEL(level->layers.threads)
    for (int64_t z = 0; z < level->layers.planes; z++)
        level->kind->sweep(level, z, colour, b, x);
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as there are levels
static void cycle(const vh_level *level, const real *b, real *x)
{
    const vh_layers *layers = &level->layers;
    const vh_level *coarse = level->coarse;
    VH_PARALLEL(layers->threads)
    for (int64_t z = 0; z < layers->planes; z++)
        level->kind->start(level, z, b, x);
    sweep(level, VH_BLACK, b, x);

    vh_layers_exchange(layers, x, sizeof *x);
    VH_PARALLEL(layers->threads)
    for (int64_t z = 0; z < coarse->layers.planes; z++) {
        real *parents = coarse->b + coarse->layers.start[z];
        memset(parents, 0, (size_t)vh_plane_size(&coarse->layers, z) * sizeof *parents);
        const vh_slab children = vh_level_children(level, z);
        for (int64_t k = children.first; k < children.first + children.count; k++)
            level->kind->descend(level, k, b, x, parents);
    }
    solve(coarse);
    const real boost = coarse->is_krylov ? BOOST : PLAIN_BOOST;
    VH_PARALLEL(layers->threads)
    for (int64_t z = 0; z < layers->planes; z++)
        level->kind->ascend(level, z, coarse->x + coarse->layers.start[z >> level->halves[2]],
                            boost, x);

    sweep(level, VH_BLACK, b, x);
    sweep(level, VH_RED, b, x);
}

/* out = A x. The sums are (x, A x), (x, b), and (x, out) as it was before. */
static void multiply(const vh_level *level, real *x, real *out, double sums[3])
{
    const vh_layers *layers = &level->layers;
    vh_layers_exchange(layers, x, sizeof *x);
    VH_PARALLEL(layers->threads)
    for (int64_t z = 0; z < layers->planes; z++) {
        const int64_t start = layers->start[z], size = vh_plane_size(layers, z);
        layers->partial[z][2] = vh_dot_array(x + start, out + start, size);
        layers->partial[z][1] = vh_dot_array(x + start, level->b + start, size);
        layers->partial[z][0] = level->kind->multiply(level, z, x, out);
    }
    vh_layers_sum(layers, 3, sums);
}

/* The best combination of two cycles, the second on what the first leaves. */
// NOLINTNEXTLINE(misc-no-recursion)
static void take_two_steps(const vh_level *level)
{
    double first[3], second[3];
    cycle(level, level->b, level->x);
    multiply(level, level->x, level->first_product, first);
    if (!(first[0] > 0))
        return;
    const double alpha = first[1] / first[0];
    vh_combine(&level->layers, -alpha, level->first_product, 1, level->b);
    cycle(level, level->b, level->second_x);
    multiply(level, level->second_x, level->first_product, second);
    const double overlap = second[2] / first[0], energy = second[0] - overlap * second[2];
    const double beta = energy > 1e-4 * second[0] && second[0] > 0 ? second[1] / energy : 0;
    vh_combine(&level->layers, beta, level->second_x, alpha - beta * overlap, level->x);
}

// NOLINTNEXTLINE(misc-no-recursion)
static void solve_on_every_rank(const vh_level *level)
{
    const vh_comm *comm = level->layers.comm;
    const vh_level *whole = level->whole;
    const int64_t here = level->layers.start[0], there = whole->layers.start[level->first_plane];
    memcpy(whole->b + there, level->b + here, level->rank_bytes[comm->rank]);
    comm->gather(comm, whole->b + whole->layers.start[0], level->rank_bytes);
    solve(whole);
    memcpy(level->x + here, whole->x + there, level->rank_bytes[comm->rank]);
}

/* From the level's b, which it may spoil, to its x. */
// NOLINTNEXTLINE(misc-no-recursion)
static void solve(const vh_level *level)
{
    if (level->direct)
        vh_direct_solve(level, level->b, level->x);
    else if (level->whole)
        solve_on_every_rank(level);
    else if (level->is_krylov)
        take_two_steps(level);
    else
        cycle(level, level->b, level->x);
}

double vh_multigrid_cycle(void *multigrid, real *r, real *z)
{
    const vh_level *finest = multigrid;
    cycle(finest, r, z);
    return vh_dot(&finest->layers, r, z);
}

double vh_multigrid_multiply(void *multigrid, real *x, real *out)
{
    const vh_level *finest = multigrid;
    vh_layers_exchange(&finest->layers, x, sizeof *x);
    VH_PARALLEL(finest->layers.threads)
    for (int64_t z = 0; z < finest->layers.planes; z++)
        finest->layers.partial[z][0] = finest->kind->multiply(finest, z, x, out);
    return vh_layers_total(&finest->layers);
}
