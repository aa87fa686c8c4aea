#include "libcore/physics/conduction/kernels/fv_results.h"
typedef double scalar;

#include "libcore/physics/conduction/kernels/fv_links.h"

#include <string.h>

/* One link for each voxel of a row. */
typedef struct {
    int64_t y, z;
    int axis, step;
} link_row;

/* Spoils the row after `weights`. */
static void weigh(const vh_discrete *fv, link_row links, double *weights)
{
    vh_fv_weigh(fv, links.y, links.z, links.axis, links.step, weights,
                &(vh_fv_cache){.values = weights + fv->space.pitch});
    if (links.axis == 0 && links.step > 0)
        memmove(weights, weights + 1, (size_t)fv->medium->size[0] * sizeof *weights);
}

/* `here` is the solution's row itself. */
static void rise(const vh_discrete *fv, const vh_solution *solution, const real *here,
                 link_row links, real *buffer, double *restrict rises)
{
    const vh_neighbour other =
        vh_fv_neighbour(fv->medium, links.y, links.z, links.axis, links.step);
    const double drop = solution->e0[links.axis] * fv->medium->spacing[links.axis];
    const double step = links.step, sign = other.sign;
    const int64_t n = fv->medium->size[0];
    if (links.axis > 0) {
        const real *there =
            vh_space_read(&fv->space, solution->u, other.at[1], other.at[2], buffer);
        for (int64_t x = 0; x < n; x++)
            rises[x] = step * (sign * there[x] - here[x]) + drop;
        return;
    }
    double *inner = rises + (links.step < 0);
    for (int64_t x = 0; x < n - 1; x++)
        inner[x] = ((double)here[x + 1] - here[x]) + drop;
    const int64_t end = links.step < 0 ? 0 : n - 1;
    rises[end] = step * (sign * here[other.at[0]] - here[end]) + drop;
}

typedef struct {
    double energy, current, roundoff;
} link_sums;

/* Turns the weights into currents. */
VH_SUMMING static link_sums conduct(int64_t n, const real *restrict u, const double *restrict rises,
                                    double *restrict currents)
{
    double energy = 0, current = 0, roundoff = 0;
#pragma omp simd reduction(+ : energy, current, roundoff)
    for (int64_t x = 0; x < n; x++) {
        roundoff += currents[x] * u[x] * u[x];
        currents[x] *= rises[x];
        current += currents[x];
        energy += currents[x] * rises[x];
    }
    return (link_sums){energy, current, roundoff};
}

VH_SUMMING static double dot(int64_t n, const double *a, const double *b)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int64_t x = 0; x < n; x++)
        sum += a[x] * b[x];
    return sum;
}

static void measure_links(const vh_discrete *fv, const vh_solution *solutions, int count,
                          const real *const here[3], link_row links, double *scratch, double *sums)
{
    const int64_t n = fv->medium->size[0], pitch = fv->space.pitch;
    double *currents = scratch, *rises = scratch + pitch;
    real *buffer = (real *)(scratch + 2 * pitch);
    const real *u = here[count - 1];
    weigh(fv, links, currents);
    rise(fv, &solutions[count - 1], u, links, buffer, rises);

    /* Links are counted from the voxel after them; those to a mirror count half. */
    int64_t first = 0;
    double share = 1;
    if (vh_fv_neighbour(fv->medium, links.y, links.z, links.axis, links.step).is_mirrored) {
        first = links.axis == 0 && links.step > 0 ? n - 1 : 0;
        if (links.axis == 0)
            currents[first] /= 2;
        else
            share = 0.5;
    }
    const link_sums own = conduct(n - first, u + first, rises + first, currents + first);
    sums[VH_SUM_ENERGY + count - 1] += share * own.energy;
    sums[VH_SUM_CURRENT + links.axis] += share * own.current * fv->medium->spacing[links.axis];
    sums[VH_SUM_ROUNDOFF] += 2 * own.roundoff;

    for (int earlier = 0; earlier < count - 1; earlier++) {
        rise(fv, &solutions[earlier], here[earlier], links, buffer, rises);
        sums[VH_SUM_ENERGY + earlier] += share * dot(n - first, currents + first, rises + first);
    }
}

static void measure_plane(const vh_discrete *fv, const vh_solution *solutions, int count, int64_t z)
{
    const vh_space *space = &fv->space;
    double *scratch = vh_scratch_mine(&fv->scratch), sums[VH_SUM_COUNT] = {0};
    for (int64_t y = 0; y < space->size[1]; y++) {
        const real *here[3] = {NULL};
        for (int s = 0; s < count; s++)
            here[s] = vh_space_read(space, solutions[s].u, y, z,
                                    (real *)(scratch + (3 + s) * space->pitch));
        for (int axis = 0; axis < 3; axis++) {
            measure_links(fv, solutions, count, here, (link_row){y, z, axis, -1}, scratch, sums);
            if (vh_fv_neighbour(fv->medium, y, z, axis, 1).sign < 0)
                measure_links(fv, solutions, count, here, (link_row){y, z, axis, 1}, scratch, sums);
        }
    }
    memcpy(space->layout.partial[z], sums, sizeof sums);
}

bool vh_fv_measure(vh_discrete *fv, vh_arena *arena, vh_solution *solutions, int count,
                   vh_sums *sums)
{
    (void)arena;
    const vh_layout *layout = &fv->space.layout;
    vh_layout_exchange(layout, solutions[count - 1].u, sizeof(real));
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++)
        measure_plane(fv, solutions, count, z);
    vh_collect_sums(layout, sums);
    return true;
}
