#include "libcore/grid/faces.h"
#include "libcore/grid/padded.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

enum {
    REACH = 3,
    TAPS = 2 * REACH + 1,
    FULL_SCALE = 30000 /* the sums have 16 bits */
};

typedef int16_t eight __attribute__((vector_size(16)));

/* The gradient of a Gaussian of sigma 1, at the centre of a face across one axis. */
typedef struct {
    double along_x[2][8];        /* the Gaussian, and its slope */
    eight across[TAPS][TAPS][3]; /* by z and y: the factors of the three derivatives */
} kernel;

typedef struct {
    const vh_medium *medium;
    vh_padded bodies;
    kernel kernels[3];
} search;

static void weigh_taps(double centre, double taps[2][8])
{
    double sums[2] = {0};
    memset(taps, 0, 2 * sizeof *taps);
    for (int i = 0; i < TAPS; i++) {
        const double distance = i - REACH - centre;
        taps[0][i] = fabs(distance) <= REACH ? exp(-distance * distance / 2) : 0;
        taps[1][i] = taps[0][i] * distance;
        sums[0] += taps[0][i];
        sums[1] += taps[1][i] * distance;
    }
    for (int i = 0; i < 2 * TAPS; i++)
        taps[i % 2][i / 2] /= sums[i % 2];
}

static void make_kernel(int axis, kernel *k)
{
    double y[2][8], z[2][8];
    weigh_taps(axis == 0 ? -0.5 : 0, k->along_x);
    weigh_taps(axis == 1 ? -0.5 : 0, y);
    weigh_taps(axis == 2 ? -0.5 : 0, z);
    for (int j = 0; j < TAPS * TAPS; j++)
        for (int i = 0; i < 3; i++)
            k->across[j / TAPS][j % TAPS][i] =
                (eight){0} +
                (int16_t)lround(FULL_SCALE * y[i == 1][j % TAPS] * z[i == 2][j / TAPS]);
}

/* For the face before a voxel, from the difference between the shares of its two bodies. */
static double cosine_at(const search *s, const uint16_t *voxel, int axis)
{
    const kernel *k = &s->kernels[axis];
    const int64_t *stride = s->bodies.stride;
    const eight before = (eight){0} + (int16_t)voxel[-stride[axis]],
                after = (eight){0} + (int16_t)voxel[0];
    eight sums[3] = {{0}};
    for (int z = 0; z < TAPS; z++)
        for (int y = 0; y < TAPS; y++) {
            eight row;
            memcpy(&row, voxel + (z - REACH) * stride[2] + (y - REACH) * stride[1] - REACH,
                   sizeof row);
            const eight side = (row == before) - (row == after);
            for (int i = 0; i < 3; i++)
                sums[i] += side * k->across[z][y][i];
        }
    double normal[3] = {0}, square = 0;
    for (int i = 0; i < 3; i++) {
        for (int x = 0; x < TAPS; x++)
            normal[i] += sums[i][x] * k->along_x[i == 0][x];
        /* Below this, rounding is all that is left of a fine pattern's gradient. */
        normal[i] = fabs(normal[i]) > 1 ? normal[i] / s->medium->spacing[i] : 0;
        square += normal[i] * normal[i];
    }
    return square > 0 ? fabs(normal[axis]) / sqrt(square) : 1;
}

/* Counts a row's faces across an axis. Unless `area` is NULL, adds to it, and lists them in any
 * `faces` from `next` on. */
static int64_t visit_row(const search *s, int64_t y, int64_t z, int axis, const vh_faces *faces,
                         int64_t next, double *area)
{
    const vh_medium *medium = s->medium;
    const uint16_t *row = vh_padded_row(&s->bodies, y, z), *before = row - s->bodies.stride[axis];
    const int64_t n = medium->size[0];
    int64_t count = 0;
    for (int64_t x = 0; x < n && (z < medium->slab.count || axis == 2); x++) {
        while (x + 8 < n && memcmp(row + x, before + x, 8 * sizeof *row) == 0)
            x += 8;
        const double resistance = vh_resistance_between(medium->interfaces, before[x], row[x]);
        count += resistance > 0;
        if (resistance == 0 || !area)
            continue;
        const double cosine = medium->interfaces->are_smooth ? cosine_at(s, row + x, axis) : 1;
        *area += cosine / medium->spacing[axis];
        if (faces) {
            faces->x[next] = (int32_t)x;
            faces->resistance[next++] = resistance / fmax(cosine, VH_LEAST_COSINE);
        }
    }
    return count;
}

static bool make_room(const search *s, vh_faces *faces, vh_arena *arena)
{
    const int64_t ny = s->medium->size[1], planes = s->medium->slab.count + 1;
    int64_t *start = faces->start = VH_NEW(arena, int64_t, 3 * planes * ny + 1);
    if (!start)
        return false;
    VH_PARALLEL(s->medium->threads)
    for (int64_t z = 0; z < planes; z++)
        for (int64_t i = 0; i < 3 * ny; i++)
            start[3 * z * ny + i + 1] = visit_row(s, i / 3, z, (int)(i % 3), NULL, 0, NULL);
    for (int64_t i = 0; i < 3 * planes * ny; i++)
        start[i + 1] += start[i];
    faces->x = VH_NEW(arena, int32_t, start[3 * planes * ny]);
    faces->resistance = VH_NEW(arena, double, start[3 * planes * ny]);
    return !arena->failed;
}

static double measure(const search *s, const vh_faces *faces, double *areas)
{
    const vh_medium *medium = s->medium;
    const int64_t ny = medium->size[1];
    VH_PARALLEL(medium->threads)
    for (int64_t z = 0; z <= medium->slab.count; z++) {
        double area = 0;
        for (int64_t i = 0; i < 3 * ny; i++)
            visit_row(s, i / 3, z, (int)(i % 3), faces, faces ? faces->start[3 * z * ny + i] : 0,
                      &area);
        areas[z] = area;
    }
    double total = 0;
    for (int64_t z = 0; z < medium->slab.count; z++)
        total += areas[z];
    return vh_comm_total(medium->comm, total) / medium->length_unit /
           (double)(medium->size[0] * ny * medium->size[2]);
}

bool vh_faces_find(vh_faces *faces, vh_arena *arena, const voxhom_grid *grid,
                   const vh_medium *medium, double *area)
{
    vh_arena own = {0};
    search s = {.medium = medium};
    bool wrap[3];
    for (int axis = 0; axis < 3; axis++) {
        wrap[axis] = medium->bc[axis] == VH_PERIODIC;
        make_kernel(axis, &s.kernels[axis]);
    }
    double *areas = VH_NEW(&own, double, medium->slab.count + 1);
    s.bodies = vh_padded_create(&own, grid, medium->interfaces->body_of_code,
                                (const int[]){REACH, REACH, REACH + 1}, wrap, medium->threads);
    const bool has_room =
        s.bodies.origin && vh_comm_all(medium->comm, !faces || make_room(&s, faces, arena));
    if (has_room)
        *area = measure(&s, faces, areas);
    vh_arena_release(&own);
    return has_room;
}
