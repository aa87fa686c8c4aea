/* The coarsest level, by elimination.
 *
 * A pivot is taken as the sum of the node's remaining links, as Grassmann, Taksar and Heyman do for
 * Markov chains. Nothing is subtracted, so any contrast keeps its digits, and the last node of a
 * floating cluster has a pivot of exactly 0; it is held at 0. GSL's factorisations offer
 * neither. */
#include "libcore/engine/multigrid/level.h"

typedef struct vh_direct {
    int64_t count;
    double *weights; /* count x count: above the diagonal, a node's links to later ones */
    double *inverse_pivots, *values;
} vh_direct;

/* The place of a plane's node 1 among all nodes but those numbered 0. */
static int64_t first_of(const vh_layout *layout, int64_t z)
{
    z = (z + layout->planes) % layout->planes;
    return layout->start[z] - layout->start[0] - z;
}

static void fill(const vh_level *level, const vh_direct *direct, double *ground)
{
    const vh_layout *layout = &level->layout;
    for (int64_t z = 0; z < layout->planes; z++) {

        const int64_t size = vh_plane_size(layout, z);
        for (int64_t i = 1; i < size; i++) {
            const int64_t row = first_of(layout, z) + i - 1;
            const vh_links links = vh_links_of(level, z, i);
            ground[row] = links.node->ground;
            for (int n = 0; n < links.count; n++) {
                const vh_link link = vh_link_at(links, n);
                const int64_t plane = z - 1 + (link.to >= 0) + (link.to >= size);
                const int64_t node = layout->start[z] + link.to - layout->start[plane];
                direct->weights[row * direct->count + first_of(layout, plane) + node - 1] +=
                    link.weight;
            }
        }
    }
}

bool vh_direct_create(vh_level *level, vh_arena *arena)
{
    const int64_t n = (int64_t)level->all_nodes;
    const vh_direct made = {n, VH_NEW(arena, double, n *n), VH_NEW(arena, double, n),
                            VH_NEW(arena, double, n)};
    level->direct = VH_NEW(arena, vh_direct, 1);
    if (arena->failed)
        return false;
    *(vh_direct *)level->direct = made;
    double *ground = made.values;
    fill(level, &made, ground);
    for (int64_t i = 0; i < n; i++) {
        const double *row = made.weights + i * n;
        double pivot = ground[i];
        for (int64_t j = i + 1; j < n; j++)
            pivot += row[j];
        made.inverse_pivots[i] = pivot > 0 ? 1 / pivot : 0;
        for (int64_t j = i + 1; j < n; j++) {
            const double share = row[j] * made.inverse_pivots[i];
            ground[j] += share * ground[i];
            for (int64_t k = j + 1; share > 0 && k < n; k++)
                made.weights[j * n + k] += share * row[k];
        }
    }
    return true;
}

void vh_direct_solve(const vh_level *level, const real *b, real *x)
{
    const vh_layout *layout = &level->layout;
    const vh_direct *direct = level->direct;
    const int64_t n = direct->count;
    double *values = direct->values;
    for (int64_t z = 0, row = 0; z < layout->planes; z++)
        for (int64_t i = layout->start[z] + 1; i < layout->start[z + 1]; i++)
            values[row++] = b[i];
    for (int64_t i = 0; i < n; i++) {
        const double share = values[i] * direct->inverse_pivots[i];
        for (int64_t j = i + 1; j < n; j++)
            values[j] += direct->weights[i * n + j] * share;
    }
    for (int64_t i = n - 1; i >= 0; i--) {
        double sum = values[i];
#pragma omp simd reduction(+ : sum)
        for (int64_t j = i + 1; j < n; j++)
            sum += direct->weights[i * n + j] * values[j];
        values[i] = sum * direct->inverse_pivots[i];
    }
    for (int64_t z = 0, row = 0; z < layout->planes; z++)
        for (int64_t i = layout->start[z] + 1; i < layout->start[z + 1]; i++)
            x[i] = (real)values[row++];
}
