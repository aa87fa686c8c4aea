/* One level: a network of nodes with weighted links between them and to the ground.
 *
 * Each node lies in a block of the grid, and links join only the same block or two that share a
 * face. So the blocks' checkerboard colours the nodes for Gauss-Seidel, and where two linked nodes
 * have one colour they lie in one plane, which one thread sweeps, or meet through a ghost plane.
 *
 * Indices count from the start of a node's own plane, so those below 0 or beyond its size lie in
 * the planes next to it. The finest level is stored as bricks, the others as graphs. */
#ifndef VOXHOM_ENGINE_MULTIGRID_LEVEL_H
#define VOXHOM_ENGINE_MULTIGRID_LEVEL_H

#include "libcore/engine/stencil.h"
#include "libcore/engine/vector.h"

typedef struct vh_level vh_level;

enum {
    VH_RED,
    VH_BLACK
};

/* What a cycle does to plane z of a level. */
typedef struct {
    /* A red sweep from x = 0. */
    void (*start)(const vh_level *level, int64_t z, const real *b, real *x);
    void (*sweep)(const vh_level *level, int64_t z, int colour, const real *b, real *x);

    /* After a black sweep: adds the residual to the nodes' parents. */
    void (*descend)(const vh_level *level, int64_t z, const real *b, const real *x, real *parents);

    /* Before a black sweep: adds `factor` times the parents' values. */
    void (*ascend)(const vh_level *level, int64_t z, const real *parents, real factor, real *x);

    /* out = A x; returns the plane's share of (x, A x). */
    double (*multiply)(const vh_level *level, int64_t z, const real *x, real *out);

    /* For a level that has `direct`. */
    void (*solve)(const vh_level *level, const real *b, real *x);
} vh_level_kind;

typedef struct {
    int32_t to;
    real weight;
} vh_link;

enum {
    VH_NEAR = 6
};

/* A node holds its first links itself, mostly one to each face of its block, so that the loop over
 * them has no branch to mispredict. One that is not in use has weight 0 and leads to the node. Node
 * 0 of each plane has no links and stays 0: the parent of all that have none. */
typedef struct {
    int32_t to[VH_NEAR];
    real weight[VH_NEAR];
    real ground, inverse_diagonal;
    int32_t link_end; /* of its further links in the plane's; the node before has their start */
} vh_node;

typedef struct {
    vh_link *links;
    int32_t first_odd; /* nodes whose x + y is even come first */
} vh_graph_plane;

struct vh_level {
    const vh_level_kind *kind;
    vh_layout layout;
    int64_t first_plane, all_planes; /* among those of all ranks */
    int64_t extent[3];               /* blocks; along z, the most that one rank has */
    double all_nodes;

    const vh_space *space; /* bricks only */
    struct vh_brick_plane *brick_planes;
    bool is_bipartite, has_red_parents;
    real jacobi; /* see vh_multigrid_add_jacobi */

    vh_graph_plane *graph_planes; /* graphs only */
    vh_node *nodes;
    int32_t (*position)[2]; /* a node's block; only while the levels are built */

    struct vh_bodies_level *bodies; /* rigid motions only */

    /* What solves this level's residual: the first of these that is not NULL. */
    void *direct;
    vh_level *whole; /* the same level, on every rank */
    size_t *rank_bytes;
    vh_level *coarse;
    int32_t *parent; /* a node's aggregate in its plane of `coarse` */
    int halves[3];   /* 1 where `coarse` has half the blocks along an axis */

    bool is_krylov; /* two steps of CG on this level, rather than one cycle */
    bool is_linear; /* those steps have fixed lengths */
    real *b, *x, *first_product, *second_x;
};

extern const vh_level_kind vh_graph_kind VH_PER_VARIANT(vh_graph_kind);

/* All of these are collective, and fail on every rank when one is out of memory. What only the
 * building of further levels needs comes from `scaffold`. */
bool vh_bricks_create(vh_level *level, vh_arena *arena, const vh_stencil *stencil)
    VH_PER_VARIANT(vh_bricks_create);

/* x += jacobi b / the diagonal, on one plane. */
void vh_bricks_add_jacobi(const vh_level *level, int64_t z, const real *b, real *x)
    VH_PER_VARIANT(vh_bricks_add_jacobi);

/* For bipartite bricks: replaces `parent` by `red`, of half its length. */
void vh_bricks_keep_red_parents(vh_level *level, int32_t *red)
    VH_PER_VARIANT(vh_bricks_keep_red_parents);

/* Sets `parent`, which comes from `parents`, and the layout and first_odd of `coarse`. */
bool vh_level_aggregate(vh_level *level, vh_arena *arena, vh_arena *parents)
    VH_PER_VARIANT(vh_level_aggregate);

/* Fills `coarse`: a link is the sum of the links between two aggregates. */
bool vh_level_assemble(const vh_level *level, vh_arena *arena, vh_arena *scaffold)
    VH_PER_VARIANT(vh_level_assemble);

/* Sets `whole`, for a graph. */
bool vh_level_gather(vh_level *level, vh_arena *arena, vh_arena *scaffold)
    VH_PER_VARIANT(vh_level_gather);

/* Sets `direct`, for a small graph on one rank. */
bool vh_direct_create(vh_level *level, vh_arena *arena) VH_PER_VARIANT(vh_direct_create);
void vh_direct_solve(const vh_level *level, const real *b, real *x) VH_PER_VARIANT(vh_direct_solve);

/* From the b of a level below the finest, which it may spoil, to its x. Collective. */
void vh_level_solve(const vh_level *level) VH_PER_VARIANT(vh_level_solve);

/* All links of a graph's node, the unused near ones included. */
typedef struct {
    const vh_node *node;
    const vh_link *further;
    int count;
} vh_links;

static inline vh_links vh_links_of(const vh_level *level, int64_t z, int64_t index)
{
    const vh_node *node = level->nodes + level->layout.start[z] + index;
    const int32_t first = index > 0 ? node[-1].link_end : 0;
    return (vh_links){node, level->graph_planes[z].links + first, VH_NEAR + node->link_end - first};
}

static inline vh_link vh_link_at(vh_links links, int i)
{
    return i < VH_NEAR ? (vh_link){links.node->to[i], links.node->weight[i]}
                       : links.further[i - VH_NEAR];
}

/* The planes of a level that make up one of `coarse`. */
static inline vh_slab vh_level_children(const vh_level *level, int64_t coarse_plane)
{
    const int64_t first = coarse_plane << level->halves[2];
    return (vh_slab){first, level->halves[2] && first + 1 < level->layout.planes ? 2 : 1};
}

#endif
