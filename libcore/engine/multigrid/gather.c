/* Copies a small level to every rank, which then all do the rest of the cycle without messages. */
#include "libcore/engine/multigrid/level.h"

#include <string.h>

typedef struct {
    double nodes, links, first_odd, rank;
} plane_facts;

/* The bytes that each rank holds of the nodes' or the links' elements. */
static void count_bytes(const vh_level *level, const plane_facts *facts, bool of_links, size_t size,
                        size_t *bytes)
{
    memset(bytes, 0, (size_t)level->layout.comm->size * sizeof *bytes);
    for (int64_t z = 0; z < level->all_planes; z++)
        bytes[(int)facts[z].rank] += (size_t)(of_links ? facts[z].links : facts[z].nodes) * size;
}

static void gather_nodes(const vh_level *level, const plane_facts *facts, size_t size,
                         const void *mine, void *all)
{
    const vh_comm *comm = level->layout.comm;
    const int64_t *start = level->whole->layout.start;
    count_bytes(level, facts, false, size, level->rank_bytes);
    memcpy((char *)all + (size_t)start[level->first_plane] * size,
           (const char *)mine + (size_t)level->layout.start[0] * size,
           level->rank_bytes[comm->rank]);
    comm->gather(comm, (char *)all + (size_t)start[0] * size, level->rank_bytes);
}

static void gather_links(const vh_level *level, const plane_facts *facts, vh_link *all)
{
    vh_link *next = all;
    for (int64_t z = 0; z < level->all_planes; z++) {
        level->whole->graph_planes[z] = (vh_graph_plane){next, (int32_t)facts[z].first_odd};
        if (facts[z].rank == level->layout.comm->rank)
            memcpy(next, level->graph_planes[z - level->first_plane].links,
                   (size_t)facts[z].links * sizeof *next);
        next += (int64_t)facts[z].links;
    }
    count_bytes(level, facts, true, sizeof *all, level->rank_bytes);
    level->layout.comm->gather(level->layout.comm, all, level->rank_bytes);
}

bool vh_level_gather(vh_level *level, vh_arena *arena, vh_arena *scaffold)
{
    const vh_layout *layout = &level->layout;
    const vh_comm *comm = layout->comm;
    vh_level whole = {.kind = &vh_graph_kind,
                      .all_planes = level->all_planes,
                      .extent = {level->extent[0], level->extent[1], level->all_planes},
                      .all_nodes = level->all_nodes,
                      .graph_planes = VH_NEW(arena, vh_graph_plane, level->all_planes)};
    vh_layout_begin(&whole.layout, arena, &vh_comm_alone, layout->threads, layout->wraps,
                    level->all_planes);
    plane_facts *facts = VH_NEW(scaffold, plane_facts, level->all_planes);
    level->rank_bytes = VH_NEW(arena, size_t, comm->size);
    level->whole = VH_NEW(arena, vh_level, 1);
    if (!vh_comm_all(comm, !arena->failed && !scaffold->failed))
        return false;

    for (int64_t z = 0; z < layout->planes; z++)
        facts[level->first_plane + z] = (plane_facts){
            (double)vh_plane_size(layout, z), level->nodes[layout->start[z + 1] - 1].link_end,
            level->graph_planes[z].first_odd, comm->rank};
    comm->sum(comm, (double *)facts, (size_t)level->all_planes * sizeof *facts / sizeof(double));
    int64_t link_count = 0;
    for (int64_t z = 0; z < level->all_planes; z++) {
        whole.layout.start[z + 1] = (int64_t)facts[z].nodes;
        link_count += (int64_t)facts[z].links;
    }
    vh_layout_finish(&whole.layout);
    whole.nodes = VH_NEW(arena, vh_node, whole.layout.length);
    whole.position = vh_arena_alloc(scaffold, whole.layout.length, sizeof *whole.position);
    vh_link *links = VH_NEW(arena, vh_link, link_count);
    *level->whole = whole;
    if (!vh_comm_all(comm, !arena->failed && !scaffold->failed))
        return false;

    gather_nodes(level, facts, sizeof *whole.nodes, level->nodes, whole.nodes);
    gather_nodes(level, facts, sizeof *whole.position, level->position, whole.position);
    gather_links(level, facts, links);
    count_bytes(level, facts, false, sizeof(real), level->rank_bytes);
    return true;
}
