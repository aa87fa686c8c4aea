#include "libcore/grid/survey.h"
#include "libcore/parallel/layout.h"

#include <math.h>

enum {
    BRICK = 8,
    THUMBNAIL_EDGE = 64,
    SAMPLED_VOXELS = 1 << 20
};

vh_occupancy vh_survey_occupancy(const voxhom_grid *grid, const vh_material_map *map)
{
    const int64_t nx = grid->size[0], ny = grid->size[1];
    const int64_t stride = nx * ny * grid->size[2] / SAMPLED_VOXELS | 1;
    const int64_t first = grid->slab.first * ny, end = first + grid->slab.count * ny;
    double sums[5] = {0};
    /* One row of every `stride`, at a place that follows no pattern of the sample. */
    for (int64_t group = first / stride; group * stride < end; group++) {
        const int64_t row =
            group * stride +
            (int64_t)(((uint64_t)group * UINT64_C(0x9e3779b97f4a7c15) >> 32) % (uint64_t)stride);
        if (row < first || row >= end)
            continue;
        int64_t counts[4] = {0};
        int before = map->empty;
        for (int64_t x = 0, last_brick = -1; x < nx; x++) {
            const int material = map->of_code[vh_code_at(grid, (row - first) * nx + x)];
            const bool is_filled = material != map->empty;
            counts[0] += is_filled;
            counts[1] += is_filled && x / BRICK != last_brick ? BRICK : 0;
            counts[2 + (before != map->empty)] += is_filled && material != before;
            last_brick = is_filled ? x / BRICK : last_brick;
            before = material;
        }
        for (int i = 0; i < 4; i++)
            sums[i] += (double)counts[i];
        sums[4] += (double)nx;
    }
    grid->comm->sum(grid->comm, sums, 5);
    const double voxels = fmax(sums[4], 1);
    return (vh_occupancy){sums[0] / voxels, sums[1] / voxels, sums[2] / voxels, sums[3] / voxels};
}

/* A number for each slice across each axis. */
typedef struct {
    double *along[3];
    int64_t count;
    vh_arena arena;
} profiles;

static bool create_profiles(profiles *p, const int64_t size[3], const vh_comm *comm)
{
    *p = (profiles){.count = size[0] + size[1] + size[2]};
    p->along[0] = VH_NEW(&p->arena, double, p->count);
    if (!vh_arena_agreed(&p->arena, comm)) {
        vh_arena_release(&p->arena);
        return false;
    }
    p->along[1] = p->along[0] + size[0];
    p->along[2] = p->along[1] + size[1];
    return true;
}

bool vh_survey_core(const voxhom_grid *grid, int outside, double variation[3])
{
    profiles areas;
    if (!create_profiles(&areas, grid->size, grid->comm))
        return false;
    const int outside_code = vh_code_of(grid, outside);
    int64_t row = 0;
    for (int64_t z = 0; z < grid->slab.count; z++)
        for (int64_t y = 0; y < grid->size[1]; y++, row += grid->size[0]) {
            int64_t inside = 0;
            for (int64_t x = 0; x < grid->size[0]; x++) {
                const bool is_inside = vh_code_at(grid, row + x) != outside_code;
                areas.along[0][x] += is_inside;
                inside += is_inside;
            }
            areas.along[1][y] += (double)inside;
            areas.along[2][grid->slab.first + z] += (double)inside;
        }
    grid->comm->sum(grid->comm, areas.along[0], (size_t)areas.count);
    for (int axis = 0; axis < 3; axis++) {
        double least = INFINITY, most = 0, total = 0;
        for (int64_t i = 0; i < grid->size[axis]; i++) {
            least = fmin(least, areas.along[axis][i]);
            most = fmax(most, areas.along[axis][i]);
            total += areas.along[axis][i];
        }
        variation[axis] = (most - least) * (double)grid->size[axis] / total;
    }
    vh_arena_release(&areas.arena);
    return true;
}

