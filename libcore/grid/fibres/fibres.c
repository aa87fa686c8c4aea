#include "libcore/grid/fibres/fibres.h"
#include "libcore/grid/fibres/structure.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

#define MOST_RADIUS 32.0 /* in voxels, that the windows follow */

/* In radii. */
#define RANGE 8.0F
#define WIDTH 1.05F
#define FAR 1e4F

#define AGREEMENT 0.96F /* the cosine between two axes of one fibre */

enum {
    LEAST_DOUBT = 5, /* below which a voxel keeps its own direction */
    AXIS_DOUBT = 75, /* these two at most, for a voxel on an axis */
    AXIS_OFFSET = 90,
    TILE = 3, /* blocks along the edge of a tile, whose voxels share their candidates */
    MOST_CANDIDATES = 512
};

/* The voxel of a block that is surest to lie on a fibre's axis. */
typedef struct {
    vh_direction direction; /* none if there is no such voxel */
    uint8_t doubt, at[3];
    uint16_t label;
} axis_point;

/* Lengths are in radii, from a tile's corner. */
typedef struct {
    float point[3], direction[3];
    axis_point source;
} line;

typedef struct {
    vh_fibre_field field;
    int block[3], reach[3]; /* voxels a block, and blocks that an axis reaches */
    int64_t blocks[3], first_layer;
    float step[3]; /* a voxel's edges */
    axis_point *points;
} search;

/* Twice the volume over the surface, which is two thirds of the voxels' faces. Negative when memory
 * is short. */
static double find_radius(const voxhom_grid *grid, const uint16_t *of_code, int threads)
{
    vh_arena arena = {0};
    const vh_padded fibres = vh_padded_create(&arena, grid, of_code, (const int[]){1, 1, 1},
                                              (const bool[3]){false}, threads);
    int64_t counts[4] = {0};
    const int64_t rows = fibres.origin ? grid->size[1] * grid->slab.count : 0;
#pragma omp parallel for num_threads(threads) reduction(+ : counts[:4])
    for (int64_t i = 0; i < rows; i++) {
        const uint16_t *row = vh_padded_row(&fibres, i % grid->size[1], i / grid->size[1]);
        for (int axis = 0; axis < 4; axis++) {
            const uint16_t *before = row - fibres.stride[axis % 3];
            int32_t count = 0;
            for (int64_t x = 0; axis < 3 && x < grid->size[0]; x++)
                count += (row[x] != before[x]) * ((row[x] != 0) + (before[x] != 0));
            for (int64_t x = 0; axis == 3 && x < grid->size[0]; x++)
                count += row[x] != 0;
            counts[axis] += count;
        }
    }
    vh_arena_release(&arena);
    double sums[4] = {(double)counts[0], (double)counts[1], (double)counts[2], (double)counts[3]};
    grid->comm->sum(grid->comm, sums, 4);
    const double *h = grid->voxel_size;
    return rows ? 3 * sums[3] / fmax(sums[0] / h[0] + sums[1] / h[1] + sums[2] / h[2], 1e-300) : -1;
}

static void plan_blocks(search *s, double radius)
{
    const voxhom_grid *grid = s->field.grid;
    const double *h = grid->voxel_size, edge = vh_shortest_edge(grid);
    radius = fmin(fmax(radius, edge), MOST_RADIUS * edge);
    for (int axis = 0; axis < 3; axis++) {
        s->field.radius[axis] = radius / h[axis];
        s->step[axis] = (float)(h[axis] / radius);
        s->block[axis] = (int)fmax(2, round(s->field.radius[axis]));
        s->reach[axis] = (int)ceil(RANGE * s->field.radius[axis] / s->block[axis]);
        s->blocks[axis] = (grid->size[axis] + s->block[axis] - 1) / s->block[axis];
    }
    const int64_t depth = TILE * (int64_t)s->block[2],
                  last = grid->slab.first + grid->slab.count - 1;
    const int64_t first = grid->slab.first / depth * TILE - s->reach[2],
                  end = (last / depth + 1) * TILE + s->reach[2];
    s->first_layer = first > 0 ? first : 0;
    s->blocks[2] = (end < s->blocks[2] ? end : s->blocks[2]) - s->first_layer;
    const int64_t lowest = s->first_layer * s->block[2], count = s->blocks[2] * s->block[2];
    s->field.planes =
        (vh_slab){lowest, count < grid->size[2] - lowest ? count : grid->size[2] - lowest};
}

