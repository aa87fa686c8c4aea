/* The cycle's operations on rigid bodies. The planes take the two colours in turn, and each gets a
 * symmetric Gauss-Seidel sweep. */
#include "libcore/engine/rigid/bodies.h"
#include "libcore/engine/multigrid/lanes.h"

#include <math.h>

typedef struct {
    const vh_body *bodies;
    const vh_joint *joints;
    int64_t count;
} plane;

static plane plane_of(const vh_level *level, int64_t z)
{
    const vh_bodies_level *own = level->bodies;
    return (plane){own->bodies + own->nodes.start[z], own->joints[z],
                   vh_plane_size(&own->nodes, z)};
}

/* In the first six lanes. */
KERNEL lanes times(const real *block, const real *x)
{
    return (load(block) * x[0] + load(block + 6) * x[1] + load(block + 12) * x[2]) +
           (load(block + 18) * x[3] + load(block + 24) * x[4] + load(block + 30) * x[5]);
}

KERNEL lanes force_on(plane p, int64_t i, const real *x)
{
    lanes sum = {0};
    for (const vh_joint *joint = p.joints + p.bodies[i - 1].end; joint < p.joints + p.bodies[i].end;
         joint++)
        sum += times(joint->block, x + 6 * (int64_t)joint->to);
    return sum;
}

KERNEL void relax(plane p, int64_t i, const real *b, real *x)
{
    real residual[VH_BRICK], change[VH_BRICK];
    store(residual, load(b + 6 * i) - force_on(p, i, x));
    store(change, times(p.bodies[i].inverse, residual));
    for (int k = 0; k < 6; k++)
        x[6 * i + k] += change[k];
}

static void sweep(const vh_level *level, int64_t z, int colour, const real *b, real *x)
{
    const plane p = plane_of(level, z);
    const int64_t first = level->layout.start[z];
    if ((level->first_plane + z + colour) % 2)
        return;
    for (int64_t i = 1; i < p.count; i++)
        relax(p, i, b + first, x + first);
    for (int64_t i = p.count - 1; i > 0; i--)
        relax(p, i, b + first, x + first);
}

static void start(const vh_level *level, int64_t z, const real *b, real *x)
{
    const plane p = plane_of(level, z);
    b += level->layout.start[z];
    x += level->layout.start[z];
    memset(x, 0, (size_t)(6 * p.count) * sizeof *x);
    for (int64_t step = 1; step < 2 * p.count - 1 && (level->first_plane + z) % 2 == 0; step++) {
        const int64_t i = step < p.count ? step : 2 * p.count - 1 - step;
        real residual[VH_BRICK], change[VH_BRICK];
        lanes sum = load(b + 6 * i);
        /* The other planes are 0, though they do not hold that yet. */
        for (const vh_joint *joint = p.joints + p.bodies[i - 1].end;
             joint < p.joints + p.bodies[i].end; joint++)
            if (joint->to > 0 && joint->to < p.count)
                sum -= times(joint->block, x + 6 * (int64_t)joint->to);
        store(residual, sum);
        store(change, times(p.bodies[i].inverse, residual));
        for (int k = 0; k < 6; k++)
            x[6 * i + k] += change[k];
    }
}

static vh_lever lever_of(const vh_level *level, int64_t z, int64_t i, int64_t parent)
{
    const vh_bodies_level *own = level->bodies, *coarse = level->coarse->bodies;
    return vh_lever_of(own->origins[own->nodes.start[z] + i],
                       coarse->origins[coarse->nodes.start[z >> level->halves[2]] + parent],
                       own->length, 1 / coarse->length);
}

static void descend(const vh_level *level, int64_t z, const real *b, const real *x, real *parents)
{
    const plane p = plane_of(level, z);
    const int64_t first = level->layout.start[z];
    for (int64_t i = 1; i < p.count; i++) {
        const int64_t parent = level->parent[level->bodies->nodes.start[z] + i];
        const lanes residual = load(b + first + 6 * i) - force_on(p, i, x + first);
        double f[6] = {residual[0], residual[1], residual[2],
                       residual[3], residual[4], residual[5]};
        vh_lever_gather(lever_of(level, z, i, parent), f, 1);
        for (int k = 0; k < 6 && parent; k++)
            parents[6 * parent + k] += (real)f[k];
    }
}

