/* Builds the finest level from a stencil's links. */
#include "libcore/engine/multigrid/bricks.h"
#include "libcore/engine/multigrid/lanes.h"

#include <string.h>

enum {
    WORDS = VH_BRICK * sizeof(real) / sizeof(uint64_t),
    /* A vector that finds its slot taken is stored again, which costs memory and nothing else. */
    HASH_BITS = 14
};

/* One thread's work space for a plane. */
typedef struct {
    uint32_t *slots;
    real *pool;
    uint32_t pool_length;
    real *weights;   /* the row's links */
    int32_t *finder; /* for each of the four rows round it: the distance of its bricks, by column */
    vh_seam *seams;
    int32_t seam_count;
    uint32_t recent[1 << VH_BRICK];
} builder;

static uint32_t intern_any(builder *b, const real *vector)
{
    uint64_t words[WORDS], held[WORDS], hash = 0, any = 0, difference = 0;
    memcpy(words, vector, sizeof words);
    for (int i = 0; i < WORDS; i++) {
        hash += (words[i] ^ words[i] >> 29) *
                (UINT64_C(0x9e3779b97f4a7c15) + (uint64_t)i * UINT64_C(0x632be59bd9b4e01a));
        any |= words[i];
    }
    /* Slot 0 is the zero vector's alone, so that it is always found at the start of the pool. */
    uint32_t *slot = &b->slots[hash >> (64 - HASH_BITS) | (any != 0)];
    memcpy(held, b->pool + *slot, sizeof held);
    for (int i = 0; i < WORDS; i++)
        difference |= held[i] ^ words[i];
    if (difference) {
        *slot = b->pool_length;
        b->pool_length += VH_BRICK;
        memcpy(b->pool + *slot, words, sizeof words);
    }
    return *slot;
}

/* With few materials, the lanes that have a link mostly tell the vector. */
KERNEL uint32_t intern(builder *b, const real *vector)
{
    const lanes weights = load(vector);
    uint32_t *recent = &b->recent[bits_of(narrow(weights > 0))];
    if (bits_of(narrow(weights != load(b->pool + *recent))))
        *recent = intern_any(b, vector);
    return *recent;
}

static const int64_t *bricks_of_row(const vh_space *space, int64_t y, int64_t z)
{
    return space->row_start + z * space->size[1] + (y + space->size[1]) % space->size[1];
}

/* Moves the link out of one end of a periodic row into a seam. */
static void cut_seam(const vh_space *space, builder *b, int side, int32_t span, vh_brick *brick)
{
    const int64_t x = side == VH_WEST ? 0 : space->size[0] - 1;
    real *weight = b->weights + side * space->pitch + x, vector[VH_BRICK] = {0};
    if (*weight == 0)
        return;
    vector[x % VH_BRICK] = *weight;
    *weight = 0;
    if (!brick->seam) {
        brick->seam = b->seam_count++;
        b->seams[brick->seam] = (vh_seam){{0}, {0}};
    }
    b->seams[brick->seam].beside[side] = side == VH_WEST ? span : -span;
    b->seams[brick->seam].weights[side] = intern(b, vector);
}

static void build_row(const vh_stencil *stencil, builder *b, int64_t y, int64_t z, vh_brick *bricks)
{
    const vh_space *space = stencil->space;
    const int64_t *row = bricks_of_row(space, y, z), count = row[1] - row[0], pitch = space->pitch;
    if (count == 0)
        return;
    stencil->links(stencil->context, y, z, b->weights);
    for (int kind = VH_WEST; kind <= VH_ABOVE; kind++)
        if (space->size[kind / 2] == 1) /* a point's link to itself */
            memset(b->weights + kind * pitch, 0, (size_t)pitch * sizeof(real));
    const int32_t span = (int32_t)((count - 1) * VH_BRICK + (space->size[0] - 1) % VH_BRICK);
    cut_seam(space, b, VH_WEST, span, &bricks[0]);
    cut_seam(space, b, VH_EAST, span, &bricks[count - 1]);

    for (int i = 0; i < 4; i++) {
        const int step = i % 2 ? 1 : -1;
        const int64_t *other =
            i < 2 ? bricks_of_row(space, y + step, z) : bricks_of_row(space, y, z + step);
        for (int64_t brick = other[0]; brick < other[1]; brick++)
            b->finder[4 * (int64_t)space->column[brick] + i] = (int32_t)(brick - row[0]);
    }
    for (int64_t n = 0; n < count; n++) {
        const int64_t column = space->column[row[0] + n];
        vh_brick *brick = &bricks[n];
        brick->y = (int32_t)y;
        for (int kind = 0; kind < VH_LINK_KINDS; kind++)
            brick->weights[kind] = intern(b, b->weights + kind * pitch + column * VH_BRICK);
        for (int i = 0; i < 4; i++) /* where there is a link, the finder's entry is this row's */
            brick->beside[i] = (brick->weights[VH_SOUTH + i] != 0) *
                               (b->finder[4 * column + i] - (int32_t)n) * VH_BRICK;
    }
}

