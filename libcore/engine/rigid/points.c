#include "libcore/engine/rigid/points.h"
#include "libcore/engine/rigid/joints.h"

#include <string.h>

/* Holds each body as weakly as rounding does, so that hinges and loose clusters stay where they
 * are.
 */
#define FOUNDATION (VH_EPSILON / 2 + 1e-13)

enum {
    KEPT = 8 /* matrices of materials */
};

/* One thread's work on a plane of bodies. */
typedef struct {
    const vh_rigid *rigid;
    int64_t coarse_z;
    vh_slab planes; /* of points */
    vh_joint_sums sums;
    int materials[KEPT];
    double matrices[KEPT][24][24];
    int32_t parents[]; /* of the four rows of points round a row of voxels */
} builder;

typedef struct {
    int32_t body; /* as a joint counts it */
    int group;    /* the first corner that has the same */
    bool is_here, is_free[3];
    vh_lever lever;
} corner;

static void read_parents(const vh_rigid *rigid, int64_t y, int64_t z, int32_t *row)
{
    const vh_space *space = &rigid->elements.triples->space;
    const int64_t *bricks = space->row_start + z * space->size[1] + y % space->size[1];
    for (int64_t brick = bricks[0]; brick < bricks[1]; brick++)
        memcpy(row + (int64_t)space->column[brick] * VH_BRICK, rigid->parent + brick * VH_BRICK,
               VH_BRICK * sizeof *row);
    row[space->size[0]] = row[0];
}

static int64_t coarse_plane_of(const builder *b, int64_t z)
{
    return b->coarse_z - (z < b->planes.first) + (z >= b->planes.first + b->planes.count);
}

static void describe_corner(const builder *b, const int64_t voxel[3], int i, corner *corners)
{
    const vh_rigid *rigid = b->rigid;
    const vh_triples *triples = rigid->elements.triples;
    const vh_bodies_level *coarse = rigid->coarse->bodies;
    const int64_t at[3] = {voxel[0] + i % 2, voxel[1] + i / 2 % 2, voxel[2] + i / 4};
    const int64_t plane = coarse_plane_of(b, at[2]);
    const int32_t parent = b->parents[i / 2 * triples->space.pitch + at[0]];
    corner *c = &corners[i];
    c->body = parent + vh_joint_offset(rigid->coarse, b->coarse_z, plane);
    c->is_here = plane == b->coarse_z && parent;
    for (c->group = 0; corners[c->group].body != c->body;)
        c->group++;
    for (int k = 0; k < 3; k++)
        c->is_free[k] =
            parent && !vh_triples_are_fixed(triples, k, 0, at[0]) &&
            !vh_triples_are_fixed(triples, k, 1, at[1]) &&
            !vh_triples_are_fixed(triples, k, 2, triples->space.medium->slab.first + at[2]);
    c->lever =
        vh_lever_of(vh_point_at(&triples->space, at[0], at[1], at[2]),
                    coarse->origins[coarse->nodes.start[plane] + parent], 0, 1 / coarse->length);
}

/* The forces on all corners from the six motions of one body. */
static bool move_body(const corner *corners, int group, double matrix[24][24], double forces[6][24])
{
    bool moves = false;
    memset(forces, 0, 6 * sizeof *forces);
    for (int i = group; i < 8; i++)
        for (int k = 0; k < 3 && corners[i].group == group; k++) {
            const double *column = matrix[3 * i + k], *arm = corners[i].lever.arm;
            const int next = (k + 1) % 3, last = (k + 2) % 3;
            moves |= corners[i].is_free[k];
            for (int row = 0; row < 24 && corners[i].is_free[k]; row++) {
                forces[k][row] += column[row];
                forces[3 + next][row] += arm[last] * column[row];
                forces[3 + last][row] -= arm[next] * column[row];
            }
        }
    return moves;
}

static void add_element(builder *b, const int64_t voxel[3], int material)
{
    const vh_elements *elements = &b->rigid->elements;
    if (b->materials[material % KEPT] != material)
        elements->element(elements->context, material, b->matrices[material % KEPT]);
    b->materials[material % KEPT] = material;
    corner corners[8];
    for (int i = 0; i < 8; i++)
        describe_corner(b, voxel, i, corners);
    for (int group = 0; group < 8; group++) {
        double forces[6][24];
        if (corners[group].group != group ||
            !move_body(corners, group, b->matrices[material % KEPT], forces))
            continue;
        double *sums = NULL;
        for (int i = 0, last = -1; i < 8; i++) {
            const corner *c = &corners[i];
            if (!c->is_here)
                continue;
            sums =
                c->group == last ? sums : vh_joint_between(&b->sums, c->body, corners[group].body);
            last = c->group;
            for (int motion = 0; motion < 6; motion++) {
                double f[6] = {c->is_free[0] ? forces[motion][3 * i] : 0,
                               c->is_free[1] ? forces[motion][3 * i + 1] : 0,
                               c->is_free[2] ? forces[motion][3 * i + 2] : 0};
                vh_lever_gather(c->lever, f, 1);
                for (int k = 0; k < 6; k++)
                    sums[6 * motion + k] += f[k];
            }
        }
    }
}

