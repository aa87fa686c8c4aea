/* The K-cycle of Notay and Vassilevski, with one red-black sweep before and after. */
#include "libcore/engine/multigrid/level.h"
#include "libcore/engine/multigrid/multigrid.h"
#include "libcore/parallel/wavefront.h"

#include <string.h>

/* Constants on aggregates make a smooth error look twice as stiff as it is, so the correction is
 * enlarged. Less so where no Krylov step follows to keep such factors from piling up. */
#define BOOST 1.4F
#define PLAIN_BOOST 1.2F

/* Two such steps stay positive definite as long as this times BOOST is below 2. */
#define FIXED_STEP 1.25

/* One cycle on one level, from b to x. */
typedef struct {
    const vh_level *level;
    const real *b;
    real *x;
    real *product; /* receives A x, unless NULL */
} visit;

/* What the sums of a cycle are. */
enum {
    X_B,
    X_AX,         /* with a product */
    X_OLD_PRODUCT /* likewise */
};

static void start(const void *context, int64_t z)
{
    const visit *v = context;
    v->level->kind->start(v->level, z, v->b, v->x);
}

static void sweep_black(const void *context, int64_t z)
{
    const visit *v = context;
    v->level->kind->sweep(v->level, z, VH_BLACK, v->b, v->x);
}

static void descend(const void *context, int64_t z)
{
    const visit *v = context;
    const vh_level *coarse = v->level->coarse;
    const int64_t plane = z >> v->level->halves[2];
    real *parents = coarse->b + coarse->layout.start[plane];
    if (z == vh_level_children(v->level, plane).first)
        memset(parents, 0, (size_t)vh_plane_size(&coarse->layout, plane) * sizeof *parents);
    v->level->kind->descend(v->level, z, v->b, v->x, parents);
}

static void ascend(const void *context, int64_t z)
{
    const visit *v = context;
    const vh_level *coarse = v->level->coarse;
    const real *parents = coarse->x + coarse->layout.start[z >> v->level->halves[2]];
    v->level->kind->ascend(v->level, z, parents,
                           coarse->is_krylov   ? BOOST
                           : coarse->is_linear ? 1
                                               : PLAIN_BOOST,
                           v->x);
}

static double dot_with_x(const visit *v, const real *other, int64_t z)
{
    const vh_layout *layout = &v->level->layout;
    return vh_dot_array(v->x + layout->start[z], other + layout->start[z],
                        vh_plane_size(layout, z));
}

static void sweep_red(const void *context, int64_t z)
{
    const visit *v = context;
    v->level->kind->sweep(v->level, z, VH_RED, v->b, v->x);
    v->level->layout.partial[z][X_B] = dot_with_x(v, v->b, z);
}

static void add_jacobi(const void *context, int64_t z)
{
    const visit *v = context;
    vh_bricks_add_jacobi(v->level, z, v->b, v->x);
    v->level->layout.partial[z][X_B] = dot_with_x(v, v->b, z);
}

static void multiply(const void *context, int64_t z)
{
    const visit *v = context;
    v->level->layout.partial[z][X_OLD_PRODUCT] = dot_with_x(v, v->product, z);
    v->level->layout.partial[z][X_AX] = v->level->kind->multiply(v->level, z, v->x, v->product);
}

/* Leaves its sums in the level's partial terms. */
static void cycle(visit v)
{
    static const vh_plane_step down[] = {start, sweep_black, descend};
    const vh_plane_step up[] = {ascend, sweep_black, sweep_red, v.product ? multiply : add_jacobi};
    const vh_layout *layout = &v.level->layout;
    const int group = 1 + v.level->halves[2];
    vh_wavefront(layout, group, down, 3, &v, v.x, sizeof(real));
    vh_level_solve(v.level->coarse);
    vh_wavefront(layout, 1, up, v.product || v.level->jacobi > 0 ? 4 : 3, &v, v.x, sizeof(real));
}

/* The best combination of two cycles, the second on what the first leaves. */
static void take_two_steps(const vh_level *level)
{
    double first[3], second[3];
    cycle((visit){level, level->b, level->x, level->first_product});
    vh_layout_sum(&level->layout, 3, first);
    if (!(first[X_AX] > 0))
        return;
    const double alpha = first[X_B] / first[X_AX];
    vh_combine(&level->layout, -alpha, level->first_product, 1, level->b);
    cycle((visit){level, level->b, level->second_x, level->first_product});
    vh_layout_sum(&level->layout, 3, second);
    const double overlap = second[X_OLD_PRODUCT] / first[X_AX],
                 energy = second[X_AX] - overlap * second[X_OLD_PRODUCT];
    const double beta = energy > 1e-4 * second[X_AX] && second[X_AX] > 0 ? second[X_B] / energy : 0;
    vh_combine(&level->layout, beta, level->second_x, alpha - beta * overlap, level->x);
}

static void take_fixed_steps(const vh_level *level)
{
    cycle((visit){level, level->b, level->x, level->first_product});
    vh_combine(&level->layout, -FIXED_STEP, level->first_product, 1, level->b);
    cycle((visit){level, level->b, level->second_x, NULL});
    vh_combine(&level->layout, FIXED_STEP, level->second_x, FIXED_STEP, level->x);
}

static void solve_on_every_rank(const vh_level *level)
{
    const vh_comm *comm = level->layout.comm;
    const vh_level *whole = level->whole;
    const int64_t here = level->layout.start[0], there = whole->layout.start[level->first_plane];
    memcpy(whole->b + there, level->b + here, level->rank_bytes[comm->rank]);
    comm->gather(comm, whole->b + whole->layout.start[0], level->rank_bytes);
    vh_level_solve(whole);
    memcpy(level->x + here, whole->x + there, level->rank_bytes[comm->rank]);
}

void vh_level_solve(const vh_level *level)
{
    if (level->direct)
        level->kind->solve(level, level->b, level->x);
    else if (level->whole)
        solve_on_every_rank(level);
    else if (level->is_krylov)
        (level->is_linear ? take_fixed_steps : take_two_steps)(level);
    else
        cycle((visit){level, level->b, level->x, NULL});
}

double vh_multigrid_cycle(void *multigrid, real *r, real *z)
{
    const vh_level *finest = multigrid;
    cycle((visit){finest, r, z, NULL});
    return vh_layout_total(&finest->layout);
}

double vh_multigrid_multiply(void *multigrid, real *x, real *out)
{
    const vh_level *finest = multigrid;
    vh_layout_exchange(&finest->layout, x, sizeof *x);
    VH_PARALLEL(finest->layout.threads)
    for (int64_t z = 0; z < finest->layout.planes; z++)
        finest->layout.partial[z][0] = finest->kind->multiply(finest, z, x, out);
    return vh_layout_total(&finest->layout);
}

void vh_multigrid_multiply_plane(const vh_multigrid *multigrid, int64_t z, const real *x, real *out)
{
    multigrid->kind->multiply(multigrid, z, x, out);
}

void vh_multigrid_add_jacobi(vh_multigrid *multigrid, double weight)
{
    multigrid->jacobi = (real)weight;
}

void vh_multigrid_make_linear(vh_multigrid *multigrid)
{
    for (vh_level *level = multigrid; level; level = level->whole ? level->whole : level->coarse)
        level->is_linear = true;
}