static void build_plane(const vh_stencil *stencil, vh_arena *arena, builder b, int64_t z,
                        vh_brick_plane *plane)
{
    const vh_space *space = stencil->space;
    memset(b.slots, 0, sizeof(uint32_t) << HASH_BITS);
    for (int64_t y = 0; y < space->size[1]; y++)
        build_row(stencil, &b, y, z,
                  plane->bricks + (*bricks_of_row(space, y, z) - *bricks_of_row(space, 0, z)));
    plane->pool_length = b.pool_length;
    plane->pool = VH_NEW(arena, real, b.pool_length);
    plane->seams = VH_NEW(arena, vh_seam, b.seam_count);
    if (plane->pool && plane->seams) {
        memcpy(plane->pool, b.pool, b.pool_length * sizeof(real));
        memcpy(plane->seams, b.seams, (size_t)b.seam_count * sizeof(vh_seam));
    }
}

static bool is_bipartite(const vh_space *space)
{
    for (int axis = 0; axis < 3; axis++)
        if (space->medium->bc[axis] == VH_PERIODIC && space->size[axis] % 2 &&
            space->size[axis] > 1)
            return false;
    return true;
}

bool vh_bricks_create(vh_level *level, vh_arena *arena, const vh_stencil *stencil)
{
    const vh_space *space = stencil->space;
    const vh_layout *layout = &space->layout;
    const int64_t share = vh_slab_of(space->medium->size[2], 0, layout->comm->size).count;
    *level = (vh_level){
        .kind = &vh_brick_kind,
        .layout = *layout,
        .first_plane = space->medium->slab.first,
        .all_planes = space->size[2],
        .extent = {space->size[0], space->size[1], share + space->size[2] - space->medium->size[2]},
        .space = space,
        .brick_planes = VH_NEW(arena, vh_brick_plane, layout->planes),
        .is_bipartite = is_bipartite(space)};
    vh_brick *bricks = VH_NEW(arena, vh_brick, layout->length / VH_BRICK);
    const int64_t pool_length = (VH_LINK_KINDS + 2) * vh_layout_widest(layout, 1) + VH_BRICK;
#pragma omp parallel num_threads(layout->threads)
    {
        vh_arena own = {0};
        const builder b = {.slots = VH_NEW(&own, uint32_t, 1 << HASH_BITS),
                           .pool = VH_NEW(&own, real, pool_length),
                           .pool_length = VH_BRICK,
                           .weights = VH_NEW(&own, real, VH_LINK_KINDS * space->pitch),
                           .finder = VH_NEW(&own, int32_t, 4 * space->pitch / VH_BRICK),
                           .seams = VH_NEW(&own, vh_seam, 2 * space->size[1] + 1),
                           .seam_count = 1};
#pragma omp for schedule(guided)
        for (int64_t z = 0; z < layout->planes; z++)
            if (!own.failed && bricks && level->brick_planes) {
                level->brick_planes[z].bricks = bricks + layout->start[z] / VH_BRICK;
                build_plane(stencil, arena, b, z, &level->brick_planes[z]);
            }
        vh_arena_hand_over(&own, arena);
    }
    return vh_arena_agreed(arena, layout->comm);
}
