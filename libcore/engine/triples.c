#include "libcore/engine/triples.h"

bool vh_triples_create(vh_triples *triples, vh_arena *arena, const vh_medium *medium,
                       bool is_sparse)
{
    return vh_space_create(&triples->space, arena, medium, VH_CORNERS, is_sparse) &&
           vh_layout_like(&triples->layout, arena, &triples->space.layout, 3, medium->threads);
}
