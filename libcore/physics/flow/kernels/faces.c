#include "libcore/physics/flow/kernels/faces.h"

#include <string.h>

bool vh_staggered_create(vh_staggered *grid, vh_arena *arena, vh_arena *work,
                         const vh_medium *medium)
{
    const int64_t area = medium->size[0] * medium->size[1];
    if (!vh_space_create(&grid->space, arena, medium, VH_FACES, true))
        return false;
    grid->deep = VH_NEW(work, uint8_t, area);
    grid->scratch =
        vh_scratch_create(work, medium->threads, 8 * grid->space.pitch * (int64_t)sizeof(real));
    if (!vh_arena_agreed(work, medium->comm))
        return false;
    medium->comm->shift(medium->comm, 1, vh_medium_row(medium, 0, medium->slab.count - 2),
                        (size_t)area, grid->deep, (size_t)area);
    return true;
}

/* Round a periodic cell, or in a mirror. */
static const uint8_t *voxels_at(const vh_staggered *grid, int64_t y, int64_t z)
{
    const vh_medium *medium = grid->space.medium;
    const int64_t ny = medium->size[1];
    y = medium->bc[1] == VH_PERIODIC ? (y + 2 * ny) % ny : y < 0 ? 0 : y < ny ? y : ny - 1;
    if (!vh_medium_has_plane(medium, z))
        z += z < 0 ? 1 : -1;
    return z < -1 ? grid->deep + y * medium->size[0] : vh_medium_row(medium, y, z);
}

/* What the boundary makes of a face across `axis` that has this index `along`; -1 for nothing. */
static int boundary_kind(const vh_medium *medium, int axis, int along, int64_t index)
{
    const int64_t n = medium->size[along];
    if (medium->bc[along] == VH_PERIODIC)
        return -1;
    if (along != axis)
        return index >= 0 && index < n          ? -1
               : medium->bc[along] == VH_PLATES ? VH_IN_WALL
                                                : VH_SLIPPING;
    if (index < 0 || index > n)
        return VH_SLIPPING;
    return medium->bc[along] == VH_SEALED && (index == 0 || index == n) ? VH_ON_WALL : -1;
}

void vh_face_kinds(const vh_staggered *grid, int axis, int64_t y, int64_t z,
                   uint8_t *restrict kinds)
{
    const vh_medium *medium = grid->space.medium;
    const int64_t n = medium->size[0];
    int whole = boundary_kind(medium, axis, 1, y);
    whole = whole >= 0 ? whole : boundary_kind(medium, axis, 2, medium->slab.first + z);
    if (whole >= 0) {
        memset(kinds - 1, whole, (size_t)n + 3);
        return;
    }
    const uint8_t *restrict after = voxels_at(grid, y, z);
    const uint8_t *restrict before = voxels_at(grid, y - (axis == 1), z - (axis == 2));
    const uint8_t solid = (uint8_t)medium->empty;
    const int64_t back = axis == 0;
    for (int64_t x = back; x < n; x++)
        kinds[x] = (uint8_t)((after[x] != solid) + (before[x - back] != solid));
    const int64_t ends[] = {-1, 0, n, n + 1};
    for (int i = 0; i < 4; i++) {
        const int64_t x = ends[i];
        const int kind = boundary_kind(medium, axis, 0, x);
        if (kind >= 0)
            kinds[x] = (uint8_t)kind;
        else if (medium->bc[0] == VH_PERIODIC)
            kinds[x] = (uint8_t)((after[(x + n) % n] != solid) +
                                 (before[(x - back + 2 * n) % n] != solid));
        else if (axis == 0)
            kinds[x] = (uint8_t)(2 * (after[x ? n - 1 : 0] != solid));
    }
}

static void volumes_of(const vh_space *space, int axis, int64_t y, int64_t z,
                       const uint8_t *restrict kinds, real *restrict volumes)
{
    const vh_medium *medium = space->medium;
    const real volume = axis > 0 && vh_is_on_plate(medium, axis, axis == 1 ? y : z) ? (real)0.5 : 1;
    for (int64_t x = 0, n = space->size[0]; x < n; x++)
        volumes[x] = volume * (real)(kinds[x] == VH_OPEN);
    if (axis == 0 && medium->bc[0] == VH_PLATES) {
        volumes[0] /= 2;
        volumes[medium->size[0]] /= 2;
    }
}

