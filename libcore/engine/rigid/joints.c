#include "libcore/engine/rigid/joints.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A body of one or two points has motions that move nothing. The smoother must not blow those
 * up. */
#define DAMPING 1e-3

typedef struct vh_joint_sum {
    int32_t to, next;
    double block[36];
} vh_joint_sum;

/* Sum i is that of body i with itself, and sum 0 takes what there is no room for. */
bool vh_joints_begin(vh_joint_sums *sums, const vh_level *level, int64_t z)
{
    const int64_t bodies = vh_plane_size(&level->bodies->nodes, z);
    *sums = (vh_joint_sums){calloc(16 * (size_t)bodies, sizeof *sums->sums), bodies,
                            .capacity = 16 * bodies};
    for (int32_t i = 0; sums->sums && i < bodies; i++)
        sums->sums[i].to = i;
    sums->failed = !sums->sums;
    return !sums->failed;
}

static int32_t find_sum(vh_joint_sums *sums, int32_t from, int32_t to)
{
    int32_t at = from;
    while (sums->sums[at].to != to && sums->sums[at].next)
        at = sums->sums[at].next;
    if (sums->sums[at].to == to)
        return at;
    if (sums->count == sums->capacity) {
        vh_joint_sum *more = sums->capacity < INT32_MAX / 2
                                 ? realloc(sums->sums, 2 * (size_t)sums->capacity * sizeof *more)
                                 : NULL;
        sums->failed |= !more;
        if (!more)
            return 0;
        sums->sums = more;
        sums->capacity *= 2;
    }
    sums->sums[at].next = (int32_t)sums->count;
    sums->sums[sums->count] = (vh_joint_sum){.to = to};
    return (int32_t)sums->count++;
}

/* A walk along a body's list misses the cache at each step. */
static double *sum_between(vh_joint_sums *sums, int32_t from, int32_t to)
{
    const uint32_t slot = ((uint32_t)from * 29 + (uint32_t)to * 0x9e3779b1) % VH_RECENT_JOINTS;
    if (sums->recent[slot].from != from || sums->recent[slot].to != to) {
        sums->recent[slot].from = from;
        sums->recent[slot].to = to;
        sums->recent[slot].at = find_sum(sums, from, to);
    }
    return sums->sums[sums->recent[slot].at].block;
}

void vh_joint_add(vh_joint_sums *sums, int32_t from, int32_t to, vh_lever here, vh_lever there,
                  const double block[36])
{
    double moved[36], *sum = sum_between(sums, from, to);
    memcpy(moved, block, sizeof moved);
#pragma GCC unroll 6
    for (int64_t k = 0; k < 6; k++)
        vh_lever_gather(there, moved + k, 6);
#pragma GCC unroll 6
    for (int64_t k = 0; k < 6; k++) {
        vh_lever_gather(here, moved + 6 * k, 1);
        for (int i = 0; i < 6; i++)
            sum[6 * k + i] += moved[6 * k + i];
    }
}

void vh_joint_ground(vh_joint_sums *sums, int32_t body, double stiffness)
{
    for (int64_t k = 0; k < 6; k++)
        sums->sums[body].block[7 * k] += stiffness;
}

/* By Gauss-Jordan, which needs no pivoting here. */
static void invert(const double block[36], real inverse[36])
{
    double a[36], largest = 0;
    memcpy(a, block, sizeof a);
    for (int64_t i = 0; i < 6; i++)
        largest = fmax(largest, a[7 * i]);
    for (int64_t i = 0; i < 6; i++)
        a[7 * i] += DAMPING * largest;
    for (int64_t k = 0; k < 6 && largest > 0; k++) {
        const double per_pivot = 1 / a[7 * k];
        a[7 * k] = 1;
        for (int j = 0; j < 6; j++)
            a[6 * k + j] *= per_pivot;
        for (int64_t i = 0; i < 6; i++) {
            const double share = i == k ? 0 : a[6 * i + k];
            a[6 * i + k] -= share;
            for (int j = 0; j < 6; j++)
                a[6 * i + j] -= share * a[6 * k + j];
        }
    }
    for (int i = 0; i < 36; i++)
        inverse[i] = (real)a[i];
}

void vh_joints_finish(vh_joint_sums *sums, const vh_level *level, int64_t z, vh_arena *arena)
{
    const vh_bodies_level *own = level->bodies;
    vh_body *bodies = own->bodies + own->nodes.start[z];
    vh_joint *joints = own->joints[z] = VH_NEW(arena, vh_joint, sums->failed ? -1 : sums->count);
    for (int32_t i = 1, end = 0; joints && i < vh_plane_size(&own->nodes, z); i++) {
        invert(sums->sums[i].block, bodies[i].inverse);
        for (int32_t at = i; at; at = sums->sums[at].next, end++) {
            joints[end].to = sums->sums[at].to;
            for (int k = 0; k < 36; k++)
                joints[end].block[k] = (real)sums->sums[at].block[k];
        }
        bodies[i].end = end;
    }
    free(sums->sums);
}
