/* The links of the next level: sums of the links between aggregates. */
#include "libcore/engine/multigrid/nodes.h"

#include <string.h>

/* One thread's work space for a coarse plane. */
typedef struct {
    int32_t *members; /* the fine nodes, numbered through their planes and sorted by parent */
    int32_t *ends;    /* of each parent's members */
    int32_t *slots;   /* where the current node's link to each neighbour is, if it has one yet */
    vh_link *links;
    int32_t link_count, first_link;
    int32_t discard; /* the link that collects those within an aggregate */
} builder;

/* How a fine plane's links reach the coarse planes. */
typedef struct {
    int64_t z;
    int32_t offset, size;
    const int32_t *parent;
    int32_t coarse_start[3]; /* for a neighbour below, in the plane, and above */
} source;

static source source_of(const vh_level *level, int64_t coarse_z, int64_t z)
{
    const vh_layers *fine = &level->layers, *coarse = &level->coarse->layers;
    const vh_slab children = vh_level_children(level, coarse_z);
    source s = {z,
                (int32_t)(fine->start[z] - fine->start[children.first]),
                (int32_t)vh_plane_size(fine, z),
                level->parent + fine->start[z],
                {0}};
    if (level->coarse->all_planes > 1) { /* else the ghosts are the plane itself */
        s.coarse_start[0] = z == children.first ? -(int32_t)vh_plane_size(coarse, coarse_z - 1) : 0;
        s.coarse_start[2] =
            z == children.first + children.count - 1 ? (int32_t)vh_plane_size(coarse, coarse_z) : 0;
    }
    return s;
}

static void sort_members(const builder *b, const int32_t *parent, int32_t count, int32_t parents)
{
    memset(b->ends, 0, (size_t)(parents + 1) * sizeof *b->ends);
    for (int32_t i = 0; i < count; i++)
        b->ends[parent[i] + 1]++;
    for (int32_t p = 0; p < parents; p++)
        b->ends[p + 1] += b->ends[p];
    for (int32_t i = 0; i < count; i++)
        b->members[b->ends[parent[i]]++] = i;
}

/* Without branches, which would be mispredicted. Returns the node's link to the ground. */
static inline real add_member(const vh_level *level, builder *b, const source *from, int32_t node)
{
    vh_links l;
    vh_links_of(level, from->z, node, &l);
    for (int i = 0; i < l.count; i++) {
        const int32_t to = l.links[i].to;
        const int32_t target =
            from->coarse_start[(to >= 0) + (to >= from->size)] + from->parent[to];
        const bool is_new = b->slots[target] < b->first_link;
        const int32_t slot = is_new ? b->link_count : b->slots[target];
        b->links[b->link_count] = (vh_link){target, 0};
        b->links[slot].weight += l.links[i].weight;
        b->slots[target] = slot;
        b->link_count += is_new;
    }
    return l.ground;
}

static void assemble_plane(const vh_level *level, vh_arena *arena, builder b, int64_t z)
{
    const vh_level *coarse = level->coarse;
    const int64_t *start = coarse->layers.start + z;
    const vh_slab children = vh_level_children(level, z);
    const source sources[2] = {source_of(level, z, children.first),
                               source_of(level, z, children.first + children.count - 1)};
    sort_members(&b, sources[0].parent, sources[1].offset + sources[1].size,
                 (int32_t)(start[1] - start[0]));
    memset(b.slots, -1, (size_t)(start[2] - start[-1]) * sizeof *b.slots);
    b.slots += start[0] - start[-1];

    for (int32_t p = 1; p < start[1] - start[0]; p++) {
        real ground = 0;
        b.first_link = b.link_count;
        b.slots[p] = b.discard;
        for (int32_t m = b.ends[p - 1]; m < b.ends[p]; m++) {
            const source *from = &sources[b.members[m] >= sources[1].offset];
            ground += add_member(level, &b, from, b.members[m] - from->offset);
        }
        b.slots[p] = -1;
        real diagonal = ground;
        for (int32_t link = b.first_link; link < b.link_count; link++)
            diagonal += b.links[link].weight;
        coarse->nodes[start[0] + p] =
            (vh_node){b.link_count, ground, diagonal > 0 ? 1 / diagonal : 0};
        const int32_t first = b.members[b.ends[p - 1]];
        const source *from = &sources[first >= sources[1].offset];
        vh_block_of(level, from->z, first - from->offset, coarse->position[start[0] + p]);
    }
    vh_link *links = coarse->graph_planes[z].links = VH_NEW(arena, vh_link, b.link_count);
    if (links)
        memcpy(links, b.links, (size_t)b.link_count * sizeof *links);
}

bool vh_level_assemble(const vh_level *level, vh_arena *arena, vh_arena *scaffold)
{
    vh_level *coarse = level->coarse;
    const vh_layers *fine = &level->layers;
    coarse->nodes = VH_NEW(arena, vh_node, coarse->layers.length);
    coarse->position = vh_arena_alloc(scaffold, coarse->layers.length, sizeof *coarse->position);
    const int64_t members = vh_layers_widest(fine, 2),
                  targets = vh_layers_widest(&coarse->layers, 3);
    int64_t links = level->nodes ? 0 : 6 * members;
    for (int64_t z = 0; level->nodes && z < fine->planes; z++)
        if (2 * (int64_t)level->nodes[fine->start[z + 1] - 1].link_end > links)
            links = 2 * (int64_t)level->nodes[fine->start[z + 1] - 1].link_end;
#pragma omp parallel num_threads(fine->threads)
    {
        vh_arena own = {0};
        const builder b = {.members = VH_NEW(&own, int32_t, members),
                           .ends = VH_NEW(&own, int32_t, targets + 1),
                           .slots = VH_NEW(&own, int32_t, targets),
                           .links = VH_NEW(&own, vh_link, links + 2),
                           .discard = (int32_t)links + 1};
#pragma omp for schedule(guided)
        for (int64_t z = 0; z < coarse->layers.planes; z++)
            if (!own.failed && coarse->nodes && coarse->position)
                assemble_plane(level, arena, b, z);
        vh_arena_hand_over(&own, arena);
    }
    return vh_comm_all(fine->comm, !arena->failed && !scaffold->failed);
}
