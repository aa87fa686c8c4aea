#include "libcore/grid/padded.h"
#include "libcore/parallel/layout.h"

#include <string.h>

static int64_t fold(int64_t index, int64_t count, bool wraps)
{
    const int64_t period = wraps ? count : 2 * count, folded = (index % period + period) % period;
    return folded < count ? folded : period - 1 - folded;
}

static void fill_plane(const voxhom_grid *grid, const uint16_t *of_code, const int64_t margin[3],
                       const bool wrap[3], int64_t z, uint16_t *plane)
{
    const int64_t nx = grid->size[0], ny = grid->size[1], pitch = nx + 2 * margin[0];
    for (int64_t y = -margin[1]; y < ny + margin[1]; y++) {
        uint16_t *row = plane + (y + margin[1]) * pitch + margin[0];
        vh_grid_look_up(grid, (z * ny + fold(y, ny, wrap[1])) * nx, nx, of_code, row);
        for (int64_t i = 1; i <= margin[0]; i++) {
            row[-i] = row[fold(-i, nx, wrap[0])];
            row[nx - 1 + i] = row[fold(nx - 1 + i, nx, wrap[0])];
        }
    }
}

vh_padded vh_padded_create(vh_arena *arena, const voxhom_grid *grid, const uint16_t *of_code,
                           const int margin[3], const bool wrap[3], int threads)
{
    const int64_t *size = grid->size, count = grid->slab.count, first = grid->slab.first;
    const int64_t m[3] = {margin[0], size[1] > 1 ? margin[1] : 0, size[2] > 1 ? margin[2] : 0};
    const int64_t pitch = size[0] + 2 * m[0], area = pitch * (size[1] + 2 * m[1]);
    uint16_t *all = VH_NEW(arena, uint16_t, area * (count + 2 * m[2]) + 8);
    if (!vh_arena_agreed(arena, grid->comm))
        return (vh_padded){0};
    uint16_t *planes = all + m[2] * area;
    VH_PARALLEL(threads)
    for (int64_t z = 0; z < count; z++)
        fill_plane(grid, of_code, m, wrap, z, planes + z * area);
    vh_fill_ghosts(grid->comm, all, (size_t)area * sizeof *all, count, m[2]);
    for (int64_t z = -m[2]; z < count + m[2] && !wrap[2]; z++)
        if (first + z < 0 || first + z >= size[2])
            memcpy(planes + z * area, planes + (fold(first + z, size[2], false) - first) * area,
                   (size_t)area * sizeof *all);
    return (vh_padded){planes + m[1] * pitch + m[0],
                       {1, size[1] > 1 ? pitch : 0, size[2] > 1 ? area : 0}};
}
