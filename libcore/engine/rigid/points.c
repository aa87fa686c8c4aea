#include "libcore/engine/rigid/points.h"
#include "libcore/engine/rigid/joints.h"

#include <string.h>

/* Holds each body as weakly as rounding does, so that hinges and loose clusters stay where they
 * are. */
#define FOUNDATION (VH_EPSILON / 2 + 1e-13)

enum {
    KEPT = 8,         /* matrices of materials */
    PATTERN_BITS = 10 /* of the number of patterns that are kept */
};

/* The joint that a voxel makes between two sets of its unknowns, each moving rigidly about its
 * first corner. Few patterns are common. */
typedef struct {
    uint64_t key; /* the material, and each set's 24 bits */
    double block[36];
} pattern;

/* One thread's work on a plane of bodies. */
typedef struct {
    const vh_rigid *rigid;
    int64_t coarse_z;
    vh_slab planes; /* of points */
    vh_joint_sums sums;
    int materials[KEPT]; /* from 1 */
    double matrices[KEPT][24][24];
    pattern patterns[1 << PATTERN_BITS];
    int32_t parents[]; /* of the four rows of points round a row of voxels */
} builder;

/* The corners of a voxel that belong to one body, and lie in one copy of a periodic cell. */
typedef struct {
    int32_t body;             /* as a joint counts it */
    unsigned seams, unknowns; /* the periodic faces that they lie on, and those that are free */
    bool is_here;
    vh_lever lever; /* of the voxel's first corner */
} group;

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

static group group_at(const builder *b, const int64_t at[3], int corner, int32_t parent)
{
    const vh_space *space = &b->rigid->elements.triples->space;
    const vh_bodies_level *coarse = b->rigid->coarse->bodies;
    const int64_t plane = coarse_plane_of(b, at[2]);
    group made = {.is_here = plane == b->coarse_z,
                  .lever = vh_lever_of(vh_point_at(space, at[0], at[1], at[2]),
                                       coarse->origins[coarse->nodes.start[plane] + parent], 1,
                                       1 / coarse->length)};
    for (int axis = 0; axis < 3; axis++)
        made.lever.arm[axis] -=
            (corner >> axis & 1) * space->medium->spacing[axis] * made.lever.ratio;
    return made;
}

/* Returns how many there are. */
static int find_groups(const builder *b, const int64_t voxel[3], bool is_inner, group groups[8])
{
    const vh_triples *triples = b->rigid->elements.triples;
    int count = 0;
    for (int i = 0; i < 8; i++) {
        const int64_t at[3] = {voxel[0] + i % 2, voxel[1] + i / 2 % 2, voxel[2] + i / 4};
        const int32_t parent = b->parents[i / 2 * triples->space.pitch + at[0]];
        const int32_t body =
            parent + vh_joint_offset(b->rigid->coarse, b->coarse_z, coarse_plane_of(b, at[2]));
        unsigned seams = 0, unknowns = parent ? 7 : 0;
        for (int axis = 0; axis < 3 && !is_inner; axis++) {
            const int64_t index = at[axis] + (axis == 2 ? triples->space.medium->slab.first : 0);
            seams |= (unsigned)(index < 0 || index == triples->space.size[axis]) << axis;
            for (int c = 0; c < 3; c++)
                unknowns &= ~((unsigned)vh_triples_are_fixed(triples, c, axis, index) << c);
        }
        const bool is_here = coarse_plane_of(b, at[2]) == b->coarse_z;
        group *own = groups;
        while (own < groups + count &&
               (own->body != body || own->seams != seams || own->is_here != is_here))
            own++;
        if (!unknowns)
            continue;
        if (own == groups + count) {
            groups[count++] = group_at(b, at, i, parent);
            own->body = body;
            own->seams = seams;
        }
        own->unknowns |= unknowns << 3 * i;
    }
    return count;
}

/* Adds the force on one of a voxel's unknowns to a force and a moment about its first corner. */
static void add_force(const double h[3], int unknown, double force, double *sum, int64_t step)
{
    const int corner = unknown / 3, c = unknown % 3, next = (c + 1) % 3, last = (c + 2) % 3;
    sum[c * step] += force;
    sum[(3 + next) * step] += (corner >> last & 1) * h[last] * force;
    sum[(3 + last) * step] -= (corner >> next & 1) * h[next] * force;
}

static const double *pattern_of(builder *b, int material, unsigned rows, unsigned columns)
{
    const uint64_t key = (uint64_t)material << 48 | (uint64_t)rows << 24 | columns;
    pattern *kept = &b->patterns[key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - PATTERN_BITS)];
    if (kept->key == key)
        return kept->block;
    const vh_elements *elements = &b->rigid->elements;
    const double *h = elements->triples->space.medium->spacing;
    double(*matrix)[24] = b->matrices[material % KEPT];
    if (b->materials[material % KEPT] != material + 1)
        elements->element(elements->context, material, matrix);
    b->materials[material % KEPT] = material + 1;
    *kept = (pattern){.key = key};
    for (unsigned js = columns; js; js &= js - 1) {
        double forces[6] = {0};
        for (unsigned is = rows; is; is &= is - 1)
            add_force(h, __builtin_ctz(is), matrix[__builtin_ctz(js)][__builtin_ctz(is)], forces,
                      1);
        for (int k = 0; k < 6; k++)
            add_force(h, __builtin_ctz(js), forces[k], kept->block + k, 6);
    }
    return kept->block;
}

static void add_element(builder *b, const int64_t voxel[3], bool is_inner, int material)
{
    group groups[8];
    const int count = find_groups(b, voxel, is_inner, groups);
    for (const group *here = groups; here < groups + count; here++)
        for (const group *there = groups; here->is_here && there < groups + count; there++)
            vh_joint_add(&b->sums, here->body, there->body, here->lever, there->lever,
                         pattern_of(b, material, here->unknowns, there->unknowns));
}

static bool is_inner(const vh_medium *medium, const int64_t voxel[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const int64_t index = voxel[axis] + (axis == 2 ? medium->slab.first : 0);
        if (index <= 0 || index >= medium->size[axis] - 1)
            return false;
    }
    return true;
}

/* Such a voxel moves with its body, and takes no strain. */
static bool lies_within_body(const builder *b, const int64_t voxel[3])
{
    const vh_space *space = &b->rigid->elements.triples->space;
    const int32_t *parents = b->parents + voxel[0];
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
        for (int64_t x = 0; x < medium->size[0]; x++) {
            const int64_t voxel[3] = {x, y, z};
            if (row.bytes[x] != medium->empty &&
                !(is_inner(medium, voxel) && lies_within_body(b, voxel)))
                add_element(b, voxel, is_inner(medium, voxel), vh_material_at(row, x));
        }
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
        if (parent && sum > 0)
            vh_joint_ground(&b->sums, parent, FOUNDATION * 3 / sum);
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
