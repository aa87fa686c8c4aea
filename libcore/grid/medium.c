#include "libcore/grid/medium.h"
#include "libcore/base/translate.h"
#include "libcore/parallel/layout.h"

#include <math.h>

static void copy_voxels(const vh_medium *medium, const voxhom_grid *grid,
                        const vh_material_map *map)
{
    const int64_t plane = grid->size[0] * grid->size[1];
    uint16_t codes[VOXHOM_MAX_PHASES];
    uint8_t material_of[VOXHOM_MAX_PHASES] = {0};
    for (int code = 0; code < grid->code_count; code++) {
        codes[code] = (uint16_t)code;
        material_of[code] = (uint8_t)map->of_code[code];
    }
    VH_PARALLEL(medium->threads)
    for (int64_t z = 0; z < grid->slab.count; z++)
        vh_translate(grid->codes + z * plane, plane, codes, grid->code_count, material_of,
                     medium->own_voxels + z * plane);
}

bool vh_medium_create(vh_medium *medium, vh_arena *arena, const voxhom_grid *grid,
                      const vh_material_map *map, const vh_bc bc[3], int threads)
{
    *medium = (vh_medium){.comm = grid->comm,
                          .threads = threads,
                          .slab = grid->slab,
                          .material_count = map->count,
                          .empty = map->empty,
                          .voxels = grid->codes};
    const double *h = grid->voxel_size;
    medium->length_unit = fmin(h[0], fmin(h[1], h[2]));
    for (int axis = 0; axis < 3; axis++) {
        medium->size[axis] = grid->size[axis];
        medium->bc[axis] = bc[axis];
        medium->spacing[axis] = h[axis] / medium->length_unit;
    }
    const int64_t plane = grid->size[0] * grid->size[1];
    medium->halo = VH_NEW(arena, uint8_t, 2 * plane);
    if (!map->is_identity)
        medium->voxels = medium->own_voxels = VH_NEW(arena, uint8_t, plane * grid->slab.count);
    if (!vh_arena_agreed(arena, grid->comm))
        return false;
    if (medium->own_voxels)
        copy_voxels(medium, grid, map);
    vh_medium_exchange(medium);
    return true;
}

void vh_medium_exchange(const vh_medium *medium)
{
    const vh_comm *comm = medium->comm;
    const size_t plane = (size_t)(medium->size[0] * medium->size[1]);
    comm->shift(comm, 1, vh_medium_row(medium, 0, medium->slab.count - 1), plane, medium->halo,
                plane);
    comm->shift(comm, -1, medium->voxels, plane, medium->halo + plane, plane);
}
