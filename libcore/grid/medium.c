#include "libcore/grid/medium.h"
#include "libcore/base/translate.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

bool vh_medium_copies(const vh_materials *materials, const voxhom_grid *grid)
{
    /* Each rank numbers its codes as it meets them, so they mean nothing to its neighbours. */
    return materials->insulator >= 0 || materials->count != grid->code_count ||
           grid->comm->size > 1;
}

/* Numbers the materials as the grid numbers its codes, where each has just one. */
static bool adopt_codes(vh_medium *medium, const voxhom_grid *grid)
{
    const vh_materials old = medium->materials;
    for (int code = 0; code < grid->code_count; code++)
        if (grid->voxels[code] == 0)
            return false;
    for (int code = 0; code < grid->code_count; code++) {
        memcpy(medium->materials.k[code], old.k[old.of_code[code]], sizeof old.k[0]);
        medium->materials.fraction[code] = old.fraction[old.of_code[code]];
        medium->materials.of_code[code] = (uint8_t)code;
    }
    medium->voxels = grid->codes;
    return true;
}

static void copy_voxels(const vh_medium *medium, const voxhom_grid *grid)
{
    const int64_t plane = grid->size[0] * grid->size[1];
    uint16_t codes[VOXHOM_MAX_PHASES];
    for (int code = 0; code < grid->code_count; code++)
        codes[code] = (uint16_t)code;
    VH_PARALLEL(medium->threads)
    for (int64_t z = 0; z < grid->slab.count; z++)
        vh_translate(grid->codes + z * plane, plane, codes, grid->code_count,
                     medium->materials.of_code, medium->own_voxels + z * plane);
}

bool vh_medium_create(vh_medium *medium, vh_arena *arena, const voxhom_grid *grid,
                      const vh_materials *materials, const vh_bc bc[3], int threads)
{
    *medium = (vh_medium){
        .comm = grid->comm, .threads = threads, .slab = grid->slab, .materials = *materials};
    const double *h = grid->voxel_size;
    medium->length_unit = fmin(h[0], fmin(h[1], h[2]));
    for (int axis = 0; axis < 3; axis++) {
        medium->size[axis] = grid->size[axis];
        medium->bc[axis] = bc[axis];
        medium->spacing[axis] = h[axis] / medium->length_unit;
    }
    const int64_t plane = grid->size[0] * grid->size[1];
    medium->halo = VH_NEW(arena, uint8_t, 2 * plane);
    if (vh_medium_copies(materials, grid) || !adopt_codes(medium, grid))
        medium->voxels = medium->own_voxels = VH_NEW(arena, uint8_t, plane * grid->slab.count);
    if (!vh_arena_agreed(arena, grid->comm))
        return false;
    if (medium->own_voxels)
        copy_voxels(medium, grid);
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
