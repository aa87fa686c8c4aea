#include "libcore/physics/conduction/kernels/fv_fields.h"
typedef real scalar;

#include "libcore/physics/conduction/kernels/fv_links.h"

#include <string.h>

/* A row's six neighbours, and the weights of the links to them. */
typedef struct {
    const real *here, *u[6], *weight[6];
    real sign[6];
} surroundings;

static surroundings surround(const vh_discrete *fv, const real *u, int64_t y, int64_t z,
                             real *scratch)
{
    const vh_space *space = &fv->space;
    const int64_t n = space->size[0], pitch = space->pitch;
    real *here = scratch + VH_BRICK, *along = scratch + 2 * pitch;
    vh_fv_cache cache = {.values = along + pitch};
    const real *own = vh_space_read(space, u, y, z, here);
    if (own != here)
        memcpy(here, own, (size_t)n * sizeof *here);
    const vh_neighbour west = vh_fv_neighbour(fv->medium, y, z, 0, -1),
                       east = vh_fv_neighbour(fv->medium, y, z, 0, 1);
    here[-1] = west.sign * here[west.at[0]];
    here[n] = east.sign * here[east.at[0]];
    vh_fv_weigh(fv, y, z, 0, 1, along, &cache);
    surroundings around = {here, {here - 1, here + 1}, {along, along + 1}, {1, 1}};
    for (int side = 2; side < 6; side++) {
        real *weight = scratch + 2 * side * pitch;
        const vh_neighbour other =
            vh_fv_weigh(fv, y, z, side / 2, side % 2 ? 1 : -1, weight, &cache);
        around.u[side] = vh_space_read(space, u, other.at[1], other.at[2], weight + pitch);
        around.weight[side] = weight;
        around.sign[side] = other.sign;
    }
    return around;
}

static inline real both_currents(const surroundings *a, int side, int64_t x, real drop)
{
    return a->weight[side][x] * ((a->here[x] - a->sign[side] * a->u[side][x]) + drop) +
           a->weight[side + 1][x] * ((a->sign[side + 1] * a->u[side + 1][x] - a->here[x]) + drop);
}

/* A voxel's current is the mean of those through its two faces, and its field that over its k. */
static void find_fields(const vh_discrete *fv, const vh_solution *solution, vh_band band, int64_t y,
                        double (*values)[4], real *scratch)
{
    const vh_medium *medium = fv->medium;
    const int64_t pitch = fv->space.pitch;
    const surroundings around = surround(fv, solution->u, y, band.z, scratch);
    const vh_row voxels = vh_medium_materials(medium, y, band.z);
    real *factors = scratch + 12 * pitch, drop[3];
    for (int axis = 0; axis < 3; axis++) {
        const vh_row part = vh_row_from(voxels, band.first);
        VH_TABLE_ROW(&fv->tables[3 + axis], part, part, band.end - band.first,
                     factors + axis * pitch + band.first);
        drop[axis] = (real)(solution->e0[axis] * medium->spacing[axis]);
    }
    for (int64_t first = band.first; first < band.end; first += VH_BRICK) {
        if (first + VH_BRICK <= band.end && vh_are_empty(medium, voxels.bytes + first))
            continue;
#pragma omp simd
        for (int64_t x = first; x < first + VH_BRICK; x++) {
            values[x][0] = factors[x] * both_currents(&around, 0, x, drop[0]);
            values[x][1] = factors[pitch + x] * both_currents(&around, 2, x, drop[1]);
            values[x][2] = factors[2 * pitch + x] * both_currents(&around, 4, x, drop[2]);
            values[x][3] = around.here[x];
        }
    }
}

void vh_fv_slice(const vh_discrete *fv, const vh_solution *solution, vh_band band,
                 double (*values)[4], void *scratch)
{
    const vh_space *space = &fv->space;
    for (int64_t row = 0; row < band.rows.count; row++, values += space->size[0]) {
        const int64_t y = band.rows.first + row;
        const vh_stored stored = vh_space_row(space, y, band.z);
        if (band.only_potentials)
            VH_EACH_STORED(space, stored, values[x][3] = solution->u[at]);
        else
            find_fields(fv, solution, band, y, values, scratch);
    }
}
