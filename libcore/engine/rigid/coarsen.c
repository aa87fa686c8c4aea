#include "libcore/engine/rigid/coarsen.h"
#include "libcore/engine/rigid/body_cycle.h"
#include "libcore/engine/rigid/direct.h"
#include "libcore/engine/rigid/joints.h"

#include <string.h>

vh_level *vh_bodies_create(vh_arena *arena, const vh_level *model, double length, int threads)
{
    vh_level *level = VH_NEW(arena, vh_level, 1);
    vh_bodies_level *own = VH_NEW(arena, vh_bodies_level, 1);
    if (!vh_arena_agreed(arena, model->layout.comm))
        return NULL;
    *level = (vh_level){.kind = &vh_bodies_kind,
                        .first_plane = model->first_plane,
                        .all_planes = model->all_planes,
                        .all_nodes = model->all_nodes,
                        .bodies = own,
                        .is_krylov = model->is_krylov};
    if (!vh_layout_like(&own->nodes, arena, &model->layout, 1, threads) ||
        !vh_layout_like(&level->layout, arena, &model->layout, 6, threads))
        return NULL;
    /* A body is as much work as a hundred points. */
    level->layout.threads = own->nodes.length > 200 && own->nodes.planes > 1 ? threads : 1;
    own->length = length;
    own->bodies = VH_NEW(arena, vh_body, own->nodes.length);
    own->origins = VH_NEW(arena, vh_origin, own->nodes.length);
    own->joints = VH_NEW(arena, vh_joint *, own->nodes.planes);
    real **const vectors[] = {&level->b, &level->x, &level->first_product, &level->second_x};
    for (int i = 0; i < 4; i++)
        *vectors[i] = VH_NEW(arena, real, level->layout.length);
    return vh_arena_agreed(arena, model->layout.comm) ? level : NULL;
}

/* A body's origin is that of its last part. */
static void place_parents(const vh_level *level)
{
    const vh_bodies_level *own = level->bodies, *coarse = level->coarse->bodies;
    for (int64_t z = 0; z < own->nodes.planes; z++)
        for (int64_t i = own->nodes.start[z] + 1; i < own->nodes.start[z + 1]; i++)
            coarse->origins[coarse->nodes.start[z >> level->halves[2]] + level->parent[i]] =
                own->origins[i];
    vh_layout_exchange(&coarse->nodes, coarse->origins, sizeof(vh_origin));
}

/* `index` counts in the whole array of nodes, and lies in plane z, which may be a ghost. */
static vh_lever lever_at(const vh_level *level, int64_t index, int64_t coarse_z)
{
    const vh_bodies_level *own = level->bodies, *coarse = level->coarse->bodies;
    return vh_lever_of(own->origins[index],
                       coarse->origins[coarse->nodes.start[coarse_z] + level->parent[index]],
                       own->length, 1 / coarse->length);
}

static void add_body(const vh_level *level, vh_joint_sums *sums, int64_t z, int64_t i)
{
    const vh_bodies_level *own = level->bodies;
    const int64_t first = own->nodes.start[z], coarse_z = z >> level->halves[2];
    const vh_body *body = own->bodies + first + i;
    const vh_lever here = lever_at(level, first + i, coarse_z);
    for (const vh_joint *joint = own->joints[z] + body[-1].end; joint < own->joints[z] + body->end;
         joint++) {
        const int64_t index = first + joint->to,
                      plane = z - 1 + (joint->to >= 0) + (index >= own->nodes.start[z + 1]);
        const int64_t other = plane < 0                    ? -1
                              : plane == own->nodes.planes ? coarse_z + 1
                                                           : plane >> level->halves[2];
        if (!level->parent[index])
            continue;
        double block[36];
        for (int k = 0; k < 36; k++)
            block[k] = joint->block[k];
        vh_joint_add(sums, level->parent[first + i],
                     level->parent[index] + vh_joint_offset(level->coarse, coarse_z, other), here,
                     lever_at(level, index, other), block);
    }
}

static void assemble_plane(const vh_level *level, vh_arena *arena, int64_t coarse_z)
{
    const vh_layout *nodes = &level->bodies->nodes;
    vh_joint_sums sums;
    if (vh_joints_begin(&sums, level->coarse, coarse_z))
        for (int64_t z = coarse_z << level->halves[2];
             z >> level->halves[2] == coarse_z && z < nodes->planes; z++)
            for (int64_t i = 1; i < vh_plane_size(nodes, z); i++)
                if (level->parent[nodes->start[z] + i])
                    add_body(level, &sums, z, i);
    vh_joints_finish(&sums, level->coarse, coarse_z, arena);
}

