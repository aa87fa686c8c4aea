/* Chooses the nodes of the next level.
 *
 * An aggregate is a piece of one block, held together by links that are strong at both ends. So
 * pores on the two sides of a thin wall stay apart, as do two grains and the matrix between them. A
 * node that is left alone then follows its own strongest link: it has just one, so it never becomes
 * a bridge. */
#include "libcore/engine/multigrid/nodes.h"

#define STRONG 0.1F /* of the strongest link at that end */
#define FOLLOWED 0.3F

enum {
    LARGEST = 12 /* nodes: a constant cannot stand for a long winding piece */
};

typedef struct {
    int32_t leader; /* towards the root, the first node of the aggregate */
    int32_t size;   /* at the root */
    int32_t block;  /* twice its number, plus its colour */
    real strongest;
} member;

/* The one or two planes under a coarse plane, numbered through. */
typedef struct {
    const vh_level *level;
    vh_slab planes;
    int32_t count;
    member *members;
} stack;

static int32_t root_of(member *members, int32_t node)
{
    while (members[node].leader != node)
        node = members[node].leader = members[members[node].leader].leader;
    return node;
}

static void unite(member *members, int32_t a, int32_t b, int32_t largest)
{
    a = root_of(members, a);
    b = root_of(members, b);
    const int32_t size = members[a].size + members[b].size;
    if (a == b || size > largest)
        return;
    members[a > b ? a : b].leader = a < b ? a : b;
    members[a < b ? a : b].size = size;
}

/* Enters a node, and joins it to those before it. */
static void enter(const stack *s, int64_t z, int32_t offset, int32_t node)
{
    vh_links l;
    int32_t block[2];
    vh_links_of(s->level, z, node, &l);
    vh_block_of(s->level, z, node, block);
    const int32_t self = offset + node;
    member me = {self, 1,
                 2 * (block[1] * (int32_t)s->level->coarse->extent[0] + block[0]) +
                     (block[0] + block[1]) % 2,
                 0};
    for (int i = 0; i < l.count; i++)
        me.strongest = l.links[i].weight > me.strongest ? l.links[i].weight : me.strongest;
    s->members[self] = me;
    for (int i = 0; i < l.count; i++) {
        const int32_t other = offset + l.links[i].to;
        if ((uint32_t)other < (uint32_t)self && s->members[other].block == me.block &&
            l.links[i].weight >= STRONG * me.strongest &&
            l.links[i].weight >= STRONG * s->members[other].strongest)
            unite(s->members, self, other, LARGEST);
    }
}

static void follow(const stack *s, int64_t z, int32_t offset, int32_t node)
{
    const member me = s->members[offset + node];
    if (me.leader != offset + node || me.size > 1 || me.strongest == 0)
        return;
    vh_links l;
    vh_links_of(s->level, z, node, &l);
    vh_link best = {node, FOLLOWED * me.strongest};
    for (int i = 0; i < l.count; i++) {
        const int32_t other = offset + l.links[i].to;
        if ((uint32_t)other < (uint32_t)s->count && s->members[other].block == me.block &&
            l.links[i].weight > best.weight)
            best = l.links[i];
    }
    unite(s->members, offset + node, offset + best.to, INT32_MAX);
}

static inline void for_each_node(const stack *s,
                                 void (*visit)(const stack *, int64_t, int32_t, int32_t))
{
    const vh_layers *layers = &s->level->layers;
    for (int64_t z = s->planes.first; z < s->planes.first + s->planes.count; z++) {
        const int32_t offset = (int32_t)(layers->start[z] - layers->start[s->planes.first]);
        for (int32_t node = 0, count = (int32_t)vh_plane_size(layers, z); node < count; node++)
            visit(s, z, offset, node);
    }
}

/* Returns the size of the coarse plane. A node without links is solved by the smoother alone. */
static int32_t number(const stack *s, int32_t *parent, int32_t *first_odd)
{
    const member *members = s->members;
    int32_t even = 0;
    for (int32_t i = 0; i < s->count; i++)
        even += (members[i].leader == i) & (members[i].strongest > 0) & (members[i].block % 2 == 0);
    int32_t next[2] = {1, 1 + even};
    *first_odd = next[1];
    for (int32_t i = 0; i < s->count; i++) {
        const bool is_root = members[i].leader == i, is_new = is_root & (members[i].strongest > 0);
        parent[i] = is_new * next[members[i].block % 2] + !is_root * parent[members[i].leader];
        next[members[i].block % 2] += is_new;
    }
    return next[1];
}

bool vh_level_aggregate(vh_level *level, vh_arena *arena)
{
    const vh_layers *fine = &level->layers;
    vh_level *coarse = level->coarse;
    const int64_t planes = (fine->planes + level->halves[2]) >> level->halves[2];
    vh_layers_begin(&coarse->layers, arena, fine->comm, fine->threads, fine->wraps, planes);
    coarse->graph_planes = VH_NEW(arena, vh_graph_plane, planes);
    level->parent = VH_NEW(arena, int32_t, fine->length);
    vh_arena own = {0};
    const int64_t widest = vh_layers_widest(fine, 2);
    const vh_scratch scratch =
        vh_scratch_create(&own, fine->threads, widest * (int64_t)sizeof(member));
    /* Indices within a plane have 32 bits, and must hold the number of its links too. */
    const bool is_ready =
        vh_comm_all(fine->comm, !arena->failed && !own.failed && widest <= INT32_MAX / 8);
    if (is_ready) {
        VH_PARALLEL(fine->threads)
        for (int64_t z = 0; z < planes; z++) {
            stack s = {level, vh_level_children(level, z), 0, vh_scratch_mine(&scratch)};
            const int64_t *start = fine->start + s.planes.first;
            s.count = (int32_t)(start[s.planes.count] - start[0]);
            for_each_node(&s, enter);
            for_each_node(&s, follow);
            coarse->layers.start[z + 1] =
                number(&s, level->parent + start[0], &coarse->graph_planes[z].first_odd);
        }
        vh_layers_finish(&coarse->layers);
        vh_layers_exchange(fine, level->parent, sizeof *level->parent);
    }
    vh_arena_release(&own);
    return is_ready;
}
