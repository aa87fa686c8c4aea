/* Aggregates on a coarse level, by union-find. */
#include "libcore/engine/multigrid/aggregates.h"

enum {
    LARGEST = 12 /* nodes: a constant cannot stand for a long winding piece */
};

/* The nodes of the one or two planes are numbered through. */
typedef struct {
    int32_t leader; /* towards the root, the first node of the aggregate */
    int32_t size;   /* at the root */
    int32_t block[2];
    real strongest;
    bool is_grounded; /* so firmly that the smoother alone will do */
} member;

_Static_assert(sizeof(member) <= VH_AGGREGATE_SCRATCH, "the scratch holds one member a node");

typedef struct {
    const vh_level *level;
    int64_t z;
    int32_t offset, size, total;
    member *members;
} sheet;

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

static void enter(const sheet *s, int32_t node)
{
    const vh_level *level = s->level;
    const vh_links links = vh_links_of(level, s->z, node);
    const int32_t *position = level->position[level->layout.start[s->z] + node];
    real strongest = links.node->ground;
    for (int i = 0; i < links.count; i++)
        strongest =
            vh_link_at(links, i).weight > strongest ? vh_link_at(links, i).weight : strongest;
    s->members[s->offset + node] =
        (member){s->offset + node,
                 1,
                 {position[0] >> level->halves[0], position[1] >> level->halves[1]},
                 strongest,
                 false};
}

/* The member at a link's end if that is in the node's block, else the node itself. */
static inline int32_t fellow(const sheet *s, int32_t self, vh_link link)
{
    const int32_t other =
        (uint32_t)(s->offset + link.to) < (uint32_t)s->total ? s->offset + link.to : self;
    const int32_t *mine = s->members[self].block, *its = s->members[other].block;
    return ((mine[0] == its[0]) & (mine[1] == its[1])) ? other : self;
}

static void join(const sheet *s, int32_t node)
{
    const vh_links links = vh_links_of(s->level, s->z, node);
    const int32_t self = s->offset + node;
    for (int i = 0; i < links.count; i++) {
        const vh_link link = vh_link_at(links, i);
        const int32_t other = fellow(s, self, link);
        if ((other < self) & (link.weight > VH_STRONG * s->members[self].strongest) &
            (link.weight > VH_STRONG * s->members[other].strongest))
            unite(s->members, self, other, LARGEST);
    }
}

static void follow(const sheet *s, int32_t node)
{
    const int32_t self = s->offset + node;
    if (s->members[self].leader != self || s->members[self].size > 1)
        return;
    const vh_links links = vh_links_of(s->level, s->z, node);
    vh_link best = {node, 0};
    real strongest = 0, total = 0;
    for (int i = 0; i < links.count; i++) {
        const vh_link link = vh_link_at(links, i);
        strongest = link.weight > strongest ? link.weight : strongest;
        total += link.weight;
        if (fellow(s, self, link) != self && link.weight > best.weight)
            best = link;
    }
    /* Once the grid is one block, each node does one or the other, so the levels come to an end. */
    if (total <= links.node->ground)
        s->members[self].is_grounded = true;
    else if (best.weight > VH_FOLLOWED * strongest)
        unite(s->members, self, s->offset + best.to, INT32_MAX);
}

static inline void visit_all(const vh_level *level, vh_slab planes, member *members,
                             void (*visit)(const sheet *, int32_t))
{
    const int64_t *start = level->layout.start + planes.first;
    for (int64_t i = 0; i < planes.count; i++) {
        const sheet s = {level,
                         planes.first + i,
                         (int32_t)(start[i] - start[0]),
                         (int32_t)(start[i + 1] - start[i]),
                         (int32_t)(start[planes.count] - start[0]),
                         members};
        for (int32_t node = 0; node < s.size; node++)
            visit(&s, node);
    }
}

vh_aggregates vh_aggregate_graph(const vh_level *level, vh_slab planes, void *scratch)
{
    member *members = scratch;
    visit_all(level, planes, members, enter);
    visit_all(level, planes, members, join);
    visit_all(level, planes, members, follow);

    const int64_t *start = level->layout.start + planes.first;
    int32_t *parent = level->parent + start[0];
    vh_aggregates count = {0, 0};
    for (int32_t i = 0; i < start[planes.count] - start[0]; i++) {
        if (members[i].leader != i)
            parent[i] = parent[members[i].leader];
        else if (members[i].size > 1 || !members[i].is_grounded)
            parent[i] =
                (members[i].block[0] + members[i].block[1]) % 2 ? -++count.odd : ++count.even;
    }
    return count;
}
