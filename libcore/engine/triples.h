/* Three unknowns at each corner of the voxels, such as a displacement. A plane of such a vector
 * holds the three components' planes one after another, each laid out as the space says. */
#ifndef VOXHOM_LIBCORE_ENGINE_TRIPLES_H
#define VOXHOM_LIBCORE_ENGINE_TRIPLES_H

#include "libcore/engine/space.h"

#include <string.h>

typedef struct {
    vh_space space;
    vh_layout layout;
    bool is_fixed[3][3]; /* a component, on the two faces across an axis: it is stored, and 0 */
} vh_triples;

/* The caller sets `is_fixed`. Collective; false when memory is short on any rank. */
bool vh_triples_create(vh_triples *triples, vh_arena *arena, const vh_medium *medium,
                       bool is_sparse) VH_PER_VARIANT(vh_triples_create);

/* Added to a vector, gives one that the space can read and write in plane z. */
static inline int64_t vh_component(const vh_triples *triples, int component, int64_t z)
{
    const vh_layout *one = &triples->space.layout;
    return triples->layout.start[z] - one->start[z] + component * vh_plane_size(one, z);
}

/* `index` counts over all ranks. */
static inline bool vh_triples_are_fixed(const vh_triples *triples, int component, int axis,
                                        int64_t index)
{
    return triples->is_fixed[component][axis] &&
           (index == 0 || index == triples->space.size[axis] - 1);
}

/* Zeroes those points of a component's row that are fixed. */
static inline void vh_triples_fix(const vh_triples *triples, int component, real *row, int64_t y,
                                  int64_t z)
{
    const vh_space *space = &triples->space;
    if (vh_triples_are_fixed(triples, component, 1, y) ||
        vh_triples_are_fixed(triples, component, 2, space->medium->slab.first + z))
        memset(row, 0, (size_t)space->size[0] * sizeof(real));
    else if (triples->is_fixed[component][0])
        row[0] = row[space->size[0] - 1] = 0;
}

#endif
