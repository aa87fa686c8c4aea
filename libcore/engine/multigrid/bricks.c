/* The cycle's operations on the finest level, a brick at a time. */
#include "libcore/engine/multigrid/bricks.h"
#include "libcore/engine/multigrid/lanes.h"

/* Added to a diagonal, so that the points that only fill up a brick give 0 / TINY. */
#define TINY (sizeof(real) == sizeof(float) ? (real)1e-30 : (real)1e-290)

/* The first lane of a colour in a brick; the others follow at every second lane. */
KERNEL int first_lane(const vh_level *level, int64_t z, int colour, const vh_brick *brick)
{
    return (int)((level->first_plane + z + brick->y + colour) & 1);
}

static const mask every_second[2] = {{-1, 0, -1, 0, -1, 0, -1, 0}, {0, -1, 0, -1, 0, -1, 0, -1}};

typedef struct {
    lanes diagonal; /* the sum of the weights */
    lanes pull;     /* of weight times the neighbour */
    lanes outflow;  /* of weight times the difference: A x, with no charge lost to rounding */
    lanes energy;   /* twice this node's share of (x, A x) */
} sums;

KERNEL void add_link(sums *s, lanes weight, lanes here, lanes there)
{
    const lanes current = weight * (here - there);
    s->diagonal += weight;
    s->pull += weight * there;
    s->outflow += current;
    s->energy += current * (here - there);
}

/* The compiler drops the sums, and the loads, that a caller does not use. */
KERNEL sums sum_links(const vh_brick_plane *plane, const vh_brick *brick, const real *x)
{
    const real *pool = plane->pool;
    const lanes here = load(x), ground = load(pool + brick->weights[VH_GROUND]);
    sums s = {ground, {0}, ground * here, 2 * ground * here * here};
    add_link(&s, load(pool + brick->weights[VH_WEST]), here, load(x - 1));
    add_link(&s, load(pool + brick->weights[VH_EAST]), here, load(x + 1));
    add_link(&s, load(pool + brick->weights[VH_SOUTH]), here, load(x + brick->beside[0]));
    add_link(&s, load(pool + brick->weights[VH_NORTH]), here, load(x + brick->beside[1]));
    add_link(&s, load(pool + brick->weights[VH_BELOW]), here, load(x + brick->beside[2]));
    add_link(&s, load(pool + brick->weights[VH_ABOVE]), here, load(x + brick->beside[3]));
    if (brick->seam) {
        const vh_seam *seam = &plane->seams[brick->seam];
        add_link(&s, load(pool + seam->weights[0]), here, load(x + seam->beside[0]));
        add_link(&s, load(pool + seam->weights[1]), here, load(x + seam->beside[1]));
    }
    return s;
}

/* The pool is read at random, so it is fetched beforehand if it can stay in cache. */
static vh_brick_plane open_plane(const vh_level *level, int64_t z)
{
    const vh_brick_plane plane = level->brick_planes[z];
    for (uint32_t i = 0; plane.pool_length <= 1 << 15 && i < plane.pool_length;
         i += 64 / sizeof(real))
        __builtin_prefetch(plane.pool + i);
    return plane;
}

static void start(const vh_level *level, int64_t z, const real *b, real *x)
{
    const vh_brick_plane plane = open_plane(level, z);
    const vh_brick *brick = plane.bricks;
    for (int64_t i = level->layout.start[z], end = level->layout.start[z + 1]; i < end;
         i += VH_BRICK, brick++) {
        const lanes value = load(b + i) / (sum_links(&plane, brick, x + i).diagonal + TINY);
        store(x + i, (lanes)((mask)value & every_second[first_lane(level, z, VH_RED, brick)]));
    }
}

/* Lanes of the other colour are written back as they were, so threads on the planes next to this
 * one read the same values at any time. */
static void sweep(const vh_level *level, int64_t z, int colour, const real *b, real *x)
{
    const vh_brick_plane plane = open_plane(level, z);
    const vh_brick *brick = plane.bricks;
    const int64_t first = level->layout.start[z], end = level->layout.start[z + 1];
    /* A brick is stored only after the next has been loaded: a load that straddles a pending store
     * would have to wait for it. */
    lanes pending = {0};
    for (int64_t i = first; i < end; i += VH_BRICK, brick++) {
        const sums s = sum_links(&plane, brick, x + i);
        const lanes value = (load(b + i) + s.pull) / (s.diagonal + TINY), old = load(x + i);
        if (i > first)
            store(x + i - VH_BRICK, pending);
        pending = pick(every_second[first_lane(level, z, colour, brick)], value, old);
    }
    if (end > first)
        store(x + end - VH_BRICK, pending);
}