double vh_survey_straight_share(const voxhom_grid *grid, int outside, int axis)
{
    const int64_t nx = grid->size[0], ny = grid->size[1], planes = grid->slab.count;
    const int64_t rows = nx * ny * (axis == 2 ? grid->size[2] : planes) / grid->size[axis];
    vh_arena arena = {0};
    double *gaps = VH_NEW(&arena, double, rows), sums[2] = {0};
    if (!vh_arena_agreed(&arena, grid->comm)) {
        vh_arena_release(&arena);
        return -1;
    }
    const int outside_code = vh_code_of(grid, outside);
    int64_t row = 0;
    for (int64_t z = 0; z < planes; z++)
        for (int64_t y = 0; y < ny; y++, row += nx) {
            double *first = gaps + (axis == 0 ? z * ny + y : axis == 1 ? z * nx : y * nx);
            for (int64_t x = 0; x < nx; x++)
                first[axis == 0 ? 0 : x] += vh_code_at(grid, row + x) == outside_code;
        }
    if (axis == 2)
        grid->comm->sum(grid->comm, gaps, (size_t)rows);
    for (row = 0; row < rows; row++) {
        sums[0] += gaps[row] == 0 ? (double)grid->size[axis] : 0;
        sums[1] += (double)grid->size[axis] - gaps[row];
    }
    if (axis != 2)
        grid->comm->sum(grid->comm, sums, 2);
    vh_arena_release(&arena);
    return sums[0] / sums[1];
}

bool vh_survey_specimen(const voxhom_grid *grid, const vh_material_map *map, vh_specimen *specimen)
{
    vh_thumbnail t = vh_thumbnail_of(grid->size, THUMBNAIL_EDGE, true);
    const vh_comm *comm = grid->comm;
    const int area = t.size[0] * t.size[1];
    vh_arena arena = {0};
    t.values = VH_NEW(&arena, float, vh_thumbnail_length(&t));
    size_t *bytes = VH_NEW(&arena, size_t, comm->size);
    bool has_room = vh_arena_agreed(&arena, comm);
    for (int k = 0; has_room && k < t.size[2]; k++) {
        const int64_t z = t.first[2] + k * t.step[2], local = z - grid->slab.first;
        bytes[z / vh_slab_of(grid->size[2], 0, comm->size).count] += (size_t)area * sizeof(float);
        for (int j = 0; local >= 0 && local < grid->slab.count && j < t.size[1]; j++) {
            const int64_t row =
                (local * grid->size[1] + t.first[1] + j * t.step[1]) * grid->size[0];
            for (int i = 0; i < t.size[0]; i++)
                t.values[k * area + j * t.size[0] + i] =
                    map->byte_of_code[vh_code_at(grid, row + t.first[0] + i * t.step[0])];
        }
    }
    if (has_room) {
        comm->gather(comm, t.values, bytes);
        has_room = vh_comm_all(comm, vh_find_specimen(&t, specimen));
    }
    vh_arena_release(&arena);
    return has_room;
}

static double count_different(const uint8_t *a, const uint8_t *b, int64_t length)
{
    uint32_t count = 0;
    for (int64_t i = 0; i < length; i++)
        count += a[i] != b[i];
    return count;
}

bool vh_survey_faces(const vh_medium *medium, bool mismatched[3])
{
    const int64_t nx = medium->size[0], ny = medium->size[1];
    profiles changes; /* from the slice before, which for slice 0 is the last */
    if (!create_profiles(&changes, medium->size, medium->comm))
        return false;
    /* A large face is judged as well from some hundred lines across it. */
    const int64_t y_step = ny / 100 | 1, z_step = medium->size[2] / 100 | 1;
    for (int64_t z = 0; z < medium->slab.count; z++)
        for (int64_t y = 0; y < ny; y++) {
            const bool is_y_sampled = y % y_step == 0,
                       is_z_sampled = (medium->slab.first + z) % z_step == 0;
            const uint8_t *row = vh_medium_row(medium, y, z);
            if (is_y_sampled)
                changes.along[2][medium->slab.first + z] +=
                    count_different(row, vh_medium_row(medium, y, z - 1), nx);
            if (is_z_sampled)
                changes.along[1][y] +=
                    count_different(row, vh_medium_row(medium, (y + ny - 1) % ny, z), nx);
            if (!is_y_sampled || !is_z_sampled)
                continue;
            changes.along[0][0] += row[0] != row[nx - 1];
            for (int64_t x = 1; x < nx; x++)
                changes.along[0][x] += row[x] != row[x - 1];
        }
    medium->comm->sum(medium->comm, changes.along[0], (size_t)changes.count);
    for (int axis = 0; axis < 3; axis++) {
        double most = 0;
        for (int64_t i = 1; i < medium->size[axis]; i++)
            most = fmax(most, changes.along[axis][i]);
        mismatched[axis] = changes.along[axis][0] > 1.3 * most + 2 * sqrt(most);
    }
    vh_arena_release(&changes.arena);
    return true;
}