static const vh_local_fibre *row_of(const vh_fibre_field *field, int64_t y, int64_t z)
{
    return field->voxels +
           ((z - field->planes.first) * field->grid->size[1] + y) * field->grid->size[0];
}

/* `offsets` has a byte for each block of the layer. */
static void find_points(const search *s, int64_t layer, uint8_t *offsets)
{
    const vh_fibre_field *field = &s->field;
    const int64_t *size = field->grid->size, first = (s->first_layer + layer) * s->block[2];
    axis_point *points = s->points + layer * s->blocks[0] * s->blocks[1];
    for (int64_t z = first; z < first + s->block[2] && z < size[2]; z++)
        for (int64_t y = 0; y < size[1]; y++) {
            const vh_local_fibre *row = row_of(field, y, z);
            const uint16_t *labels = vh_padded_row(&field->labels, y, z - field->grid->slab.first);
            for (int64_t x = 0; x < size[0]; x++) {
                if (!labels[x] || row[x].doubt > AXIS_DOUBT || row[x].offset > AXIS_OFFSET)
                    continue;
                const int64_t block = y / s->block[1] * s->blocks[0] + x / s->block[0];
                if (points[block].label && offsets[block] <= row[x].offset)
                    continue;
                offsets[block] = row[x].offset;
                points[block] = (axis_point){
                    row[x].direction,
                    row[x].doubt,
                    {(uint8_t)(x % s->block[0]), (uint8_t)(y % s->block[1]), (uint8_t)(z - first)},
                    labels[x]};
            }
        }
}

/* The squares of the distances from a line, and from its point along it. */
static inline void measure(const line *l, const float place[3], float *across, float *along)
{
    const float x = place[0] - l->point[0], y = place[1] - l->point[1], z = place[2] - l->point[2];
    const float t = x * l->direction[0] + y * l->direction[1] + z * l->direction[2];
    *along = t * t;
    *across = x * x + y * y + z * z - t * t;
}

/* The centre of a cube of blocks that starts `offset` blocks from the tile's corner. Returns the
 * square of how far from that an axis may pass, and still run through it. */
static float find_centre(const search *s, const int offset[3], int edge, float centre[3])
{
    float square = 0;
    for (int axis = 0; axis < 3; axis++) {
        const float half = (float)(edge * s->block[axis] - 1) * s->step[axis] / 2;
        centre[axis] = (float)(offset[axis] * s->block[axis]) * s->step[axis] + half;
        square += half * half;
    }
    return (sqrtf(square) + WIDTH) * (sqrtf(square) + WIDTH);
}

/* The axes that pass through the tile which starts at this block. */
static int gather_lines(const search *s, const int64_t corner[3], line *lines)
{
    int64_t first[3], end[3];
    float centre[3];
    const float bound = find_centre(s, (const int[3]){0}, TILE, centre);
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = corner[axis] > s->reach[axis] ? corner[axis] - s->reach[axis] : 0;
        end[axis] = corner[axis] + TILE + s->reach[axis];
        end[axis] = end[axis] < s->blocks[axis] ? end[axis] : s->blocks[axis];
    }
    int count = 0;
    for (int64_t z = first[2]; z < end[2]; z++)
        for (int64_t y = first[1]; y < end[1]; y++) {
            const axis_point *row = s->points + (z * s->blocks[1] + y) * s->blocks[0];
            for (int64_t x = first[0]; x < end[0] && count < MOST_CANDIDATES; x++) {
                if (!row[x].label)
                    continue;
                const int64_t block[3] = {x, y, z};
                double unit[3];
                vh_unit_vector_of(row[x].direction, unit);
                lines[count].source = row[x];
                for (int axis = 0; axis < 3; axis++) {
                    lines[count].direction[axis] = (float)unit[axis];
                    lines[count].point[axis] =
                        s->step[axis] *
                        (float)((block[axis] - corner[axis]) * s->block[axis] + row[x].at[axis]);
                }
                float across = 0, along = 0;
                measure(&lines[count], centre, &across, &along);
                count += across < bound;
            }
        }
    return count;
}

