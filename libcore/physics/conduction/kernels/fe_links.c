#include "libcore/physics/conduction/kernels/fe_links.h"
typedef real scalar;

#include "libcore/physics/conduction/kernels/fe_modes.h"

#include <string.h>

/* Adds the voxels of one of the four rows round a row of corners. k[-1] and k[n] are scratch. */
static void add_voxels(const vh_discrete *fe, int64_t y, int64_t z, const int kinds[3],
                       real *weights, real *k)
{
    const int64_t n = fe->medium->size[0], corners = fe->space.size[0], pitch = fe->space.pitch;
    const bool wraps = fe->medium->bc[0] == VH_PERIODIC;
    vh_fe_conductivities(fe, y, z, 3, k);
    for (int axis = 0; axis < 3; axis++, k += pitch) {
        k[-1] = wraps ? k[n - 1] : 0;
        k[n] = 0;
        real *of_west = weights + kinds[axis] * pitch;
        real *of_east = axis == 0 ? weights + VH_EAST * pitch : of_west;
        for (int64_t x = 0; x < corners; x++)
            of_west[x] += k[x - 1] / 4;
        for (int64_t x = 0; x < corners; x++)
            of_east[x] += k[x] / 4;
    }
}

/* A link to a corner on a plate is a link to the ground, and such a corner has none of its own. */
static void ground_plates(const vh_space *space, int64_t y, int64_t z, real *weights)
{
    const int64_t n = space->size[0], pitch = space->pitch;
    const int64_t at[3] = {0, y, space->medium->slab.first + z};
    for (int kind = VH_WEST; kind <= VH_ABOVE; kind++) {
        const int axis = kind / 2, step = kind % 2 ? 1 : -1;
        const int64_t first = axis > 0 ? 0 : step < 0 ? 1 : n - 2, end = axis > 0 ? n : first + 1;
        if (!vh_space_is_fixed(space, axis, (axis > 0 ? at[axis] : first) + step))
            continue;
        for (int64_t x = first; x < end; x++) {
            weights[VH_GROUND * pitch + x] += weights[kind * pitch + x];
            weights[kind * pitch + x] = 0;
        }
    }
    for (int kind = 0; kind < VH_LINK_KINDS; kind++)
        vh_space_fix(space, weights + kind * pitch, y, z);
}

void vh_fe_links(const vh_discrete *fe, int64_t y, int64_t z, real *weights, void *scratch)
{
    const vh_medium *medium = fe->medium;
    const int64_t ny = medium->size[1];
    memset(weights, 0, (size_t)(VH_LINK_KINDS * fe->space.pitch) * sizeof(real));
    for (int above = 0; above < 2; above++)
        for (int north = 0; north < 2; north++) {
            const int64_t j = y - 1 + north, k = z - 1 + above;
            const int kinds[3] = {VH_WEST, VH_SOUTH + north, VH_BELOW + above};
            if (vh_medium_has_plane(medium, k) &&
                (medium->bc[1] == VH_PERIODIC || (j >= 0 && j < ny)))
                add_voxels(fe, (j + ny) % ny, k, kinds, weights, (real *)scratch + VH_BRICK);
        }
    ground_plates(&fe->space, y, z, weights);
}
