/* Builds the levels, and decides how each is coarsened and solved. */
#include "libcore/engine/multigrid/level.h"
#include "libcore/engine/multigrid/multigrid.h"

#include <math.h>

enum {
    DIRECT_NODES = 150,
    GATHERED_NODES = 20000,       /* below which messages cost more than the work they share */
    MOST_GATHERED_NODES = 2000000 /* for a level whose slabs are down to one plane */
};

/* Two steps on each level would cost more than the level above unless it has shrunk this far. */
#define KRYLOV_SHRINKAGE 0.4

typedef struct {
    vh_arena *arena, scaffold;
    double strength[3];  /* of a typical link along each axis */
    double krylov_nodes; /* of the last level that takes Krylov steps */
} builder;

/* Only the strong axes are halved: along a weak one the smoother leaves the error rough. That
 * doubles the links along the others, so the axes even out. */
static void choose_axes(builder *b, vh_level *level)
{
    double strongest = 0;
    for (int axis = 0; axis < 3; axis++)
        if (level->extent[axis] > 1)
            strongest = fmax(strongest, b->strength[axis]);
    for (int axis = 0; axis < 3; axis++) {
        level->halves[axis] = level->extent[axis] > 1 && b->strength[axis] >= 0.3 * strongest;
        b->strength[axis] /= 1 + level->halves[axis];
        level->coarse->extent[axis] =
            (level->extent[axis] + level->halves[axis]) >> level->halves[axis];
    }
}

static void count_across_ranks(vh_level *level)
{
    const vh_layout *layout = &level->layout;
    const vh_comm *comm = layout->comm;
    /* Every rank but the last has as many planes as the first. */
    double sums[] = {comm->rank == 0 ? (double)layout->planes : 0, (double)layout->planes,
                     (double)(layout->start[layout->planes] - layout->start[0] - layout->planes)};
    comm->sum(comm, sums, 3);
    level->first_plane = comm->rank * (int64_t)sums[0];
    level->all_planes = (int64_t)sums[1];
    level->all_nodes = sums[2];
}

static bool coarsen(builder *b, vh_level *level)
{
    vh_level *coarse = level->coarse = VH_NEW(b->arena, vh_level, 1);
    if (!vh_comm_all(level->layout.comm, coarse != NULL))
        return false;
    coarse->kind = &vh_graph_kind;
    choose_axes(b, level);
    if (!vh_level_aggregate(level, b->arena, level->is_bipartite ? &b->scaffold : b->arena))
        return false;
    count_across_ranks(coarse);
    coarse->is_krylov = coarse->all_nodes < KRYLOV_SHRINKAGE * b->krylov_nodes;
    b->krylov_nodes = coarse->is_krylov ? coarse->all_nodes : b->krylov_nodes;
    return vh_level_assemble(level, b->arena, &b->scaffold);
}

static bool should_gather(const vh_level *level)
{
    if (level->layout.comm->size == 1)
        return false;
    if (level->extent[2] > 1)
        return level->all_nodes <= GATHERED_NODES;
    return level->all_nodes <= MOST_GATHERED_NODES || level->extent[0] * level->extent[1] == 1;
}

static bool build_below(builder *b, vh_level *level)
{
    for (;;) {
        const int64_t length = level->layout.length;
        level->b = VH_NEW(b->arena, real, length);
        level->x = VH_NEW(b->arena, real, length);
        if (should_gather(level)) {
            if (!vh_level_gather(level, b->arena, &b->scaffold))
                return false;
            level->whole->is_krylov = level->is_krylov;
            level = level->whole;
        } else if (level->all_nodes <= DIRECT_NODES) {
            return vh_direct_create(level, b->arena);
        } else {
            level->first_product = VH_NEW(b->arena, real, level->is_krylov ? length : 0);
            level->second_x = VH_NEW(b->arena, real, level->is_krylov ? length : 0);
            if (!coarsen(b, level))
                return false;
            level = level->coarse;
        }
    }
}

vh_multigrid *vh_multigrid_create(vh_arena *arena, const vh_stencil *stencil)
{
    const vh_medium *medium = stencil->space->medium;
    vh_level *finest = VH_NEW(arena, vh_level, 1);
    if (!vh_comm_all(medium->comm, finest != NULL) || !vh_bricks_create(finest, arena, stencil))
        return NULL;
    count_across_ranks(finest);
    builder b = {.arena = arena, .krylov_nodes = finest->all_nodes};
    for (int axis = 0; axis < 3; axis++)
        b.strength[axis] = stencil->strength[axis];
    finest->is_bipartite &= !stencil->keeps_parents;
    int32_t *red = VH_NEW(arena, int32_t, finest->is_bipartite ? finest->layout.length / 2 : 0);
    const bool is_built = coarsen(&b, finest) && build_below(&b, finest->coarse);
    if (is_built && finest->is_bipartite)
        vh_bricks_keep_red_parents(finest, red);
    vh_arena_release(&b.scaffold);
    return vh_comm_all(medium->comm, is_built) ? finest : NULL;
}
