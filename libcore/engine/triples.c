#include "libcore/engine/triples.h"

bool vh_triples_create(vh_triples *triples, vh_arena *arena, const vh_medium *medium,
                       bool is_sparse)
{
    if (!vh_space_create(&triples->space, arena, medium, VH_CORNERS, is_sparse))
        return false;
    const vh_layout *one = &triples->space.layout;
    vh_layout_begin(&triples->layout, arena, one->comm, medium->threads, one->wraps, one->planes);
    if (!vh_arena_agreed(arena, one->comm))
        return false;
    for (int64_t z = 0; z < one->planes; z++)
        triples->layout.start[z + 1] = 3 * vh_plane_size(one, z);
    vh_layout_finish(&triples->layout);
    return true;
}