void vh_face_volumes(const vh_staggered *grid, int axis, int64_t y, int64_t z, real *volumes)
{
    uint8_t *kinds = (uint8_t *)vh_scratch_mine(&grid->scratch) + 16;
    vh_face_kinds(grid, axis, y, z, kinds);
    volumes_of(&grid->space, axis, y, z, kinds, volumes);
}

void vh_viscous_links(const vh_staggered *grid, int axis, int64_t y, int64_t z, real *weights)
{
    const vh_space *space = &grid->space;
    const int64_t n = space->size[0], pitch = space->pitch;
    uint8_t *own = (uint8_t *)vh_scratch_mine(&grid->scratch) + 16, *other = own + pitch;
    real *restrict volumes = (real *)vh_scratch_mine(&grid->scratch) + pitch;
    real *restrict ground = weights + VH_GROUND * pitch;
    vh_face_kinds(grid, axis, y, z, own);
    volumes_of(space, axis, y, z, own, volumes);
    memset(ground, 0, (size_t)n * sizeof *ground);
    for (int side = VH_WEST; side <= VH_ABOVE; side++) {
        const int along = side / 2, step = side % 2 ? 1 : -1;
        if (along > 0)
            vh_face_kinds(grid, axis, y + (along == 1) * step, z + (along == 2) * step, other);
        const uint8_t *restrict kinds = along > 0 ? other : own + step;
        const real weight =
            (real)(1 / (space->medium->spacing[along] * space->medium->spacing[along]));
        /* The link from a plate's face to the next one lies wholly inside. */
        const real across = along == axis ? 0 : weight, lengthwise = weight - across;
        real *restrict links = weights + side * pitch;
        for (int64_t x = 0; x < n; x++) {
            const real share = across * volumes[x] + lengthwise * (real)(own[x] == VH_OPEN);
            links[x] = share * (real)(kinds[x] == VH_OPEN);
            ground[x] += share * (real)((kinds[x] == VH_ON_WALL) + 2 * (kinds[x] == VH_IN_WALL));
        }
    }
}

/* A row's mobilities towards one side, over the squared spacing. */
static void read_side(const vh_staggered *grid, const real *mobility, int side, int64_t y,
                      int64_t z, real *links)
{
    const vh_space *space = &grid->space;
    const vh_medium *medium = space->medium;
    const int axis = side / 2, ahead = side % 2;
    real *row = vh_scratch_mine(&grid->scratch);
    vh_space_read(space, mobility + axis * space->layout.length,
                  (y + (axis == 1) * ahead) % space->size[1], z + (axis == 2) * ahead, row);
    row[space->size[0]] = row[0];
    row += axis == 0 && ahead;
    const real weight = (real)(1 / (medium->spacing[axis] * medium->spacing[axis]));
    for (int64_t x = 0, n = medium->size[0]; x < n; x++)
        links[x] = weight * row[x];
}

void vh_darcy_links(const vh_staggered *grid, const real *mobility, int64_t y, int64_t z,
                    real *weights)
{
    const vh_medium *medium = grid->space.medium;
    const int64_t n = medium->size[0], pitch = grid->space.pitch;
    real *ground = weights + VH_GROUND * pitch;
    memset(weights, 0, (size_t)(VH_LINK_KINDS * pitch) * sizeof *weights);
    for (int side = VH_WEST; side <= VH_ABOVE && y < medium->size[1] && z < medium->slab.count;
         side++) {
        const int axis = side / 2, ahead = side % 2;
        real *links = weights + side * pitch;
        read_side(grid, mobility, side, y, z, links);
        const int64_t first = axis == 0 ? ahead * (n - 1) : 0, end = axis == 0 ? first + 1 : n;
        const int64_t at[3] = {first, y, z};
        for (int64_t x = first; vh_is_on_plate(medium, axis, at[axis] + ahead) && x < end; x++) {
            ground[x] += 2 * links[x];
            links[x] = 0;
        }
    }
}
