#include "libcore/engine/corner_links.h"

#include <string.h>

/* Adds the voxels of one of the four rows round a row of corners. k[-1] and k[n] are scratch. */
static void add_voxels(const vh_space *space, const int kinds[3], real *weights, real *k)
{
    const int64_t n = space->medium->size[0], corners = space->size[0], pitch = space->pitch;
    const bool wraps = space->medium->bc[0] == VH_PERIODIC;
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

void vh_corner_links(const vh_space *space, vh_conductance_reader read, const void *context,
                     int64_t y, int64_t z, real *weights, real *scratch)
{
    const vh_medium *medium = space->medium;
    const int64_t ny = medium->size[1];
    memset(weights, 0, (size_t)(VH_LINK_KINDS * space->pitch) * sizeof(real));
    for (int above = 0; above < 2; above++)
        for (int north = 0; north < 2; north++) {
            const int64_t j = y - 1 + north, k = z - 1 + above;
            const int kinds[3] = {VH_WEST, VH_SOUTH + north, VH_BELOW + above};
            if (!vh_medium_has_plane(medium, k) ||
                (medium->bc[1] != VH_PERIODIC && (j < 0 || j >= ny)))
                continue;
            read(context, (j + ny) % ny, k, scratch + VH_BRICK);
            add_voxels(space, kinds, weights, scratch + VH_BRICK);
        }
}
