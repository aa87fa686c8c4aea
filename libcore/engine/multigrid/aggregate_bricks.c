/* Aggregates on the finest level, four blocks at a time. Those lie in up to four bricks, numbered
 * y + 2 z. Each point starts with its own number as its label, and labels spread along the links
 * that hold until the least of each aggregate has won. */
#include "libcore/engine/multigrid/aggregates.h"
#include "libcore/engine/multigrid/bricks.h"
#include "libcore/engine/multigrid/lanes.h"

#define PARTNERS(v)                                                                                \
    {                                                                                              \
        (v)[1], (v)[0], (v)[3], (v)[2], (v)[5], (v)[4], (v)[7], (v)[6]                             \
    }
#define EACH_BRICK _Pragma("GCC unroll 4") for (int b = 0; b < 4; b++)

static const integers lane_numbers = {0, 1, 2, 3, 4, 5, 6, 7};

typedef struct {
    lanes strongest[4];
    lanes inward[4][3]; /* the weight of the link that stays in the block, along each axis */
    integers holds[4][3];
} quartet;

KERNEL lanes larger(lanes a, lanes b)
{
    return pick(a > b, a, b);
}

KERNEL void read_brick(const vh_level *level, const real *pool, const vh_brick *brick,
                       const vh_seam *seams, int b, quartet *q)
{
    const mask is_even = {-1, 0, -1, 0, -1, 0, -1, 0};
    lanes weights[VH_LINK_KINDS], strongest = {0};
#pragma GCC unroll 7
    for (int kind = 0; kind < VH_LINK_KINDS; kind++) {
        weights[kind] = load(pool + brick->weights[kind]);
        strongest = larger(strongest, weights[kind]);
    }
    for (int side = 0; brick->seam && side < 2; side++)
        strongest = larger(strongest, load(pool + seams[brick->seam].weights[side]));
    q->strongest[b] = strongest;
    q->inward[b][0] = pick(is_even, weights[VH_EAST], weights[VH_WEST]) * (real)level->halves[0];
    q->inward[b][1] = weights[b & 1 ? VH_SOUTH : VH_NORTH];
    q->inward[b][2] = weights[b & 2 ? VH_BELOW : VH_ABOVE];
}

KERNEL void choose_links(quartet *q)
{
    integers follows[4][3];
    EACH_BRICK
    {
        const lanes own = q->strongest[b], *w = q->inward[b];
        const lanes others[3] = {PARTNERS(own), q->strongest[b ^ 1], q->strongest[b ^ 2]};
        integers is_taken = {0};
        for (int axis = 0; axis < 3; axis++) {
            q->holds[b][axis] = narrow(w[axis] > VH_STRONG * larger(own, others[axis]));
            is_taken |= q->holds[b][axis];
        }
        const lanes best = larger(larger(w[0], w[1]), w[2]);
        is_taken |= narrow(best <= VH_FOLLOWED * own);
        for (int axis = 0; axis < 3; axis++) {
            follows[b][axis] = narrow(w[axis] == best) & ~is_taken;
            is_taken |= follows[b][axis];
        }
    }
    EACH_BRICK
    {
        q->holds[b][0] |= follows[b][0] | (integers)PARTNERS(follows[b][0]);
        q->holds[b][1] |= follows[b][1] | follows[b ^ 1][1];
        q->holds[b][2] |= follows[b][2] | follows[b ^ 2][2];
    }
}

KERNEL integers spread(integers own, integers other, integers holds)
{
    const integers is_taken = holds & (other < own);
    return (other & is_taken) | (own & ~is_taken);
}

KERNEL void find_labels(const quartet *q, integers labels[4])
{
    EACH_BRICK labels[b] = lane_numbers + VH_BRICK * b;
    for (integers changes = ~(integers){0}; bits_of(changes);) {
        changes = (integers){0};
        EACH_BRICK
        {
            const integers old = labels[b];
            labels[b] = spread(labels[b], labels[b ^ 2], q->holds[b][2]);
            labels[b] = spread(labels[b], labels[b ^ 1], q->holds[b][1]);
            labels[b] = spread(labels[b], (integers)PARTNERS(labels[b]), q->holds[b][0]);
            changes |= labels[b] != old;
        }
    }
}

/* The bricks of one row, from the next one on. */
typedef struct {
    int64_t next, end;
    int64_t z;
    bool exists; /* in the block, whether it has bricks or not */
} cursor;

static void aggregate_column(const vh_level *level, cursor rows[4], int32_t column, int64_t y,
                             vh_aggregates *count)
{
    static const vh_brick absent = {.seam = 0};
    int32_t nowhere[VH_BRICK], *parents[4];
    quartet q;
    EACH_BRICK
    {
        const vh_brick_plane *plane = &level->brick_planes[rows[b].z];
        const int64_t index = rows[b].next;
        const bool is_here = index < rows[b].end && level->space->column[index] == column;
        read_brick(level, plane->pool,
                   is_here ? plane->bricks + (index - level->layout.start[rows[b].z] / VH_BRICK)
                           : &absent,
                   plane->seams, b, &q);
        q.inward[b][1] *= (real)rows[1].exists;
        q.inward[b][2] *= (real)rows[2].exists;
        parents[b] = is_here ? level->parent + index * VH_BRICK : nowhere;
        rows[b].next += is_here;
    }
    integers labels[4];
    choose_links(&q);
    find_labels(&q, labels);

    uint32_t roots = 0;
    EACH_BRICK roots |=
        bits_of((labels[b] == lane_numbers + VH_BRICK * b) & narrow(q.strongest[b] > 0))
        << VH_BRICK * b;
    int32_t numbers[4 * VH_BRICK] = {0};
    for (; roots; roots &= roots - 1) {
        const int root = __builtin_ctz(roots);
        const int32_t is_odd = (int32_t)((root % VH_BRICK >> level->halves[0]) + y) & 1;
        count->odd += is_odd;
        count->even += 1 - is_odd;
        numbers[root] = is_odd ? -count->odd : count->even;
    }
    EACH_BRICK for (int lane = 0; lane < VH_BRICK; lane++) parents[b][lane] =
        numbers[labels[b][lane]];
}

vh_aggregates vh_aggregate_bricks(const vh_level *level, vh_slab planes)
{
    const vh_space *space = level->space;
    vh_aggregates count = {0, 0};
    for (int64_t y = 0; y < level->coarse->extent[1]; y++) {
        cursor rows[4];
        for (int b = 0; b < 4; b++) {
            const int64_t row = (y << level->halves[1]) + b % 2, z = planes.first + b / 2;
            const bool exists =
                b % 2 <= level->halves[1] && row < space->size[1] && b / 2 < planes.count;
            const int64_t *bricks = space->row_start + z * space->size[1] + row;
            rows[b] = exists ? (cursor){bricks[0], bricks[1], z, true}
                             : (cursor){0, 0, planes.first, false};
        }
        for (;;) {
            int32_t column = INT32_MAX;
            for (int b = 0; b < 4; b++) {
                const int32_t next =
                    rows[b].next < rows[b].end ? space->column[rows[b].next] : INT32_MAX;
                column = next < column ? next : column;
            }
            if (column == INT32_MAX)
                break;
            aggregate_column(level, rows, column, y, &count);
        }
    }
    return count;
}