/* Where the colouring is perfect, a black sweep leaves no residual at black points, and does not
 * depend on their values. The transfers then skip them, and only the red points keep a parent. */
KERNEL void descend_by(const vh_level *level, int64_t z, const real *b, const real *x,
                       real *parents, int step)
{
    const vh_brick_plane plane = open_plane(level, z);
    const vh_brick *brick = plane.bricks;
    for (int64_t i = level->layout.start[z], end = level->layout.start[z + 1]; i < end;
         i += VH_BRICK, brick++) {
        real residual[VH_BRICK];
        store(residual, load(b + i) - sum_links(&plane, brick, x + i).outflow);
        const int32_t *parent = level->parent + i / step;
        const real *own = residual + (step > 1 ? first_lane(level, z, VH_RED, brick) : 0);
        for (int64_t n = 0; n < VH_BRICK / step; n++)
            parents[parent[n]] += own[step * n];
    }
}

static void descend(const vh_level *level, int64_t z, const real *b, const real *x, real *parents)
{
    if (level->has_red_parents)
        descend_by(level, z, b, x, parents, 2);
    else
        descend_by(level, z, b, x, parents, 1);
}

static void ascend(const vh_level *level, int64_t z, const real *parents, real factor, real *x)
{
    const int64_t first = level->layout.start[z], end = level->layout.start[z + 1];
    const int32_t *parent = level->parent;
    for (int64_t i = first; !level->has_red_parents && i < end; i++)
        x[i] += factor * parents[parent[i]];
    /* The black point next to a red one may take its value too. */
    for (int64_t i = first; level->has_red_parents && i < end; i += VH_BRICK) {
        const int32_t *own = parent + i / 2;
        const real a = parents[own[0]], b = parents[own[1]], c = parents[own[2]],
                   d = parents[own[3]];
        store(x + i, load(x + i) + factor * (lanes){a, a, b, b, c, c, d, d});
    }
}

void vh_bricks_add_jacobi(const vh_level *level, int64_t z, const real *b, real *x)
{
    const vh_brick_plane plane = level->brick_planes[z];
    const vh_brick *brick = plane.bricks;
    const real weight = level->jacobi;
    for (int64_t i = level->layout.start[z], end = level->layout.start[z + 1]; i < end;
         i += VH_BRICK, brick++)
        store(x + i, load(x + i) +
                         weight * load(b + i) / (sum_links(&plane, brick, x + i).diagonal + TINY));
}

void vh_bricks_keep_red_parents(vh_level *level, int32_t *red)
{
    VH_PARALLEL(level->layout.threads)
    for (int64_t z = 0; z < level->layout.planes; z++) {
        const vh_brick *brick = level->brick_planes[z].bricks;
        for (int64_t i = level->layout.start[z]; i < level->layout.start[z + 1];
             i += VH_BRICK, brick++)
            for (int64_t n = 0; n < VH_BRICK / 2; n++)
                red[i / 2 + n] = level->parent[i + 2 * n + first_lane(level, z, VH_RED, brick)];
    }
    level->parent = red;
    level->has_red_parents = true;
}

static double multiply(const vh_level *level, int64_t z, const real *x, real *out)
{
    const int64_t piece = (int64_t)32 * VH_BRICK; /* summed in `real` */
    const vh_brick_plane plane = open_plane(level, z);
    const vh_brick *brick = plane.bricks;
    double total = 0;
    for (int64_t i = level->layout.start[z], end = level->layout.start[z + 1]; i < end;) {
        lanes energy = {0};
        for (const int64_t stop = i + piece < end ? i + piece : end; i < stop;
             i += VH_BRICK, brick++) {
            const sums s = sum_links(&plane, brick, x + i);
            store(out + i, s.outflow);
            energy += s.energy;
        }
        for (int lane = 0; lane < VH_BRICK; lane++)
            total += energy[lane];
    }
    return total / 2;
}

const vh_level_kind vh_brick_kind = {start, sweep, descend, ascend, multiply, NULL};
