#include "libcore/engine/rigid/body_cycle.h"
#include "libcore/engine/multigrid/lanes.h"
#include "libcore/engine/rigid/direct.h"

/* In the first six lanes. */
KERNEL lanes times(const real *block, const real *x)
{
    return (load(block) * x[0] + load(block + 6) * x[1] + load(block + 12) * x[2]) +
           (load(block + 18) * x[3] + load(block + 24) * x[4] + load(block + 30) * x[5]);
}

KERNEL lanes force_on(vh_body_plane p, int64_t i, const real *x)
{
    lanes sum = {0};
    for (const vh_joint *joint = p.joints + p.bodies[i - 1].end; joint < p.joints + p.bodies[i].end;
         joint++)
        sum += times(joint->block, x + 6 * (int64_t)joint->to);
    return sum;
}

KERNEL void relax(vh_body_plane p, int64_t i, const real *b, real *x)
{
    real residual[VH_BRICK], change[VH_BRICK];
    store(residual, load(b + 6 * i) - force_on(p, i, x));
    store(change, times(p.bodies[i].inverse, residual));
    for (int k = 0; k < 6; k++)
        x[6 * i + k] += change[k];
}

static void sweep(const vh_level *level, int64_t z, int colour, const real *b, real *x)
{
    const vh_body_plane p = vh_body_plane_of(level, z);
    const int64_t first = level->layout.start[z];
    if ((level->first_plane + z + colour) % 2)
        return;
    for (int64_t i = 1; i < p.count; i++)
        relax(p, i, b + first, x + first);
    for (int64_t i = p.count - 1; i > 0; i--)
        relax(p, i, b + first, x + first);
}

static void start(const vh_level *level, int64_t z, const real *b, real *x)
{
    const vh_body_plane p = vh_body_plane_of(level, z);
    b += level->layout.start[z];
    x += level->layout.start[z];
    memset(x, 0, (size_t)(6 * p.count) * sizeof *x);
    for (int64_t step = 1; step < 2 * p.count - 1 && (level->first_plane + z) % 2 == 0; step++) {
        const int64_t i = step < p.count ? step : 2 * p.count - 1 - step;
        real residual[VH_BRICK], change[VH_BRICK];
        lanes sum = load(b + 6 * i);
        /* The other planes are 0, though they do not hold that yet. */
        for (const vh_joint *joint = p.joints + p.bodies[i - 1].end;
             joint < p.joints + p.bodies[i].end; joint++)
            if (joint->to > 0 && joint->to < p.count)
                sum -= times(joint->block, x + 6 * (int64_t)joint->to);
        store(residual, sum);
        store(change, times(p.bodies[i].inverse, residual));
        for (int k = 0; k < 6; k++)
            x[6 * i + k] += change[k];
    }
}

static vh_lever lever_of(const vh_level *level, int64_t z, int64_t i, int64_t parent)
{
    const vh_bodies_level *own = level->bodies, *coarse = level->coarse->bodies;
    return vh_lever_of(own->origins[own->nodes.start[z] + i],
                       coarse->origins[coarse->nodes.start[z >> level->halves[2]] + parent],
                       own->length, 1 / coarse->length);
}

static void descend(const vh_level *level, int64_t z, const real *b, const real *x, real *parents)
{
    const vh_body_plane p = vh_body_plane_of(level, z);
    const int64_t first = level->layout.start[z];
    for (int64_t i = 1; i < p.count; i++) {
        const int64_t parent = level->parent[level->bodies->nodes.start[z] + i];
        const lanes residual = load(b + first + 6 * i) - force_on(p, i, x + first);
        double f[6] = {residual[0], residual[1], residual[2],
                       residual[3], residual[4], residual[5]};
        vh_lever_gather(lever_of(level, z, i, parent), f, 1);
        for (int k = 0; k < 6 && parent; k++)
            parents[6 * parent + k] += (real)f[k];
    }
}

static void ascend(const vh_level *level, int64_t z, const real *parents, real factor, real *x)
{
    x += level->layout.start[z];
    for (int64_t i = 1, count = vh_body_plane_of(level, z).count; i < count; i++) {
        const int64_t parent = level->parent[level->bodies->nodes.start[z] + i];
        double motion[6];
        vh_lever_spread(lever_of(level, z, i, parent), parents + 6 * parent, motion);
        for (int k = 0; k < 6; k++)
            x[6 * i + k] += factor * (real)motion[k];
    }
}

static double multiply(const vh_level *level, int64_t z, const real *x, real *out)
{
    const vh_body_plane p = vh_body_plane_of(level, z);
    const int64_t first = level->layout.start[z];
    for (int64_t i = 1; i < p.count; i++) {
        const lanes force = force_on(p, i, x + first);
        memcpy(out + first + 6 * i, &force, 6 * sizeof(real));
    }
    return vh_dot_array(x + first, out + first, 6 * p.count);
}

const vh_level_kind vh_bodies_kind = {start, sweep, descend, ascend, multiply, vh_bodies_solve};