/* Such a voxel moves with its body, and takes no strain. */
static bool lies_within_body(const builder *b, const int64_t voxel[3])
{
    const vh_space *space = &b->rigid->elements.triples->space;
    const int32_t *parents = b->parents + voxel[0];
    for (int axis = 0; axis < 3; axis++) {
        const int64_t index = voxel[axis] + (axis == 2 ? space->medium->slab.first : 0);
        if (index <= 0 || index >= space->medium->size[axis] - 1)
            return false;
    }
    for (int i = 1; i < 8; i++)
        if (parents[i / 2 * space->pitch + i % 2] != parents[0])
            return false;
    return coarse_plane_of(b, voxel[2]) == coarse_plane_of(b, voxel[2] + 1);
}

static void add_layer(builder *b, int64_t z)
{
    const vh_space *space = &b->rigid->elements.triples->space;
    const vh_medium *medium = space->medium;
    for (int64_t y = 0; y < medium->size[1]; y++) {
        for (int i = 0; i < 4; i++)
            read_parents(b->rigid, y + i % 2, z + i / 2, b->parents + i * space->pitch);
        const vh_row row = vh_medium_materials(medium, y, z);
        for (int64_t x = 0; x < medium->size[0]; x++)
            if (row.bytes[x] != medium->empty && !lies_within_body(b, (const int64_t[]){x, y, z}))
                add_element(b, (const int64_t[]){x, y, z}, vh_material_at(row, x));
    }
}

static void add_foundation(builder *b, int64_t z)
{
    const vh_triples *triples = b->rigid->elements.triples;
    const real *scale = b->rigid->scale + vh_component(triples, 0, z);
    const int64_t size = vh_plane_size(&triples->space.layout, z),
                  first = triples->space.layout.start[z];
    for (int64_t i = first; i < first + size; i++) {
        const int32_t parent = b->rigid->parent[i];
        const double sum = (double)scale[i] + scale[size + i] + scale[2 * size + i];
        for (int64_t k = 0; k < 6 && parent && sum > 0; k++)
            vh_joint_between(&b->sums, parent, parent)[7 * k] += FOUNDATION * 3 / sum;
    }
}

static vh_slab planes_of(const vh_rigid *rigid, int64_t coarse_z)
{
    const int64_t first = coarse_z << rigid->shift, count = (int64_t)1 << rigid->shift,
                  left = rigid->elements.triples->layout.planes - first;
    return (vh_slab){first, count < left ? count : left};
}

static void assemble_plane(const vh_rigid *rigid, vh_arena *arena, int64_t coarse_z, builder *b)
{
    const vh_medium *medium = rigid->elements.triples->space.medium;
    b->rigid = rigid;
    b->coarse_z = coarse_z;
    b->planes = planes_of(rigid, coarse_z);
    memset(b->materials, -1, sizeof b->materials);
    const int64_t end =
        vh_joints_begin(&b->sums, rigid->coarse, coarse_z) ? b->planes.first + b->planes.count : -1;
    for (int64_t z = b->planes.first - 1; z < end; z++) {
        if (vh_medium_has_plane(medium, z))
            add_layer(b, z);
        if (z >= b->planes.first)
            add_foundation(b, z);
    }
    vh_joints_finish(&b->sums, rigid->coarse, coarse_z, arena);
}

/* A body's origin is the mean of its points. `counts` has a number for each body. */
static void place_bodies(const vh_rigid *rigid, int64_t coarse_z, int32_t *counts)
{
    const vh_space *space = &rigid->elements.triples->space;
    const vh_bodies_level *coarse = rigid->coarse->bodies;
    const vh_slab planes = planes_of(rigid, coarse_z);
    for (int64_t row = planes.first * space->size[1];
         row < (planes.first + planes.count) * space->size[1]; row++)
        for (int64_t i = space->row_start[row] * VH_BRICK; i < space->row_start[row + 1] * VH_BRICK;
             i++) {
            if (!rigid->parent[i])
                continue;
            const int64_t body = coarse->nodes.start[coarse_z] + rigid->parent[i];
            const vh_origin point =
                vh_point_at(space, (int64_t)space->column[i / VH_BRICK] * VH_BRICK + i % VH_BRICK,
                            row % space->size[1], row / space->size[1]);
            const real share = 1 / (real)++counts[body];
            for (int axis = 0; axis < 3; axis++)
                coarse->origins[body].at[axis] +=
                    share * (point.at[axis] - coarse->origins[body].at[axis]);
        }
}

bool vh_points_assemble(const vh_rigid *rigid, vh_arena *arena)
{
    const vh_space *space = &rigid->elements.triples->space;
    const vh_bodies_level *coarse = rigid->coarse->bodies;
    const int threads = space->medium->threads;
    vh_arena own = {0};
    int32_t *counts = VH_NEW(&own, int32_t, coarse->nodes.length);
    const vh_scratch builders = vh_scratch_create(
        &own, threads, (int64_t)sizeof(builder) + 4 * space->pitch * (int64_t)sizeof(int32_t));
    const bool has_room = vh_arena_agreed(&own, space->layout.comm);
    if (has_room) {
        VH_PARALLEL(threads)
        for (int64_t z = 0; z < coarse->nodes.planes; z++)
            place_bodies(rigid, z, counts);
        vh_layout_exchange(&coarse->nodes, coarse->origins, sizeof(vh_origin));
#pragma omp parallel for num_threads(threads) schedule(dynamic)
        for (int64_t z = 0; z < coarse->nodes.planes; z++)
            assemble_plane(rigid, arena, z, vh_scratch_mine(&builders));
    }
    vh_arena_release(&own);
    return has_room && vh_arena_agreed(arena, space->layout.comm);
}