/* The axes that pass through one block, laid out for vector instructions. */
typedef struct {
    int count; /* -1 until they are needed */
    float point[3][MOST_CANDIDATES], direction[3][MOST_CANDIDATES];
    float doubt[MOST_CANDIDATES], weight[MOST_CANDIDATES];
    int32_t label[MOST_CANDIDATES];
} shortlist;

typedef struct {
    int64_t corner[3]; /* in blocks */
    int count;         /* -1 until they are needed */
    line lines[MOST_CANDIDATES];
} tile;

static void shorten(const search *s, tile *t, const int offset[3], shortlist *list)
{
    t->count = t->count < 0 ? gather_lines(s, t->corner, t->lines) : t->count;
    float centre[3];
    const float bound = find_centre(s, offset, 1, centre);
    list->count = 0;
    for (const line *l = t->lines; l < t->lines + t->count; l++) {
        float across = 0, along = 0;
        measure(l, centre, &across, &along);
        if (across > bound || along > RANGE * RANGE)
            continue;
        const int i = list->count++, doubt = l->source.doubt + LEAST_DOUBT;
        for (int axis = 0; axis < 3; axis++) {
            list->point[axis][i] = l->point[axis];
            list->direction[axis][i] = l->direction[axis];
        }
        list->doubt[i] = (float)doubt;
        list->weight[i] = 1 / (float)(doubt * doubt);
        list->label[i] = l->source.label;
    }
}

/* The mean of the axes through the voxel that agree with the nearest. */
static vh_direction choose(const shortlist *list, const float place[3], int32_t label,
                           vh_local_fibre own)
{
    const float *dx = list->direction[0], *dy = list->direction[1], *dz = list->direction[2];
    float costs[MOST_CANDIDATES], least = FAR;
#ifndef __clang__ /* which vectorises a minimum of floats only with -ffast-math */
#pragma omp simd reduction(min : least)
#endif
    for (int i = 0; i < list->count; i++) {
        const float x = place[0] - list->point[0][i], y = place[1] - list->point[1][i],
                    z = place[2] - list->point[2][i];
        const float t = x * dx[i] + y * dy[i] + z * dz[i], across = x * x + y * y + z * z - t * t;
        const int misses = (across > WIDTH * WIDTH) | (list->label[i] != label);
        costs[i] = across + 0.005F * t * t + 0.012F * list->doubt[i] + 2 * FAR * (float)misses;
        least = costs[i] < least ? costs[i] : least;
    }
    int best = 0;
    while (best < list->count && costs[best] != least)
        best++;
    /* All along a bend, the axes are in as much doubt as the voxel. */
    if (best == list->count || (float)own.doubt <= list->doubt[best])
        return own.direction;
    const float bx = dx[best], by = dy[best], bz = dz[best];
    float x = 0, y = 0, z = 0;
#pragma omp simd reduction(+ : x, y, z)
    for (int i = 0; i < list->count; i++) {
        const float cosine = dx[i] * bx + dy[i] * by + dz[i] * bz;
        const float weight =
            (float)((costs[i] < FAR) & (fabsf(cosine) > AGREEMENT)) * cosine * list->weight[i];
        x += weight * dx[i];
        y += weight * dy[i];
        z += weight * dz[i];
    }
    return vh_direction_of(x, y, z);
}

