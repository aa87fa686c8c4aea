#include "libcore/engine/rigid/direct.h"

#include <math.h>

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
        const vh_body_plane p = vh_body_plane_of(level, z);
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

void vh_bodies_solve(const vh_level *level, const real *b, real *x)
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
