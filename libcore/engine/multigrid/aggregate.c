#include "libcore/engine/multigrid/aggregates.h"

static void aggregate_plane(const vh_level *level, int64_t z, void *scratch)
{
    const vh_slab planes = vh_level_children(level, z);
    const vh_aggregates count = level->nodes ? vh_aggregate_graph(level, planes, scratch)
                                             : vh_aggregate_bricks(level, planes);
    int32_t *parent = level->parent;
    for (int64_t i = level->layout.start[planes.first],
                 end = level->layout.start[planes.first + planes.count];
         i < end; i++)
        parent[i] = parent[i] < 0 ? count.even - parent[i] : parent[i];
    level->coarse->graph_planes[z].first_odd = 1 + count.even;
    level->coarse->layout.start[z + 1] = 1 + count.even + count.odd;
}

bool vh_level_aggregate(vh_level *level, vh_arena *arena, vh_arena *parents)
{
    const vh_layout *fine = &level->layout;
    vh_level *coarse = level->coarse;
    const int64_t planes = (fine->planes + level->halves[2]) >> level->halves[2];
    vh_layout_begin(&coarse->layout, arena, fine->comm, fine->threads, fine->wraps, planes);
    coarse->graph_planes = VH_NEW(arena, vh_graph_plane, planes);
    level->parent = VH_NEW(parents, int32_t, fine->length);
    vh_arena own = {0};
    const int64_t widest = vh_layout_widest(fine, 2);
    const vh_scratch scratch =
        vh_scratch_create(&own, fine->threads, level->nodes ? widest * VH_AGGREGATE_SCRATCH : 0);
    /* Indices within a plane have 32 bits, and must hold the number of its links too. */
    const bool is_ready = vh_comm_all(fine->comm, !arena->failed && !parents->failed &&
                                                      !own.failed && widest <= INT32_MAX / 8);
    if (is_ready) {
        VH_PARALLEL(fine->threads)
        for (int64_t z = 0; z < planes; z++)
            aggregate_plane(level, z, vh_scratch_mine(&scratch));
        vh_layout_finish(&coarse->layout);
        vh_layout_exchange(fine, level->parent, sizeof *level->parent);
    }
    vh_arena_release(&own);
    return is_ready;
}
