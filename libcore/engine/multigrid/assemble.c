/* The links of the next level: sums of the links between aggregates. */
#include "libcore/engine/multigrid/bricks.h"
#include "libcore/engine/multigrid/lanes.h"

/* A link whose place in its node was taken, in a list for each node. */
typedef struct {
    vh_link link;
    int32_t next;
} stray;

/* One thread's work space for a coarse plane. */
typedef struct {
    vh_node *nodes; /* until they are finished, link_end is the head of the list of strays */
    int32_t (*position)[2];
    stray *strays;
    int32_t stray_count;
    int32_t *slots; /* where among `links` the current node's link to each neighbour is, or -1 */
    vh_link *links;
} builder;

/* Where the coarse planes start that a fine plane's links reach: below, beside and above. */
static void find_targets(const vh_level *level, int64_t coarse_z, int64_t z, int32_t starts[3])
{
    const vh_layout *coarse = &level->coarse->layout;
    const vh_slab children = vh_level_children(level, coarse_z);
    const bool has_others =
        level->coarse->all_planes > 1; /* else the ghosts are the plane itself */
    starts[0] =
        has_others && z == children.first ? -(int32_t)vh_plane_size(coarse, coarse_z - 1) : 0;
    starts[1] = 0;
    starts[2] = has_others && z == children.first + children.count - 1
                    ? (int32_t)vh_plane_size(coarse, coarse_z)
                    : 0;
}

static void add_stray(builder *b, int32_t from, vh_link link)
{
    b->strays[++b->stray_count] = (stray){link, b->nodes[from].link_end};
    b->nodes[from].link_end = b->stray_count;
}

/* The links of an aggregate's members in one direction mostly lead to one neighbour. */
KERNEL void add_link(builder *b, int32_t from, int direction, vh_link link)
{
    vh_node *node = &b->nodes[from];
    if (__builtin_expect((node->weight[direction] > 0) & (node->to[direction] != link.to), false)) {
        add_stray(b, from, link);
    } else {
        node->to[direction] = link.to;
        node->weight[direction] += link.weight;
    }
}

/* Those at the ends of rows and at the plates. */
static void add_rare_links(builder *b, const vh_brick_plane *plane, const vh_brick *brick,
                           const int32_t *parent)
{
    for (int lane = 0; lane < VH_BRICK; lane++) {
        b->nodes[parent[lane]].ground += plane->pool[brick->weights[VH_GROUND] + lane];
        for (int side = 0; brick->seam && side < 2; side++) {
            const vh_seam *seam = &plane->seams[brick->seam];
            const vh_link link = {parent[lane + seam->beside[side]],
                                  plane->pool[seam->weights[side] + lane]};
            if (link.weight > 0 && link.to != parent[lane])
                add_link(b, parent[lane], side, link);
        }
    }
}

static void add_bricks(const vh_level *level, builder *b, int64_t z, const int32_t starts[3])
{
    const vh_brick_plane plane = level->brick_planes[z];
    const vh_brick *brick = plane.bricks;
    const int shift_x = level->halves[0], shift_y = level->halves[1];
    for (int64_t i = level->layout.start[z], end = level->layout.start[z + 1]; i < end;
         i += VH_BRICK, brick++) {
        const int32_t *parent = level->parent + i,
                      x = level->space->column[i / VH_BRICK] * VH_BRICK;
        int32_t targets[VH_NEAR * VH_BRICK];
        real weights[VH_NEAR * VH_BRICK];
        uint64_t leaving = 0;
#pragma GCC unroll 6
        for (int d = 0; d < VH_NEAR; d++) {
            const integers target =
                load_integers(parent + (d < 2 ? 2 * d - 1 : brick->beside[d - 2])) +
                starts[d == VH_BELOW   ? 0
                       : d == VH_ABOVE ? 2
                                       : 1];
            const lanes weight = load(plane.pool + brick->weights[d]);
            memcpy(targets + d * VH_BRICK, &target, sizeof target);
            store(weights + d * VH_BRICK, weight);
            leaving |= (uint64_t)bits_of(narrow(weight > 0) & (target != load_integers(parent)))
                       << d * VH_BRICK;
        }
        for (; leaving; leaving &= leaving - 1) {
            const unsigned bit = (unsigned)__builtin_ctzll(leaving);
            add_link(b, parent[bit % VH_BRICK], (int)(bit / VH_BRICK),
                     (vh_link){targets[bit], weights[bit]});
        }
        for (int lane = 0; lane < VH_BRICK; lane++) {
            b->position[parent[lane]][0] = (x + lane) >> shift_x;
            b->position[parent[lane]][1] = brick->y >> shift_y;
        }
        if (brick->seam || brick->weights[VH_GROUND])
            add_rare_links(b, &plane, brick, parent);
    }
}

