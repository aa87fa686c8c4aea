#include "libcore/grid/medium.h"
#include "libcore/base/translate.h"
#include "libcore/parallel/layout.h"

#include <math.h>

static void copy_plane(const vh_medium *medium, const voxhom_grid *grid, int64_t z)
{
    const vh_material_map *map = medium->map;
    const int64_t plane = grid->size[0] * grid->size[1];
    uint8_t *bytes = medium->own_voxels + z * plane;
    if (medium->materials)
        vh_grid_look_up(grid, z * plane, plane, map->of_code, medium->materials + (z + 1) * plane);
    if (grid->high_codes) {
        const uint8_t *low = grid->codes + z * plane, *high = grid->high_codes + z * plane;
        const uint16_t *byte_of = map->byte_of_code;
        for (int64_t i = 0; i < plane; i++)
            bytes[i] = (uint8_t)byte_of[low[i] | high[i] << 8];
        return;
    }
    uint16_t codes[VOXHOM_MAX_PHASES];
    uint8_t byte_of[VOXHOM_MAX_PHASES] = {0};
    for (int code = 0; code < grid->code_count; code++) {
        codes[code] = (uint16_t)code;
        byte_of[code] = (uint8_t)map->byte_of_code[code];
    }
    vh_translate(grid->codes + z * plane, plane, codes, grid->code_count, byte_of, bytes);
}

bool vh_medium_create(vh_medium *medium, vh_arena *arena, const voxhom_grid *grid,
                      const vh_material_map *map, const vh_bc bc[3], int threads)
{
    *medium = (vh_medium){.comm = grid->comm,
                          .threads = threads,
                          .slab = grid->slab,
                          .map = map,
                          .empty = map->empty_byte,
                          .voxels = grid->codes};
    const double *h = grid->voxel_size;
    medium->length_unit = vh_shortest_edge(grid);
    for (int axis = 0; axis < 3; axis++) {
        medium->size[axis] = grid->size[axis];
        medium->bc[axis] = bc[axis];
        medium->spacing[axis] = h[axis] / medium->length_unit;
    }
    const int64_t plane = grid->size[0] * grid->size[1];
    medium->halo = VH_NEW(arena, uint8_t, 2 * plane);
    if (!map->is_identity)
        medium->voxels = medium->own_voxels = VH_NEW(arena, uint8_t, plane * grid->slab.count);
    if (vh_is_wide(map))
        medium->materials = VH_NEW(arena, uint16_t, plane * (grid->slab.count + 2));
    if (!vh_arena_agreed(arena, grid->comm))
        return false;
    VH_PARALLEL(threads)
    for (int64_t z = 0; z < (medium->own_voxels ? grid->slab.count : 0); z++)
        copy_plane(medium, grid, z);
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
    if (medium->materials)
        vh_fill_ghosts(comm, medium->materials, plane * sizeof(uint16_t), medium->slab.count, 1);
}
