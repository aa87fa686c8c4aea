/* Sums the joints of one plane of bodies, on one thread. */
#ifndef VOXHOM_LIBCORE_ENGINE_RIGID_JOINTS_H
#define VOXHOM_LIBCORE_ENGINE_RIGID_JOINTS_H

#include "libcore/engine/rigid/bodies.h"

typedef struct {
    struct vh_joint_sum *sums;
    int64_t count, capacity;
    bool failed;
} vh_joint_sums;

/* False when memory is short. vh_joints_finish is due either way. */
bool vh_joints_begin(vh_joint_sums *sums, const vh_level *level, int64_t z)
    VH_PER_VARIANT(vh_joints_begin);

/* The 6 x 6 sum, column by column, which is good until the next call. */
double *vh_joint_between(vh_joint_sums *sums, int32_t from, int32_t to)
    VH_PER_VARIANT(vh_joint_between);

/* Stores the plane, and frees the sums. A lack of memory shows in the arena. */
void vh_joints_finish(vh_joint_sums *sums, const vh_level *level, int64_t z, vh_arena *arena)
    VH_PER_VARIANT(vh_joints_finish);

/* What to add to a node's number in the plane `other`, for a joint from plane z. */
static inline int32_t vh_joint_offset(const vh_level *level, int64_t z, int64_t other)
{
    const int64_t *start = level->bodies->nodes.start;
    return level->all_planes > 1 ? (int32_t)(start[other] - start[z]) : 0;
}

#endif