static bool add_coarse(vh_level *level, vh_arena *arena, const vh_level *model, int threads)
{
    const vh_layout *nodes = &level->bodies->nodes;
    memcpy(level->halves, model->halves, sizeof level->halves);
    level->parent = VH_NEW(arena, int32_t, nodes->length);
    level->coarse = vh_bodies_create(arena, model->coarse, 2 * level->bodies->length, threads);
    if (!level->coarse)
        return false;
    memcpy(level->parent, model->parent, (size_t)nodes->length * sizeof *level->parent);
    place_parents(level);
    VH_PARALLEL(threads)
    for (int64_t z = 0; z < level->coarse->layout.planes; z++)
        assemble_plane(level, arena, z);
    return vh_arena_agreed(arena, nodes->comm);
}

/* Gathers what each node has `size` bytes of. */
static void gather_nodes(const vh_level *level, const vh_level *model, size_t size,
                         const void *mine, void *all)
{
    const vh_comm *comm = level->layout.comm;
    const int64_t *start = level->whole->bodies->nodes.start;
    for (int rank = 0; rank < comm->size; rank++)
        level->rank_bytes[rank] = model->rank_bytes[rank] / sizeof(real) * size;
    memcpy((char *)all + (size_t)start[level->first_plane] * size,
           (const char *)mine + (size_t)level->bodies->nodes.start[0] * size,
           level->rank_bytes[comm->rank]);
    comm->gather(comm, (char *)all + (size_t)start[0] * size, level->rank_bytes);
}

/* Each plane's joints come from the one rank that has them. */
static bool gather_joints(const vh_level *level, vh_arena *arena)
{
    const vh_comm *comm = level->layout.comm;
    const vh_bodies_level *whole = level->whole->bodies;
    for (int64_t z = 0; z < level->all_planes; z++)
        whole->joints[z] =
            VH_NEW(arena, vh_joint, whole->bodies[whole->nodes.start[z + 1] - 1].end);
    if (!vh_arena_agreed(arena, comm))
        return false;
    for (int64_t z = 0; z < level->all_planes; z++) {
        const int64_t local = z - level->first_plane;
        const bool is_mine = local >= 0 && local < level->layout.planes;
        const int owner = (int)vh_comm_total(comm, is_mine ? comm->rank : 0);
        memset(level->rank_bytes, 0, (size_t)comm->size * sizeof *level->rank_bytes);
        level->rank_bytes[owner] =
            (size_t)whole->bodies[whole->nodes.start[z + 1] - 1].end * sizeof(vh_joint);
        if (is_mine)
            memcpy(whole->joints[z], level->bodies->joints[local], level->rank_bytes[owner]);
        comm->gather(comm, whole->joints[z], level->rank_bytes);
    }
    return true;
}

static bool add_whole(vh_level *level, vh_arena *arena, const vh_level *model, int threads)
{
    const vh_comm *comm = level->layout.comm;
    level->rank_bytes = VH_NEW(arena, size_t, comm->size);
    level->whole = vh_bodies_create(arena, model->whole, level->bodies->length, threads);
    if (!vh_comm_all(comm, level->whole != NULL))
        return false;
    const vh_bodies_level *own = level->bodies, *whole = level->whole->bodies;
    gather_nodes(level, model, sizeof(vh_body), own->bodies, whole->bodies);
    gather_nodes(level, model, sizeof(vh_origin), own->origins, whole->origins);
    vh_layout_exchange(&whole->nodes, whole->origins, sizeof(vh_origin));
    if (!gather_joints(level, arena))
        return false;
    for (int rank = 0; rank < comm->size; rank++)
        level->rank_bytes[rank] = 6 * model->rank_bytes[rank];
    return true;
}

bool vh_bodies_coarsen(vh_level *level, vh_arena *arena, const vh_level *model, int threads)
{
    const vh_comm *comm = level->layout.comm;
    bool has_room = true;
    while (has_room && !model->direct) {
        has_room = (model->whole ? add_whole : add_coarse)(level, arena, model, threads);
        level = model->whole ? level->whole : level->coarse;
        model = model->whole ? model->whole : model->coarse;
    }
    return vh_comm_all(comm, has_room && vh_bodies_factor(level, arena));
}
