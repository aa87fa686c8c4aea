/* Finite volumes: unknowns at the voxels' centres, joined by the harmonic mean of the two voxels'
 * conductivities. tables[axis] holds that mean over the squared spacing, so a link carries its
 * weight times the rise, the difference of u plus e0 times the spacing.
 *
 * A boundary is a mirror: the voxel beyond it has the same material, and the same u at a sealed
 * face or the opposite u at a plate. Half of such a link lies inside the domain. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FV_LINKS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FV_LINKS_H

#include "libcore/physics/conduction/kernels/scheme.h"

enum {
    VH_FV_SCRATCH_ROWS = 16 /* of doubles */
};

/* The neighbour of a row along y or z, or of a row's end along x. */
typedef struct {
    int64_t at[3];
    real sign;
    bool is_mirrored;
} vh_neighbour;

static inline vh_neighbour vh_fv_neighbour(const vh_medium *medium, int64_t y, int64_t z, int axis,
                                           int step)
{
    const int64_t n = medium->size[axis];
    vh_neighbour here = {{step < 0 ? 0 : medium->size[0] - 1, y, z}, 1, false};
    const int64_t next = here.at[axis] + step;
    if (axis == 2 ? vh_medium_has_plane(medium, next) : next >= 0 && next < n) {
        here.at[axis] = next;
    } else if (medium->bc[axis] == VH_PERIODIC) {
        here.at[axis] = next < 0 ? n - 1 : 0;
    } else {
        here.is_mirrored = true;
        here.sign = medium->bc[axis] == VH_PLATES ? -1 : 1;
    }
    return here;
}

/* Where in tables[0] the link past one end of a row is. */
static inline int vh_fv_end_link(const vh_discrete *fv, const uint8_t *voxels, int step)
{
    const uint8_t last = voxels[step < 0 ? 0 : fv->medium->size[0] - 1];
    return last * fv->tables[0].stride + voxels[vh_fv_neighbour(fv->medium, 0, 0, 0, step).at[0]];
}

#endif