static void ascend(const vh_level *level, int64_t z, const real *parents, real factor, real *x)
{
    x += level->layout.start[z];
    for (int64_t i = 1, count = plane_of(level, z).count; i < count; i++) {
        const int64_t parent = level->parent[level->bodies->nodes.start[z] + i];
        double motion[6];
        vh_lever_spread(lever_of(level, z, i, parent), parents + 6 * parent, motion);
        for (int k = 0; k < 6; k++)
            x[6 * i + k] += factor * (real)motion[k];
    }
}

static double multiply(const vh_level *level, int64_t z, const real *x, real *out)
{
    const plane p = plane_of(level, z);
    const int64_t first = level->layout.start[z];
    for (int64_t i = 1; i < p.count; i++) {
        const lanes force = force_on(p, i, x + first);
        memcpy(out + first + 6 * i, &force, 6 * sizeof(real));
    }
    return vh_dot_array(x + first, out + first, 6 * p.count);
}

/* ---- The coarsest level. GSL's Cholesky aborts on a pivot that rounding has made negative. ----
 */

typedef struct {
    int64_t order;
    double *factor; /* lower triangle; the diagonal holds inverses */
    double *values;
} dense;

/* Of a plane's node 1, among the unknowns of all nodes but those numbered 0. */
static int64_t first_of(const vh_layout *nodes, int64_t z)
{
    z = (z + nodes->planes) % nodes->planes;
    return 6 * (nodes->start[z] - nodes->start[0] - z);
}

static void fill(const vh_level *level, const dense *made)
{
    const vh_layout *nodes = &level->bodies->nodes;
    for (int64_t z = 0; z < nodes->planes; z++) {
        const plane p = plane_of(level, z);
        for (int64_t i = 1; i < p.count; i++)
            for (const vh_joint *joint = p.joints + p.bodies[i - 1].end;
                 joint < p.joints + p.bodies[i].end; joint++) {
                const int64_t other = z - 1 + (joint->to >= 0) + (joint->to >= p.count);
                const int64_t row = first_of(nodes, z) + 6 * (i - 1),
                              column = first_of(nodes, other) +
                                       6 * (nodes->start[z] + joint->to - nodes->start[other] - 1);
                for (int k = 0; k < 36; k++)
                    made->factor[(row + k % 6) * made->order + column + k / 6] += joint->block[k];
            }
    }
}

static double dot(const double *a, const double *b, int64_t length)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int64_t i = 0; i < length; i++)
        sum += a[i] * b[i];
    return sum;
}

bool vh_bodies_factor(vh_level *level, vh_arena *arena)
{
    const int64_t n = 6 * (int64_t)level->all_nodes;
    const dense made = {n, VH_NEW(arena, double, n *n), VH_NEW(arena, double, n)};
    level->direct = VH_NEW(arena, dense, 1);
    if (arena->failed)
        return false;
    *(dense *)level->direct = made;
    fill(level, &made);
    for (int64_t i = 0; i < n; i++) {
        double *row = made.factor + i * n;
        for (int64_t j = 0; j < i; j++)
            row[j] = (row[j] - dot(row, made.factor + j * n, j)) * made.factor[j * n + j];
        const double pivot = row[i] - dot(row, row, i);
        row[i] = pivot > VH_EPSILON * row[i] && pivot > 0 ? 1 / sqrt(pivot) : 0;
    }
    return true;
}

static void solve(const vh_level *level, const real *b, real *x)
{
    const vh_layout *layout = &level->layout;
    const dense *own = level->direct;
    const int64_t n = own->order;
    double *values = own->values;
    for (int64_t z = 0, row = 0; z < layout->planes; z++)
        for (int64_t i = layout->start[z] + 6; i < layout->start[z + 1]; i++, row++)
            values[row] =
                (b[i] - dot(own->factor + row * n, values, row)) * own->factor[row * n + row];
    for (int64_t z = layout->planes - 1, row = n - 1; z >= 0; z--)
        for (int64_t i = layout->start[z + 1] - 1; i >= layout->start[z] + 6; i--, row--) {
            const double value = values[row] * own->factor[row * n + row];
            for (int64_t j = 0; j < row; j++)
                values[j] -= value * own->factor[row * n + j];
            x[i] = (real)value;
        }
}

const vh_level_kind vh_bodies_kind = {start, sweep, descend, ascend, multiply, solve};
