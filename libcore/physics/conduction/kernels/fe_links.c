#include "libcore/physics/conduction/kernels/fe_links.h"
#include "libcore/engine/corner_links.h"
typedef real scalar;

#include "libcore/physics/conduction/kernels/fe_modes.h"

static void read_diagonal(const void *fe, int64_t y, int64_t z, real *k)
{
    vh_fe_conductivities(fe, y, z, 3, k);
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
    vh_corner_links(&fe->space, read_diagonal, fe, y, z, weights, scratch);
    ground_plates(&fe->space, y, z, weights);
}