static void direct_block(const search *s, tile *t, const int offset[3], vh_direction *directions)
{
    const vh_fibre_field *field = &s->field;
    const voxhom_grid *grid = field->grid;
    int64_t corner[3], first[3], end[3];
    for (int axis = 0; axis < 3; axis++) {
        corner[axis] = (t->corner[axis] + (axis == 2 ? s->first_layer : 0)) * s->block[axis];
        first[axis] = corner[axis] + (int64_t)offset[axis] * s->block[axis];
        const int64_t size = axis == 2 ? grid->slab.first + grid->slab.count : grid->size[axis];
        end[axis] = first[axis] + s->block[axis] < size ? first[axis] + s->block[axis] : size;
    }
    shortlist list;
    list.count = -1;
    for (int64_t z = first[2] > grid->slab.first ? first[2] : grid->slab.first; z < end[2]; z++)
        for (int64_t y = first[1]; y < end[1]; y++) {
            const vh_local_fibre *row = row_of(field, y, z);
            const uint16_t *labels = vh_padded_row(&field->labels, y, z - grid->slab.first);
            vh_direction *out =
                directions + ((z - grid->slab.first) * grid->size[1] + y) * grid->size[0];
            for (int64_t x = first[0]; x < end[0]; x++) {
                out[x] = row[x].direction;
                if (row[x].doubt <= LEAST_DOUBT)
                    continue;
                if (list.count < 0)
                    shorten(s, t, offset, &list);
                const float place[3] = {s->step[0] * (float)(x - corner[0]),
                                        s->step[1] * (float)(y - corner[1]),
                                        s->step[2] * (float)(z - corner[2])};
                out[x] = choose(&list, place, labels[x], row[x]);
            }
        }
}

static void direct_tile(const search *s, const int64_t corner[3], vh_direction *directions)
{
    tile t;
    memcpy(t.corner, corner, sizeof t.corner);
    t.count = -1;
    for (int i = 0; i < TILE * TILE * TILE; i++)
        direct_block(s, &t, (const int[]){i % TILE, i / TILE % TILE, i / TILE / TILE}, directions);
}

static void follow_axes(const search *s, uint8_t *offsets, vh_direction *directions)
{
    const int64_t *blocks = s->blocks;
    const vh_slab slab = s->field.grid->slab;
    VH_PARALLEL(s->field.threads)
    for (int64_t layer = 0; layer < blocks[2]; layer++)
        find_points(s, layer, offsets + layer * blocks[0] * blocks[1]);
    const int64_t depth = TILE * (int64_t)s->block[2], first = slab.first / depth,
                  rows = (blocks[1] + TILE - 1) / TILE;
    const int64_t layers = (slab.first + slab.count - 1) / depth + 1 - first;
    VH_PARALLEL(s->field.threads)
    for (int64_t row = 0; row < layers * rows; row++)
        for (int64_t x = 0; x < blocks[0]; x += TILE)
            direct_tile(s,
                        (const int64_t[]){x, row % rows * TILE,
                                          (first + row / rows) * TILE - s->first_layer},
                        directions);
}

bool vh_find_fibres(const voxhom_grid *grid, const uint16_t *of_code, int threads,
                    vh_direction *directions, double *radius)
{
    *radius = find_radius(grid, of_code, threads);
    if (*radius < 0)
        return false;
    vh_arena arena = {0};
    search s = {.field = {.grid = grid, .threads = threads}};
    plan_blocks(&s, *radius);
    s.points = VH_NEW(&arena, axis_point, s.blocks[0] * s.blocks[1] * s.blocks[2]);
    uint8_t *offsets = VH_NEW(&arena, uint8_t, s.blocks[0] * s.blocks[1] * s.blocks[2]);
    const bool has_room =
        vh_structure_tensor(&s.field, &arena, of_code, (TILE + s.reach[2]) * s.block[2]);
    if (has_room)
        follow_axes(&s, offsets, directions);
    vh_arena_release(&arena);
    return has_room;
}
