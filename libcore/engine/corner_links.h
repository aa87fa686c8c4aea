/* The seven-point stand-in for trilinear elements: each voxel gives a quarter of its conductance to
 * each of its edges. For diagonal tensors its energy is between 1 and 9 times the elements'. */
#ifndef VOXHOM_LIBCORE_ENGINE_CORNER_LINKS_H
#define VOXHOM_LIBCORE_ENGINE_CORNER_LINKS_H

#include "libcore/engine/stencil.h"

/* Fills three rows, `pitch` apart, with a row of voxels' conductances along each axis. It may spoil
 * the four rows after those. */
typedef void (*vh_conductance_reader)(const void *context, int64_t y, int64_t z, real *k);

/* As vh_stencil's `links`, with none to the ground. `scratch` has eight rows. */
void vh_corner_links(const vh_space *space, vh_conductance_reader read, const void *context,
                     int64_t y, int64_t z, real *weights, real *scratch)
    VH_PER_VARIANT(vh_corner_links);

#endif