static void add_graph(const vh_level *level, builder *b, int64_t z, const int32_t starts[3])
{
    const int64_t offset = level->layout.start[z];
    const int32_t *parent = level->parent + offset,
                  size = (int32_t)vh_plane_size(&level->layout, z);
    for (int32_t node = 1; node < size; node++) {
        if (!parent[node])
            continue;
        const vh_links links = vh_links_of(level, z, node);
        for (int i = 0; i < links.count; i++) {
            vh_link link = vh_link_at(links, i);
            const bool is_orphan = !parent[link.to];
            link.to = starts[(link.to >= 0) + (link.to >= size)] + parent[link.to];
            if (is_orphan)
                b->nodes[parent[node]].ground += link.weight;
            else if (link.to != parent[node] && i < VH_NEAR)
                add_link(b, parent[node], i, link);
            else if (link.to != parent[node])
                add_stray(b, parent[node], link);
        }
        b->nodes[parent[node]].ground += links.node->ground;
        for (int axis = 0; axis < 2; axis++)
            b->position[parent[node]][axis] =
                level->position[offset + node][axis] >> level->halves[axis];
    }
}

/* Where in the node a link to `target` is, or can go; VH_NEAR if nowhere. */
static int near_place(const vh_node *node, int32_t self, int32_t target)
{
    int place = VH_NEAR;
    for (int i = 0; i < VH_NEAR; i++)
        place = node->to[i] == self ? i : place;
    for (int i = 0; i < VH_NEAR; i++)
        place = node->to[i] == target ? i : place;
    return place;
}

/* Its further links go from `first` on. Returns their end. */
static int32_t finish_node(const builder *b, int32_t self, int32_t first)
{
    vh_node *node = &b->nodes[self];
    real diagonal = node->ground;
    for (int i = 0; i < VH_NEAR; i++) {
        node->to[i] |= self & -(int32_t)(node->weight[i] == 0);
        diagonal += node->weight[i];
    }
    int32_t end = first;
    for (int32_t s = node->link_end; s; s = b->strays[s].next) {
        const vh_link link = b->strays[s].link;
        const int place = near_place(node, self, link.to);
        diagonal += link.weight;
        if (place < VH_NEAR) {
            node->to[place] = link.to;
            node->weight[place] += link.weight;
        } else if (b->slots[link.to] >= first) {
            b->links[b->slots[link.to]].weight += link.weight;
        } else {
            b->slots[link.to] = end;
            b->links[end++] = link;
        }
    }
    node->inverse_diagonal = diagonal > 0 ? 1 / diagonal : 0;
    return node->link_end = end;
}

static void assemble_plane(const vh_level *level, vh_arena *arena, builder b, int64_t z)
{
    const int64_t *start = level->coarse->layout.start + z;
    const vh_slab children = vh_level_children(level, z);
    b.nodes = level->coarse->nodes + start[0];
    b.position = level->coarse->position + start[0];
    for (int64_t child = children.first; child < children.first + children.count; child++) {
        int32_t starts[3];
        find_targets(level, z, child, starts);
        (level->nodes ? add_graph : add_bricks)(level, &b, child, starts);
    }
    memset(b.slots, -1, (size_t)(start[2] - start[-1]) * sizeof *b.slots);
    b.slots += start[0] - start[-1];
    int32_t count = 0;
    for (int32_t node = 1; node < start[1] - start[0]; node++)
        count = finish_node(&b, node, count);
    vh_link *links = level->coarse->graph_planes[z].links = VH_NEW(arena, vh_link, count);
    if (links)
        memcpy(links, b.links, (size_t)count * sizeof *links);
}

bool vh_level_assemble(const vh_level *level, vh_arena *arena, vh_arena *scaffold)
{
    vh_level *coarse = level->coarse;
    const vh_layout *fine = &level->layout;
    coarse->nodes = VH_NEW(arena, vh_node, coarse->layout.length);
    coarse->position = vh_arena_alloc(scaffold, coarse->layout.length, sizeof *coarse->position);
    int64_t further = 0;
    for (int64_t z = 0; level->nodes && z < fine->planes; z++)
        if (level->nodes[fine->start[z + 1] - 1].link_end > further)
            further = level->nodes[fine->start[z + 1] - 1].link_end;
    const int64_t most_links = VH_NEAR * vh_layout_widest(fine, 2) + 2 * further;
#pragma omp parallel num_threads(fine->threads)
    {
        vh_arena own = {0};
        const builder b = {.strays = VH_NEW(&own, stray, most_links + 1),
                           .slots = VH_NEW(&own, int32_t, vh_layout_widest(&coarse->layout, 3)),
                           .links = VH_NEW(&own, vh_link, most_links)};
#pragma omp for schedule(guided)
        for (int64_t z = 0; z < coarse->layout.planes; z++)
            if (!own.failed && coarse->nodes && coarse->position)
                assemble_plane(level, arena, b, z);
        vh_arena_hand_over(&own, arena);
    }
    return vh_comm_all(fine->comm, !arena->failed && !scaffold->failed);
}
