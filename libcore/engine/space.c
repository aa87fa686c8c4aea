#include "libcore/engine/space.h"

#include <string.h>

/* Planes a power of two apart would fall into the same sets of the caches. */
static int64_t dense_plane_size(int64_t points)
{
    const int64_t size = vh_round_up(points, 16);
    return size >= 4096 && size % 512 == 0 ? size + 272 : size;
}

static void mark_voxel_row(const vh_space *space, const uint8_t *voxels, uint8_t *occupied)
{
    const int64_t nx = space->medium->size[0];
    const int empty = space->medium->empty;
    for (int64_t column = 0; column < nx / VH_BRICK; column++)
        occupied[column] |= !vh_are_empty(space->medium, voxels + column * VH_BRICK);
    for (int64_t x = nx / VH_BRICK * VH_BRICK; x < nx; x++)
        occupied[x / VH_BRICK] |= voxels[x] != empty;
    for (int64_t x = VH_BRICK; space->on_corners && x < nx; x += VH_BRICK)
        occupied[x / VH_BRICK] |= voxels[x - 1] != empty;
    if (space->on_corners || space->size[0] > nx)
        occupied[nx % space->size[0] / VH_BRICK] |= voxels[nx - 1] != empty;
}

static void mark_row(const vh_space *space, int64_t y, int64_t z, uint8_t *occupied)
{
    const vh_medium *medium = space->medium;
    const int64_t ny = medium->size[1];
    for (int64_t k = z - (space->on_corners || z == medium->slab.count); k <= z; k++)
        for (int64_t j = y - (space->on_corners || y == ny); j <= y; j++) {
            const int64_t row = j < 0 ? ny - 1 : j == ny ? 0 : j;
            if (vh_medium_has_plane(medium, k) && (medium->bc[1] == VH_PERIODIC || row == j))
                mark_voxel_row(space, vh_medium_row(medium, row, k), occupied);
        }
}

static void list_bricks(const vh_space *space, const uint8_t *occupied, int64_t z)
{
    const int64_t columns = (space->size[0] + VH_BRICK - 1) / VH_BRICK;
    const int64_t end = space->layout.start[z + 1] / VH_BRICK;
    int64_t brick = space->layout.start[z] / VH_BRICK;
    for (int64_t y = 0; y < space->size[1]; y++) {
        space->row_start[z * space->size[1] + y] = brick;
        for (int64_t column = 0; column < columns && brick < end; column++) {
            space->column[brick] = (int32_t)column;
            brick += occupied[y * columns + column];
        }
    }
}

static bool lay_bricks(vh_space *space, vh_arena *arena, vh_arena *temporary, int64_t planes)
{
    const vh_medium *medium = space->medium;
    const int64_t columns = (space->size[0] + VH_BRICK - 1) / VH_BRICK, ny = space->size[1];
    const bool wraps = medium->bc[2] == VH_PERIODIC;
    vh_layout map, *layout = &space->layout;
    if (!vh_layout_uniform(&map, temporary, medium->comm, medium->threads, wraps, planes,
                           columns * ny))
        return false;
    uint8_t *occupied = VH_NEW(temporary, uint8_t, map.length);
    vh_layout_begin(layout, arena, medium->comm, medium->threads, wraps, planes);
    if (!vh_comm_all(medium->comm, !temporary->failed && !arena->failed))
        return false;

    VH_PARALLEL(map.threads)
    for (int64_t z = 0; z < planes; z++) {
        int64_t bricks = 0;
        for (int64_t y = 0; y < ny; y++)
            mark_row(space, y, z, occupied + map.start[z] + y * columns);
        for (int64_t i = map.start[z]; i < map.start[z + 1]; i++)
            bricks += occupied[i];
        layout->start[z + 1] = bricks * VH_BRICK;
    }
    vh_layout_exchange(&map, occupied, 1);
    vh_layout_finish(layout);

    int64_t *rows = VH_NEW(arena, int64_t, (planes + 2) * ny + 1);
    space->column = VH_NEW(arena, int32_t, layout->length / VH_BRICK);
    if (!vh_arena_agreed(arena, medium->comm))
        return false;
    space->row_start = rows + ny;
    VH_PARALLEL(map.threads)
    for (int64_t z = -1; z <= planes; z++)
        list_bricks(space, occupied + map.start[z], z);
    space->row_start[(planes + 1) * ny] = layout->start[planes + 1] / VH_BRICK;
    return true;
}

bool vh_space_create(vh_space *space, vh_arena *arena, const vh_medium *medium, vh_points points,
                     bool is_sparse)
{
    const bool on_corners = points == VH_CORNERS;
    *space = (vh_space){.medium = medium, .on_corners = on_corners};
    for (int axis = 0; axis < 3; axis++)
        space->size[axis] =
            medium->size[axis] + (on_corners ? medium->bc[axis] != VH_PERIODIC
                                             : points == VH_FACES && medium->bc[axis] == VH_PLATES);
    space->pitch = vh_round_up(medium->size[0] + 1, 16) + 16;
    const bool is_last = medium->comm->rank == medium->comm->size - 1;
    const int64_t planes = is_last ? space->size[2] - medium->slab.first : medium->slab.count;
    if (!is_sparse)
        return vh_layout_uniform(&space->layout, arena, medium->comm, medium->threads,
                                 medium->bc[2] == VH_PERIODIC, planes,
                                 dense_plane_size(space->size[0] * space->size[1]));
    vh_arena temporary = {0};
    const bool is_laid = lay_bricks(space, arena, &temporary, planes);
    vh_arena_release(&temporary);
    return is_laid;
}

const real *vh_space_read(const vh_space *space, const real *vector, int64_t y, int64_t z,
                          real *buffer)
{
    if (!space->column)
        return vector + space->layout.start[z] + y * space->size[0];
    const int64_t *row = space->row_start + z * space->size[1] + y, end = row[1];
    const int32_t *column = space->column;
    memset(buffer, 0, (size_t)space->size[0] * sizeof(real));
    for (int64_t brick = row[0]; brick < end; brick++)
        memcpy(buffer + (int64_t)column[brick] * VH_BRICK, vector + brick * VH_BRICK,
               VH_BRICK * sizeof(real));
    return buffer;
}

void vh_space_write(const vh_space *space, const real *row, int64_t y, int64_t z, real *vector)
{
    if (!space->column)
        return;
    const int64_t *bricks = space->row_start + z * space->size[1] + y, end = bricks[1];
    const int32_t *column = space->column;
    for (int64_t brick = bricks[0]; brick < end; brick++)
        memcpy(vector + brick * VH_BRICK, row + (int64_t)column[brick] * VH_BRICK,
               VH_BRICK * sizeof(real));
}

void vh_space_fix(const vh_space *space, real *row, int64_t y, int64_t z)
{
    if (vh_space_is_fixed(space, 1, y) ||
        vh_space_is_fixed(space, 2, space->medium->slab.first + z))
        memset(row, 0, (size_t)space->size[0] * sizeof(real));
    else if (vh_space_is_fixed(space, 0, 0))
        row[0] = row[space->size[0] - 1] = 0;
}
