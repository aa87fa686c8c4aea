#include "libcore/physics/flow/kernels/coupling.h"
#include "libcore/engine/multigrid/lanes.h"

/* Each byte has a bit for each point. */
struct vh_coupling {
    int32_t beside[4];    /* how far south, north, below and above are */
    uint8_t is_open[3];   /* the face before the point */
    uint8_t is_linked[3]; /* and there is a pressure before that */
    uint8_t leads_on[3];  /* the point has a pressure, and the face after it is open */
    uint8_t has_pressure;
    bool wraps; /* the first of a periodic row, whose ends are linked */
};

static uint8_t bits_where_open(const uint8_t *kinds)
{
    unsigned bits = 0;
    for (int lane = 0; lane < VH_BRICK; lane++)
        bits |= (unsigned)(kinds[lane] == VH_OPEN) << lane;
    return (uint8_t)bits;
}

/* Of the lanes below `end` in the brick that starts at x. */
static uint8_t bits_below(int64_t x, int64_t end)
{
    return end - x >= VH_BRICK ? UINT8_MAX : end > x ? (uint8_t)((1 << (end - x)) - 1) : 0;
}

static void describe_axis(const vh_staggered *grid, int axis, int64_t y, int64_t z,
                          vh_coupling *all)
{
    const vh_space *space = &grid->space;
    const vh_medium *medium = space->medium;
    const vh_stored stored = vh_space_row(space, y, z);
    const bool is_periodic = medium->bc[axis] == VH_PERIODIC;
    const bool is_first =
        !is_periodic && (axis == 1 ? y == 0 : axis == 2 && medium->slab.first + z == 0);
    uint8_t *own = (uint8_t *)vh_scratch_mine(&grid->scratch) + 16, *next = own + space->pitch;
    vh_face_kinds(grid, axis, y, z, own);
    if (axis > 0)
        vh_face_kinds(grid, axis, y + (axis == 1), z + (axis == 2), next);
    for (int64_t brick = stored.first / VH_BRICK; brick < stored.end / VH_BRICK; brick++) {
        const int64_t x = (int64_t)space->column[brick] * VH_BRICK;
        vh_coupling *c = &all[brick];
        const bool starts_row = axis == 0 && x == 0;
        c->has_pressure =
            y < medium->size[1] && z < medium->slab.count ? bits_below(x, medium->size[0]) : 0;
        c->is_open[axis] = bits_where_open(own + x) & bits_below(x, space->size[0]);
        c->is_linked[axis] = is_first ? 0 : c->is_open[axis] & ~(unsigned)starts_row;
        c->leads_on[axis] = bits_where_open(axis > 0 ? next + x : own + x + 1) & c->has_pressure &
                            bits_below(x, space->size[0] - (axis == 0));
        c->wraps |= starts_row && is_periodic && c->is_open[0] & 1;
    }
}

static void find_neighbours(const vh_space *space, int64_t y, int64_t z, vh_coupling *all)
{
    const vh_stored own = vh_space_row(space, y, z);
    for (int side = 0; side < 4; side++) {
        const int64_t step = side % 2 ? 1 : -1, ny = space->size[1];
        const vh_stored other =
            vh_space_row(space, side < 2 ? (y + step + ny) % ny : y, side < 2 ? z : z + step);
        for (int64_t i = own.first, j = other.first; i < own.end; i += VH_BRICK) {
            while (j < other.end && space->column[j / VH_BRICK] < space->column[i / VH_BRICK])
                j += VH_BRICK;
            all[i / VH_BRICK].beside[side] = j < other.end ? (int32_t)(j - i) : 0;
        }
    }
}

vh_coupling *vh_couplings_create(const vh_staggered *grid, vh_arena *arena)
{
    const vh_space *space = &grid->space;
    vh_coupling *all = VH_NEW(arena, vh_coupling, space->layout.length / VH_BRICK);
    if (!vh_arena_agreed(arena, space->layout.comm))
        return NULL;
    VH_PARALLEL(space->layout.threads)
    for (int64_t z = 0; z < space->layout.planes; z++)
        for (int64_t y = 0; y < space->size[1]; y++) {
            /* Nothing varies along a periodic axis of one voxel. */
            for (int axis = 0; axis < 3; axis++)
                if (space->size[axis] > 1)
                    describe_axis(grid, axis, y, z, all);
            find_neighbours(space, y, z, all);
        }
    return all;
}

KERNEL lanes only(uint8_t bits, lanes values)
{
    static const mask each = {1, 2, 4, 8, 16, 32, 64, 128};
    return (lanes)((mask)values & ((each & bits) == each));
}

KERNEL void update(real *out, real a, lanes value, real b)
{
    store(out, a * value + b * load(out));
}

void vh_couple(const vh_space *space, const vh_coupling *couplings, int64_t z, const real *viscous,
               real a, const real *in, real b, real *out)
{
    const int64_t length = space->layout.length, first = space->layout.start[z],
                  size = vh_plane_size(&space->layout, z);
    const double *h = space->medium->spacing;
    const real per_edge[3] = {(real)(1 / h[0]), (real)(1 / h[1]), (real)(1 / h[2])},
               *p = in + 3 * length;
    for (int64_t i = first; i < first + size; i += VH_BRICK) {
        const vh_coupling c = couplings[i / VH_BRICK];
        lanes outflow = {0};
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            const real *u = in + axis * length + i;
            const lanes rise =
                only(c.is_open[axis], load(p + i)) -
                only(c.is_linked[axis], load(p + i + (axis ? c.beside[2 * axis - 2] : -1)));
            outflow += per_edge[axis] *
                       (only(c.leads_on[axis], load(u + (axis ? c.beside[2 * axis - 1] : 1))) -
                        only(c.is_open[axis] & c.has_pressure, load(u)));
            update(out + axis * length + i, a,
                   load(viscous + axis * size + i - first) + per_edge[axis] * rise, b);
        }
        update(out + 3 * length + i, a, -outflow, b);
    }
    for (int64_t y = 0; space->medium->bc[0] == VH_PERIODIC && y < space->size[1]; y++) {
        const vh_stored row = vh_space_row(space, y, z);
        const int64_t last = row.end - VH_BRICK + (space->size[0] - 1) % VH_BRICK;
        if (row.end == row.first || !couplings[row.first / VH_BRICK].wraps)
            continue;
        out[row.first] -= a * per_edge[0] * p[last];
        out[3 * length + last] -= a * per_edge[0] * in[row.first];
    }
}
